#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "planner/core/number_text.h"
#include "planner/core/units.h"

// A bare number is a time in one of several conventions. Errors are `InputError`s without a file.
namespace sunward {

struct DateRange {
  UnixTime from = 0;
  UnixTime to = 0;
};

struct NumberTime {
  UnixTime time = 0;
  std::string convention;  ///< Such as "Unix milliseconds". Empty for Unix seconds.
};

/// Its one meaning within a year of `near`, or without that within 2000 to 2099. Absent if it has
/// none; throws if it has several. Unix seconds outrank the others.
std::optional<NumberTime> time_of_number(double number, const std::optional<DateRange>& near);

/// SPICE's ephemeris time.
UnixTime time_past_j2000(double seconds);

/// The number that a table's cell holds, if that is all it holds. Throws if it has lost digits.
std::optional<double> number_in_time_cell(std::string_view cell, DecimalMark mark);

}  // namespace sunward

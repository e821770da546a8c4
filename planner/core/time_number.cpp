#include "planner/core/time_number.h"

#include <fmt/core.h>

#include <cmath>
#include <vector>

#include "planner/core/errors.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {

UnixTime time_past_j2000(double seconds) {
  // Noon on 2000-01-01, on a clock that now runs 69.184 s ahead of UTC.
  return std::round(1000 * (seconds + 946'728'000 - 69.184)) / 1000;
}

std::optional<NumberTime> time_of_number(double number, const std::optional<DateRange>& near) {
  constexpr double kYearS = 366 * kSecondsPerDay;
  constexpr DateRange kThisCentury{946'684'800, 4'102'444'800};
  const DateRange range = near ? DateRange{near->from - kYearS, near->to + kYearS} : kThisCentury;
  const auto is_near = [&](UnixTime time) { return time >= range.from && time <= range.to; };
  if (is_near(number)) return NumberTime{number};
  const auto from_day = [&](double day_of_1970) {
    return std::round((number - day_of_1970) * kSecondsPerDay);
  };
  std::vector<NumberTime> meanings = {
      {number / 1e3, "Unix milliseconds"},          {number / 1e6, "Unix microseconds"},
      {number / 1e9, "Unix nanoseconds"},           {from_day(25'569), "a spreadsheet's days"},
      {from_day(40'587), "a Modified Julian Date"}, {from_day(2'440'587.5), "a Julian Date"}};
  // These lie so near another that only the mission's dates can tell them apart.
  if (near) {
    meanings.push_back({from_day(24'107), "a spreadsheet's days from 1904"});
    if (number > 1e8) meanings.push_back({time_past_j2000(number), "seconds past J2000"});
  }
  std::erase_if(meanings, [&](const NumberTime& meaning) { return !is_near(meaning.time); });
  if (meanings.empty()) return std::nullopt;
  if (meanings.size() == 1) return meanings.front();
  throw InputError(
      "", "",
      fmt::format("{} is ambiguous: it is {} as {}, and {} as {}. Write the date out.",
                  number_text(number), iso_time(meanings[0].time), meanings[0].convention,
                  iso_time(meanings[1].time), meanings[1].convention));
}

std::optional<double> number_in_time_cell(std::string_view cell, DecimalMark mark) {
  // A spreadsheet shortens 1882787600 to 1.88279E+09, which is up to an hour and a half off.
  if (lower_case(cell).find("e+") < 11) {
    refuse_text(cell,
                "has lost digits, as a spreadsheet's scientific format does. Save the times as "
                "whole numbers.");
  }
  try {
    return parse_number(cell, mark);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace sunward

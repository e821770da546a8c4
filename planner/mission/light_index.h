#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/time_number.h"

namespace sunward {

struct LightIndexRow {
  std::string file_name;
  UnixTime time = 0;
  int line = 0;  ///< In the index, for messages.
};

/// Reads a `times.csv`, sorted by time. Throws `InputError`, also for two maps at one time.
std::vector<LightIndexRow> read_light_index(const std::filesystem::path& file,
                                            const std::optional<DateRange>& near = {});

/// The same from decoded text; `source` names it in messages.
std::vector<LightIndexRow> parse_light_index(std::string_view text, const std::string& source,
                                             const std::optional<DateRange>& near = {});

}  // namespace sunward

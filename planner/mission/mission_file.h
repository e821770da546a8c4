#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/mission.h"

namespace sunward {

/// The newest version of the file format, and the one that is written.
inline constexpr int kMissionFormatVersion = 1;

struct LoadedMission {
  Mission mission;
  std::vector<Problem> warnings;
};

/// Reads and validates a mission. Each of `settings` is `KEY=VALUE`, applied before validation.
/// Throws `InputError` with every problem found. A mission with nothing worse than `doubts_about`
/// it is read, and is refused only when something is to be computed from it.
LoadedMission load_mission(const std::filesystem::path& file,
                           const std::vector<std::string>& settings = {});

/// The same from the file's bytes.
LoadedMission parse_mission(std::string_view bytes, const std::filesystem::path& file,
                            const std::vector<std::string>& settings = {});

/// Reads what `mission_text` wrote even if its values break a rule: for bringing back unsaved work.
LoadedMission parse_unvalidated_mission(std::string_view bytes, const std::filesystem::path& file,
                                        const std::vector<std::string>& settings = {});

/// The file's text, as UTF-8.
std::string mission_text(const Mission& mission);
/// The same, with the comments of the mission file `commented`, if it has any.
std::string mission_text(const Mission& mission, const std::filesystem::path& commented);

/// Writes atomically, and keeps the comments of `mission.file`. Returns the mission as saved:
/// `file` is set, and relative names are rewritten so that they still lead to the same data. Throws
/// `InputError` if it cannot write.
Mission save_mission(const Mission& mission, const std::filesystem::path& file);

/// The mission with one value changed, as by `--set KEY=VALUE`. Throws `InputError`.
Mission with_setting(const Mission& mission, std::string_view key, std::string_view value);

/// The same for several `KEY=VALUE`, validated together.
Mission with_settings(const Mission& mission, const std::vector<std::string>& settings);

/// Every rule that the values break, as errors, without reading any data file.
std::vector<Problem> validate(const Mission& mission);

}  // namespace sunward

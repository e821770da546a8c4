#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/number_text.h"
#include "planner/mission/mission.h"

namespace sunward {

/// Not a key of the file: it moves the start to a time, and the mission's other times with it.
inline constexpr std::string_view kDepartureKey = "departure";
inline constexpr std::size_t kMaxSweepPoints = 100'000;

/// One key of the mission, and the values that it takes in turn.
struct SweepAxis {
  std::string key;
  std::vector<std::string> values;  ///< As `--set` takes them.
  bool operator==(const SweepAxis&) const = default;
};

/// `values` is a list, `A,B,C`, or a range, `FROM..TO:STEP`; between times the step has a unit
/// (s, min, h or d). Throws `InputError`.
SweepAxis parse_axis(std::string_view key, std::string_view values);

/// The same from `KEY=VALUES`.
SweepAxis parse_axis(std::string_view setting);

bool is_time_key(std::string_view key);

/// `FROM..TO:STEP` in round steps, from about half the value to about one and a half times it.
std::string range_around(double value);

enum class SweepPreset { risk_bound, departure, battery_panel };

/// The names that the command line uses, such as "risk-bound".
const char* name_of(SweepPreset preset);

/// Each is `KEY=VALUES`, around the mission's own values.
std::vector<std::string> preset_axes(SweepPreset preset, const Mission& mission);

/// The settings that give the mission this value of the key.
std::vector<std::string> settings_for(const Mission& mission, const std::string& key,
                                      const std::string& value);

}  // namespace sunward

#pragma once

#include <cstdint>
#include <string>

#include "planner/core/coordinates.h"
#include "planner/core/units.h"
#include "planner/mission/mission.h"
#include "planner/trials/trials.h"

// The one set of formats for numbers that people read, whatever the locale.
namespace sunward {

/// With thousands separated by commas, and a true minus sign.
std::string fixed_words(double value, int decimals = 0);
/// Up to six significant digits, without trailing zeros or an exponent.
std::string short_words(double value);
/// "+1.5" or "−1.5"; a bare zero if it rounds to nothing.
std::string signed_words(double value, int decimals);

std::string hours_words(double seconds);
/// In seconds, minutes, hours or days, whichever reads best.
std::string duration_words(double seconds);
std::string distance_words(double metres);
std::string energy_words(double watt_hours);
/// Two significant digits. Only an exact 0 or 1 is written as 0 % or 100 %.
std::string risk_words(double probability);
/// "1.2 % (0.69–2.1)".
std::string risk_words(double probability, Interval interval);
/// "4.21 ±0.05".
std::string mean_words(double mean, Interval interval);
/// A share that the user chose, such as the bound, with all its digits.
std::string percent_words(double share);
/// "[-98760, 111240]", as a mission file takes it.
std::string point_words(MapPoint point);

/// "1 waypoint", "2 waypoints".
std::string counted(std::int64_t count, const std::string& noun);
/// "waypoint 3 (South rim drill)".
std::string waypoint_words(const Mission& mission, int index);
/// Its name, or "haven 2".
std::string haven_words(const Mission& mission, int index);
std::string capitalised(std::string text);

}  // namespace sunward

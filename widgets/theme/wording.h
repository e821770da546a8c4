#pragma once

#include <QString>

#include "planner/core/coordinates.h"
#include "planner/core/units.h"

// Quantities as every view writes them, whatever the locale.
namespace sunward {

/// With thousands separated by commas, and a true minus sign.
QString fixed_text(double value, int decimals = 0);
/// Up to six significant digits, without trailing zeros or an exponent.
QString short_text(double value);
/// "+1.5" or "−1.5"; a bare zero if it rounds to nothing.
QString signed_text(double value, int decimals);

/// From this length on, time is told in days and dates.
inline constexpr double kManyDaysS = 7 * kSecondsPerDay;

QString hours_text(double seconds);
/// In seconds, minutes, hours or days, whichever reads best.
QString duration_text(double seconds);
QString distance_text(double metres);
QString energy_text(double watt_hours);
/// Two significant digits. Only an exact 0 or 1 is written as 0 % or 100 %.
QString risk_text(double probability);
/// A share that the user chose, such as the bound, with all its digits.
QString percent_text(double share);
QString place_text(LatLon place, int decimals = 3);
QString utc_text(UnixTime time);
/// "1 waypoint", "2 waypoints".
QString count_text(long long count, const QString& noun);

/// A user's text on one line.
QString one_line(const std::string& text);

}  // namespace sunward

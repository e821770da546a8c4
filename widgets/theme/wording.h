#pragma once

#include <QString>

#include "planner/answers/formats.h"

// The formats of planner/answers/formats.h, for Qt.
namespace sunward {

/// Words from the engine, on one line. No unit parts from its number where a label wraps.
QString engine_text(const std::string& sentence);

// clang-format off
inline QString fixed_text(double value, int decimals = 0) { return fixed_words(value, decimals).c_str(); }
inline QString short_text(double value) { return short_words(value).c_str(); }
inline QString signed_text(double value, int decimals) { return signed_words(value, decimals).c_str(); }
inline QString duration_text(double seconds) { return engine_text(duration_words(seconds)); }
inline QString distance_text(double metres) { return engine_text(distance_words(metres)); }
inline QString energy_text(double watt_hours) { return engine_text(energy_words(watt_hours)); }
inline QString risk_text(double probability) { return engine_text(risk_words(probability)); }
inline QString percent_text(double share) { return engine_text(percent_words(share)); }
inline QString count_text(long long count, const char* noun) { return counted(count, noun).c_str(); }
// clang-format on

/// From this length on, time is told in days and dates.
inline constexpr double kManyDaysS = 7 * kSecondsPerDay;

QString place_text(LatLon place, int decimals = 3);
/// "85.5° S", for a line of the graticule.
QString degrees_text(double degrees, const char* positive, const char* negative);
/// Of something wanted, in whole percent.
QString chance_text(double chance);
QString utc_text(UnixTime time);
/// A user's text on one line.
QString one_line(const std::string& text);

}  // namespace sunward

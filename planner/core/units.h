#pragma once

#include <numbers>

namespace sunward {

/// Seconds since 1970-01-01 UTC, without leap seconds.
using UnixTime = double;

inline constexpr double kSecondsPerHour = 3600.0;
inline constexpr double kSecondsPerDay = 86400.0;
/// From one sunrise to the next: the mean synodic month.
inline constexpr double kLunarDayS = 2551443.0;
inline constexpr double kRadiansPerDegree = std::numbers::pi / 180.0;
inline constexpr double kMoonRadiusM = 1737400.0;
/// The Moon's mass times the constant of gravitation, in km³/s².
inline constexpr double kMoonGravityKm3S2 = 4902.8;
/// The whole disk at 1 AU.
inline constexpr double kSolarIrradianceWM2 = 1361.0;
/// The paper's figure, which it takes for all times of the year.
inline constexpr double kSolarConstantWM2 = 1367.0;

/// A cell counts as lit when at least this share of the Sun's disk is visible.
inline constexpr double kLitFraction = 0.3;

}  // namespace sunward

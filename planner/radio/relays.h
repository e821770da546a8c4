#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/mission/mission.h"
#include "planner/radio/orbit.h"
#include "planner/sky/gaps.h"

namespace sunward {

/// Whole minutes that cover a mission.
struct Minutes {
  static constexpr double kStepS = 60;

  Minutes(UnixTime from, UnixTime to)
      : first(std::floor(from / kStepS) * kStepS),
        count(int(std::ceil((to - first) / kStepS)) + 1) {}

  UnixTime at(int minute) const { return first + minute * kStepS; }
  /// What is lost if a way is closed at that minute: all from the one before to the one after.
  Gap around(int minute) const {
    return {minute == 0 ? -HUGE_VAL : at(minute - 1),
            minute + 1 == count ? HUGE_VAL : at(minute + 1)};
  }
  bool operator==(const Minutes&) const = default;

  UnixTime first;
  int count;
};

/// A mission's ways to Earth, as far as they do not depend on the ground.
struct Relays {
  struct Lander {
    MapPoint at;
    double height_m = 0;
    double range_m = HUGE_VAL;
    bool is_live = true;
  };
  /// For each minute; nothing while the orbiter is unknown, or must see Earth and does not.
  using Track = std::vector<std::optional<MoonFixed>>;

  Minutes minutes;
  Gaps unheard{kAllTime};  ///< When nobody on Earth listens to the rover itself.
  std::vector<Lander> landers;
  std::vector<Track> orbiters;
};

/// When none of them sees the Moon.
Gaps station_gaps(const std::vector<GroundStation>& stations, const Minutes& minutes,
                  const JobControl& control);

struct Orbit {
  std::function<std::optional<Celestial>(UnixTime)> position_km;
  bool is_live = true;
};
std::vector<Relays::Track> tracks_of(const std::vector<Orbit>& orbits, const Minutes& minutes,
                                     const JobControl& control);

}  // namespace sunward

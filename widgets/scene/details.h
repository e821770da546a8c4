#pragma once

#include <array>

namespace sunward {

/// What can be left out of a map or a figure.
enum class Detail {
  title,
  names,
  time_ticks,
  stops,
  chances,
  features,
  coordinates,
  key,
  locator,
  credit,
  rover,
  plan,
  branches,
  fastest_plan,
  pinned_plan,
};

struct DetailInfo {
  const char* name;  ///< In the mission file and on the command line.
  const char* title;
};

/// In the order of `Detail`.
inline constexpr std::array<DetailInfo, 15> kDetails = {{{"title", "Title and verdict"},
                                                         {"names", "Names"},
                                                         {"time-ticks", "Time ticks"},
                                                         {"stops", "Waits and sleeps"},
                                                         {"chances", "Waypoints' chances"},
                                                         {"features", "Named features"},
                                                         {"coordinates", "Coordinates"},
                                                         {"key", "Key"},
                                                         {"locator", "Locator"},
                                                         {"credit", "Projection and credit"},
                                                         {"rover", "Rover"},
                                                         {"plan", "The plan"},
                                                         {"branches", "Its branches"},
                                                         {"fastest-plan", "Fastest plan"},
                                                         {"pinned-plan", "Pinned plan"}}};

}  // namespace sunward

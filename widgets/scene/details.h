#pragma once

#include <array>

namespace sunward {

/// What can be left out of a map or a figure.
enum class Detail {
  title,
  names,
  time_ticks,
  stops,
  short_stops,
  area_names,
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

/// These show only when asked for; the first four also on zooming in.
inline constexpr std::array kFurtherDetails{Detail::time_ticks, Detail::short_stops,
                                            Detail::area_names, Detail::chances,
                                            Detail::branches,   Detail::fastest_plan};
inline constexpr std::size_t kDetailsOfACloseView = 4;

struct DetailInfo {
  const char* name;  ///< In the mission file and on the command line.
  const char* title;
};

/// In the order of `Detail`.
inline constexpr std::array<DetailInfo, 17> kDetails = {{{"title", "Title and verdict"},
                                                         {"names", "Names"},
                                                         {"time-ticks", "Time ticks"},
                                                         {"stops", "Long rests"},
                                                         {"short-stops", "Short rests"},
                                                         {"area-names", "Havens' names"},
                                                         {"chances", "Waypoints' chances"},
                                                         {"features", "Named features"},
                                                         {"coordinates", "Coordinates"},
                                                         {"key", "Key"},
                                                         {"locator", "Locator"},
                                                         {"credit", "Projection and credit"},
                                                         {"rover", "Rover"},
                                                         {"plan", "The plan"},
                                                         {"branches", "Ways on after a fault"},
                                                         {"fastest-plan", "Fastest plan"},
                                                         {"pinned-plan", "Pinned plan"}}};

}  // namespace sunward

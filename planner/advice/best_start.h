#pragma once

#include <optional>

#include "planner/pipeline.h"

namespace sunward {

struct StartChoices {
  std::vector<UnixTime> dates;      ///< The mission's other times move with its start.
  std::optional<MapBounds> within;  ///< Absent: the whole region.
  double clearance_m = 0;           ///< From every waypoint's marker.
  int confirmed = 5;
};

struct RankedStart {
  MapPoint at;
  UnixTime time = 0;
  double estimate = 0;                        ///< Of the value of science to expect.
  std::optional<Expectation> expectation;     ///< Of the optimal plan from there, if that was made.
  std::optional<TerrainCheck> terrain_check;  ///< Of that plan.
};

struct StartRanking {
  /// The most promising, each with its plan's expectation unless it has no plan; the best first.
  std::vector<RankedStart> best;
  /// The most promising place of each date on which any start is safe.
  std::vector<RankedStart> by_date;
};

StartRanking rank_starts(const Pipeline& pipeline, const Mission& mission,
                         const StartChoices& choices, const JobControl& control);

Mission starting_at(const Mission& mission, const RankedStart& start);

}  // namespace sunward

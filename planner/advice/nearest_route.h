#pragma once

#include <optional>

#include "planner/pipeline.h"

namespace sunward {

struct NearRoute {
  RoutePoints route;
  Plan plan;                ///< As it is judged.
  double most_apart_m = 0;  ///< How far it comes from the mission's own route.
};

/// For a mission whose own route breaks a limit or the bound. It tries that route without its times
/// and round whatever blocks it, and then the recommended plan that stays nearest to it. Nothing if
/// neither keeps the bound.
std::optional<NearRoute> nearest_route(const Pipeline& pipeline, const Mission& mission,
                                       const JobControl& control);

}  // namespace sunward

#pragma once

#include "planner/baseline/search.h"

namespace sunward {

struct PlanRequest {
  RoverState start;
  Resolution resolution;
  double most_search_bytes = 4e9;

  SearchQuery query(double risk_budget) const {
    return {start, risk_budget, resolution.time_class_s, resolution.energy_class_wh,
            most_search_bytes};
  }
};

/// A plan with the actions that a policy needs to follow it.
struct Planned {
  Plan plan;
  Traverse traverse;
};

/// The risk-bounded plan, or the risk-agnostic one if the guide ignores faults: a first answer.
/// `known` is a plan that the result must match or beat, if it has one.
Planned make_plan(const SearchGuide& guide, const PlanRequest& request, const JobControl& control,
                  const Traverse& known = {});

/// The best that can be made of a first answer: with more waypoints, sooner or safer.
Planned refined_plan(const SearchGuide& guide, const PlanRequest& request, const Planned& first,
                     const JobControl& control);

/// That of a second table, if the plan may do better with it and it is affordable.
std::optional<Resolution> finer_resolution(const SearchGuide& guide,
                                           const PlannerSettings& settings, const Planned& planned);

}  // namespace sunward

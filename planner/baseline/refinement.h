#pragma once

#include <optional>

#include "planner/baseline/search.h"

// Closer looks at a plan that a first search has found. None changes which waypoints it does.
namespace sunward {

/// With each rest that delays the finish cut as short as the bound allows.
Traverse with_rests_cut(const SearchGuide& guide, Traverse traverse, const JobControl& control);

/// A plan that finishes sooner, by a search of the cells around this one in finer classes.
std::optional<Traverse> sooner_nearby(const SearchGuide& guide, SearchQuery query,
                                      const Traverse& known, const JobControl& control);

/// A safer plan that finishes at the same time, if this one has time to spare.
std::optional<Traverse> safer_nearby(const SearchGuide& guide, SearchQuery query,
                                     const Traverse& known, const JobControl& control);

}  // namespace sunward

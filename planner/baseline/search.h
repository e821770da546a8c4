#pragma once

#include "planner/baseline/corridor.h"
#include "planner/baseline/search_guide.h"

namespace sunward {

struct SearchQuery {
  RoverState start;
  double risk_budget = 1;  ///< At the start. The guide's bound holds at every step besides.
  double time_class_s = 1800;
  double energy_class_wh = 100;
  /// A search that would take more memory throws `LimitError`.
  double most_bytes = 4e9;
  /// An earlier plan got no further than this goal, so later ones get only a brief search.
  int likely_goal = std::numeric_limits<int>::max();

  // The rest is for a closer search around a plan that is known.
  const Corridor* corridor = nullptr;
  bool drives_cell_by_cell = false;  ///< Otherwise along the table's graph.
  /// All classes double after so many partial plans, or two for each place if that is more.
  int expansions_before_widening = 4000;
  UnixTime finish_by = kInfinity;
  /// After so many partial plans it ends without a result.
  std::size_t most_expansions = std::numeric_limits<std::size_t>::max();
};

struct SearchResult {
  Traverse traverse;          ///< Not survived if there is no plan at this resolution.
  int waypoints_reached = 0;  ///< The most that any partial plan had done.
  double time_class_s = 0;    ///< A long search widens both classes.
  double energy_class_wh = 0;
};

/// TEMPEST's A*, forward in time: the earliest finish of the waypoints before `goal`.
SearchResult search_traverse(const SearchGuide& guide, const SearchQuery& query, int goal,
                             const JobControl& control);

/// The plan for as many waypoints as fit, less the optional ones that stand in the way of more
/// value. Not survived if none fits.
SearchResult search_most_science(const SearchGuide& guide, const SearchQuery& query,
                                 const JobControl& control);

/// The safest way to be where `known` is at its step `meeting`, by the same time, and to go on as
/// it does. Not survived if none is found.
Traverse search_safest(const SearchGuide& guide, const SearchQuery& query, const Traverse& known,
                       int meeting, const JobControl& control);

}  // namespace sunward

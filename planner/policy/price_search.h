#pragma once

#include <functional>
#include <memory>

#include "planner/core/tuning.h"
#include "planner/policy/strategy.h"

namespace sunward {

/// What the passes have found so far.
struct Findings {
  std::shared_ptr<Strategy> best;  ///< Within the bound; null if there is none yet.
  double price = 0;                ///< Of loss, at which the risk about meets the bound.
  bool has_set_out = false;        ///< Some policy did science, within the bound or not.
  double plays_factor = 1;         ///< By which books have had to grow beyond their usual size.
  /// The latest table, for a rover that the strategy did not foresee.
  std::shared_ptr<const RegretTable> rule;

  double value() const { return best ? best->expectation().value : 0; }
  /// Whether its plan does every waypoint that driving times would allow.
  bool does_all(const Reach& reach) const;
};

/// One pass of the loop.
struct PassPlan {
  std::shared_ptr<const PolicyGrid> grid;
  tuning::Pass effort;
  double most_plays;
  double play_tolerance;
  bool is_fine;   ///< Its result may stand, so it is worth the last bit of science.
  bool explores;  ///< It also looks where a bold policy goes for the science that others miss.
};

/// Tries prices of loss on one grid, until they could gain little more. `found.best` is replaced
/// only by a better one, and `on_better` is then called. Adds to `visited` where the policies go.
void search_prices(const PassPlan& pass, Findings& found, Footprint& visited,
                   const std::function<void()>& on_better, const JobControl& control);

}  // namespace sunward

#pragma once

#include "planner/policy/regret_table.h"

namespace sunward {

/// An estimate of the value of science that the optimal policy would expect, for every start.
///
/// At any price of loss, all the value less the table's regret, plus the price of the whole bound,
/// is at least what a policy on that grid can expect. This takes the least over a few prices.
class StartWorths {
 public:
  StartWorths(const std::shared_ptr<const World>& world, const Mission& mission,
              const RunOptions& options, const JobControl& control);

  /// NaN in blocked cells, and where even a retreat would break the bound.
  Layer<float> layer(UnixTime time, double energy_wh, const JobControl& control) const;
  /// Whether or not the start keeps the bound.
  double estimate(const RoverState& start) const;

 private:
  std::shared_ptr<const PolicyGrid> grid_;
  std::vector<std::unique_ptr<const RegretTable>> rules_;
};

}  // namespace sunward

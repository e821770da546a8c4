#include "planner/study/start_worths.h"

#include "planner/core/parallel.h"
#include "planner/study/reward_grid.h"

namespace sunward {

StartWorths::StartWorths(const std::shared_ptr<const RecoveryTable>& table, const Mission& mission,
                         const RunOptions& options, const JobControl& control)
    : table_(table), bound_(mission.planner.risk_bound) {
  const auto ground = reward_ground(table, mission, std::nullopt, options, control);
  if (ground->value_left(0) == 0) return;
  // The share of all the value that the whole bound is worth.
  for (const double share : {0.005, 0.025, 0.08, 0.25}) {
    rules_
        .emplace_back(ground, share * ground->value_left(0) / bound_, risk_of_all_time(bound_),
                      control)
        .keep_only_first_waypoint();
  }
}

double StartWorths::worth(const RoverState& start) const {
  if (!table_->world().drives().is_open(start.cell) || table_->risk(start, bound_) > bound_) {
    return NAN;
  }
  if (rules_.empty()) return 0;
  const double all_value = rules_.front().ground().value_left(0);
  // Without hope even where risk is cheapest, the bound's price would pass for science.
  if (rules_.front().regret(start) >= all_value) return 0;
  double least = all_value;
  for (const RewardTable& rule : rules_) {
    least = std::min(least, all_value - rule.regret(start) + rule.loss_price() * bound_);
  }
  return std::max(least, 0.0);
}

Layer<float> StartWorths::layer(UnixTime time, double energy_wh, const JobControl& control) const {
  Layer<float> worths(table_->world().cell_count());
  parallel_for(0, CellIndex(worths.size()), [&](CellIndex cell) {
    control.throw_if_cancelled();
    worths[cell] = float(worth({cell, time, energy_wh}));
  });
  return worths;
}

}  // namespace sunward

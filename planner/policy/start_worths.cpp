#include "planner/policy/start_worths.h"

#include "planner/core/parallel.h"
#include "planner/policy/grid_choice.h"

namespace sunward {

StartWorths::StartWorths(const std::shared_ptr<const World>& world, const Mission& mission,
                         const RunOptions& options, const JobControl& control) {
  const RoverState start{cell_of(mission.start.at, mission, world->site(), "start.at")};
  const auto reach = std::make_shared<const Reach>(
      PlanProblem{world, itinerary_of(mission, world->site()), start, mission.planner, options},
      Reach::From::anywhere, control);
  const Resolution resolution =
      choose_grid(*reach, reach->band(), tuning::kPasses[1], false).resolution;
  grid_ = std::make_shared<const PolicyGrid>(reach, reach->band(), resolution, nullptr,
                                             std::vector<CellIndex>(), control);
  if (reach->value_left(0) == 0) return;
  for (const double share : tuning::kPriceSharesOfStarts) {
    const double price = share * reach->value_left(0) / mission.planner.risk_bound;
    rules_.push_back(std::make_unique<const RegretTable>(grid_, price, Calm(), control));
  }
}

double StartWorths::estimate(const RoverState& start) const {
  const double bound = grid_->reach().problem().settings.risk_bound;
  const double all_value = grid_->reach().value_left(0);
  // Without hope even where risk is cheapest, the bound's price would pass for science.
  if (rules_.empty() || rules_.front()->regret(start) * kEqualCost >= all_value) return 0;
  double least = all_value;
  for (const auto& rule : rules_) {
    least = std::min(least, all_value - rule->regret(start) + rule->loss_price() * bound);
  }
  return std::max(least, 0.0);
}

Layer<float> StartWorths::layer(UnixTime time, double energy_wh, const JobControl& control) const {
  const double bound = grid_->reach().problem().settings.risk_bound;
  Layer<float> worths(grid_->world().cell_count());
  parallel_for(0, CellIndex(worths.size()), [&](CellIndex cell) {
    control.throw_if_cancelled();
    const RoverState start{cell, time, energy_wh};
    const bool is_safe =
        grid_->world().drives().is_open(cell) && grid_->retreats().risk(start, bound) <= bound;
    worths[cell] = is_safe ? float(estimate(start)) : NAN;
  });
  return worths;
}

}  // namespace sunward

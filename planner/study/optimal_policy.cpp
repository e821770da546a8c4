#include "planner/study/optimal_policy.h"

#include "planner/core/memory_budget.h"
#include "planner/solve/resolution.h"
#include "planner/solve/reward_table.h"
#include "planner/study/fault_tree.h"

namespace sunward {
namespace {

constexpr double kFirstPrice = 16;
constexpr double kLowestPrice = 1.0 / 16;
constexpr double kHighestPrice = 1e6;
constexpr int kMostSweeps = 16;
constexpr int kUsualSweeps = 7;

// How finely the tree of faults is followed while the price is searched, and to confirm it.
constexpr double kSearchEffort = 1e4;
constexpr double kConfirmEffort = 1e5;

// The graph is V's, unless a layer for each waypoint would then be too large.
Resolution reward_resolution(const PolicyInputs& inputs) {
  constexpr double kMostRows = 4e7;
  const World& world = inputs.table->world();
  const Resolution& recovery = inputs.request.resolution;
  const double rows = (double(inputs.itinerary.size()) + 1) * row_count(recovery, world);
  if (inputs.table->graph().has_every_cell() || rows <= kMostRows) return recovery;
  return choose_resolution(inputs.mission.planner, world, kMostRows / rows);
}

RouteGraph reward_graph(const PolicyInputs& inputs, const JobControl& control) {
  std::vector<CellIndex> waypoints(inputs.itinerary.size());
  std::ranges::transform(inputs.itinerary, waypoints.begin(), &Science::cell);
  return graph_of(reward_resolution(inputs), inputs.table->world(), waypoints, control);
}

// Waiting for grid times wastes science, so this table is finer in time than V's where it can be.
TableAxes reward_axes(const PolicyInputs& inputs) {
  constexpr double kRows = 4e5;
  constexpr double kStates = 4e8;
  constexpr double kFewestLevels = 32;
  const World& world = inputs.table->world();
  const double layers = double(inputs.itinerary.size()) + 1;
  Resolution resolution = reward_resolution(inputs);
  const double fitting_s = fitting_time_step_s(resolution, world, kRows / layers);
  const double parts = std::floor(resolution.time_step_s / fitting_s);
  if (parts >= 2) {
    // A whole fraction of the user's step keeps actions on the grid that were on it.
    resolution.time_step_s = std::floor(resolution.time_step_s / parts * 1024) / 1024;
  }
  const double rows = layers * row_count(resolution, world);
  const double usable_wh = world.battery().capacity_wh - world.battery().reserve_wh;
  resolution.energy_step_wh =
      std::max(resolution.energy_step_wh, usable_wh / std::max(kFewestLevels, kStates / rows));
  return axes_of(resolution, world);
}

class OptimalPilot : public Pilot {
 public:
  OptimalPilot(const RewardTable& table, int waypoint_count)
      : table_(table), waypoint_count_(waypoint_count) {}

  Decision decide(const RoverState& state, bool after_fault) override {
    if (after_fault) errand_ = {};
    // With no plan to say so, the rover is on its way home once it expects no more science.
    const double hoped_for = waypoint_count_ - state.waypoints_done - table_.regret(state);
    const Action action = table_.action(state, errand_);
    const bool seeks_science = hoped_for > 0 || action.kind == ActionKind::science;
    return {action, seeks_science ? Phase::science : Phase::retreat};
  }

 private:
  const RewardTable& table_;
  int waypoint_count_;
  Errand errand_;
};

class OptimalPolicy : public Policy {
 public:
  OptimalPolicy(const PolicyInputs& inputs, const JobControl& control)
      : Policy(inputs), graph_(reward_graph(inputs, control)), axes_(reward_axes(inputs)), bound_(inputs.mission.planner.risk_bound) {
    const double layer_bytes =
        ValueTable::most_bytes(axes_, graph_.node_count(), Precision::single);
    require_memory(
        2 * (double(inputs.itinerary.size()) + 1) * layer_bytes, inputs.options,
        "The optimal policy's tables",
        "fewer waypoints, a smaller site.bounds_m, a larger site.cell_m or an earlier end_time");
  }

  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const override {
    return std::make_unique<OptimalPilot>(*rewards_, int(inputs().itinerary.size()));
  }

  /// Risk falls as the price rises, roughly as a power of it, so this bisects its logarithm.
  bool find_price(const JobControl& control) {
    double too_low = 0;
    double enough = kInfinity;
    double price = kFirstPrice;
    for (int sweeps = 0; sweeps < kMostSweeps; ++sweeps) {
      control.report("Optimal policy", std::min(0.95, double(sweeps) / kUsualSweeps));
      (try_price(price, sweeps, control.quiet()) ? enough : too_low) = price;
      const bool is_close =
          enough < 1.15 * too_low || (rewards_ && *forecast.predicted_risk > 0.97 * bound_);
      if (is_close || enough <= kLowestPrice || too_low >= kHighestPrice) break;
      price = enough == kInfinity ? 4 * too_low
              : too_low == 0      ? enough / 4
                                  : std::sqrt(too_low * enough);
    }
    if (rewards_) forecast.optimality_gap = std::max(0.0, most_reward_ - assured_reward_);
    return rewards_ != nullptr;
  }

 private:
  bool try_price(double price, int attempt, const JobControl& control) {
    auto rewards =
        std::make_unique<RewardTable>(table(), graph_, inputs().itinerary, axes_, price, control);
    const Truth truth = truth_of(inputs());
    // Weak duality: no policy on the grid that keeps the bound earns more.
    most_reward_ = std::min(most_reward_, double(truth.itinerary.size()) -
                                              rewards->regret(truth.start) + price * bound_);

    const double scale = std::clamp(0.02 / bound_, 0.25, 20.0);
    if (estimate_over_faults(*rewards, truth, scale * kSearchEffort, 2 * attempt, control).risk >
        bound_)
      return false;
    const TreeEstimate estimate =
        estimate_over_faults(*rewards, truth, scale * kConfirmEffort, 2 * attempt + 1, control);
    if (estimate.risk + estimate.risk_error > bound_) return false;

    if (!rewards_ || estimate.reward > *forecast.expected_reward) {
      rewards_ = std::move(rewards);
      forecast.predicted_risk = estimate.risk + estimate.risk_error;
      forecast.expected_reward = estimate.reward;
      assured_reward_ = estimate.reward - estimate.reward_error;
    }
    return true;
  }

  RouteGraph graph_;
  TableAxes axes_;
  double bound_;
  std::unique_ptr<RewardTable> rewards_;
  double most_reward_ = kInfinity;
  double assured_reward_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_optimal_policy(const PolicyInputs& inputs, const JobControl& control) {
  auto policy = std::make_unique<OptimalPolicy>(inputs, control);
  return policy->find_price(control) ? std::move(policy) : nullptr;
}

}  // namespace sunward

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "planner/policy/calm.h"
#include "planner/policy/planned_route.h"
#include "planner/policy/policy_grid.h"

namespace sunward {

/// What a rover would rather do, where little depends on it.
struct Habit {
  const PlannedRoute* route = nullptr;  ///< Keep to this, or rejoin it.
  int next_drive = 0;                   ///< The route's first drive that lies ahead.
  int heading = kParked;                ///< Drive straight on.
};

/// The value function for one price λ of losing the rover. For each stage it holds the least
/// expected *regret*: the mission's whole value, less the science still to come, plus λ × the
/// chance of loss, plus the tolls of calm. It only advises; no risk is read from it.
class RegretTable {
 public:
  /// A drive that ends up to `steps_forgiven` after a time of the grid counts as ending at it.
  RegretTable(std::shared_ptr<const PolicyGrid> grid, double loss_price, const Calm& calm,
              const JobControl& control, double steps_forgiven = 0);

  const PolicyGrid& grid() const { return *grid_; }
  const std::shared_ptr<const PolicyGrid>& shared_grid() const { return grid_; }
  double loss_price() const { return loss_price_; }
  const Calm& calm() const { return calm_; }
  /// The regret of a rover that is safe and has earned nothing more: the mission's whole value.
  double regret_of_stop() const { return all_value_; }
  double regret_of_loss() const { return stages_.back().lost_value(); }

  double regret(const RoverState& state) const;
  const ValueTable& table(int stage) const { return stages_[stage]; }
  /// With the same charge, at a node and a grid time.
  double regret_on_grid(NodeIndex node, int slot, const RoverState& state) const {
    const ValueTable& table = stages_[state.waypoints_done];
    return table.at(table.row(node, slot), state.energy_wh);
  }
  /// That of a rover which gives up now, and whose retreat has this risk.
  double regret_of_retreat(const RoverState& state, double risk) const {
    return all_value_ + (regret_of_loss() - all_value_) * risk + time_toll(state.time);
  }
  double time_toll(UnixTime time) const { return calm_.tolls.per_s * (time - world_.start_time()); }
  /// What doing this science at this time adds to the regret.
  double regret_of_science(int waypoint, UnixTime time) const;

  /// What faults by time make of the regret after a rest or science.
  Exposure exposure_of(const RoverState& state, const Action& action) const {
    return look_ahead(state.waypoints_done).exposure_of(state, action, grid_->itinerary());
  }

  struct Advice {
    int stage;  ///< A later one than the rover's if it skips waypoints or gives up.
    LookAhead::Move move;
  };
  /// The best move by a look one move ahead. Nothing where the table knows of no way to survive.
  std::optional<Advice> best_move(const RoverState& state, const Habit& habit = {}) const;

 private:
  LookAhead look_ahead(int stage) const {
    return {world_, grid_->graph(), stages_[stage], LookAhead::Moves::likely};
  }
  LookAhead::Move best_in_stage(const RoverState& state, const Habit& habit) const;
  std::optional<LookAhead::Move> science_move(const RoverState& state) const;
  /// The drive that the habit takes, and the least cost of any.
  std::pair<LookAhead::Move, double> best_drive(const RoverState& state, const Habit& habit,
                                                double to_beat) const;
  std::optional<LookAhead::Move> best_rest(const RoverState& state, double to_beat) const;

  std::shared_ptr<const PolicyGrid> grid_;
  const World& world_;  ///< With the table's steps of light.
  double loss_price_;
  Calm calm_;
  double all_value_;
  double noise_;  ///< Regrets are floats, so those this close are equal.
  std::vector<ValueTable> stages_;
};

}  // namespace sunward

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "planner/solve/recovery_table.h"

namespace sunward {

/// What the reward tables of a mission share, whatever their price.
class RewardGround {
 public:
  /// `retreats` must have a node in each waypoint's place. Without a `start`, tables serve a rover
  /// that sets out from any place at any time.
  RewardGround(std::shared_ptr<const RecoveryTable> retreats, Itinerary itinerary,
               const std::optional<RoverState>& start, const JobControl& control);
  RewardGround(const RewardGround&) = delete;
  RewardGround& operator=(const RewardGround&) = delete;

  const RecoveryTable& retreats() const { return *retreats_; }
  const World& world() const { return retreats_->world(); }
  const Itinerary& itinerary() const { return itinerary_; }
  int waypoint_count() const { return int(itinerary_.size()); }
  double value_left(int waypoints_done) const { return values_left_[waypoints_done]; }
  /// The most memory that one `RewardTable` takes.
  double most_bytes() const;

 private:
  friend class RewardTable;
  void set_first_slots(const RoverState& start, const JobControl& control);

  std::shared_ptr<const RecoveryTable> retreats_;
  Itinerary itinerary_;
  std::vector<double> values_left_;
  std::vector<DrivingTimes::Shared> driving_s_;  ///< To each waypoint.
  std::vector<Quest> quests_;
};

/// Chance-constrained dynamic programming for one price λ of losing the rover. For each number of
/// waypoints done it holds the least expected *regret*: the value of the science that will be
/// missed, plus λ × the chance of loss, plus a trifle for the time until the science ends.
class RewardTable {
 public:
  /// The whole of the mission's time costs as much as a risk of `risk_of_all_time`.
  RewardTable(std::shared_ptr<const RewardGround> ground, double loss_price,
              double risk_of_all_time, const JobControl& control);

  const RewardGround& ground() const { return *ground_; }
  double loss_price() const { return loss_price_; }
  double regret(const RoverState& state) const;
  /// That of a rover which gives up now, and whose retreat has this risk.
  double regret_of_retreat(const RoverState& state, double risk) const;
  /// With the same charge, at a node and a grid time.
  double regret_on_grid(NodeIndex node, int slot, const RoverState& state) const;

  /// The best move by a look one move ahead. Nothing if the rover should give up the science.
  std::optional<Outlook::Move> best_move(const RoverState& state) const;

  /// Frees all but what `regret` needs for a rover that has done no waypoint.
  void keep_only_first_waypoint() {
    while (layers_.size() > 1) layers_.pop_back();
  }

 private:
  Outlook outlook(int waypoints_done) const {
    return {ground_->world(), ground_->retreats().graph(), layers_[waypoints_done]};
  }
  double time_to_science_s(const RoverState& state) const;

  std::shared_ptr<const RewardGround> ground_;
  double loss_price_;
  double cost_per_s_;
  std::vector<ValueTable> layers_;  ///< By the number of waypoints done; none for all of them.
};

}  // namespace sunward

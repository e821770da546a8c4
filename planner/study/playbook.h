#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "planner/solve/reward_table.h"

namespace sunward {

/// What a rover can expect from some state on.
struct Expectation {
  double value = 0;
  double risk = 0;

  void add(double chance, const Expectation& then) {
    value += chance * then.value;
    risk += chance * then.risk;
  }
};

/// A state that so large a share of all missions comes to.
struct Arrival {
  RoverState state;
  double chance = 0;
};

/// A reward table's policy as a finite book of *plays*, so that its figures are exact sums.
///
/// A play is a move for one state, and names the next play for each way in which the move can end.
/// States that are nearly alike share a play: that of the latest and least charged of them. The
/// real rover waits until its play's time, and never has less charge than the play assumes. So it
/// does just what the book says, and is lost no more often. Where too few missions come to matter,
/// the play is simply to retreat.
class Playbook {
 public:
  using Index = std::int32_t;
  static constexpr Index kLost = -1;

  struct Play {
    RoverState state;  ///< With every waypoint counted as done, once the science is given up.
    /// `fault` stands for a retreat from here on, without further plays.
    Action action;
    std::int16_t route = -1;  ///< As in `Outlook::Move`.
    /// A halt on the way leads to a new play at once. Otherwise the rover keeps to its route, and
    /// its delay decides the next play.
    bool stops_to_think = true;
    std::uint32_t first_sequel = 0;

    bool is_retreat() const { return action.kind == ActionKind::fault; }
  };

  /// Each sharing of a play may cost about `tolerance` of the table's regret.
  Playbook(const RewardTable& rule, std::span<const Arrival> roots, double tolerance,
           const JobControl& control);

  Index root(std::size_t number) const { return sequels_[number]; }
  const Expectation& from_root(std::size_t number) const { return of_roots_[number]; }
  /// Adds the chance of each waypoint, for missions that come to each root with these chances.
  void add_waypoint_chances(std::span<const double> root_chances, std::span<double> chances) const;

  const Play& operator[](Index index) const { return plays_[index]; }
  std::size_t size() const { return plays_.size(); }
  /// The play's drives; none if it is not a drive.
  RouteCopy route_of(const Play& play) const;
  Index after_no_fault(const Play& play) const { return sequels_[play.first_sequel]; }
  /// After a halt in that cell of the route, counted from 0, if the play `stops_to_think`.
  Index after_halt(const Play& play, int place, int halt) const {
    return sequels_[play.first_sequel + 1 + place * halt_count_ + halt];
  }
  /// At the end of the route, after halts that took so long in all, if it does not.
  Index after_delay(const Play& play, double halted_s) const;

 private:
  class Writer;
  /// Calls `visit(chance, next play)` for each way in which the play's move can end.
  void for_each_sequel(const Play& play, const auto& visit) const;
  void work_out_expectations(std::size_t root_count);

  const RewardGround& ground_;
  int halt_count_;
  std::vector<Play> plays_;  ///< Each comes after all that lead to it.
  std::vector<Index> sequels_;
  std::vector<Expectation> of_roots_;
};

}  // namespace sunward

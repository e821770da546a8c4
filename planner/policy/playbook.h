#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "planner/policy/regret_table.h"
#include "planner/policy/tally.h"

namespace sunward {

/// What a rover can expect from some state on.
struct ValueAndRisk {
  double value = 0;
  double risk = 0;

  void add(double chance, const ValueAndRisk& then) {
    value += chance * then.value;
    risk += chance * then.risk;
  }
};

/// A state that so large a share of all missions comes to.
struct Arrival {
  RoverState state;
  double chance = 0;
  int next_drive = 0;  ///< As in `Habit`.
};

/// How exact a playbook is.
struct BookLimits {
  double tolerance = 0;   ///< Each sharing of a play may cost about this much regret.
  double most_plays = 0;  ///< A book that would be longer becomes less exact.
};

/// A policy as a finite book of *plays*, so that its figures are exact sums.
///
/// A play is a move for one state, and names the next play for each way in which the move can end.
/// States that are nearly alike share a play: that of the latest and least charged of them. The
/// real rover waits until its play's time, and never has less charge than the play assumes. So it
/// does just what the book says, and is lost no more often. Where too few missions come to matter,
/// the play is simply to retreat, as it is after a strike in such a wait.
class Playbook {
 public:
  using Index = std::int32_t;
  static constexpr Index kLost = -1;

  struct Play {
    RoverState state;  ///< Its `waypoints_done` is the stage that the rover turns to.
    /// `fault` stands for a retreat from here on, without further plays.
    Action action;
    int route = -1;  ///< As in `LookAhead::Move`; or in the `routes` of the book's pages.
    /// A halt on the way leads to a new play at once. Otherwise the rover keeps to its route, and
    /// its delay decides the next play; or, if it is struck standing, it retreats.
    bool stops_to_think = true;
    std::uint32_t first_sequel = 0;
    int stage_before = 0;  ///< That in which the rover comes to it.
    float chance = 0;      ///< That a mission comes to it, if all the roots are in use.
    float risk = 1;        ///< From here on.

    bool is_retreat() const { return action.kind == ActionKind::fault; }
  };

  /// A book as plain values. Each play comes after all that lead to it.
  struct Pages {
    std::vector<Play> plays;
    /// First the roots. Then for each play: what follows without a fault, and what follows each
    /// halt in each cell of its route, or each delay, or each halt of each strike.
    std::vector<Index> sequels;
    std::vector<RouteCopy> routes;
    std::vector<double> delays_s;
    /// Where faults go by time: when the rover comes to each sequel, and begins to wait for its
    /// play.
    std::vector<UnixTime> arrivals;
  };
  Playbook(std::shared_ptr<const RecoveryTable> retreats, Pages pages);
  /// Works out what its first `root_count` sequels can expect.
  Playbook(std::shared_ptr<const RecoveryTable> retreats, Pages pages, const Itinerary& itinerary,
           std::size_t root_count);

  /// A regret table's policy. The rover keeps to `route`, if there is one, unless leaving it pays.
  Playbook(const RegretTable& rule, std::span<const Arrival> roots,
           std::optional<PlannedRoute> route, const BookLimits& limits, const JobControl& control);

  const std::shared_ptr<const RecoveryTable>& retreats() const { return retreats_; }
  /// The plays to which these lead, with these as their roots and with routes of their own.
  Pages pages_from(std::span<const Index> roots) const;
  /// Adds where and when missions are, if more than this share of them come there.
  void add_visits(const Reach& reach, double least_chance, Footprint& visited) const;

  Index root(std::size_t number) const { return sequels_[number]; }
  const ValueAndRisk& from_root(std::size_t number) const { return of_roots_[number]; }
  /// Missions that come to one of the roots, from this cell.
  struct Entry {
    std::size_t root;
    CellIndex cell;
    int number;
    double chance;
  };
  void follow(std::span<const Entry> entries, const Tally& tally) const;

  const Play& operator[](Index index) const { return plays_[index]; }
  /// Whether it had to become less exact than its limits asked.
  bool is_abridged() const { return is_abridged_; }
  std::size_t size() const { return plays_.size(); }
  /// The play's drives; none if it is not a drive.
  RouteCopy route_of(const Play& play) const;
  Index after_no_fault(const Play& play) const { return sequels_[play.first_sequel]; }
  /// After a halt in that cell of the route, counted from 0, if the play `stops_to_think`.
  Index after_halt(const Play& play, int place, int halt) const {
    return sequels_[play.first_sequel + 1 + place * halt_count_ + halt];
  }
  /// After that one of the play's strikes, if it `stops_to_think`.
  Index after_strike(const Play& play, int strike, int halt) const;
  /// At the end of the route, after halts that took so long in all, if it does not.
  Index after_delay(const Play& play, double halted_s) const;

 private:
  class Writer;
  /// Calls `visit(chance, next play)` for each way in which the play's move can end.
  void for_each_sequel(const Play& play, const auto& visit) const;
  /// The same for the wait before a sequel's play. Fatal faults are allowed for up to `from`.
  void arrive_at(std::size_t sequel, double chance, UnixTime from, const auto& visit) const;
  /// V, less exactly for a rare play where halts are of many lengths.
  double risk_of_retreat(const Play& play) const;
  double chance_of_science(const Play& play) const;
  void value_strikes();
  void work_out_expectations(std::size_t root_count);

  std::shared_ptr<const RecoveryTable> retreats_;
  std::optional<PlannedRoute> route_;
  int halt_count_;
  bool is_abridged_ = false;
  std::vector<Play> plays_;  ///< Each comes after all that lead to it.
  std::vector<Index> sequels_;
  std::vector<RouteCopy> routes_;
  std::vector<double> delays_s_;
  std::vector<UnixTime> arrivals_;
  Itinerary itinerary_;
  /// For each play, where faults can strike.
  struct StrikeRisks {
    double after_wait = 1;   ///< Of a retreat after a strike in the wait for the play.
    double of_standing = 0;  ///< That a rest or science adds, unless it `stops_to_think`.
  };
  std::vector<StrikeRisks> strike_risks_;
  std::vector<ValueAndRisk> of_roots_;
};

/// The chance of each sequel of a drive, in the order in which the book lists them, and of none.
struct SequelOdds {
  std::vector<double> chances;
  double lost = 0;
};
SequelOdds odds_of(const Playbook::Play& play, const Route& route, const RecoveryTable& table);

/// Where each strike on a play that stands, and each of its halts, leaves a rover, with its chance.
/// One that is rarer than `least_chance` counts as a loss. `rough_world` takes the halts.
std::vector<Arrival> struck_arrivals(const World& world, const World& rough_world,
                                     const Playbook::Play& play, const Itinerary& itinerary,
                                     double least_chance);

}  // namespace sunward

#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/plan/traverse.h"
#include "planner/policy/playbook.h"

namespace sunward {

/// One way to go on after a first fault: by a playbook, or without one by retreating.
struct Continuation {
  ValueAndRisk expectation;
  std::shared_ptr<const Playbook> book;
  std::size_t root = 0;
};

/// Names one halt after one of the strikes that may interrupt a step.
inline int strike_code(int strike, int halt) {
  return (strike + 1) * kMostHalts + halt;
}

/// The first fault of a mission, and all that is known to do about it.
struct FirstFault {
  int step = 0;  ///< The halt begins in the state of this step, or interrupts it.
  int halt = 0;  ///< Or else its `strike_code`.
  Arrival after;
  UnixTime time = 0;  ///< Of the fault.
  std::vector<Continuation> continuations;
  std::size_t chosen = 0;

  const Continuation& continuation() const { return continuations[chosen]; }
};

/// A whole policy: a traverse to follow until the first fault, and a continuation for each such
/// fault. Continuations may come from different prices of loss, which lets the risk come up to the
/// bound where no single price would.
class Strategy {
 public:
  /// At first every continuation is a retreat.
  Strategy(Traverse traverse, std::shared_ptr<const RecoveryTable> table,
           const Itinerary& itinerary);

  /// That of its traverse's risks and of its retreats.
  const std::shared_ptr<const RecoveryTable>& table() const { return table_; }
  const Traverse& traverse() const { return traverse_; }
  const std::vector<FirstFault>& first_faults() const { return faults_; }
  const FirstFault& first_fault(int step, int halt) const;

  /// Adds to each first fault the continuation that this rule gives, and returns their book.
  std::shared_ptr<const Playbook> add_continuations(const RegretTable& rule,
                                                    const BookLimits& limits,
                                                    const JobControl& control);
  /// The same for a book whose roots are those of `arrivals`.
  void add_continuations(const std::shared_ptr<const Playbook>& book, double price);
  std::vector<Arrival> arrivals() const;
  /// In place of all others, if the traverse has such a fault.
  void set_continuation(int step, int halt, Continuation continuation);
  bool has_continuations_at(double price) const { return std::ranges::count(prices_, price) > 0; }
  /// With the continuations that were added last.
  ValueAndRisk by_latest_continuations() const;
  /// The most of value − `price` × risk that any choice of continuations has.
  double most_net_value(double price) const;

  /// Chooses the continuations with the most value within the bound, or else the safest. It takes
  /// no risk that earns less than `least_price`.
  void choose_continuations(double bound, double least_price);
  const ValueAndRisk& expectation() const { return expectation_; }
  void follow(const Tally& tally) const;
  std::vector<double> waypoint_chances() const;
  /// For each step, the chance of loss from there on.
  std::vector<double> risk_curve() const;
  std::optional<WeakestHour> weakest_hour() const;
  void forget_other_continuations();

 private:
  /// How one step may end, for a rover that begins it.
  struct StepOdds {
    double nominal = 1;
    double lost = 0;
    std::vector<std::pair<std::size_t, double>> halted;  ///< By the index of a first fault.
  };
  void add_halts_at(int step, int drives);
  void add_drive(int step);
  void add_standing(int step, int drives, const Itinerary& itinerary);
  ValueAndRisk summed(const auto& continuation_of) const;

  Traverse traverse_;
  std::shared_ptr<const RecoveryTable> table_;
  std::vector<FirstFault> faults_;  ///< By step, then by halt.
  std::vector<StepOdds> odds_;
  std::vector<double> prices_;
  ValueAndRisk unharmed_;  ///< The part that comes before any halt.
  std::size_t stage_count_;
  ValueAndRisk expectation_;
};

}  // namespace sunward

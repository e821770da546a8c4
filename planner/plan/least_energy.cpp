#include "planner/plan/least_energy.h"

#include <array>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

/// A traverse's steps at their own times, ready to be tried with many other charges.
class ChargeTrial {
 public:
  ChargeTrial(const RecoveryTable& table, const Itinerary& itinerary, const Traverse& traverse,
              const std::vector<Stretch>& stretches, double bound, const JobControl& control)
      : table_(table),
        world_(table.world()),
        itinerary_(itinerary),
        steps_(traverse.steps),
        stretches_(stretches),
        bound_(bound),
        halts_(steps_.size()) {
    parallel_for(std::size_t(0), steps_.size(), [&](std::size_t i) {
      control.throw_if_cancelled();
      if (heading_in(i) == kParked) return;
      if (!keeps_heading(i)) halts_[i][0] = halts_in(steps_[i].state, heading_in(i));
      halts_[i][1] = halts_in(steps_[i + 1].state, heading_in(i));
    });
  }

  /// Whether the steps from `first` on work with this charge, and keep the bound.
  bool works_with(std::size_t first, double energy_wh) const {
    double allowed = bound_;
    HaltValues here;
    for (std::size_t i = first; i + 1 < steps_.size(); ++i) {
      // Once the battery has filled up, the rest is the plan as it stands.
      if (energy_wh + kEnergyToleranceWh >= steps_[i].state.energy_wh) {
        return steps_[i].risk <= allowed;
      }
      const double next_wh = stretches_[i].after(energy_wh);
      if (next_wh == -kInfinity) return false;
      HaltValues at_next;
      if (!keeps_heading(i)) here = {};
      const std::array halts{keeps_heading(i) ? &halts_[i - 1][1] : halts_[i].data(),
                             &halts_[i][1]};
      const auto after_halt = [&](const Outcome& outcome) {
        return (outcome.is_carried_out ? at_next : here).get(outcome.halt, [&] {
          return (*halts[outcome.is_carried_out])[outcome.halt].risk_with(
              outcome.is_carried_out ? next_wh : energy_wh);
        });
      };
      RoverState state = steps_[i].state;
      state.energy_wh = energy_wh;
      allowed -= heading_in(i) == kParked
                     ? table_.risk_of_standing(state, steps_[i].action, itinerary_,
                                               steps_[i + 1].state.time)
                     : sum_over_faults(world_, state, heading_in(i), 1, after_halt);
      if (allowed < 0) return false;
      allowed = std::min(bound_, allowed / steps_[i].p_nominal);
      here = at_next;
      energy_wh = next_wh;
    }
    return world_.is_safe({steps_.back().state.cell, steps_.back().state.time, energy_wh});
  }

 private:
  struct HaltedRisk {
    Leg leg;
    RiskCurve afterwards;

    TimedValue risk_with(double energy_wh) const {
      return {leg.time, afterwards.at(leg.stretch.after(energy_wh))};
    }
  };
  int heading_in(std::size_t step) const { return heading_after(steps_[step].action); }
  /// A halt before this drive is then the same as one after the last.
  bool keeps_heading(std::size_t step) const {
    return step > 0 && heading_in(step - 1) != kParked &&
           (heading_in(step - 1) == heading_in(step) || !world_.power().panel().heading_matters());
  }

  std::vector<HaltedRisk> halts_in(const RoverState& state, int heading) const {
    std::vector<HaltedRisk> halts;
    Halting halting(world_, state, heading);
    for (int halt = 0; halt < std::ssize(world_.halts()); ++halt) {
      const Leg leg = halting.through(halt);
      const bool is_fatal = leg.stretch.need_wh == kInfinity;
      halts.push_back({leg, is_fatal ? RiskCurve{kInfinity} : table_.curve(leg.cell, leg.time)});
    }
    return halts;
  }

  const RecoveryTable& table_;
  const World& world_;
  const Itinerary& itinerary_;
  const std::vector<TraverseStep>& steps_;
  const std::vector<Stretch>& stretches_;
  double bound_;
  std::vector<std::array<std::vector<HaltedRisk>, 2>> halts_;  ///< Before and after each drive.
};

// `enough_wh` works. It steps outward from the guess by doubling strides, and then halves.
double least_that_works(double lowest_wh, double enough_wh, double guess_wh, const auto& works) {
  constexpr double kPrecisionWh = 0.25;
  if (works(lowest_wh)) return lowest_wh;
  double too_little_wh = lowest_wh;
  for (double stride_wh = 0.99 * kPrecisionWh; enough_wh - too_little_wh > kPrecisionWh;
       stride_wh *= 4) {
    const bool is_inside = too_little_wh < guess_wh && guess_wh < enough_wh;
    const double tried_wh = is_inside ? guess_wh : (too_little_wh + enough_wh) / 2;
    const bool is_enough = works(tried_wh);
    (is_enough ? enough_wh : too_little_wh) = tried_wh;
    if (is_inside) guess_wh += is_enough ? -stride_wh : stride_wh;
  }
  return enough_wh;
}

}  // namespace

std::vector<double> least_energies_wh(const RecoveryTable& table, const Itinerary& itinerary,
                                      const Traverse& traverse, double bound,
                                      const JobControl& control) {
  const World& world = table.world();
  const std::vector<TraverseStep>& steps = traverse.steps;
  const int count = int(steps.size());
  std::vector<Stretch> stretches(count);
  std::vector<double> least_wh(count);
  double need_wh = world.safe_energy_wh(steps.back().state.cell, steps.back().state.time);
  for (int i = count - 1; i >= 0; --i) {
    stretches[i] = world.leg_of(steps[i].state, steps[i].action, itinerary).stretch;
    least_wh[i] = need_wh = std::min(stretches[i].before(need_wh), steps[i].state.energy_wh);
  }
  if (bound >= 1) return least_wh;

  // A step mostly has as much charge to spare as the next. Fixed runs of steps keep the guesses,
  // and so the results, the same on any number of threads.
  constexpr int kRun = 32;
  const ChargeTrial trial(table, itinerary, traverse, stretches, bound, control);
  parallel_for(0, (count + kRun - 1) / kRun, [&](int run) {
    double spare_wh = 0;
    for (int i = std::min(count, (run + 1) * kRun) - 1; i >= run * kRun; --i) {
      control.throw_if_cancelled();
      const double energy_wh = steps[i].state.energy_wh;
      least_wh[i] =
          least_that_works(least_wh[i], energy_wh, energy_wh - spare_wh,
                           [&](double tried_wh) { return trial.works_with(i, tried_wh); });
      spare_wh = energy_wh - least_wh[i];
    }
  });
  return least_wh;
}

}  // namespace sunward

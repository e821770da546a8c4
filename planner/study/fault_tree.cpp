#include "planner/study/fault_tree.h"

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// No seed that a user can give leads to these numbers.
constexpr std::uint64_t kEstimateSeed = 0x53756e7761726421;

struct Twig {
  RoverState state;
  double weight;
  bool is_sampled;
};

struct Tally {
  double exact_loss = 0;
  double sampled_loss = 0;
  double sampled_weight = 0;
  double reward = 0;
};

/// Follows one twig without faults, and notes the twigs that faults split from it.
class TwigWalk {
 public:
  TwigWalk(const Truth& truth, double least_weight, Chance chance)
      : world_(*truth.world),
        itinerary_(truth.itinerary),
        least_weight_(least_weight),
        chance_(chance) {}

  void run(const RewardTable& rule, Twig twig) {
    Errand errand;
    while (!world_.is_lost(twig.state)) {
      const Action action = rule.action(twig.state, errand);
      if (action.kind == ActionKind::end) return;
      const RoverState next = world_.after(twig.state, action, itinerary_);
      tally.reward += twig.weight * (action.kind == ActionKind::science
                                         ? next.waypoints_done - twig.state.waypoints_done
                                         : -kActionCost);
      if (action.kind == ActionKind::drive) {
        if (twig.is_sampled) {
          twig.state = drawn_outcome(twig.state, action.direction, next);
          if (twig.state != next) errand = {};
          continue;
        }
        split(twig, action.direction, next);
      }
      twig.state = next;
    }
    (twig.is_sampled ? tally.sampled_loss : tally.exact_loss) += twig.weight;
  }

  Tally tally;
  std::vector<Twig> twigs;

 private:
  RoverState drawn_outcome(const RoverState& state, int direction, const RoverState& next) {
    const Drives& drives = world_.drives().toward(direction);
    double draw = chance_.uniform() - drives.p_fatal[state.cell];
    if (draw < 0) return {state.cell, state.time, -kInfinity};
    for (int halt = 0; halt < int(drives.p_first_half.size()); ++halt) {
      if ((draw -= drives.p_first_half[halt][state.cell]) < 0)
        return world_.after_halt(state, halt);
      if ((draw -= drives.p_second_half[halt][state.cell]) < 0)
        return world_.after_halt(next, halt);
    }
    return next;
  }

  void split(Twig& twig, int direction, const RoverState& next) {
    const Drives& drives = world_.drives().toward(direction);
    const CellIndex cell = twig.state.cell;
    tally.exact_loss += twig.weight * drives.p_fatal[cell];
    for (int halt = 0; halt < int(drives.p_first_half.size()); ++halt) {
      branch(twig.state, halt, twig.weight * drives.p_first_half[halt][cell]);
      branch(next, halt, twig.weight * drives.p_second_half[halt][cell]);
    }
    twig.weight *= drives.p_nominal[cell];
  }

  // A light branch is kept with a chance in proportion to its weight, and then stands for others.
  void branch(const RoverState& before, int halt, double weight) {
    const RoverState state = world_.after_halt(before, halt);
    if (world_.is_lost(state)) {
      tally.exact_loss += weight;
    } else if (weight >= least_weight_) {
      twigs.push_back({state, weight, false});
    } else {
      tally.sampled_weight += weight;
      if (chance_.uniform() * least_weight_ < weight) twigs.push_back({state, least_weight_, true});
    }
  }

  const World& world_;
  const Itinerary& itinerary_;
  double least_weight_;
  Chance chance_;
};

}  // namespace

TreeEstimate estimate_over_faults(const RewardTable& rule,
                                  const Truth& truth, double effort, std::uint64_t stream,
                                  const JobControl& control) {
  Tally total;
  std::vector<Twig> twigs{{truth.start, 1, false}};
  std::uint64_t walked = 0;
  while (!twigs.empty()) {
    std::vector<TwigWalk> walks;
    walks.reserve(twigs.size());
    while (walks.size() < twigs.size()) {
      walks.emplace_back(truth, 1 / effort, Chance(kEstimateSeed + stream, walked++));
    }
    parallel_for(std::size_t(0), twigs.size(), [&](std::size_t i) {
      control.throw_if_cancelled();
      walks[i].run(rule, twigs[i]);
    });
    // In a fixed order, so that the sums do not depend on the threads.
    twigs.clear();
    for (const TwigWalk& walk : walks) {
      total.exact_loss += walk.tally.exact_loss;
      total.sampled_loss += walk.tally.sampled_loss;
      total.sampled_weight += walk.tally.sampled_weight;
      total.reward += walk.tally.reward;
      twigs.insert(twigs.end(), walk.twigs.begin(), walk.twigs.end());
    }
  }

  // The sampled losses are a sum of independent draws, so no more spread than a Poisson count.
  constexpr double kZ = 3;
  const double count = total.sampled_loss * effort;
  const double most_sampled_loss =
      (count + kZ * kZ / 2 + kZ * std::sqrt(count + kZ * kZ / 4)) / effort;
  const double most_reward = double(truth.itinerary.size());
  return {.risk = total.exact_loss + total.sampled_loss,
          .risk_error =
              std::max(0.0, std::min(most_sampled_loss, total.sampled_weight) - total.sampled_loss),
          .reward = total.reward,
          .reward_error = most_reward * kZ * std::sqrt(total.sampled_weight / effort)};
}

}  // namespace sunward

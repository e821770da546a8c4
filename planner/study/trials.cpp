#include "planner/study/trials.h"

#include <fmt/core.h>
#include <tbb/enumerable_thread_specific.h>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"
#include "planner/core/stopwatch.h"
#include "planner/study/flight.h"

namespace sunward {
namespace {

/// Where trials go and what charge they have, as counts, which add up alike in any order.
class TraceCounts {
 public:
  explicit TraceCounts(const World& world)
      : world_(&world), visits_(world.cell_count()), charges_(std::size_t(kTimes) * kLevels) {}

  void add(const TrialLog& log) {
    std::vector<CellIndex> cells;
    cells.reserve(log.steps.size());
    for (const TrialStep& step : log.steps) cells.push_back(step.state.cell);
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    for (const CellIndex cell : cells) ++visits_[cell];

    auto after = log.energy_curve.begin();
    for (int index = 0; index < kTimes; ++index) {
      const UnixTime time = time_of(index);
      while (after != log.energy_curve.end() && after->time < time) ++after;
      if (after == log.energy_curve.end()) break;
      double energy_wh = after->energy_wh;
      if (after != log.energy_curve.begin()) {
        const EnergySample& before = *(after - 1);
        energy_wh = std::lerp(before.energy_wh, energy_wh,
                              (time - before.time) / (after->time - before.time));
      }
      const double level = std::round(energy_wh / world_->battery().capacity_wh * (kLevels - 1));
      ++charges_[std::size_t(index) * kLevels + std::clamp(int(level), 0, kLevels - 1)];
    }
  }

  void add(const TraceCounts& other) {
    for (std::size_t i = 0; i < visits_.size(); ++i) visits_[i] += other.visits_[i];
    for (std::size_t i = 0; i < charges_.size(); ++i) charges_[i] += other.charges_[i];
  }

  void describe(TrialSummary& summary) const {
    summary.visits = visits_;
    for (int index = 0; index < kTimes; ++index) {
      std::array<std::int64_t, kLevels> below;
      std::int64_t total = 0;
      for (int level = 0; level < kLevels; ++level) {
        below[level] = total += charges_[std::size_t(index) * kLevels + level];
      }
      if (total == 0) break;
      const auto percentile = [&](double share) {
        const auto level = std::lower_bound(below.begin(), below.end(),
                                            std::int64_t(std::ceil(share * double(total))));
        return double(level - below.begin()) * world_->battery().capacity_wh / (kLevels - 1);
      };
      summary.energy_bands.push_back({time_of(index), percentile(0.05), percentile(0.25),
                                      percentile(0.5), percentile(0.75), percentile(0.95)});
    }
  }

 private:
  static constexpr int kTimes = 241;
  static constexpr int kLevels = 1001;

  UnixTime time_of(int index) const {
    return std::lerp(world_->start_time(), world_->end_time(), double(index) / (kTimes - 1));
  }

  const World* world_;
  Layer<std::int32_t> visits_;
  std::vector<std::int32_t> charges_;
};

Mission under_stress(const Mission& planned, const Stress& stress) {
  Mission mission = with_loads_scaled(planned, stress.power_factor);
  mission.rover.speed_m_s *= stress.speed_factor;
  for (FaultKind& fault : mission.faults) fault.mean_distance_m /= stress.fault_rate_factor;
  return mission;
}

Truth truth_under(const Stress& stress, const PolicyInputs& inputs) {
  Truth truth = truth_of(inputs);
  if (stress == Stress{}) return truth;
  if (!(stress.start_delay_s >= 0 && stress.missing_charge_wh >= 0 && stress.power_factor > 0 &&
        stress.speed_factor > 0 && stress.fault_rate_factor >= 0)) {
    throw InputError(
        "", "stress",
        "a delay or missing charge must not be negative, and a factor must be above 0");
  }
  const Mission mission = under_stress(inputs.mission, stress);
  const Site& site = truth.world->site();
  truth.itinerary = itinerary_of(mission, site);
  truth.world = std::make_shared<const World>(mission, site);
  truth.start.time += stress.start_delay_s;
  truth.start.energy_wh -= stress.missing_charge_wh;
  return truth;
}

}  // namespace

TrialSummary run_trials(const Policy& policy, const TrialOptions& options,
                        const JobControl& control,
                        const std::function<void(const TrialSummary&)>& on_partial) {
  constexpr double kSecondsPerBatch = 0.2;
  const Stopwatch watch;
  const PolicyInputs& inputs = policy.inputs();
  require_memory(3.0 * double(options.count) * sizeof(TrialOutcome), inputs.options,
                 "The trials' outcomes", "fewer trials");
  const Truth truth = truth_under(options.stress, inputs);
  PolicyForecast forecast = policy.forecast;
  // The prediction is for the assumed world, so a stressed one cannot contradict it.
  if (options.stress != Stress{}) forecast.predicted_risk.reset();

  std::vector<TrialOutcome> outcomes;
  // ThreadSanitizer cannot follow oneTBB's own allocator.
  tbb::enumerable_thread_specific<TraceCounts, std::allocator<TraceCounts>> traces(
      [&] { return TraceCounts(*truth.world); });
  const auto summary_so_far = [&] {
    TrialSummary summary =
        summarise(outcomes, forecast, options.seed, int(inputs.itinerary.size()));
    if (options.with_traces) {
      TraceCounts total(*truth.world);
      for (const TraceCounts& counts : traces) total.add(counts);
      total.describe(summary);
    }
    summary.trials_time_s = watch.elapsed_s();
    return summary;
  };

  const JobControl quiet = control.quiet();
  for (std::int64_t done = 0, batch = 4; done < options.count;) {
    control.report("Trials", double(done) / double(options.count));
    const Stopwatch batch_watch;
    const std::int64_t end = std::min(options.count, done + batch);
    outcomes.resize(end);
    parallel_for(done, end, [&](std::int64_t i) {
      control.throw_if_cancelled();
      const std::int64_t number = options.first + i;
      TrialLog log;
      outcomes[i] = fly(policy, truth, FaultClock(options.seed, number), quiet,
                        options.with_traces ? &log : nullptr);
      outcomes[i].number = number;
      if (options.with_traces) traces.local().add(log);
    });
    done = end;
    // A summary costs as much as there are outcomes, so batches grow with them.
    if (batch_watch.elapsed_s() < kSecondsPerBatch || batch < done / 20) batch *= 2;
    if (on_partial && done < options.count) on_partial(summary_so_far());
  }
  return summary_so_far();
}

TrialLog replay_trial(const Policy& policy, std::uint64_t seed, std::int64_t number,
                      const JobControl& control) {
  TrialLog log;
  fly(policy, truth_of(policy.inputs()), FaultClock(seed, number), control, &log);
  log.outcome.number = number;
  return log;
}

TrialLog fly_with_faults(const Policy& policy, const FaultProfile& faults,
                         const JobControl& control) {
  const Mission& mission = policy.inputs().mission;
  for (const ChosenFault& fault : faults) {
    if (fault.kind < 0 || fault.kind >= int(mission.faults.size())) {
      throw InputError(mission.file.string(), "faults",
                       fmt::format("has {} kinds of fault, so kind {} cannot be injected",
                                   mission.faults.size(), fault.kind + 1));
    }
    if (!(fault.distance_m >= 0)) {
      throw InputError(
          "", "",
          fmt::format("a fault's distance must be 0 m or more, not {:g}", fault.distance_m));
    }
  }
  TrialLog log;
  fly(policy, truth_of(policy.inputs()), FaultClock(faults), control, &log);
  return log;
}

}  // namespace sunward

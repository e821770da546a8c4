#include "planner/trials/trials.h"

#include <fmt/core.h>
#include <tbb/enumerable_thread_specific.h>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"
#include "planner/core/stopwatch.h"
#include "planner/trials/flight.h"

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

/// One run of trials, terrain by terrain.
class TrialRun {
 public:
  TrialRun(const Policy& policy, const TrialOptions& options, const JobControl& control,
           const std::function<void(const TrialSummary&)>& on_partial)
      : policy_(policy),
        options_(options),
        control_(control),
        on_partial_(on_partial),
        truths_(policy.inputs(), options, control),
        traces_([&policy] { return TraceCounts(policy.table().world()); }) {}

  TrialSummary run() {
    const std::int64_t stride = truths_.count();
    for (std::int64_t offset = 0; offset < std::min(stride, options_.count); ++offset) {
      report_progress();
      const std::int64_t first = options_.first + offset;
      fly_all(truths_.on_terrain(int(first % stride), control_.quiet()), first,
              (options_.count - offset + stride - 1) / stride);
    }
    return summary_so_far();
  }

 private:
  static constexpr double kSecondsPerBatch = 0.2;

  void report_progress() const {
    control_.report("Trials", double(outcomes_.size()) / double(options_.count));
  }

  void fly_all(const Truth& truth, std::int64_t first, std::int64_t count) {
    const JobControl quiet = control_.quiet();
    const std::size_t before = outcomes_.size();
    for (std::int64_t done = 0; done < count;) {
      report_progress();
      const Stopwatch batch_watch;
      const std::int64_t end = std::min(count, done + batch_);
      outcomes_.resize(before + end);
      parallel_for(done, end, [&](std::int64_t i) {
        control_.throw_if_cancelled();
        const std::int64_t number = first + i * truths_.count();
        TrialLog log;
        TrialOutcome& outcome = outcomes_[before + i] =
            fly(policy_, truth, FaultClock(options_.seed, number), quiet,
                options_.with_traces ? &log : nullptr);
        outcome.number = number;
        if (options_.with_traces) traces_.local().add(log);
      });
      done = end;
      // A summary costs as much as there are outcomes, so batches grow with them.
      if (batch_watch.elapsed_s() < kSecondsPerBatch || batch_ < std::ssize(outcomes_) / 20) {
        batch_ = std::min(2 * batch_, options_.count);
      }
      if (on_partial_ && std::ssize(outcomes_) < options_.count) on_partial_(summary_so_far());
    }
  }

  TrialSummary summary_so_far() const {
    PolicyForecast forecast = policy_.forecast;
    // The prediction is for the mission's own world, so another cannot contradict it.
    if (options_.stress != Stress{}) forecast.predicted_risk.reset();
    TrialSummary summary =
        summarise(outcomes_, forecast, options_.seed,
                  int(policy_.inputs().mission.waypoints.size()), truths_.drawn_count());
    if (options_.with_traces) {
      TraceCounts total(policy_.table().world());
      for (const TraceCounts& counts : traces_) total.add(counts);
      total.describe(summary);
    }
    summary.warnings = truths_.warnings();
    summary.trials_time_s = watch_.elapsed_s();
    return summary;
  }

  const Policy& policy_;
  const TrialOptions& options_;
  const JobControl& control_;
  const std::function<void(const TrialSummary&)>& on_partial_;
  Stopwatch watch_;
  Truths truths_;
  std::vector<TrialOutcome> outcomes_;
  // ThreadSanitizer cannot follow oneTBB's own allocator.
  tbb::enumerable_thread_specific<TraceCounts, std::allocator<TraceCounts>> traces_;
  std::int64_t batch_ = 4;
};

}  // namespace

TrialSummary run_trials(const Policy& policy, const TrialOptions& options,
                        const JobControl& control,
                        const std::function<void(const TrialSummary&)>& on_partial) {
  require_memory(3.0 * double(options.count) * sizeof(TrialOutcome), policy.inputs().options,
                 "The trials' outcomes", "fewer trials");
  return TrialRun(policy, options, control, on_partial).run();
}

int terrains_shared(const Policy& policy, const TrialOptions& options, const JobControl& control) {
  return Truths(policy.inputs(), options, control).drawn_count();
}

TrialSummary with_exact_map(TrialSummary summary, const Policy& policy, TrialOptions options,
                            const JobControl& control) {
  if (summary.terrains == 0) return summary;
  options.terrains = Terrains::none;
  options.with_traces = false;
  TrialSummary exact = run_trials(policy, options, control);
  exact.outcomes = std::vector<TrialOutcome>();
  summary.trials_time_s += exact.trials_time_s;
  summary.without_height_error = std::make_shared<const TrialSummary>(std::move(exact));
  return summary;
}

TrialLog replay_trial(const Policy& policy, std::uint64_t seed, std::int64_t number,
                      const JobControl& control) {
  TrialLog log;
  const Truths truths(policy.inputs(), {.seed = seed}, control);
  fly(policy, truths.on_terrain(int(number % truths.count()), control), FaultClock(seed, number),
      control, &log);
  log.outcome.number = number;
  return log;
}

TrialLog fly_with_faults(const Policy& policy, const FaultProfile& faults,
                         const JobControl& control, const Stress& stress) {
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
  const Truths truths(policy.inputs(), {.stress = stress, .terrains = Terrains::none}, control);
  fly(policy, truths.on_terrain(0, control), FaultClock(faults), control, &log);
  log.warnings = truths.warnings();
  return log;
}

}  // namespace sunward

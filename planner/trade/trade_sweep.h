#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/trade/shard.h"
#include "planner/trade/sweep_axis.h"
#include "planner/trade/variants.h"
#include "planner/trials/trials.h"

namespace sunward {

class Pipeline;

/// A mission planned at every combination of the values of one or two keys. Points are numbered
/// from 0, with the second key changing fastest.
struct SweepSpec {
  std::vector<SweepAxis> axes;
  std::int64_t trials = 0;  ///< At each point. Every point meets the same faults.
  PolicyKind policy = PolicyKind::optimal;
  std::uint64_t seed = 1;
  PlanMethod method = PlanMethod::optimal;
  /// Words each point's note, which a shard keeps as text.
  std::function<std::string(const Plan&, const Mission&)> note_on;

  int point_count() const;
  int value_index(int point, std::size_t axis) const;
  const std::string& value(int point, std::size_t axis) const {
    return axes[axis].values[value_index(point, axis)];
  }
};

struct TrialFigures {
  std::int64_t lost = 0;
  double risk = 0;
  Interval risk_interval;
  double mean_waypoints = 0;
  Interval mean_waypoints_interval;
  std::optional<double> predicted_risk;
  bool is_contradiction = false;  ///< More were lost than the predicted risk explains.
};

struct SweepPoint {
  int number = 0;
  std::optional<PlanFigures> plan;  ///< Absent if the values break a rule, or `gave_up`.
  std::optional<TrialFigures> trials;
  bool gave_up = false;  ///< At a limit of memory or effort.
  std::string note;      ///< Why the plan is missing or not complete; a contradicted risk.

  /// The plan's status, `invalid` or `gave_up`.
  const char* status_name() const;
};

struct SweepResult {
  SweepSpec spec;
  std::vector<SweepPoint> points;  ///< In the order of their numbers.
};

/// The settings that turn the mission into one point. A battery that is too small for the start's
/// charge starts full.
std::vector<std::string> point_settings(const Mission& mission, const SweepSpec& spec, int point);

/// The point at which every key has the mission's own value.
std::optional<int> own_point(const Mission& mission, const SweepSpec& spec,
                             const JobControl& control);

/// Throws `InputError` for a wrong number of keys or points, or if no point is a valid mission.
void check_sweep(const Mission& mission, const SweepSpec& spec);

/// The points of one shard, in the order in which they share the most stages.
std::vector<int> points_of(const SweepSpec& spec, Shard shard = {});

/// Plans `points`, several at once as far as memory allows. `on_point` gets each as it finishes,
/// from any thread, but never from two at once. No point depends on the others or on the threads.
SweepResult run_sweep(const Pipeline& pipeline, const Mission& mission, const SweepSpec& spec,
                      const std::vector<int>& points, const JobControl& control,
                      const std::function<void(const SweepPoint&)>& on_point = {});

}  // namespace sunward

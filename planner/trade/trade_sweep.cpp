#include "planner/trade/trade_sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <mutex>

#include "planner/core/text_file.h"
#include "planner/mission/mission_file.h"
#include "planner/model/world.h"
#include "planner/pipeline.h"
#include "planner/table/plan_cost.h"
#include "planner/terrain/data_names.h"
#include "planner/trade/variants.h"
#include "planner/trade/workers.h"

namespace sunward {
namespace {

/// The first stage that a change to a key makes outdated.
enum class Stage { search, table, site };

Stage stage_of(std::string_view key) {
  if (key.starts_with("waypoints") || key == "planner.risk_bound" || key == "start.energy_wh" ||
      key.starts_with("start.at") || key.ends_with("_class_s") || key.ends_with("_class_wh")) {
    return Stage::search;
  }
  return key.starts_with("site") || is_time_key(key) ? Stage::site : Stage::table;
}

/// The axis with the dearer changes, which changes as seldom as it can.
std::size_t outer_axis(const SweepSpec& spec) {
  return spec.axes.size() == 2 && stage_of(spec.axes[1].key) > stage_of(spec.axes[0].key) ? 1 : 0;
}

/// Runs of points that share their dear stages, if that gives every taker one; else single points.
std::vector<std::vector<int>> batches_of(const SweepSpec& spec, const std::vector<int>& points,
                                         int takers) {
  const std::size_t outer = outer_axis(spec);
  const bool shares = stage_of(spec.axes.front().key) != stage_of(spec.axes.back().key);
  std::vector<std::vector<int>> batches;
  for (const int point : points) {
    if (!shares || batches.empty() ||
        spec.value_index(point, outer) != spec.value_index(batches.back()[0], outer)) {
      batches.emplace_back();
    }
    batches.back().push_back(point);
  }
  if (int(batches.size()) >= takers) return batches;
  batches.clear();
  for (const int point : points) batches.push_back({point});
  return batches;
}

void add_note(SweepPoint& point, const std::string& text) {
  if (text.empty()) return;
  point.note += (point.note.empty() ? "" : " ") + printable(text);
}

// Without the file's name, which differs between machines.
std::string rule_broken(const InputError& error) {
  Problem problem = error.problems().front();
  problem.file.clear();
  return problem.text();
}

/// Returns about the memory that it took, or 0.
double plan_point(Pipeline& pipeline, const Mission& mission, const SweepSpec& spec,
                  const JobControl& control, SweepPoint& point) {
  try {
    const Mission variant = with_settings(mission, point_settings(mission, spec, point.number));
    const Plan plan = pipeline.plan(variant, spec.method, control);
    if (spec.note_on) add_note(point, spec.note_on(plan, variant));
    if (spec.trials > 0) {
      const auto policy = pipeline.policy(variant, spec.policy, control);
      const auto& check = forecast_of(*policy).terrain_check;
      if (check && !check->is_passed() && plan.obstacle != Obstacle::failed_check) {
        add_note(point, "The trials flew a policy that failed its check on unseen terrains.");
      }
      const TrialSummary summary =
          run_trials(*policy, {.count = spec.trials, .seed = spec.seed}, control);
      point.trials = {summary.lost,
                      summary.risk,
                      summary.risk_interval,
                      summary.mean_waypoints,
                      summary.mean_waypoints_interval,
                      summary.forecast.predicted_risk,
                      !summary.contradiction.empty()};
      add_note(point, summary.contradiction);
    }
    point.plan = figures_of(plan);
    const Site site = pipeline.site(variant, control);
    const GridGeometry& grid = site.terrain->grid;
    const bool uses_baseline = spec.method != PlanMethod::optimal ||
                               (spec.trials > 0 && spec.policy != PolicyKind::optimal);
    return recommended_plan_bytes(variant, grid) + world_bytes(variant, site) +
           site.light->visible.bytes() +
           (uses_baseline ? 2 * estimate_plan_cost(variant, grid).memory_bytes : 0);
  } catch (const MissingFileError&) {
    throw;
  } catch (const NetworkRefusedError&) {
    throw;
  } catch (const InputError& error) {
    add_note(point, rule_broken(error));
  } catch (const LimitError& error) {
    point.gave_up = true;
    add_note(point, error.what());
  }
  return 0;
}

}  // namespace

int SweepSpec::point_count() const {
  int count = 1;
  for (const SweepAxis& axis : axes) count *= int(axis.values.size());
  return count;
}

int SweepSpec::value_index(int point, std::size_t axis) const {
  const int last_count = int(axes.back().values.size());
  return axis + 1 == axes.size() ? point % last_count : point / last_count;
}

const char* SweepPoint::status_name() const {
  return plan ? name_of(plan->status) : gave_up ? "gave_up" : "invalid";
}

std::vector<std::string> point_settings(const Mission& mission, const SweepSpec& spec, int point) {
  std::vector<std::string> settings;
  for (std::size_t axis = 0; axis < spec.axes.size(); ++axis) {
    const std::string& key = spec.axes[axis].key;
    const std::string& value = spec.value(point, axis);
    const std::vector<std::string> more = settings_for(mission, key, value);
    // What follows from a value comes first, so that the other axis can overrule it.
    settings.insert(key == kDepartureKey ? settings.begin() : settings.end(), more.begin(),
                    more.end());
    const double battery_wh = plain_number(value).value_or(mission.start.energy_wh);
    if (key == "rover.battery_wh" && battery_wh < mission.start.energy_wh) {
      settings.insert(settings.begin(), number_setting("start.energy_wh", battery_wh));
    }
  }
  return settings;
}

std::optional<int> own_point(const Mission& mission, const SweepSpec& spec,
                             const JobControl& control) {
  int point = 0;
  for (const SweepAxis& axis : spec.axes) {
    const auto own = std::ranges::find_if(axis.values, [&](const std::string& value) {
      control.throw_if_cancelled();
      try {
        return with_settings(mission, settings_for(mission, axis.key, value)) == mission;
      } catch (const InputError&) {
        return false;
      }
    });
    if (own == axis.values.end()) return std::nullopt;
    point = point * int(axis.values.size()) + int(own - axis.values.begin());
  }
  return point;
}

void check_sweep(const Mission& mission, const SweepSpec& spec) {
  const auto refuse = [](const std::string& message) { throw InputError("", "", message); };
  if (spec.axes.empty() || spec.axes.size() > 2) {
    refuse(fmt::format("a sweep varies one key or two, not {}.", spec.axes.size()));
  }
  double points = 1;
  for (const SweepAxis& axis : spec.axes) points *= double(axis.values.size());
  if (points < 1 || points > kMaxSweepPoints) {
    refuse(fmt::format("a sweep has 1 to {} points, not {:.0f}.", kMaxSweepPoints, points));
  }
  const auto meaning = [](const SweepAxis& axis) {
    return axis.key == kDepartureKey ? "start.time" : axis.key;
  };
  if (spec.axes.size() == 2 && meaning(spec.axes[0]) == meaning(spec.axes[1])) {
    refuse(fmt::format("{} and {} vary the same value.", printable(spec.axes[0].key),
                       printable(spec.axes[1].key)));
  }
  // From the last, so that the message is about the first.
  for (int point = spec.point_count() - 1; point >= 0; --point) {
    try {
      with_settings(mission, point_settings(mission, spec, point));
      return;
    } catch (const InputError&) {
      if (point == 0) throw;
    }
  }
}

std::vector<int> points_of(const SweepSpec& spec, Shard shard) {
  std::vector<int> all(spec.point_count());
  for (int point = 0; point < int(all.size()); ++point) all[point] = point;
  const std::size_t outer = outer_axis(spec);
  std::stable_sort(all.begin(), all.end(), [&](int a, int b) {
    return spec.value_index(a, outer) < spec.value_index(b, outer);
  });
  // Dealt out in turn, since neighbours take about as long as each other.
  const std::vector<std::vector<int>> batches = batches_of(spec, all, shard.count);
  std::vector<int> points;
  for (std::size_t i = shard.index - 1; i < batches.size(); i += shard.count) {
    points.insert(points.end(), batches[i].begin(), batches[i].end());
  }
  return points;
}

SweepResult run_sweep(const Pipeline& pipeline, const Mission& mission, const SweepSpec& spec,
                      const std::vector<int>& points, const JobControl& control,
                      const std::function<void(const SweepPoint&)>& on_point) {
  check_sweep(mission, spec);
  SweepResult result{spec, {}};
  std::mutex mutex;
  const auto run_point = [&](Pipeline& own, int number) {
    control.throw_if_cancelled();
    SweepPoint point{.number = number};
    const double bytes = plan_point(own, mission, spec, control.quiet(), point);
    const std::lock_guard lock(mutex);
    if (on_point) on_point(point);
    result.points.push_back(std::move(point));
    control.report("Sweep", double(result.points.size()) / double(points.size()));
    return bytes;
  };

  // The first plan goes alone: it makes the stages that all share, and shows what a point costs.
  control.report("Sweep", 0);
  std::deque<Pipeline> pipelines(1, pipeline);
  auto rest = points.begin();
  double bytes = 0;
  while (bytes == 0 && rest != points.end()) bytes = run_point(pipelines[0], *rest++);

  const int workers = worker_count(bytes, pipeline.options());
  while (int(pipelines.size()) < workers) pipelines.emplace_back(pipelines[0]);
  const auto batches = batches_of(spec, {rest, points.end()}, workers);
  share_out(int(batches.size()), workers, [&](int worker, int batch) {
    for (const int number : batches[batch]) run_point(pipelines[worker], number);
  });
  std::ranges::sort(result.points, {}, &SweepPoint::number);
  return result;
}

}  // namespace sunward

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/mission/mission.h"
#include "planner/model/placement.h"
#include "planner/trade/variants.h"

namespace sunward {

class Pipeline;

/// What keeps a plan from being complete.
enum class Cause {
  none,
  no_haven,
  no_route,
  time_window,
  energy,
  deadline,
  risk,
  idle_power,
  height_error
};

/// The names that the JSON results use.
const char* name_of(Cause cause);

/// One round change to a mission.
struct Change {
  // clang-format off
  enum class Kind {
    skip, risk_bound, start_charge, battery, panel, speed, slope_limit, deadline, haven_charge,
    science_energy, science_time, window_closes, window_opens, without_sun, without_earth,
    without_keep_out, place, sleep, idle_power
  };
  // clang-format on
  Kind kind = Kind::skip;
  double amount = 0;                  ///< The new value or the step to it, as people would say it.
  std::vector<std::string> settings;  ///< Each `KEY=VALUE`, for `with_settings`.
  int index = -1;                     ///< Of the waypoint or the keep-out area.
};

/// A change, with the plan that the changed mission really gives, after any check.
struct Remedy {
  Change change;
  PlanFigures plan;
};

/// The rule that closes the window of a `Cause::time_window`.
enum class WindowRule { dates, sun, earth, several };

struct Advice {
  Cause cause = Cause::none;
  /// The index of the first one dropped. Absent if the trouble is the way to a haven.
  std::optional<int> waypoint;
  Blockage blockage = Blockage::open;  ///< Of that waypoint's cell, for `no_route`.
  double slope_deg = 0;                ///< Of that cell.
  std::vector<Remedy> remedies;        ///< The most waypoints first; then the closest to the cause.
  bool has_untried_values = false;     ///< The search ended at the first value that helps.
  WindowRule rule = WindowRule::several;
  /// For `WindowRule::earth`: the waypoint's cell never sees Earth before the end time.
  bool is_earth_hidden = false;
};

/// Which of the mission's values are tried, the likeliest first.
enum class Extent { until_one_helps, all };

/// Leaves out the first waypoint that the plan drops, or one before it, if more get done that way.
std::optional<Remedy> best_skip(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
                                const JobControl& control);

/// Names the binding cause, and finds for each of several values the least round change that mends
/// it. `on_partial` gets the advice so far, on the calling thread, whenever it has grown.
Advice explain(const Pipeline& pipeline, const Mission& mission, const JobControl& control,
               const std::function<void(const Advice&)>& on_partial = {},
               Extent extent = Extent::all);

}  // namespace sunward

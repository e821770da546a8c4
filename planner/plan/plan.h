#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/model/rover_state.h"
#include "planner/plan/flight_rules.h"
#include "planner/table/resolution.h"

namespace sunward {

/// `optimal` gives the recommended plan. The next two are the paper's. `route` judges the
/// mission's own route.
enum class PlanMethod { optimal, risk_bounded, risk_agnostic, route };
inline constexpr std::size_t kPlanMethods = 4;
enum class PlanStatus { complete, partial, recovery_only, infeasible };

/// The state before an action, which lasts until the next step's time. Its `waypoints_done`
/// is the index in the mission's `waypoints` of the next one, or of the one whose science it is.
struct PlanStep {
  RoverState state;
  ActionKind action = ActionKind::end;
  Phase phase = Phase::science;
  /// The least charge with which the rest of the plan works; within the bound, if it has one.
  double min_energy_wh = 0;
  /// The chance of losing the rover from here on, if it retreats after any fault.
  double risk = 0;
  /// The chance of losing the rover from here on, under the plan's own policy.
  double mission_risk = 0;
  double nominal_energy_wh = 0;  ///< In the world as stated; `state` is the worst case.
};

struct StageTimes {
  double illumination_s = 0;
  double recovery_s = 0;
  double search_s = 0;
};

/// Why a plan stops short of its next waypoint, or why there is no plan at all.
enum class Obstacle {
  none,
  blocked,     ///< The waypoint's cell is blocked.
  no_route,    ///< Slopes or keep-out areas cut it off.
  window,      ///< It cannot be reached while its window, light and link allow the science.
  deadline,    ///< No time is left for it and a haven.
  retreat,     ///< No retreat from it keeps the bound, even after starting with a full battery.
  stranded,    ///< After it, the link that driving needs does not return in time for a haven.
  exhausted,   ///< No plan was found, for no one reason.
  outweighed,  ///< The mission gains more without it.
  no_haven,
  lost_at_start,       ///< Below the reserve, or after the end time.
  haven_out_of_reach,  ///< No haven that can be safe lies within reach by its deadline.
  too_little_charge,   ///< No haven is reached with enough charge, even without faults.
  risky_start,         ///< Even a retreat from the start breaks the bound.
  failed_check,        ///< Every plan that was found failed its `TerrainCheck`.
  too_costly,          ///< The waypoint's science runs even a full battery flat.
  off_route,           ///< The mission's own route does not pass it in its turn.
  broken_route,        ///< That route cannot be driven; see the plan's `breaches`.
  broken_lock,         ///< Nor can the locked part.
  risky_lock,          ///< No plan that begins with the locked part keeps the bound.
};

/// A place at which a given route breaks a limit.
struct Breach {
  enum class Kind {
    slope,
    keep_out,
    no_data,
    link,
    late,
    window,
    battery,
    deadline,
    no_haven,
    tilt,
    blackout
  };

  Kind kind = Kind::slope;
  CellIndex cell = 0;
  std::optional<UnixTime> time;
  double amount = 0;  ///< A slope in degrees, or a delay in seconds.
  int waypoint = -1;

  /// Otherwise the rover only falls behind the stated times, or leaves out a waypoint.
  bool stops_rover() const {
    return kind != Kind::link && kind != Kind::late && kind != Kind::window;
  }
};

/// The hour of a plan in which a first fault adds most to its risk.
struct WeakestHour {
  UnixTime time = 0;
  CellIndex cell = 0;
  double risk_after_fault = 0;
  double share_of_risk = 0;
};

/// A waypoint that no plan can do, whatever becomes of the others.
struct ImpossibleWaypoint {
  int waypoint = 0;
  Obstacle obstacle = Obstacle::none;
};

/// What the policy does if the first fault strikes anywhere within a span of its plan, and no
/// other.
struct Contingency {
  double chance = 0;   ///< That a mission's first fault is such a one.
  int fault_kind = 0;  ///< The index in the mission's `faults`.
  UnixTime from = 0;   ///< When the halt begins, at the earliest and at the latest.
  UnixTime to = 0;
  int next_waypoint = -1;        ///< All these halts come before it; −1 if some follow the last.
  std::vector<int> waypoints;    ///< All that such a mission does.
  int haven = -1;                ///< In which it ends; −1 if it is lost.
  std::vector<CellIndex> route;  ///< From a halt in the middle of the span.
};

/// From the end of one science to the end of the next; the last leads to a haven.
struct PlanLeg {
  int waypoint = -1;  ///< At its end.
  UnixTime from = 0;
  UnixTime to = 0;
  double distance_m = 0;
  /// The chance of a loss after the science before it, and before its own is done.
  double risk_share = 0;
};

/// One stay of the plan in shadow, with the chance of a loss that comes about there.
struct PlanShadow {
  UnixTime from = 0;
  UnixTime to = 0;
  CellIndex cell = 0;  ///< Where it begins.
  int waypoint = -1;   ///< The first whose science is done in it.
  double risk_share = 0;
};

/// What would go wrong without a long rest, or on the direct way in place of a detour.
struct Reason {
  enum class Kind {
    none,      ///< Nothing was found.
    link,      ///< A drive or a science would lack it.
    window,    ///< The science may not begin yet.
    sun,       ///< The science would lack it.
    charge,    ///< The battery would be too low, and the rest's charge mends that.
    light,     ///< The way would be too dark.
    blackout,  ///< The rover would be outside the havens in one.
    haven,     ///< It would not yet be safe to stay.
    halts,     ///< More halts would run the battery flat.
    ground,    ///< Even the quickest way that the ground allows is about as long.
    steered,   ///< A via point lies on the way.
  };

  Kind kind = Kind::none;
  ActionKind action = ActionKind::wait;  ///< `drive` for a detour.
  UnixTime from = 0;
  UnixTime to = 0;
  int waypoint = -1;  ///< The next; −1 for a haven.
};

/// What to expect of a rover that goes on after faults.
struct Expectation {
  double expected_waypoints = 0;
  double expected_value = 0;
  std::vector<double> waypoint_chances;
  double mission_risk = 1;  ///< Never too low.
  /// No policy that keeps the bound expects more, whatever its settings. It may be far too high.
  double value_upper_bound = 0;
  std::vector<Contingency> contingencies;   ///< For every first fault, in order of time.
  std::optional<WeakestHour> weakest_hour;  ///< Unless no halt adds any risk.
  std::vector<double> success_chances;      ///< By criterion, in a plan that is to be shown.
};

/// What a plan has to spare in the world as stated, while nothing breaks.
struct Slack {
  /// The least charge above the reserve, or at the end above what the haven needs.
  double energy_wh = 0;
  UnixTime tightest_time = 0;
  /// The longest hold-up, wherever it comes, after which the same steps still end safely.
  double delay_s = 0;
  bool is_thin = false;  ///< Either is next to nothing.
};

/// Trials of a plan on terrains of `site.height_error` that neither it nor any earlier attempt saw.
/// Each attempt that fails is followed by a more cautious one, and this is the last that flew.
struct TerrainCheck {
  static constexpr double kConfidence = 0.95;

  int attempts = 1;
  double safety_factor = 1;
  int earlier_terrains = 0;  ///< That the earlier attempts used up.
  double stated_risk = 1;
  int terrains = 0;
  std::int64_t trials = 0;
  double risk = 0;
  double mean_waypoints = 0;
  double risk_without_error = 0;  ///< With the same faults, on the elevation as it is.
  double mean_waypoints_without_error = 0;
  double worst_terrain_risk = 0;
  /// Those that lose more trials than chance explains, at the bound or the plan's risk if higher.
  int terrains_above_bound = 0;
  bool contradicts_risk = false;  ///< All together lose more than the plan's risk explains.
  /// With `kConfidence`, at most this share of all terrains has `noticed_terrain_risk` or more.
  double unnoticed_terrain_share = 1;
  double noticed_terrain_risk = 1;
  /// What ended the attempts, if they failed and could have been more.
  std::optional<double> factor_without_plan;
  bool lacks_clones = false;

  bool is_passed() const { return terrains_above_bound == 0 && !contradicts_risk; }
};

struct Plan {
  PlanMethod method = PlanMethod::optimal;
  PlanStatus status = PlanStatus::infeasible;
  Obstacle obstacle = Obstacle::none;
  /// Its retreat starts within the bound, but `peak_risk` breaks it.
  bool retreat_breaks_bound = false;
  /// An early answer that a better one will follow. Its risk holds all the same.
  bool is_rough = false;
  int waypoints_visited = 0;    ///< Those done before its first step count too.
  std::vector<int> done;        ///< Their indices and those of the via points passed, ascending.
  std::vector<int> skipped;     ///< The optional waypoints that it leaves out for later ones.
  double duration_s = 0;        ///< Up to the end of the last science.
  double distance_m = 0;        ///< Up to the end of the last science.
  double total_distance_m = 0;  ///< Up to the haven.
  double risk = 1;              ///< At the start.
  double peak_risk = 1;
  double recovery_risk = 1;  ///< Of a retreat from the start: V, or less in a vetted plan.
  /// Ends with `ActionKind::end`. Empty if the status is `infeasible`.
  std::vector<PlanStep> steps;
  /// The charge at every step and every change of light; it is linear in between.
  std::vector<EnergySample> energy_curve;
  /// The same in the world as stated; empty without margins or a height error.
  std::vector<EnergySample> nominal_energy_curve;
  Resolution settings;
  StageTimes timing;
  std::optional<Expectation> expectation;     ///< Of an optimal plan that has steps.
  std::optional<Slack> slack;                 ///< Of a plan with more steps than its end.
  std::optional<TerrainCheck> terrain_check;  ///< With a height error, of any final plan.
  double terrain_detail_m = 0;   ///< Of the terrain from which its light was computed; else 0.
  std::vector<Breach> breaches;  ///< Of the mission's own route, or of its locked part.
  /// These two only in a plan that is to be shown, and has an expectation.
  std::optional<FlightRules> flight_rules;
  std::vector<ImpossibleWaypoint> impossible;
  /// These in any plan that is to be shown. The legs' shares add up to `mission_risk`.
  std::vector<PlanLeg> legs;
  std::vector<PlanShadow> shadows;
  std::vector<Reason> reasons;  ///< In order of time.

  /// Up to the haven.
  double total_duration_s() const {
    return steps.empty() ? 0 : steps.back().state.time - steps.front().state.time;
  }
  /// The one risk that it states: the chance of losing the rover under its own policy.
  double mission_risk() const { return steps.empty() ? risk : steps.front().mission_risk; }
  bool does(int waypoint) const { return std::ranges::binary_search(done, waypoint); }
  /// Where it does that waypoint's science, if it is still to come.
  std::optional<CellIndex> science_cell(int waypoint) const {
    const auto step = std::ranges::find_if(steps, [&](const PlanStep& one) {
      return one.action == ActionKind::science && one.state.waypoints_done == waypoint;
    });
    return step == steps.end() ? std::nullopt : std::optional(step->state.cell);
  }
  /// The waypoint that `obstacle` is about.
  int first_undone() const {
    int waypoint = 0;
    while (waypoint < std::ssize(done) && done[waypoint] == waypoint) ++waypoint;
    return waypoint;
  }
};

/// Gets the early answers of the planner.
using RoughPlans = std::function<void(Plan)>;

/// The names that the command line and the JSON results use.
const char* name_of(PlanMethod method);
const char* name_of(PlanStatus status);

}  // namespace sunward

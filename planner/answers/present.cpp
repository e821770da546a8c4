#include "planner/answers/present.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "planner/answers/energy_curve.h"
#include "planner/answers/formats.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/kept/kept_files.h"
#include "planner/kept/kept_policy.h"
#include "planner/model/placement.h"
#include "planner/plan/line.h"
#include "planner/trials/terrain_check.h"

namespace sunward {
namespace {

void require_open_cell(const Position& at, const Mission& mission, const Site& site) {
  const MapPoint point = site.terrain->projection.to_map(at);
  const std::optional<CellIndex> cell = site.terrain->grid.cell_at(point);
  if (!cell) {
    const auto [x_min, y_min, x_max, y_max] = site.terrain->grid.bounds();
    throw InputError("", "--at",
                     fmt::format("[{:.0f}, {:.0f}] lies outside site.bounds_m, [{}, {}, {}, {}].",
                                 point.x_m, point.y_m, x_min, y_min, x_max, y_max));
  }
  if (blocked_cells(mission, site)[*cell] != Blockage::open)
    throw InputError("", "--at", "the cell is blocked: too steep, without data, or kept out of.");
}

std::vector<int> waypoints_named(std::string_view word, const Mission& mission) {
  const std::optional<double> number = plain_number(word);
  std::vector<int> found;
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if ((!waypoint.via && number == waypoint_number(mission, index)) ||
        lower_case(trimmed(waypoint.name)) == lower_case(word))
      found.push_back(index);
  }
  return found;
}

// A via point lies behind once a later waypoint does.
void set_done(Mission& mission, const std::vector<int>& done) {
  const int last = done.empty() ? -1 : std::ranges::max(done);
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    Waypoint& waypoint = mission.waypoints[index];
    waypoint.done =
        std::ranges::count(done, index) > 0 || (waypoint.via && (waypoint.done || index < last));
  }
}

/// The entry of `mission` that is the one of `other` with this index, even after edits; or −1.
int same_waypoint(const Mission& mission, const Mission& other, int index) {
  const Waypoint& wanted = other.waypoints[index];
  const auto is_there = [&](const Waypoint& one) {
    return one.via == wanted.via && one.at == wanted.at && one.area == wanted.area &&
           one.raster == wanted.raster;
  };
  auto turns = std::count_if(other.waypoints.begin(), other.waypoints.begin() + index, is_there);
  for (int own = 0; own < std::ssize(mission.waypoints); ++own) {
    if (is_there(mission.waypoints[own]) && turns-- == 0) return own;
  }
  const auto named = std::ranges::find(mission.waypoints, wanted.name, &Waypoint::name);
  return wanted.name.empty() || named == mission.waypoints.end()
             ? -1
             : int(named - mission.waypoints.begin());
}

std::optional<KeptPlan> plan_being_flown(const Mission& mission, Subject& subject) {
  try {
    if (!mission.present->plan.empty()) return kept_plan_named(mission.present->plan, mission.file);
  } catch (const InputError& error) {
    subject.warn("present.plan: " + error.problems().front().message);
    return std::nullopt;
  }
  std::vector<Problem> unread;
  std::vector<KeptPlan> plans = kept_plans(mission.file, unread);
  std::erase_if(plans, [&](const KeptPlan& kept) {
    return outset_of(kept.mission).time >= mission.present->time;
  });
  // Best is one that was made for this very mission, and of those a recommended one.
  std::stable_partition(plans.begin(), plans.end(), [](const KeptPlan& kept) {
    return kept.plan.method != PlanMethod::optimal;
  });
  const auto at_start = [](Mission other) {
    other.present.reset();
    other.locked = other.own_route = {};
    other.figure = {};
    for (Waypoint& waypoint : other.waypoints) waypoint.done = false;
    return other;
  };
  std::stable_partition(plans.begin(), plans.end(), [&](const KeptPlan& kept) {
    return at_start(kept.mission) != at_start(mission);
  });
  return plans.empty() ? std::nullopt : std::optional(std::move(plans.back()));
}

}  // namespace

std::vector<int> waypoints_listed(const std::vector<std::string>& lists, const Mission& mission,
                                  const char* option) {
  std::vector<int> indices;
  for (const std::string& list : lists) {
    // A name may hold a comma.
    const bool is_one =
        !list.empty() && !waypoints_named(trimmed(list), mission).empty() &&
        !std::ranges::all_of(list, [](char letter) {
          return std::string_view("0123456789, ").find(letter) != std::string_view::npos;
        });
    std::istringstream words(list);
    for (std::string text; std::getline(words, text, is_one ? '\n' : ',');) {
      const std::string_view word = trimmed(text);
      if (word.empty()) continue;
      const std::vector<int> found = waypoints_named(word, mission);
      if (found.size() == 1) {
        indices.push_back(found[0]);
        continue;
      }
      throw InputError(
          "", option,
          found.empty()
              ? fmt::format("{} is neither a waypoint's name nor a number from 1 to {}.",
                            in_quotes(word), science_count(mission))
              : fmt::format("{} may mean {} or {}. Give them other names.", in_quotes(word),
                            waypoint_words(mission, found[0]), waypoint_words(mission, found[1])));
    }
  }
  return indices;
}

Options state_options() {
  return {{"--at", "X,Y", "The rover's place, in map metres or as '84.7 S, 41 W' (default: start)"},
          {"--time", "TIME", "The time (default: start)"},
          {"--energy", "WH", "The battery's charge (default: start)"}};
}

Options progress_options() {
  return {
      {"--done", "LIST", "The waypoints that are done, by number or name, as in 1,3", false, true},
      {"--halted-until", "TIME", "A fault holds the rover where it is until then"},
      {"--track", "FILE", "The way driven so far, to be shown"}};
}

StatedPresent stated_present(const Arguments& arguments) {
  if (arguments.has("--done") && arguments.has("--waypoints-done"))
    throw InputError("", "--done", "lists the waypoints, so it does not go with --waypoints-done.");
  return {arguments.parsed("--at", parse_position),
          arguments.parsed("--time", parse_time),
          arguments.number("--energy"),
          int(arguments.whole_number("--waypoints-done", 0, 1'000'000).value_or(0)),
          arguments.has("--done") ? std::optional(arguments.texts("--done")) : std::nullopt,
          arguments.parsed("--halted-until", parse_time)};
}

Mission with_present(Mission mission, const StatedPresent& stated, const Site& site) {
  if (stated == StatedPresent()) return mission;
  if (!mission.present)
    mission.present = {mission.start.at, mission.start.time, mission.start.energy_wh};
  Present& present = *mission.present;
  if (stated.at) require_open_cell(present.at = *stated.at, mission, site);
  present.time = stated.time.value_or(present.time);
  if (!(present.time >= mission.start.time))
    throw InputError("", "--time",
                     "must not be before start.time, " + iso_time(mission.start.time) + '.');
  present.energy_wh = require_between("--energy", stated.energy_wh.value_or(present.energy_wh), 0,
                                      mission.rover.battery_wh);
  if (stated.halted_until && !(*stated.halted_until > present.time))
    throw InputError("", "--halted-until",
                     "must be after the present, " + iso_time(present.time) + '.');
  if (stated.halted_until || present.halted_until <= present.time)
    present.halted_until = stated.halted_until;
  if (stated.done) set_done(mission, waypoints_listed(*stated.done, mission, "--done"));
  if (require_between("--waypoints-done", stated.waypoints_done, 0, science_count(mission)) > 0) {
    std::vector<int> first;
    for (int index = 0; std::ssize(first) < stated.waypoints_done; ++index) {
      if (!mission.waypoints[index].via) first.push_back(index);
    }
    set_done(mission, first);
  }
  // It was made for a rover that has since moved on.
  mission.locked.clear();
  return mission;
}

Mission advanced(Mission mission, const Plan& plan, const Mission& planned,
                 const GridGeometry& grid, UnixTime time) {
  const std::vector<PlanStep>& steps = plan.steps;
  if (steps.empty()) throw InputError("", "", "There is no plan to advance along.");
  time = std::max(time, steps.front().state.time);
  auto step = std::prev(std::ranges::upper_bound(
      steps, time, {}, [](const PlanStep& one) { return one.state.time; }));
  const bool is_busy = step->action == ActionKind::drive || step->action == ActionKind::science;
  if (is_busy && step->state.time < time) time = (++step)->state.time;
  if (step->action == ActionKind::end) time = step->state.time;

  Present present{grid.centre(step->state.cell), time, *energy_at(plan.energy_curve, time)};
  if (planned.present) present.track = planned.present->track;
  if (mission.present) present.plan = mission.present->plan;
  for (const RoutePoint& point :
       untimed(timed_route({steps.begin(), step + 1}, grid, step->state.time)))
    present.track.push_back(point);
  mission.present = std::move(present);
  for (Waypoint& waypoint : mission.waypoints) waypoint.done = false;
  for (const int index : plan.done) {
    const bool lies_behind = planned.waypoints[index].done || index < step->state.waypoints_done;
    const int own = same_waypoint(mission, planned, index);
    if (lies_behind && own >= 0) mission.waypoints[own].done = true;
  }
  mission.locked.clear();
  return mission;
}

std::optional<KeptRisk> kept_risk(const Mission& mission, Subject& subject,
                                  const JobControl& control) {
  const std::optional<KeptPlan> kept =
      mission.present ? plan_being_flown(mission, subject) : std::nullopt;
  if (!kept || kept->plan.steps.empty()) return std::nullopt;
  try {
    Pipeline pipeline = subject.pipeline;
    Mission now = as_checked(kept->mission, kept->plan.terrain_check);
    now.present = mission.present;
    const std::shared_ptr<const World> world = pipeline.world(now, control);
    if (world->site().terrain->grid != kept->grid)
      throw InputError("", "", "its terrain now has other cells.");
    RoverState state = first_free_state(now, world->site(), *world);
    int stage = 0;
    for (int index = 0; index < std::ssize(now.waypoints); ++index) {
      if (now.waypoints[index].done) continue;
      const int own = same_waypoint(mission, now, index);
      ++stage;
      if (own >= 0 && mission.waypoints[own].done) state.waypoints_done = stage;
    }
    const auto& steps = kept->plan.steps;
    const auto next = std::ranges::upper_bound(steps, state.time, {},
                                               [](const PlanStep& one) { return one.state.time; });
    KeptRisk found{.name = kept->name,
                   .planned_risk = (next == steps.begin() ? *next : next[-1]).mission_risk};
    const std::optional<double> rejoining =
        risk_of_rejoining(read_kept_policy(*kept), *world, state);
    found.retreats = !rejoining;
    state.waypoints_done = 0;
    found.risk = rejoining ? *rejoining : pipeline.retreat_from(state, now, control).risk;
    return found;
  } catch (const InputError& error) {
    subject.warn(fmt::format("The kept plan {} cannot be compared with the present: {}",
                             in_quotes(kept->name), error.what()));
    return std::nullopt;
  }
}

std::string kept_risk_sentence(const KeptRisk& kept) {
  return fmt::format(
      "The kept plan {} {} a risk of {} from here; on schedule it would now have {}.",
      in_quotes(kept.name),
      kept.retreats ? "foresaw no such state, and would retreat with" : "would have had",
      risk_words(kept.risk), risk_words(kept.planned_risk));
}

JsonValue present_json(const Mission& mission, const std::optional<KeptRisk>& kept) {
  if (!mission.present) return {};
  std::vector<int> done;
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    if (mission.waypoints[index].done && !mission.waypoints[index].via)
      done.push_back(waypoint_number(mission, index));
  }
  JsonValue json = JsonValue::object({{"time", iso_time(mission.present->time)},
                                      {"done", done},
                                      {"risk_bound", mission.planner.risk_bound}});
  if (kept)
    json.set("kept_plan", kept->name)
        .set("kept_risk", kept->risk)
        .set("kept_plan_retreats", kept->retreats)
        .set("planned_risk", kept->planned_risk);
  return json;
}

}  // namespace sunward

#include "planner/answers/verdict.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "planner/answers/answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

// Only those that the waypoint has.
std::string conditions_words(const Mission& mission, int index) {
  const Waypoint& waypoint = mission.waypoints.at(index);
  std::vector<std::string> conditions;
  if (waypoint.earliest || waypoint.latest) conditions.emplace_back("its time window is open");
  if (waypoint.needs_sun) conditions.emplace_back("it is sunlit");
  if (waypoint.needs_earth || mission.rover.drive_needs_earth) {
    conditions.emplace_back("there is a link to Earth");
  }
  return conditions.empty() ? "there is time for its science" : joined(conditions, " and ");
}

std::string breaches_words(const Plan& plan, const Mission& mission) {
  const auto first = std::ranges::find_if(plan.breaches, &Breach::stops_rover);
  if (first == plan.breaches.end()) return {};
  const auto others = std::ranges::count_if(plan.breaches, &Breach::stops_rover) - 1;
  return ' ' + breach_words(*first, mission) +
         (others > 0 ? " It breaks a limit in " + counted(others, "more place") + '.' : "");
}

std::string obstacle_words(const Plan& plan, const Mission& mission, int waypoint) {
  const double bound = plan.method == PlanMethod::risk_agnostic ? 1 : mission.planner.risk_bound;
  const std::string within = bound >= 1 ? "" : " within the risk bound of " + percent_words(bound);
  const auto dropped = [&](const std::string& why) {
    return capitalised(waypoint_words(mission, waypoint)) + ' ' + why + '.';
  };
  constexpr double kLeastToldChance = 0.005;
  if (plan.expectation && waypoint < std::ssize(mission.waypoints) && !plan.does(waypoint) &&
      plan.expectation->waypoint_chances[waypoint] >= kLeastToldChance) {
    return dropped(
        fmt::format("is left out if nothing breaks, but has a chance of {}: after some "
                    "faults the rover goes there",
                    risk_words(plan.expectation->waypoint_chances[waypoint])));
  }
  switch (plan.obstacle) {
    case Obstacle::none:
      break;
    case Obstacle::blocked:
      return dropped("is in a blocked cell");
    case Obstacle::no_route:
      return dropped("has no route to it within the slope limit and the keep-out areas");
    case Obstacle::window:
      return dropped("cannot be reached while " + conditions_words(mission, waypoint));
    case Obstacle::deadline:
      return dropped("leaves no time to reach a haven by the deadline");
    case Obstacle::retreat:
      return dropped("leaves no way to a haven" + within + ", even if begun with a full battery");
    case Obstacle::stranded:
      return dropped(
          "would strand the rover: driving needs the link to Earth, which does not return in time "
          "to reach a haven");
    case Obstacle::exhausted:
      if (plan.method == PlanMethod::optimal)
        return dropped("fits no plan that was found" + within);
      return dropped("fits no plan" + within + " at this resolution; the search was exhausted");
    case Obstacle::outweighed:
      return dropped("is left out, since the mission gains more without it");
    case Obstacle::too_costly:
      return dropped("needs more energy than a full battery and the Sun can give there");
    case Obstacle::off_route:
      return dropped("is not on the route, or not in its turn");
    case Obstacle::broken_route:
      return "The route cannot be driven." + breaches_words(plan, mission);
    case Obstacle::broken_lock:
      return "The locked part of the plan can no longer be driven." +
             breaches_words(plan, mission) + " Unlock it, or lock less.";
    case Obstacle::risky_lock:
      return "No plan that begins with the locked part was found" + within +
             ". Unlock it, or lock less.";
    case Obstacle::no_haven:
      return "The mission has no haven to end in.";
    case Obstacle::lost_at_start:
      return "The rover starts below its reserve or after the end time.";
    case Obstacle::haven_out_of_reach:
      return "No haven that can be safe is within reach by its deadline.";
    case Obstacle::too_little_charge:
      return "The rover cannot reach a haven with enough charge, even without faults.";
    case Obstacle::failed_check:
      return failed_check_sentence(plan.terrain_check.value());
    case Obstacle::risky_start:
      if (plan.recovery_risk <= bound) {
        return fmt::format(
            "Going straight to a haven has a risk of {}, but the table is too coarse to prove any "
            "plan{}. Try {}.",
            risk_words(plan.recovery_risk), within,
            plan.method == PlanMethod::optimal
                ? "a greater planner.effort"
                : "a smaller planner.time_step_s and planner.energy_step_wh");
      }
      return fmt::format("Even going straight to a haven has a risk of {}, above the bound of {}.",
                         risk_words(plan.recovery_risk), percent_words(bound));
  }
  return {};
}

std::string visited_words(int visited, int count) {
  if (visited < count) return fmt::format("{} of {} waypoints", visited, count);
  if (count <= 2) return count == 1 ? "the waypoint" : "both waypoints";
  return fmt::format("all {} waypoints", count);
}

std::string safe_words(const Plan& plan) {
  if (plan.steps.size() == 1) return "safe where it stands";
  return fmt::format("safe after {} and {}", duration_words(plan.total_duration_s()),
                     distance_words(plan.total_distance_m));
}

std::string headline_words(const Plan& plan, int count) {
  if (plan.obstacle == Obstacle::no_haven)
    return count == 0 ? "Add a haven and some waypoints to get a plan."
                      : "Add a haven to get a plan.";
  if (plan.steps.empty())
    return plan.method == PlanMethod::route ? "Your route would lose the rover." : "No safe plan.";
  if (count == 0) return "Add some waypoints: so far the rover only goes to a haven.";
  if (plan.status == PlanStatus::recovery_only) {
    return "No waypoint fits; the rover can only retreat.";
  }
  return fmt::format("{} if nothing breaks, and {}.",
                     capitalised(visited_words(plan.waypoints_visited, count)), safe_words(plan));
}

std::string unharmed_sentence(const Plan& plan, int count) {
  const int visited = plan.waypoints_visited;
  const std::string done = visited == 0      ? "no science"
                           : visited < count ? fmt::format("{} of {}", visited, count)
                           : count <= 2      ? visited_words(visited, count)
                                             : fmt::format("all {}", count);
  return fmt::format("If nothing breaks: {}, and {}.", done, safe_words(plan));
}

// The limit is often far too high, and says nothing new of a plan that does everything.
std::string limit_sentence(const Plan& plan) {
  constexpr double kClose = 0.02;
  const Expectation& expectation = *plan.expectation;
  if (plan.status != PlanStatus::partial || plan.method == PlanMethod::route ||
      expectation.expected_value < (1 - kClose) * expectation.value_upper_bound)
    return {};
  return "No plan can expect more than " +
         fixed_words(std::ceil(10 * expectation.value_upper_bound - 1e-9) / 10, 1) + '.';
}

std::string risk_sentence(const Plan& plan, const Mission& mission) {
  if (plan.steps.empty()) return {};
  return fmt::format("Risk {}, peak {} (bound {}{}), if any fault means retreat.",
                     risk_words(plan.risk), risk_words(plan.peak_risk),
                     percent_words(mission.planner.risk_bound),
                     plan.method == PlanMethod::risk_agnostic ? ", not applied" : "");
}

std::string sleep_sentence(const Plan& plan) {
  int count = 0;
  double asleep_s = 0;
  for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
    if (plan.steps[i].action != ActionKind::sleep) continue;
    ++count;
    asleep_s += plan.steps[i + 1].state.time - plan.steps[i].state.time;
  }
  if (count <= 1) return count == 0 ? "" : "It sleeps once, for " + duration_words(asleep_s) + '.';
  return fmt::format("It sleeps {}, for {} in all.", count == 2 ? "twice" : counted(count, "time"),
                     duration_words(asleep_s));
}

// The first undone waypoint has had its say already.
std::string impossible_words(const Plan& plan, const Mission& mission) {
  constexpr std::size_t kMostTold = 3;
  std::vector<std::string> sentences;
  std::size_t told = 0;
  for (const ImpossibleWaypoint& one : plan.impossible) {
    if (++told > kMostTold) break;
    if (one.waypoint != plan.first_undone()) sentences.push_back(impossible_sentence(one, mission));
    if (const int held_back = held_back_by(one, plan, mission); held_back > 0)
      sentences.push_back(fmt::format("It holds back {}: make it optional to plan on without it.",
                                      counted(held_back, "later waypoint")));
  }
  if (told > kMostTold)
    sentences.push_back(counted(std::ssize(plan.impossible) - int(kMostTold), "more waypoint") +
                        " can never be done.");
  return joined(sentences);
}

std::string present_sentence(const Plan& plan, const Mission& mission) {
  if (!mission.present) return {};
  const std::optional<UnixTime>& halted = mission.present->halted_until;
  return fmt::format(
      "It runs from the present, {}{}. The bound of {} applies to the rest alone: risk that is "
      "past does not count.",
      readable_time(mission.present->time),
      halted && !plan.steps.empty()
          ? fmt::format(", once the halt ends at {} with {}", readable_time(*halted),
                        energy_words(plan.steps[0].state.energy_wh))
          : "",
      percent_words(mission.planner.risk_bound));
}

}  // namespace

std::string impossible_sentence(const ImpossibleWaypoint& impossible, const Mission& mission) {
  return obstacle_words({.obstacle = impossible.obstacle}, mission, impossible.waypoint);
}

int held_back_by(const ImpossibleWaypoint& impossible, const Plan& plan, const Mission& mission) {
  if (mission.waypoints[impossible.waypoint].optional || plan.method == PlanMethod::route) return 0;
  int count = 0;
  for (int later = impossible.waypoint + 1; later < std::ssize(mission.waypoints); ++later) {
    count += int(!mission.waypoints[later].via && !plan.does(later) &&
                 std::ranges::count(plan.impossible, later, &ImpossibleWaypoint::waypoint) == 0);
  }
  return count;
}

Mission with_impossible_optional(Mission mission, const Plan& plan) {
  for (const ImpossibleWaypoint& one : plan.impossible) {
    if (held_back_by(one, plan, mission) > 0) mission.waypoints[one.waypoint].optional = true;
  }
  return mission;
}

std::string breach_words(const Breach& breach, const Mission& mission) {
  const std::string when = breach.time ? " at " + readable_time(*breach.time) : "";
  const std::string delay =
      breach.amount == HUGE_VAL ? "for good" : "for " + duration_words(breach.amount);
  switch (breach.kind) {
    case Breach::Kind::slope:
      return breach.amount > mission.rover.max_slope_deg
                 ? fmt::format("It crosses a slope of {}°, above the limit of {}°.",
                               fixed_words(breach.amount, 1),
                               short_words(mission.rover.max_slope_deg))
                 : fmt::format("It crosses a pixel that is steeper than the limit of {}°.",
                               short_words(mission.rover.max_slope_deg));
    case Breach::Kind::tilt:
      return "At its heading there, the rover pitches or rolls beyond its limit.";
    case Breach::Kind::blackout:
      return fmt::format("The rover is outside the havens in a long blackout{}.", when);
    case Breach::Kind::keep_out:
      return "It enters ground that is kept out of.";
    case Breach::Kind::no_data:
      return "It enters ground without heights.";
    case Breach::Kind::link:
      return fmt::format("It lacks the link that driving needs{}, {}.", when, delay);
    case Breach::Kind::late:
      return fmt::format("The rover is {} behind the stated time{}.", duration_words(breach.amount),
                         when);
    case Breach::Kind::window:
      return fmt::format("The window, light or link holds up {}{}, {}.",
                         waypoint_words(mission, breach.waypoint), when, delay);
    case Breach::Kind::battery:
      return fmt::format("Even without a fault, the battery reaches its reserve{}.", when);
    case Breach::Kind::deadline:
      return "The mission's time runs out before the route ends.";
    case Breach::Kind::no_haven:
      break;
  }
  return fmt::format("It ends{} where the rover is not safe, and no way to a haven is left.", when);
}

std::string plan_reason(const Plan& plan, const Mission& mission) {
  if (!plan.retreat_breaks_bound) return obstacle_words(plan, mission, plan.first_undone());
  return joined({obstacle_words(plan, mission, plan.first_undone()),
                 "The retreat starts within the bound, but peaks at " + risk_words(plan.peak_risk) +
                     " on the way."});
}

std::vector<std::string> plan_warnings(const Plan& plan, const Mission& mission) {
  std::vector warnings{plan_reason(plan, mission)};
  if (plan.method == PlanMethod::route && !plan.steps.empty() &&
      plan.mission_risk() > mission.planner.risk_bound) {
    warnings.push_back(fmt::format("The route's risk of {} is above the bound of {}.",
                                   risk_words(plan.mission_risk()),
                                   percent_words(mission.planner.risk_bound)));
  }
  std::erase(warnings, "");
  return warnings;
}

bool has_values(const Mission& mission) {
  return std::ranges::any_of(mission.waypoints, [](const Waypoint& waypoint) {
    return !waypoint.via && waypoint.value != 1;
  });
}

std::string expectation_sentence(const Expectation& expectation, const Mission& mission) {
  double all_value = 0;
  for (const Waypoint& waypoint : mission.waypoints) all_value += waypoint.via ? 0 : waypoint.value;
  const std::string value =
      has_values(mission)
          ? fmt::format(" (a value of {} of {})",
                        fixed_words(expectation.expected_value, all_value < 100 ? 1 : 0),
                        short_words(all_value))
          : "";
  return fmt::format("Expect {} of {}{}, with a {} chance of losing the rover.",
                     fixed_words(expectation.expected_waypoints, 1),
                     counted(science_count(mission), "waypoint"), value,
                     risk_words(expectation.mission_risk));
}

VerdictWords verdict_words(const Plan& plan, const Mission& mission) {
  const int count = science_count(mission);
  VerdictWords verdict{headline_words(plan, count),
                       risk_sentence(plan, mission),
                       {plan_reason(plan, mission)},
                       {sleep_sentence(plan)}};
  if (plan.steps.empty()) std::swap(verdict.outcome, verdict.cautions[0]);
  if (plan.expectation && count > 0) {
    verdict.headline = expectation_sentence(*plan.expectation, mission);
    verdict.outcome = unharmed_sentence(plan, count);
    verdict.cautions.push_back(impossible_words(plan, mission));
    verdict.notes.push_back(limit_sentence(plan));
  }
  if (plan.method == PlanMethod::route && !plan.steps.empty()) {
    verdict.headline.insert(0, "Your route: ");
    if (plan.mission_risk() > mission.planner.risk_bound) {
      verdict.headline.back() = ',';
      verdict.headline += " above the bound of " + percent_words(mission.planner.risk_bound) + '.';
    }
  }
  if (plan.is_rough) {
    verdict.headline.insert(0, "Rough plan: ");
    verdict.cautions = {
        "A better plan follows, which may differ in its route, time and waypoints."};
  }
  verdict.notes.push_back(present_sentence(plan, mission));
  add_robustness(verdict, plan, mission);
  std::erase(verdict.cautions, "");
  std::erase(verdict.notes, "");
  return verdict;
}

std::vector<std::string> verdict_sentences(const Plan& plan, const Mission& mission) {
  const VerdictWords verdict = verdict_words(plan, mission);
  std::vector sentences{verdict.headline, verdict.outcome};
  sentences.insert(sentences.end(), verdict.cautions.begin(), verdict.cautions.end());
  sentences.insert(sentences.end(), verdict.notes.begin(), verdict.notes.end());
  return sentences;
}

std::string fastest_sentence(const Plan& plan, const Plan& fastest) {
  if (fastest.steps.empty() || fastest.waypoints_visited == 0) return {};
  const double saved_s = plan.duration_s - fastest.duration_s;
  std::string gain =
      saved_s < 0.05 * kSecondsPerHour ? "saves no time" : "saves " + duration_words(saved_s);
  if (fastest.waypoints_visited != plan.waypoints_visited || plan.steps.empty()) {
    gain = "does " + counted(fastest.waypoints_visited, "waypoint") + " in " +
           duration_words(fastest.duration_s);
  }
  return "The fastest plan " + gain + " and peaks at " + risk_words(fastest.peak_risk) + '.';
}

std::string outcome_words(const PlanFigures& plan, int waypoint_count) {
  if (plan.status == PlanStatus::infeasible) return "no plan";
  const std::string risk = "risk " + risk_words(plan.mission_risk);
  const std::string done = plan.waypoints_visited == 0
                               ? "straight to a haven"
                               : visited_words(plan.waypoints_visited, waypoint_count) + " in " +
                                     duration_words(plan.duration_s);
  const double expected = plan.expected_value.value_or(0);
  return joined({done, expected > 0 ? "expected value " + fixed_words(expected, 2) : "", risk},
                ", ");
}

}  // namespace sunward

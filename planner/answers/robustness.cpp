#include "planner/answers/robustness.h"

#include <fmt/core.h>

#include <cmath>

#include "planner/answers/answer.h"
#include "planner/answers/formats.h"
#include "planner/core/time_text.h"
#include "planner/site/site.h"

namespace sunward {
namespace {

std::string slack_sentence(const Plan& plan, const Mission& mission) {
  if (!plan.slack) return {};
  const Slack& slack = *plan.slack;
  const std::string spare =
      fmt::format("{} of charge and {} to spare.", energy_words(std::floor(slack.energy_wh)),
                  slack.delay_s > 0 ? duration_words(slack.delay_s) + " of delay" : "no delay");
  const std::string whose = mission.margins.any() ? " for the rover as stated: " : ": ";
  if (!slack.is_thin) return "Slack" + whose + spare;
  return "Next to no slack" + whose + spare +
         (wants_margins(plan, mission) ? " A small error could break this plan; give it margins."
                                       : "");
}

}  // namespace

std::string failed_check_sentence(const TerrainCheck& check) {
  const std::string seen =
      check.terrains_above_bound > 0
          ? fmt::format("one lost {} of its trials", risk_words(check.worst_terrain_risk))
          : fmt::format("{} of the trials were lost, against a stated risk of {}",
                        risk_words(check.risk), risk_words(check.stated_risk));
  const std::string end =
      check.factor_without_plan ? fmt::format("With a factor of {} there is no plan",
                                              short_words(*check.factor_without_plan))
      : check.lacks_clones      ? "Too few unseen clones are left to check a more cautious plan"
                                : fmt::format("That was the last of {} attempts", check.attempts);
  const char* remedy =
      check.lacks_clones ? "Give more clones, or raise site.height_error.safety_factor."
                         : "The heights are too uncertain for this traverse: use a better map, or "
                           "give the rover gentler ground or more to spare.";
  return fmt::format("The check on unseen terrains failed: with a safety factor of {}, {}. {}. {}",
                     short_words(check.safety_factor), seen, end, remedy);
}

std::string attempts_sentence(const std::optional<TerrainCheck>& check) {
  if (!check || !check->is_passed() || check->attempts == 1) return {};
  return fmt::format(
      "It took {} attempts to pass the check on unseen terrains, and a safety factor of {}.",
      check->attempts, short_words(check->safety_factor));
}

std::string passed_check_words(const TerrainCheck& check) {
  return joined(
      {attempts_sentence(check),
       fmt::format("On {} that it has not seen, {} of {} were lost ({} without the height error).",
                   counted(check.terrains, "terrain"), risk_words(check.risk),
                   counted(check.trials, "trial"), risk_words(check.risk_without_error)),
       fmt::format("A check of this size could still miss that up to {} of all terrains break "
                   "the bound, or that more do with a risk under {}.",
                   risk_words(check.unnoticed_terrain_share),
                   risk_words(check.noticed_terrain_risk))});
}

void add_robustness(VerdictWords& verdict, const Plan& plan, const Mission& mission) {
  if (plan.obstacle == Obstacle::failed_check) return;
  if (mission.margins.any() && !plan.steps.empty())
    verdict.notes.emplace_back("The risk holds in the worst case of the margins.");
  (is_fragile(plan) ? verdict.cautions : verdict.notes).push_back(slack_sentence(plan, mission));
  if (plan.terrain_check) {
    verdict.notes.push_back(passed_check_words(*plan.terrain_check));
  } else if (plan.is_rough && mission.site.height_error) {
    verdict.cautions.emplace_back("It has yet to be checked on unseen terrains.");
  }
  if (plan.terrain_detail_m > kCoarsestTrueLightM) {
    verdict.cautions.push_back(
        fmt::format("Terrain of {:.0f} m overstates the light.", plan.terrain_detail_m));
  }
}

bool is_fragile(const Plan& plan) {
  return plan.slack && plan.slack->is_thin;
}

bool wants_margins(const Plan& plan, const Mission& mission) {
  return plan.slack && plan.slack->is_thin &&
         with_modest_margins(mission).margins != mission.margins;
}

std::string margins_words(const Margins& margins) {
  std::vector<std::string> parts;
  for (const auto& [share, words] : {std::pair(margins.power_draw, " more power draw"),
                                     std::pair(margins.solar_power, " less solar power"),
                                     std::pair(margins.speed, " less speed")}) {
    if (share > 0) parts.push_back(percent_words(share) + words);
  }
  if (margins.horizon_deg > 0)
    parts.push_back("a horizon " + short_words(margins.horizon_deg) + "° higher");
  if (parts.empty()) return {};
  return joined({joined({parts.begin(), parts.end() - 1}, ", "), parts.back()}, " and ");
}

JsonValue terrain_check_json(const std::optional<TerrainCheck>& check) {
  if (!check) return {};
  return JsonValue::object({{"passed", check->is_passed()},
                            {"attempts", check->attempts},
                            {"safety_factor", check->safety_factor},
                            {"terrains", check->terrains},
                            {"trials", check->trials},
                            {"risk", check->risk},
                            {"risk_without_error", check->risk_without_error},
                            {"mean_waypoints", check->mean_waypoints},
                            {"mean_waypoints_without_error", check->mean_waypoints_without_error},
                            {"worst_terrain_risk", check->worst_terrain_risk},
                            {"terrains_above_bound", check->terrains_above_bound},
                            {"unnoticed_terrain_share", check->unnoticed_terrain_share},
                            {"noticed_terrain_risk", check->noticed_terrain_risk},
                            {"confidence", TerrainCheck::kConfidence}});
}

JsonValue robustness_json(const Plan& plan) {
  JsonValue json = JsonValue::object(
      {{"slack", JsonValue()}, {"terrain_check", terrain_check_json(plan.terrain_check)}});
  if (const auto& slack = plan.slack) {
    json.set("slack", JsonValue::object({{"energy_wh", slack->energy_wh},
                                         {"tightest_time", iso_time(slack->tightest_time)},
                                         {"delay_s", slack->delay_s},
                                         {"thin", slack->is_thin}}));
  }
  return json;
}

}  // namespace sunward

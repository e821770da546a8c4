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
  if (!slack.is_thin) return "Slack: " + spare;
  return "Next to no slack: " + spare +
         (wants_margins(plan, mission) ? " A small error could break this plan; give it margins."
                                       : "");
}

}  // namespace

std::string terrain_check_sentence(const TerrainCheck& check) {
  std::string flown =
      fmt::format("On {} that it has not seen, {} of {} were lost ({} without the height error).",
                  counted(check.terrains, "terrain"), risk_words(check.risk),
                  counted(check.trials, "trial"), risk_words(check.risk_without_error));
  if (check.is_passed()) return flown;
  const std::string failure =
      check.terrains_above_bound == 0
          ? "That is more than the stated risk"
          : fmt::format("The bound broke on {} of them, with up to {} lost",
                        check.terrains_above_bound, risk_words(check.worst_terrain_risk));
  return flown + ' ' + failure + ": raise site.height_error.safety_factor.";
}

void warn_of_unchecked_terrain(Answer& answer, const Mission& mission) {
  if (!mission.site.height_error) return;
  answer.warnings.emplace_back(
      "These risks allow for the height error, but were not checked on unseen terrains. Plan the "
      "mission that you choose, which does check.");
}

std::vector<std::string> robustness_sentences(const Plan& plan, const Mission& mission) {
  std::vector<std::string> sentences;
  if (mission.margins.any())
    sentences.emplace_back("The plan allows for the worst case of the margins.");
  sentences.push_back(slack_sentence(plan, mission));
  if (plan.terrain_check) sentences.push_back(terrain_check_sentence(*plan.terrain_check));
  if (plan.terrain_detail_m > kCoarsestTrueLightM) {
    sentences.push_back(
        fmt::format("Terrain of {:.0f} m overstates the light.", plan.terrain_detail_m));
  }
  return sentences;
}

bool is_fragile(const Plan& plan) {
  return (plan.slack && plan.slack->is_thin) ||
         (plan.terrain_check && !plan.terrain_check->is_passed());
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
                            {"terrains", check->terrains},
                            {"trials", check->trials},
                            {"risk", check->risk},
                            {"risk_without_error", check->risk_without_error},
                            {"mean_waypoints", check->mean_waypoints},
                            {"mean_waypoints_without_error", check->mean_waypoints_without_error},
                            {"worst_terrain_risk", check->worst_terrain_risk},
                            {"terrains_above_bound", check->terrains_above_bound}});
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

#include "planner/answers/waypoints_answer.h"

#include <fmt/format.h>

#include <algorithm>

#include "planner/answers/formats.h"
#include "planner/answers/present.h"
#include "planner/answers/questions.h"
#include "planner/answers/verdict.h"
#include "planner/core/errors.h"
#include "planner/havens/cell_outlines.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/new_entries.h"
#include "planner/site/light_layers.h"

namespace sunward {
namespace {

Mission with_rows_changed(const Arguments& arguments, const Mission& mission) {
  if (arguments.has("--rows") != arguments.has("--change"))
    throw InputError("", arguments.has("--rows") ? "--rows" : "--change",
                     "needs both --rows LIST and --change KEY=VALUE.");
  std::vector<std::string> settings;
  for (const int index : waypoints_listed(arguments.texts("--rows"), mission, "--rows")) {
    for (const std::string& change : arguments.texts("--change"))
      settings.push_back(fmt::format("waypoints[{}].{}", index, change));
  }
  return settings.empty() ? mission : with_settings(mission, settings);
}

void list_waypoints(Answer& answer, const Plan& plan, const Mission& mission) {
  Table table{{"", "Waypoint", "Duration", "Energy", "Value", "Chance", "Note"}, "rlrrrrl"};
  JsonValue list = JsonValue::list();
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.via) continue;
    const auto impossible =
        std::ranges::find(plan.impossible, index, &ImpossibleWaypoint::waypoint);
    const bool is_possible = impossible == plan.impossible.end();
    const std::string why = is_possible ? "" : impossible_sentence(*impossible, mission);
    const double chance =
        plan.expectation ? plan.expectation->waypoint_chances[index] : double(waypoint.done);
    table.rows.push_back({std::to_string(waypoint_number(mission, index)),
                          printable(waypoint.name, 60), duration_words(waypoint.duration_s),
                          energy_words(waypoint.energy_wh), short_words(waypoint.value),
                          risk_words(chance),
                          joined({waypoint.done       ? "Done."
                                  : waypoint.optional ? "Optional."
                                                      : "",
                                  why})});
    list.add(JsonValue::object(
        {{"number", waypoint_number(mission, index)},
         {"name", waypoint.name},
         {"done", waypoint.done},
         {"optional", waypoint.optional},
         {"chance", chance},
         {"impossible", is_possible ? JsonValue() : JsonValue(why)},
         {"holds_back", is_possible ? 0 : held_back_by(*impossible, plan, mission)}}));
  }
  answer.json.set("waypoints", list);
  answer.tables = {table};
}

Answer answer_waypoints_arguments(const Arguments& arguments, Subject& subject,
                                  const JobControl& control) {
  const std::filesystem::path file = arguments.output_file({".json"});
  Mission mission = with_rows_changed(arguments, subject.mission);
  subject.site_to_plan_on(control);
  if (const auto place = arguments.parsed("--add-shadow", parse_position))
    mission.waypoints.push_back(shadowed_region_at(*place, subject, control));
  Plan plan = subject.pipeline.vetted_plan(mission, PlanMethod::optimal, control);
  if (arguments.has("--make-optional")) {
    mission = with_impossible_optional(std::move(mission), plan);
    plan = subject.pipeline.vetted_plan(mission, PlanMethod::optimal, control);
  }
  Answer answer{.title = "Waypoints", .sentences = {verdict_sentences(plan, mission).front()}};
  if (with_impossible_optional(mission, plan) != mission)
    answer.sentences.emplace_back(
        "A waypoint that can never be done holds back later ones; --make-optional frees them.");
  list_waypoints(answer, plan, mission);
  answer.suggested = std::move(mission);
  answer.save_suggested(file, "the mission with these waypoints");
  return answer;
}

}  // namespace

Waypoint shadowed_region_at(const Position& place, Subject& subject, const JobControl& control) {
  const Site site = subject.site(control);
  const GridGeometry& grid = site.terrain->grid;
  const MapPoint point = site.terrain->projection.to_map(place);
  const std::optional<CellIndex> cell = grid.cell_at(point);
  if (!cell) throw InputError("", "", point_words(point) + " lies outside the planning region.");
  const Layer<float> shadow =
      permanent_shadow(subject.mission, site, subject.pipeline.options(), control);
  Layer<std::uint8_t> is_dark(shadow.size());
  std::ranges::transform(shadow, is_dark.begin(), [](float value) { return value == 1; });
  for (const CellPatch& patch : patches_of(grid, is_dark)) {
    if (std::ranges::count(patch.cells, *cell) > 0)
      return new_waypoint(subject.mission, Area(patch.outline.begin(), patch.outline.end()));
  }
  throw InputError("", "",
                   point_words(point) +
                       " is not in permanent shadow. The layer permanent-shadow shows what is.");
}

Question waypoints_question() {
  return {"waypoints",
          "List the waypoints with why any can never be done, or change several",
          {{"--rows", "LIST", "The waypoints to change, by number or name, as in 1,3", false, true},
           {"--change", "KEY=VALUE", "What to give them, as in duration_s=7200", false, true},
           {"--add-shadow", "X,Y", "Add the permanently shadowed region at that place"},
           {"--make-optional", "", "Let the plan skip those that can never be done"},
           {"--out", "FILE", "Save the changed mission, as .json"}},
          answer_waypoints_arguments};
}

}  // namespace sunward

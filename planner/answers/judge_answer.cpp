#include "planner/answers/judge_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "planner/answers/comparison.h"
#include "planner/answers/formats.h"
#include "planner/answers/kept_answer.h"
#include "planner/answers/present.h"
#include "planner/answers/verdict.h"
#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/plan/line.h"

namespace sunward {
namespace {

std::string weakest_hour_sentence(const Plan& plan, const GridGeometry& grid) {
  if (!plan.expectation) return {};
  if (const std::optional<WeakestHour>& hour = plan.expectation->weakest_hour) {
    return fmt::format(
        "Its weakest hour begins at {}, at {}: a halt then loses the rover with a chance of {}, "
        "which makes {} of its risk.",
        readable_time(hour->time), point_words(grid.centre(hour->cell)),
        risk_words(hour->risk_after_fault), risk_words(hour->share_of_risk));
  }
  const EnergySample lowest = std::ranges::min(plan.energy_curve, {}, &EnergySample::energy_wh);
  return fmt::format(
      "No halt adds to its risk. Its weakest hour is that of its lowest charge, {} at {}.",
      energy_words(lowest.energy_wh), readable_time(lowest.time));
}

std::vector<std::string> route_remarks(const Plan& plan, const Mission& mission,
                                       const Terrain& terrain) {
  const auto apart_m = [&](const Position& place, MapPoint other) {
    const MapPoint at = terrain.projection.to_map(place);
    const double metres = std::hypot(at.x_m - other.x_m, at.y_m - other.y_m);
    return metres < 2 * terrain.grid.cell_m ? 0 : metres;
  };
  std::vector remarks{weakest_hour_sentence(plan, terrain.grid)};
  if (mission.own_route.empty()) return remarks;
  const MapPoint start = terrain.projection.to_map(mission.start.at);
  if (const double gap_m = apart_m(mission.own_route.front().at, start);
      gap_m > 0 && !mission.present) {
    remarks.push_back(fmt::format(
        "The route begins {} from the start, so a straight drive to there was added.{}",
        distance_words(gap_m),
        apart_m(mission.own_route.back().at, start) == 0 ? " Was it drawn backward?" : ""));
  }
  if (!plan.steps.empty() &&
      apart_m(mission.own_route.back().at, terrain.grid.centre(plan.steps.back().state.cell)) > 0)
    remarks.emplace_back(
        "The rover is not safe where the route ends, so the safest way on to a haven was added.");
  return remarks;
}

void add_nearest(PlanAnswer& answer, std::vector<NamedPlan>& plans,
                 const std::optional<NearRoute>& nearest, const Mission& mission) {
  answer.sentences.push_back(nearest_sentence(nearest, mission));
  if (!nearest) return;
  JsonValue places = JsonValue::list();
  for (const RoutePoint& point : untimed(nearest->route)) places.add(std::get<MapPoint>(point.at));
  answer.json.set(
      "nearest",
      headline_json(nearest->plan).set("most_apart_m", nearest->most_apart_m).set("route", places));
  answer.suggested = mission;
  answer.suggested->own_route = nearest->route;
  plans.push_back({"Nearest", &nearest->plan});
}

Answer answer_judge_arguments(const Arguments& arguments, Subject& subject,
                              const JobControl& control) {
  const std::filesystem::path file = arguments.output_file({".json"});
  require_room_to_keep(arguments, subject.mission);
  if (const std::shared_ptr<const KeptPlan> kept = subject.pipeline.adopted()) {
    Mission mission = load_mission(subject.mission.file).mission;
    mission.own_route = timed_route(kept->plan.steps, kept->grid);
    subject.turn_to(std::move(mission));
  }
  if (arguments.has("--any-times")) subject.mission.own_route = untimed(subject.mission.own_route);
  Answer answer = answer_to(JudgeQuery{arguments.has("--alone")}, subject, control);
  keep_if_asked(arguments, PlanMethod::route, subject, answer, control);
  const std::string kept = std::exchange(answer.closing, "");
  answer.save_suggested(file, "the mission with the route that keeps the bound");
  if (!file.empty() && !answer.suggested)
    answer.closing = "No route keeps the bound, so no mission was written.";
  answer.closing = joined({kept, answer.closing}, "\n");
  return answer;
}

}  // namespace

std::string nearest_sentence(const std::optional<NearRoute>& nearest, const Mission& mission) {
  if (!nearest) return "No route near it was found that keeps the bound.";
  return fmt::format("The nearest route that keeps the bound {}: {}.",
                     nearest->most_apart_m == 0
                         ? "is the same line, with other times or less of it"
                         : "stays within " + distance_words(nearest->most_apart_m) + " of it",
                     outcome_words(figures_of(nearest->plan), science_count(mission)));
}

std::vector<std::string> plan_remarks(const Plan& plan, Subject& subject,
                                      const JobControl& control) {
  if (const KeptPlan* kept = subject.pipeline.kept_for(subject.mission, plan.method))
    return {kept_sentence(*kept)};
  std::vector<std::string> remarks;
  if (plan.method == PlanMethod::route)
    remarks = route_remarks(plan, subject.mission, *subject.site(control).terrain);
  if (const std::optional<KeptRisk> kept = kept_risk(subject.mission, subject, control))
    remarks.push_back(kept_risk_sentence(*kept));
  return remarks;
}

PlanAnswer answer_to(const JudgeQuery& query, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  PlanAnswer answer = answer_to(PlanQuery{PlanMethod::route}, subject, control);
  answer.title = "Your route";
  std::ranges::copy(route_remarks(answer.plan, mission, *subject.site(control).terrain),
                    std::back_inserter(answer.sentences));
  const bool keeps_bound = answer.outcome == Answer::Outcome::answered;
  answer.json.set("keeps_bound", keeps_bound).set("recommended", {}).set("nearest", {});
  if (keeps_bound) answer.suggested = mission;
  if (query.is_alone) return answer;

  const Plan recommended = subject.pipeline.plan(mission, PlanMethod::optimal, control);
  answer.json.set("recommended", headline_json(recommended));
  std::vector<NamedPlan> plans{{"Recommended", &recommended}, {"Your route", &answer.plan}};
  const std::optional<NearRoute> nearest =
      keeps_bound ? std::nullopt : nearest_route(subject.pipeline, mission, control);
  if (!keeps_bound) add_nearest(answer, plans, nearest, mission);
  answer.tables.insert(answer.tables.begin() + 1, comparison_table(plans));
  return answer;
}

Question judge_question() {
  return {"judge", "Give the risk and the science of a route of your own",
          Options{{"--any-times", "", "Find the best schedule, whatever times the route has"},
                  {"--alone", "", "Leave out the recommended plan and the nearest safe route"},
                  {"--out", "FILE",
                   "Save the mission with the nearest route that keeps the bound, as .json"}} +
              keeping_options(),
          answer_judge_arguments};
}

}  // namespace sunward

#include "planner/answers/landing_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/answers/comparison.h"
#include "planner/answers/formats.h"

namespace sunward {
namespace {

// Rounded down, so that nearly all never reads as all.
std::string share_words(double share) {
  return fixed_words(std::floor(1000 * share + 1e-6) / 10, share == 0 || share == 1 ? 0 : 1) + " %";
}

JsonValue cells_json(const LandingStudy& study) {
  JsonValue cells = JsonValue::list();
  for (CellIndex cell = 0; cell < study.grid.cell_count(); ++cell) {
    if (std::isnan(study.risks[cell])) continue;
    const double value = study.values[cell];
    cells.add(JsonValue::object(
        {{"at", study.grid.centre(cell)},
         {"estimated_value", std::isfinite(value) ? JsonValue(value) : JsonValue()},
         {"retreat_risk", double(study.risks[cell])}}));
  }
  return cells;
}

}  // namespace

Answer answer_to(const LandingQuery& /*query*/, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  if (!mission.start.ellipse || mission.havens.empty()) {
    throw InputError(mission.file.string(), mission.start.ellipse ? "havens" : "start.ellipse",
                     "is missing, and the study of the landing needs it.");
  }
  subject.site_to_plan_on(control);
  LandingStudy study = study_landing(subject.pipeline, mission, control);
  Answer answer{.title = "The landing ellipse"};
  answer.sentences = {
      fmt::format("From {} of the landing ellipse, the rover can keep the bound of {}.",
                  share_words(study.share_in_bound), percent_words(mission.planner.risk_bound)),
      study.share_blocked > 0
          ? risk_words(study.share_blocked) + " of it is ground that the rover cannot enter."
          : "",
      study.share_beyond_region > 0 ? risk_words(study.share_beyond_region) +
                                          " of it lies beyond the region, and counts as unsafe."
                                    : "",
      "Every place in it counts alike. Each has an estimate of its science, and the risk of going "
      "straight to a haven. The places below were planned in full, and the estimates agree with "
      "them."};
  constexpr std::array kPlaces{"The centre", "The poorest in the bound", "The richest"};
  Table table{{"Landing at", "Place", "Expected value", "Risk"}, "llrr"};
  JsonValue planned = JsonValue::list();
  for (const auto& [place, at, plan] : study.planned) {
    planned.add(headline_json(plan).set("at", at));
    table.rows.push_back(
        {kPlaces.at(std::size_t(place)), point_words(at),
         plan.expectation ? fixed_words(plan.expectation->expected_value, 2) : "no plan",
         plan.expectation ? risk_words(plan.mission_risk()) : ""});
  }
  answer.tables = {table};
  answer.json = JsonValue::object({{"share_in_bound", study.share_in_bound},
                                   {"share_blocked", study.share_blocked},
                                   {"share_beyond_region", study.share_beyond_region},
                                   {"planned", planned},
                                   {"cells", cells_json(study)}});
  if (study.share_in_bound == 0) answer.outcome = Answer::Outcome::infeasible;
  answer.detail = std::move(study);
  return answer;
}

Question landing_question() {
  return {"landing",
          "Give the science and the risk over the landing ellipse",
          {},
          [](const Arguments& /*arguments*/, auto& subject, auto& control) {
            return answer_to(LandingQuery(), subject, control);
          }};
}

}  // namespace sunward

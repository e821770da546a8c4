#include "planner/answers/export_answer.h"

#include "planner/answers/formats.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/rules_answer.h"
#include "planner/answers/verdict.h"
#include "planner/gis/exports.h"
#include "planner/gis/kept_data.h"

namespace sunward {
namespace {

Answer answer_export_arguments(const Arguments& arguments, Subject& subject,
                               const JobControl& control) {
  const auto format =
      arguments.has("--format")
          ? PlanFormat(1 + arguments.choice("--format", {"open-mct", "timed-geojson"}))
          : PlanFormat::by_name;
  const std::filesystem::path file =
      arguments.output_file(format == PlanFormat::open_mct ? std::vector<std::string>{".json"}
                            : format == PlanFormat::timed_geojson
                                ? std::vector<std::string>{".geojson", ".json"}
                                : std::vector<std::string>{".csv", ".gpkg", ".geojson", ".json"});
  if (file.empty()) throw InputError("", "--out", "is missing.");
  const Mission& mission = subject.mission;
  const PlanMethod method = chosen_method(arguments);
  const KeptPlan* const kept = subject.pipeline.kept_for(mission, method);
  const std::shared_ptr<const Terrain> terrain =
      (kept ? subject.ground(control) : subject.site_to_plan_on(control)).terrain;
  const Plan plan = kept ? plan_on_grid(*kept, terrain->grid)
                         : subject.pipeline.vetted_plan(mission, method, control);
  const std::string reason = plan_reason(plan, mission);
  Answer answer{"The plan's file",
                JsonValue::object({{"status", name_of(plan.status)}, {"reason", reason}})};
  if (plan.status == PlanStatus::infeasible) {
    answer.closing = "Infeasible, so nothing was written. " + reason;
    answer.outcome = Answer::Outcome::infeasible;
    return answer;
  }
  for (const std::string& warning : plan_warnings(plan, mission)) subject.warn(warning);
  write_plan(plan, mission, *terrain, file, format, subject.warnings());
  answer.json.set("file", file.string());
  answer.closing =
      "Wrote the plan's " + counted(std::ssize(plan.steps), "step") + " to " + file.string();
  return answer;
}

}  // namespace

void write_plan(const Plan& plan, const Mission& mission, const Terrain& terrain,
                const std::filesystem::path& file, PlanFormat format,
                const std::vector<std::string>& warnings) {
  if (format == PlanFormat::timed_geojson)
    return export_timed_lines(mission, terrain, plan, file, warnings);
  export_plan(mission, terrain, plan, file, rule_words(plan, mission, terrain.grid), warnings);
}

Question export_question() {
  return {
      "export",
      "Write the plan for a spreadsheet, a GIS or a timeline",
      {{"--out", "FILE", "A .csv, .gpkg or .geojson file, or .json for Open MCT", true},
       {"--format", "FORMAT", "open-mct; or timed-geojson, a line with its times for each drive"},
       method_option()},
      answer_export_arguments,
      false};
}

}  // namespace sunward

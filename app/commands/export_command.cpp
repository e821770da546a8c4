#include "app/commands/layer_file.h"
#include "app/commands/planning.h"
#include "app/commands/terminal.h"
#include "planner/answers/plan_reason.h"
#include "planner/core/text_file.h"
#include "planner/gis/exports.h"

namespace sunward {
namespace {

ExitStatus run_export(const Invocation& invocation) {
  const std::string file = invocation.output_file({".csv", ".gpkg", ".geojson", ".tif"});
  if (const auto status = export_if_layer(invocation, file)) return *status;
  const PlanMethod method = chosen_method(invocation);
  OpenMission open(invocation);
  const Plan plan = open.pipeline.plan(open.mission, method, invocation.control());
  JsonValue json = JsonValue::object(
      {{"status", name_of(plan.status)}, {"reason", plan_reason(plan, open.mission)}});
  if (plan.status == PlanStatus::infeasible) {
    invocation.answer(
        json, "Infeasible, so nothing was written. " + printable(plan_reason(plan, open.mission)));
    return ExitStatus::infeasible;
  }
  if (!plan_reason(plan, open.mission).empty()) print_warning(plan_reason(plan, open.mission));
  export_plan(open.mission, *open.site.terrain, plan, file);
  invocation.answer(json.set("file", file),
                    "Wrote the plan's " + counted(plan.steps.size(), "step") + " to " + file);
  return ExitStatus::answered;
}

}  // namespace

Command export_command() {
  return {"export", "Write the plan or a layer for a spreadsheet or a GIS",
          with_mission_options(with_layer_file_options(
              {{"--out", "FILE", "A .csv, .gpkg or .geojson file; a .tif for a layer", true},
               method_option()})),
          run_export};
}

}  // namespace sunward

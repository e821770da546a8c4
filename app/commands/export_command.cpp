#include "app/commands/drawing.h"
#include "app/commands/terminal.h"
#include "planner/answers/expectation_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/gis/exports.h"
#include "widgets/layer_choice/layer_export.h"
#include "widgets/layers/layer_recipes.h"

namespace sunward {
namespace {

ExitStatus export_one_layer(const Invocation& invocation, const std::string& file) {
  if (invocation.texts("--layer").size() != 1) {
    throw InputError("", "--layer", "a .tif holds the values of one layer; name exactly one");
  }
  OpenMission open(invocation);
  open.guard.check(file, OutputKind::layer);
  Picture picture = site_picture(invocation, open, true);
  if (layer_recipes(picture).empty()) add_plans(picture, invocation, open);
  if (picture.settings.shows_any(LayerBasis::trials)) {
    picture.shown_trials = flown_trials(chosen_policy(invocation), open, invocation);
  }
  picture = complete_layers(picture, invocation.control());
  require_chosen_layers(picture);
  open.guard.watch(OutputKind::layer, [&] {
    write_layer_geotiff(*picture.layers.front(), picture.scene.site.terrain->projection, file,
                        printed_warnings());
  });
  return invocation.answer(JsonValue::object({{"file", file}}), "Wrote the layer to " + file);
}

ExitStatus run_export(const Invocation& invocation) {
  const std::string file = invocation.output_file({".csv", ".gpkg", ".geojson", ".tif"});
  if (lower_case(file).ends_with(".tif")) return export_one_layer(invocation, file);
  for (const Option& option : layer_options()) {
    if (invocation.has(option.name)) throw InputError("", option.name, "needs --out FILE.tif");
  }
  OpenMission open(invocation);
  open.guard.check(file, OutputKind::plan);
  const PlanAnswer planned =
      answer_to(PlanQuery{chosen_method(invocation)}, open, invocation.control());
  for (const std::string& warning : planned.warnings) print_warning(warning);
  const Plan& plan = planned.plan;
  const std::string reason = plan_reason(plan, open.mission);
  JsonValue json = JsonValue::object({{"status", name_of(plan.status)}, {"reason", reason}});
  if (plan.status == PlanStatus::infeasible) {
    invocation.answer(json, "Infeasible, so nothing was written. " + reason);
    return ExitStatus::infeasible;
  }
  if (!reason.empty()) print_warning(reason);
  open.guard.write(file, OutputKind::plan, [&] {
    export_plan(open.mission, *open.site(invocation.control()).terrain, plan, file,
                flight_rules(plan, open.mission), printed_warnings());
  });
  return invocation.answer(
      json.set("file", file),
      "Wrote the plan's " + counted(std::ssize(plan.steps), "step") + " to " + file);
}

}  // namespace

Command export_command() {
  const Options own{{"--out", "FILE", "A .csv, .gpkg or .geojson file; a .tif for a layer", true},
                    overwrite_option(),
                    method_option()};
  return {"export", "Write the plan or a layer for a spreadsheet or a GIS",
          with_mission_options(own + layer_options()), run_export};
}

}  // namespace sunward

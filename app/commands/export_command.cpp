#include "app/commands/drawing.h"

#include <algorithm>
#include "app/commands/terminal.h"
#include "planner/answers/expectation_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/questions.h"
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
  open.choose_plan(invocation, TimeMeans::moment);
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
  const std::string file = invocation.output_file({".csv", ".gpkg", ".geojson", ".json", ".tif"});
  if (lower_case(file).ends_with(".tif")) return export_one_layer(invocation, file);
  const Question& question = question_named("export");
  for (const Option& option : layer_options()) {
    if (invocation.has(option.name) &&
        std::ranges::count(question.options, option.name, &Option::name) == 0)
      throw InputError("", option.name, "needs --out FILE.tif");
  }
  OpenMission open(invocation);
  return invocation.answer(put_question(question, invocation, open, invocation.control()));
}

}  // namespace

Command export_command() {
  Options options = question_named("export").options + layer_options();
  options.front().help += "; a .tif for a layer";
  return {"export", "Write the plan or a layer for a spreadsheet, a GIS or a timeline",
          with_mission_options(options), run_export};
}

}  // namespace sunward

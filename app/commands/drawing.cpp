#include "app/commands/drawing.h"

#include <QApplication>
#include <algorithm>

#include "app/commands/display_guard.h"
#include "app/commands/terminal.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/mission/mission_file.h"
#include "widgets/layers/map_layer.h"

namespace sunward {
namespace {

LayerKind chosen_kind(const std::string& name, const LayerSettings& so_far) {
  const std::optional<LayerKind> kind = layer_named(name);
  if (!kind) {
    throw InputError(
        "", "--layer",
        in_quotes(name) + " is not a layer of the mission, nor one of " + layer_names());
  }
  for (const LayerKind other : so_far.shown) {
    if (other == *kind || !info_of(other).is_colour() || !info_of(*kind).is_colour()) continue;
    throw InputError("", "--layer",
                     name + " and " + info_of(other).name + " both colour the map; choose one");
  }
  return *kind;
}

LayerSettings chosen_layers(const Invocation& invocation, const Mission& mission) {
  if (!invocation.has("--layer")) return {};
  LayerSettings settings{.shown = {}};
  for (const UserLayer& own : mission.layers) settings.hidden_user_files.insert(own.file);
  for (const std::string& name : invocation.texts("--layer")) {
    const auto own = std::ranges::find_if(mission.layers, [&](const UserLayer& layer) {
      return layer.name == name || layer.file == name;
    });
    if (own != mission.layers.end()) {
      settings.hidden_user_files.erase(own->file);
    } else {
      settings.shown.insert(chosen_kind(name, settings));
    }
  }
  return settings;
}

std::shared_ptr<Results> results_of(const Mission& mission, Pipeline& pipeline, PlanMethod method,
                                    const JobControl& control) {
  auto results = std::make_shared<Results>(
      Results{mission, pipeline.site(mission, control), pipeline.plan(mission, method, control)});
  if (!mission.havens.empty()) results->recovery = pipeline.recovery(mission, control);
  return results;
}

}  // namespace

Options layer_options() {
  return Options{{"--layer", "NAME", "One of the mission's own layers, or " + layer_names(), false,
                  true}} +
         moment_options() + trial_options();
}

Options picture_options() {
  return Options{
             {"--compare", "MISSION", "Another mission, whose plan is shown as the pinned one"}} +
         layer_options();
}

Picture site_picture(const Invocation& invocation, OpenMission& open) {
  // One at a time: GCC 12 destroys a nested initialiser twice if a later one throws.
  Picture picture;
  picture.scene.mission = std::make_shared<Mission>(open.mission);
  picture.scene.options = invocation.run_options();
  const LayerMoment moment = chosen_moment(invocation, open.mission);
  picture.time = moment.time;
  picture.settings = chosen_layers(invocation, open.mission);
  picture.settings.charge_wh = moment.charge_wh;
  picture.scene.site = open.site(invocation.control());
  return picture;
}

void add_plans(Picture& picture, const Invocation& invocation, OpenMission& open) {
  const JobControl& control = invocation.control();
  const auto results = results_of(open.mission, open.pipeline, chosen_method(invocation), control);
  if (!invocation.has("--method")) {
    results->fastest = open.pipeline.plan(open.mission, PlanMethod::risk_agnostic, control);
  }
  results->pipeline = std::make_shared<Pipeline>(open.pipeline);
  picture.scene.results = results;
  if (invocation.has("--compare")) {
    const LoadedMission other = load_mission(invocation.text("--compare"));
    print_problems(other.warnings);
    Pipeline pipeline = open.pipeline;
    picture.scene.pinned = results_of(other.mission, pipeline, PlanMethod::risk_bounded, control);
  }
}

Picture planned_picture(const Invocation& invocation, OpenMission& open) {
  open.pipeline.require_room_to_plan(open.mission);
  Picture picture = site_picture(invocation, open);
  picture.settings.shown.insert({LayerKind::context, LayerKind::relief});
  add_plans(picture, invocation, open);
  return picture;
}

bool shows_trial_layer(const Picture& picture) {
  return picture.settings.shows_any(LayerBasis::trials);
}

void require_chosen_layers(const Picture& picture) {
  for (const LayerKind kind : picture.settings.shown) {
    if (std::ranges::none_of(picture.layers,
                             [&](const auto& layer) { return layer->kind == kind; })) {
      throw InputError("", "--layer",
                       std::string(info_of(kind).name) + " needs a haven in the mission");
    }
  }
}

std::shared_ptr<const TrialSummary> flown_trials(PolicyKind policy, OpenMission& open,
                                                 const Invocation& invocation) {
  TrialsQuery query{policy, chosen_trials(invocation).options};
  query.options.with_traces = true;
  auto summary = answer_to(query, open, invocation.control()).summary;
  if (!summary->contradiction.empty()) print_warning(summary->contradiction);
  return summary;
}

void with_offscreen_painting(const std::function<void()>& draw) {
  if (QCoreApplication::instance() != nullptr) return draw();
  // The desktop's scale factor and theme must not change a file.
  qputenv("QT_QPA_PLATFORM", "offscreen");
  for (const char* name : {"QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS"}) {
    qunsetenv(name);
  }
  // Nor does drawing need a desktop's folders, about which Qt would complain.
  static const QtMessageHandler print = qInstallMessageHandler(
      [](QtMsgType type, const QMessageLogContext& context, const QString& message) {
        if (!message.startsWith("QStandardPaths:")) print(type, context, message);
      });
  int count = 1;
  std::string program = "sunward";
  std::array<char*, 2> arguments = {program.data(), nullptr};
  std::optional<DisplayGuard> guard(std::in_place);
  const QApplication application(count, arguments.data());
  guard.reset();
  draw();
}

ExitStatus answer_with_file(const Invocation& invocation, const Picture& picture,
                            const std::string& what, const std::string& file) {
  const Plan& plan = picture.scene.results->plan;
  const std::string reason = plan_reason(plan, picture.scene.results->mission);
  if (!reason.empty()) print_warning(reason);
  invocation.answer(
      JsonValue::object({{"status", name_of(plan.status)}, {"reason", reason}, {"file", file}}),
      "Wrote " + what + " to " + file);
  return plan.status == PlanStatus::infeasible ? ExitStatus::infeasible : ExitStatus::answered;
}

}  // namespace sunward

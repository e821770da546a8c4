#include "app/commands/drawing.h"

#include <QApplication>
#include <algorithm>

#include "app/commands/terminal.h"
#include "app/commands/trial_results.h"
#include "planner/answers/plan_reason.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "widgets/layers/map_layer.h"

namespace sunward {
namespace {

std::string layer_names() {
  std::string names;
  for (const LayerInfo& info : layer_catalogue())
    names += (names.empty() ? "" : ", ") + std::string(info.name);
  return names;
}

LayerKind chosen_kind(const std::string& name, const LayerSettings& so_far) {
  const std::optional<LayerKind> kind = layer_named(name);
  if (!kind) {
    throw InputError(
        "", "--layer",
        in_quotes(name) + " is not a layer of the mission, nor one of " + layer_names());
  }
  for (const LayerKind other : so_far.shown) {
    if (other == *kind || !info_of(other).is_colour || !info_of(*kind).is_colour) continue;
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

UnixTime chosen_cursor(const Invocation& invocation, const Mission& mission) {
  if (!invocation.has("--time")) return mission.start.time;
  const UnixTime time = invocation.parsed("--time", parse_time);
  if (time < mission.start.time || time > mission.end_time) {
    throw InputError("", "--time",
                     iso_time(time) + " must be between the start, " +
                         iso_time(mission.start.time) + ", and end_time, " +
                         iso_time(mission.end_time));
  }
  return time;
}

std::shared_ptr<Results> results_of(const Mission& mission, Pipeline& pipeline, PlanMethod method,
                                    const JobControl& control) {
  auto results = std::make_shared<Results>(
      Results{mission, pipeline.site(mission, control), pipeline.plan(mission, method, control)});
  if (!mission.havens.empty()) results->recovery = pipeline.recovery(mission, control);
  return results;
}

}  // namespace

std::vector<Option> with_layer_options(std::vector<Option> own) {
  own.insert(
      own.end(),
      {{"--layer", "NAME", "One of the mission's own layers, or " + layer_names(), false, true},
       {"--time", "T", "The time of the layers and the rover (default: the start)"},
       {"--energy", "WH", "The charge for the recovery layers (default: the rover's own)"}});
  return own;
}

std::vector<Option> with_picture_options(std::vector<Option> own) {
  own.push_back({"--compare", "MISSION", "Another mission, whose plan is shown as the pinned one"});
  return with_layer_options(std::move(own));
}

Picture site_picture(const Invocation& invocation, const OpenMission& open) {
  // One at a time: GCC 12 destroys a nested initialiser twice if a later one throws.
  Picture picture;
  picture.scene.mission = std::make_shared<Mission>(open.mission);
  picture.scene.site = open.site;
  picture.scene.options = invocation.run_options();
  picture.time = chosen_cursor(invocation, open.mission);
  picture.settings = chosen_layers(invocation, open.mission);
  picture.settings.charge_wh = invocation.number("--energy", 0, open.mission.rover.battery_wh);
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
  Picture picture = site_picture(invocation, open);
  picture.settings.shown.insert({LayerKind::context, LayerKind::relief});
  add_plans(picture, invocation, open);
  return picture;
}

bool shows_trial_layer(const Picture& picture) {
  return picture.settings.shows(LayerKind::trial_visits) ||
         picture.settings.shows(LayerKind::trial_losses);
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

std::shared_ptr<const TrialSummary> flown_trials(const Policy& policy,
                                                 const Invocation& invocation) {
  TrialOptions options = chosen_trials(invocation);
  options.with_traces = true;
  auto summary = std::make_shared<TrialSummary>(run_trials(policy, options, invocation.control()));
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
  const QApplication application(count, arguments.data());
  draw();
}

ExitStatus answer_with_file(const Invocation& invocation, const Picture& picture,
                            const std::string& what, const std::string& file) {
  const Plan& plan = picture.scene.results->plan;
  if (!plan_reason(plan, picture.scene.results->mission).empty())
    print_warning(plan_reason(plan, picture.scene.results->mission));
  invocation.answer(
      JsonValue::object({{"status", name_of(plan.status)},
                         {"reason", plan_reason(plan, picture.scene.results->mission)},
                         {"file", file}}),
      "Wrote " + what + " to " + file);
  return exit_status_of(plan);
}

}  // namespace sunward

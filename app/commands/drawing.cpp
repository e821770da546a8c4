#include "app/commands/drawing.h"

#include <QApplication>
#include <algorithm>

#include "app/commands/start_qt.h"
#include "app/commands/terminal.h"
#include "planner/answers/judge_answer.h"
#include "planner/answers/present.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/gis/kept_data.h"
#include "planner/mission/mission_file.h"
#include "widgets/editors/field_text.h"
#include "widgets/figure/figure.h"
#include "widgets/layers/map_layer.h"

namespace sunward {
namespace {

std::string detail_names() {
  std::vector<std::string> names(kDetails.size());
  std::ranges::transform(kDetails, names.begin(), &DetailInfo::name);
  return joined(names, ", ");
}

std::string further_detail_names() {
  std::vector<std::string> names;
  names.reserve(kFurtherDetails.size());
  for (const Detail detail : kFurtherDetails)
    names.emplace_back(kDetails.at(std::size_t(detail)).name);
  return joined(names, ", ");
}

std::shared_ptr<Results> results_of(Subject& subject, PlanMethod method,
                                    const JobControl& control) {
  auto results = std::make_shared<Results>(
      Results{subject.mission, subject.pipeline.site(subject.mission, control)});
  if (subject.pipeline.kept_for(subject.mission, method) != nullptr)
    results->kept = subject.pipeline.adopted();
  results->plan = results->kept ? plan_on_grid(*results->kept, results->site.terrain->grid)
                                : subject.pipeline.vetted_plan(subject.mission, method, control);
  results->remarks = plan_remarks(results->plan, subject, control);
  return results;
}

}  // namespace

Options layer_options() {
  return Options{{"--layer", "NAME", "One of the mission's own layers, or " + layer_names(), false,
                  true}} +
         moment_options() + trial_options();
}

Options picture_options() {
  return Options{{"--compare", "MISSION", "Another mission, whose plan is shown as the pinned one"},
                 {"--colours", "LAYER=SCALE,LOW,HIGH",
                  "A layer's colour scale, range or both, as in slope=inferno,0,20", false, true},
                 {"--hide", "NAME", "Leave out " + detail_names(), false, true},
                 {"--show", "NAME", "Add " + further_detail_names(), false, true},
                 {"--extent", "BOUNDS",
                  "What the map shows: least x, least y, greatest x, greatest y, in metres"}} +
         layer_options() + plan_choice_options() + state_options() + progress_options();
}

Picture site_picture(const Invocation& invocation, OpenMission& open, bool is_for_values) {
  // One at a time: GCC 12 destroys a nested initialiser twice if a later one throws.
  Picture picture;
  picture.scene.mission = std::make_shared<Mission>(open.mission);
  picture.scene.options = invocation.run_options();
  const LayerMoment moment = chosen_moment(invocation, open.mission);
  picture.time = invocation.has("--time") ? moment.time : outset_of(open.mission).time;
  if (invocation.has("--layer"))
    picture.settings = layers_named(invocation.texts("--layer"), open.mission, "--layer");
  picture.settings.charge_wh = moment.charge_wh;
  const auto only = is_for_values ? layer_named(invocation.texts("--layer").front()) : std::nullopt;
  picture.scene.site =
      only ? site_for_layer(*only, open, invocation.control()) : open.site(invocation.control());
  return picture;
}

void add_plans(Picture& picture, const Invocation& invocation, OpenMission& open) {
  const JobControl& control = invocation.control();
  const auto results = results_of(open, chosen_method(invocation), control);
  if (results->kept)
    std::ranges::copy(changed_data(*results->kept, open.pipeline.options(), control),
                      std::back_inserter(results->site.warnings));
  if (!invocation.has("--method") && !results->kept &&
      results->plan.method == PlanMethod::optimal && picture.shows(Detail::fastest_plan)) {
    results->fastest = open.pipeline.plan(open.mission, PlanMethod::risk_agnostic, control);
  }
  const bool maps_results = std::ranges::any_of(
      picture.settings.shown, [](LayerKind kind) { return info_of(kind).is_result(); });
  if (maps_results && !open.mission.havens.empty()) {
    results->recovery = open.pipeline.recovery(open.mission, control, results->plan.terrain_check);
  }
  results->pipeline = std::make_shared<Pipeline>(open.pipeline);
  picture.scene.results = results;
  if (invocation.has("--compare")) {
    const LoadedMission other = load_mission(invocation.text("--compare"));
    print_problems(other.warnings);
    Subject subject(other.mission, open.pipeline);
    picture.scene.pinned = results_of(
        subject, invocation.has("--method") ? chosen_method(invocation) : PlanMethod::optimal,
        control);
  }
}

FigureSpec chosen_map(const Invocation& invocation, const Mission& mission) {
  FigureSpec spec = mission.figure;
  // Each is read once here, so that a mistake is blamed on its option.
  if (invocation.has("--layer"))
    layers_named(spec.layers = invocation.texts("--layer"), mission, "--layer");
  if (invocation.has("--hide")) details_named(spec.hide = invocation.texts("--hide"), "--hide");
  if (invocation.has("--show")) details_named(spec.show = invocation.texts("--show"), "--show");
  for (const std::string& name :
       invocation.has("--hide") ? std::vector<std::string>() : invocation.texts("--show"))
    std::erase(spec.hide, name);
  colours_named(invocation.texts("--colours"), mission, "--colours");
  std::ranges::copy(invocation.texts("--colours"), std::back_inserter(spec.colours));
  const auto extent = invocation.parsed("--extent", [](const std::string& text) {
    const MapBounds bounds = read_bounds(QString::fromStdString(text));
    if (bounds.x_min_m < bounds.x_max_m && bounds.y_min_m < bounds.y_max_m) return bounds;
    throw InputError("", "", "each least must be below its greatest");
  });
  if (extent) spec.extent_m = extent;
  return spec;
}

Picture planned_picture(const Invocation& invocation, OpenMission& open, const FigureSpec& spec) {
  open.pipeline.require_room_to_plan(open.mission);
  const Picture site = site_picture(invocation, open);
  Picture picture = figure_picture(site, spec);
  if (invocation.has("--time")) picture.time = site.time;
  add_plans(picture, invocation, open);
  for (const std::string& warning : plan_warnings(picture.scene.results->plan, open.mission))
    print_warning(warning);
  if (!picture.shows(Detail::pinned_plan)) picture.scene.pinned = nullptr;
  return picture;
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
  const auto application = start_qt(count, arguments.data());
  draw();
}

ExitStatus answer_with_status(const Invocation& invocation, const Picture& picture, JsonValue json,
                              const std::string& text) {
  const Plan& plan = picture.scene.results->plan;
  const std::string reason = plan_reason(plan, picture.scene.results->mission);
  invocation.answer(json.set("status", name_of(plan.status)).set("reason", reason), text);
  return plan.status == PlanStatus::infeasible ? ExitStatus::infeasible : ExitStatus::answered;
}

}  // namespace sunward

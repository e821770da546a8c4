#include "app/commands/drawing.h"
#include "app/commands/terminal.h"
#include "planner/answers/flight_answer.h"
#include "planner/answers/formats.h"
#include "widgets/figure/animation.h"
#include "widgets/layers/layer_recipes.h"

namespace sunward {
namespace {

FigureOptions chosen_figure(const Invocation& invocation, const FigureSpec& spec) {
  FigureOptions options = figure_options(spec);
  if (invocation.has("--part"))
    options.part = FigurePart(invocation.choice("--part", kFigurePartNames));
  if (invocation.has("--animate") && spec.width_px == FigureSpec().width_px)
    options.width_px = kUsualAnimationWidthPx;
  options.width_px = int(invocation.whole_number("--width", kLeastFigureWidthPx, kMostFigureWidthPx)
                             .value_or(options.width_px));
  options.frame_count =
      int(invocation.whole_number("--frames", 2, kMostFrames).value_or(options.frame_count));
  if (invocation.has("--frames") && options.part != FigurePart::frames) {
    throw InputError("", "--frames", "needs --part frames");
  }
  if (invocation.has("--waypoints-done") && !invocation.has("--trial")) {
    throw InputError("", "--waypoints-done", "needs --trial typical, best or lost");
  }
  return options;
}

std::int64_t chosen_trial(const Invocation& invocation, OpenMission& open) {
  const std::string name = invocation.text("--trial");
  if (name.find_first_of("0123456789") != std::string::npos) {
    return invocation.whole_number("--trial", 0, std::int64_t(1) << 53).value_or(0);
  }
  const auto pick = TrialPick(invocation.choice("--trial", {"typical", "best", "lost"}));
  std::optional<int> done;
  if (const auto count = invocation.whole_number("--waypoints-done", 0, 1'000'000)) done = *count;
  const auto trials = flown_trials(chosen_policy(invocation), open, invocation);
  if (const auto number = pick_trial(*trials, pick, done)) return *number;
  throw InputError("", "--trial",
                   "none of " + counted(trials->trials, "trial") +
                       (pick == TrialPick::lost ? " was lost" : " ended safely") +
                       (done ? " with " + counted(*done, "waypoint") : "") + "; try more --trials");
}

void add_chosen_trials(Picture& picture, const Invocation& invocation, OpenMission& open) {
  const bool shows_all =
      picture.settings.shows_any(LayerBasis::trials) ||
      (!invocation.has("--trial") &&
       (invocation.has("--trials") || invocation.has("--policy") || invocation.has("--seed")));
  if (!invocation.has("--trial") && (!shows_all || open.mission.havens.empty())) return;
  const TrialsQuery trials = chosen_trials(invocation);
  if (shows_all) picture.shown_trials = flown_trials(trials.policy, open, invocation);
  if (!invocation.has("--trial")) return;
  const FlightAnswer flown =
      answer_to(ReplayQuery{trials.policy, trials.options.seed, chosen_trial(invocation, open)},
                open, invocation.control());
  picture.flight = std::make_shared<Flight>(Flight{flown.title, flown.log});
  if (!invocation.has("--time")) picture.time = picture.flight->log.outcome.last.time;
}

ExitStatus run_figure(const Invocation& invocation) {
  const std::filesystem::path file = invocation.has("--animate")
                                         ? invocation.output_file({".png"})
                                         : invocation.output_file({".png", ".svg", ".pdf"});
  const auto frames = invocation.whole_number("--animate", 2, kMostAnimationFrames);
  OpenMission open(invocation);
  const OutputKind kind = frames ? OutputKind::animation : OutputKind::figure;
  for (const auto& each : frames ? animation_files(file, int(*frames)).all() : std::vector{file}) {
    open.guard.check(each, kind);
  }
  open.choose_plan(invocation, TimeMeans::moment);
  const FigureSpec spec = chosen_map(invocation, open.mission);
  FigureOptions options = chosen_figure(invocation, spec);
  Picture picture = planned_picture(invocation, open, spec);
  add_chosen_trials(picture, invocation, open);
  picture = complete_layers(picture, invocation.control());
  require_chosen_layers(picture);
  options.warnings = printed_warnings();
  const auto draw = [&](const auto& write) {
    open.guard.watch(kind, [&] { with_offscreen_painting(write); });
  };
  if (!frames) {
    draw([&] { write_figure(picture, options, file, invocation.control()); });
    return answer_with_status(invocation, picture, JsonValue::object({{"file", file.string()}}),
                              "Wrote the figure to " + file.string());
  }
  AnimationFiles files;
  draw(
      [&] { files = write_animation(picture, options, int(*frames), file, invocation.control()); });
  JsonValue names = JsonValue::list();
  for (const std::filesystem::path& frame : files.frames) names.add(frame.string());
  return answer_with_status(invocation, picture,
                            JsonValue::object({{"frames", names}, {"video", files.video.string()}}),
                            "Wrote " + files.words() + '.');
}

}  // namespace

Command figure_command() {
  return {
      "figure", "Draw the map and the plots",
      with_mission_options(
          Options{
              {"--out", "FILE", "A .png, .svg or .pdf file", true},
              overwrite_option(),
              {"--part", "PART", "both (default), map, plots, frames, oblique or profile"},
              {"--animate", "N", "Write N numbered PNG frames, and a video if ffmpeg is installed"},
              {"--width", "PIXELS", "Of a PNG (default: 2400)"},
              {"--frames", "N", "How many frames the sheet has (default: 8)"},
              {"--method", "METHOD",
               "Draw only one plan: optimal, route, risk-bounded or risk-agnostic"},
              {"--trial", "WHICH", "Draw one trial: typical, best, lost or its number"},
              {"--waypoints-done", "N", "Choose that trial among those with so many waypoints"}} +
          picture_options()),
      run_figure};
}

}  // namespace sunward

#include "app/commands/command.h"

#include <QSettings>
#include <algorithm>

#include "app/commands/terminal.h"
#include "planner/gis/nasa_terrain.h"
#include "planner/mission/mission_file.h"

namespace sunward {
namespace {

constexpr double kLargestBudgetGb = 1e6;

}  // namespace

Mission Invocation::mission() const {
  LoadedMission loaded = load_mission(text("MISSION"), texts("--set"));
  print_problems(loaded.warnings);
  return std::move(loaded.mission);
}

RunOptions Invocation::run_options() const {
  RunOptions options{.use_cache = !has("--no-cache"), .allow_network = has("--allow-network")};
  const double setting_gb = QSettings("sunward", "sunward").value("memory_budget_gb").toDouble();
  const double budget_gb = number("--memory-gb", 0.001, kLargestBudgetGb).value_or(setting_gb);
  if (budget_gb > 0) {
    options.memory_budget_bytes = std::size_t(std::min(budget_gb, kLargestBudgetGb) * 1e9);
  }
  return options;
}

ExitStatus Invocation::answer(JsonValue json, const std::string& text) const {
  print_result(has("--json") ? json.set("warnings", printed_warnings()).text() : text + '\n');
  return ExitStatus::answered;
}

ExitStatus Invocation::answer(const Answer& found) const {
  for (const std::string& warning : found.warnings) print_warning(warning);
  answer(found.json, found.text());
  return ExitStatus(found.outcome);
}

OpenMission::OpenMission(const Invocation& invocation)
    : OpenMission(invocation, load_mission(invocation.text("MISSION"), invocation.texts("--set"))) {
}

OpenMission::OpenMission(const Invocation& invocation, const LoadedMission& loaded)
    : Subject(loaded.mission, Pipeline(invocation.run_options())),
      guard(guard_for(invocation, mission, pipeline.options())),
      file_warnings(loaded.warnings) {
  gather_warnings(loaded.warnings, print_warning);
  if (invocation.has("--compare"))
    guard.protect(load_mission(invocation.text("--compare")).mission);
}

void OpenMission::choose_plan(const Invocation& invocation, TimeMeans time_means) {
  sunward::choose_plan(invocation, *this, time_means, invocation.control());
  guard.protect(mission);
}

std::vector<Problem> problems_with_remedies(const InputError& error) {
  std::vector<Problem> problems = error.problems();
  const auto* missing = dynamic_cast<const MissingFileError*>(&error);
  if (missing && terrain_file_named(missing->wanted())) {
    problems.front().message += " Or run `sunward fetch-terrain MISSION`, which downloads it.";
  }
  return problems;
}

std::vector<Option> with_run_options(std::vector<Option> own) {
  own.insert(own.end(), {{"--threads", "N", "Use at most N threads (default: one for each core)"},
                         {"--no-cache", "", "Neither read nor write the cache of horizons"},
                         {"--memory-gb", "GB", "Refuse work that needs more memory than this"},
                         {"--allow-network", "", "Let the mission read data over the network"}});
  return own;
}

Option setting_option() {
  return {.name = "--set",
          .value_name = "KEY=VALUE",
          .help = "Change a value, as in planner.risk_bound=0.05",
          .is_repeatable = true};
}

std::vector<Option> with_mission_options(std::vector<Option> own) {
  own.insert(own.begin(), {.name = "MISSION", .help = "The mission file", .is_required = true});
  own.push_back(setting_option());
  return with_run_options(std::move(own));
}

}  // namespace sunward

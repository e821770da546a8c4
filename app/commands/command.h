#pragma once

#include <functional>

#include "planner/answers/chosen_plan.h"
#include "planner/answers/questions.h"
#include "planner/mission/mission_file.h"

namespace sunward {

/// Commands throw `InputError` and `LimitError` for the other statuses.
enum class ExitStatus { answered = 0, infeasible = 1, bad_input = 2, limit = 3, defect = 70 };

/// What a running command was given, and where it answers.
class Invocation : public Arguments {
 public:
  Invocation(Values values, JobControl control)
      : Arguments(std::move(values)), control_(std::move(control)) {}

  /// Reads `MISSION` with each `--set`, and prints its warnings.
  Mission mission() const;
  RunOptions run_options() const;
  /// Shows progress, and stops on Ctrl-C.
  const JobControl& control() const { return control_; }

  /// Prints `json` with `--json`, and otherwise `text`, which needs no line break at its end. The
  /// JSON gains `warnings`: all that have been printed.
  ExitStatus answer(JsonValue json, const std::string& text) const;
  /// The same, with its warnings.
  ExitStatus answer(const Answer& found) const;

 private:
  JobControl control_;
};

/// `MISSION`. When its site is loaded, the warnings are printed, and a start, waypoint or haven
/// that is out of place throws `InputError`.
struct OpenMission : Subject {
  explicit OpenMission(const Invocation& invocation);

  /// Turns to the kept plan, the route or the present that the options name.
  void choose_plan(const Invocation& invocation, TimeMeans time_means);

  /// For all that the command writes.
  OutputGuard guard;
  const std::vector<Problem> file_warnings;

 private:
  OpenMission(const Invocation& invocation, const LoadedMission& loaded);
};

struct Command {
  std::string name;
  std::string summary;
  /// `--json` is added to every command.
  Options options;
  std::function<ExitStatus(const Invocation&)> run;
};

/// The error's problems, with the command that mends them where there is one.
std::vector<Problem> problems_with_remedies(const InputError& error);

/// `own`, then `--threads`, `--no-cache`, `--memory-gb` and `--allow-network`.
Options with_run_options(Options own);

/// `--set`.
Option setting_option();

/// `MISSION`, `own`, `--set` and the run options.
Options with_mission_options(Options own = {});

/// In the order of the help text.
std::vector<Command> all_commands();

}  // namespace sunward

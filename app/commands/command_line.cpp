#include "app/commands/command_line.h"

#include <fmt/core.h>

#include <QtGlobal>
#include <algorithm>
#include <array>
#include <csignal>
#include <system_error>

#include "app/commands/parsing.h"
#include "app/commands/terminal.h"
#include "planner/core/operating_system.h"
#include "planner/core/text_file.h"
#include "planner/core/threads.h"
#include "planner/core/version.h"
#include "planner/mission/key_suggestion.h"

namespace sunward {
namespace {

const JobControl kProcessControl(print_progress);
volatile std::sig_atomic_t stopping_signal = 0;

// A second Ctrl-C ends the process at once.
void stop_on_signal(int number) {
  stopping_signal = number;
  kProcessControl.cancel();
  std::signal(number, SIG_DFL);
}

Invocation invocation_with(Invocation::Values values) {
  Invocation invocation(std::move(values), kProcessControl);
  set_thread_count(invocation.whole_number("--threads", 1, 4096));
  return invocation;
}

int run_named(Command command, const std::vector<std::string>& arguments) {
  command.options.push_back({"--json", "", "Print the result as JSON"});
  std::optional<Invocation::Values> values = read_arguments(command, arguments);
  if (!values) return 0;
  const Invocation invocation = invocation_with(std::move(*values));
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, stop_on_signal);
  try {
    return int(command.run(invocation));
  } catch (const InputError& error) {
    std::vector<Problem> problems = problems_with_remedies(error);
    for (Problem& problem : problems) {
      // The engine knows the key, but not always which mission it came from.
      if (problem.file.empty() && !problem.key.empty() && !problem.key.starts_with('-')) {
        problem.file = invocation.text("MISSION");
      }
    }
    throw InputError(problems);
  }
}

void refuse_misplaced_command(const std::vector<Command>& commands,
                              const std::vector<std::string>& arguments) {
  for (const std::string& argument : arguments) {
    std::error_code ignored;
    if (argument.starts_with('-') || std::filesystem::exists(argument, ignored)) continue;
    for (const Command& command : commands) {
      if (!is_misspelling(argument, command.name)) continue;
      throw InputError("", "",
                       fmt::format("{} is no file. A command comes first: sunward {} ...",
                                   in_quotes(argument), command.name));
    }
  }
}

bool has_display() {
  return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                             [](const char* name) { return !qEnvironmentVariableIsEmpty(name); });
}

int run_without_command(const std::vector<Command>& commands,
                        const std::vector<std::string>& arguments,
                        const WindowOpener& open_window) {
  refuse_misplaced_command(commands, arguments);
  std::string footer = "Commands, which need no display (see sunward COMMAND --help):";
  for (const Command& command : commands) {
    footer += fmt::format("\n  {:<16}{}", command.name, command.summary);
  }
  const Command window{
      .summary =
          "Sunward plans risk-bounded traverses for a solar-powered rover at the lunar "
          "poles.\nWithout a command it opens the window.",
      .options = with_run_options(
          {{"MISSION", "", "The mission to open"}, {"--version", "", "Print the version"}})};
  std::optional<Invocation::Values> values = read_arguments(window, arguments, footer);
  if (!values) return 0;

  const Invocation invocation = invocation_with(std::move(*values));
  if (invocation.has("--version")) {
    print_result(fmt::format("sunward {}\n", program_version()));
    return 0;
  }
  if (!has_display()) {
    throw InputError("", "",
                     "the window needs a display, and there is none. `sunward --help` "
                     "lists the commands, which need none.");
  }
  std::optional<std::filesystem::path> mission;
  if (invocation.has("MISSION")) mission = invocation.text("MISSION");
  return open_window(mission, invocation.run_options());
}

int dispatch(std::vector<std::string> arguments, const WindowOpener& open_window) {
  const std::vector<Command> commands = all_commands();
  if (!arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  for (const Command& command : commands) {
    if (arguments.empty() || arguments.front() != command.name) continue;
    return run_named(command, {arguments.begin() + 1, arguments.end()});
  }
  return run_without_command(commands, arguments, open_window);
}

int failure(ExitStatus status, const std::string& message) {
  print_problems({{.message = message}});
  return int(status);
}

}  // namespace

int run_command_line(int argc, char** argv, const WindowOpener& open_window) {
  survive_file_size_limit();
  try {
    return dispatch({argv + std::min(argc, 1), argv + argc}, open_window);
  } catch (const InputError& error) {
    print_problems(error.problems());
    return int(ExitStatus::bad_input);
  } catch (const std::filesystem::filesystem_error& error) {
    return failure(ExitStatus::bad_input, error.path1().string() + ": " + error.code().message());
  } catch (const LimitError& error) {
    return failure(ExitStatus::limit, error.what());
  } catch (const std::bad_alloc&) {
    return failure(ExitStatus::limit,
                   "the memory ran out. Try a smaller site.bounds_m, a larger site.cell_m or a "
                   "shorter mission.");
  } catch (const Cancelled&) {
    end_progress();
    // Ending by the signal itself lets a shell's loop stop too.
    std::raise(stopping_signal);
    return 128 + stopping_signal;
  } catch (const std::exception& error) {
    return failure(ExitStatus::defect, std::string("this is a defect in Sunward: ") + error.what());
  }
}

}  // namespace sunward

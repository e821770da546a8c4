#include "app/commands/terminal.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <mutex>
#include <system_error>

#include "planner/core/operating_system.h"
#include "planner/core/stopwatch.h"
#include "planner/core/text_file.h"
#include "planner/core/warning_log.h"

namespace sunward {
namespace {

constexpr double kQuietStartS = 0.5;
constexpr double kTerminalIntervalS = 0.1;
constexpr double kLogIntervalS = 5;
constexpr const char* kWipeLine = "\r\033[K";

struct ProgressLine {
  std::mutex mutex;
  const bool is_terminal = is_standard_error_a_terminal();
  Stopwatch stopwatch;
  double next_s = is_terminal ? kQuietStartS : kLogIntervalS;
  bool is_shown = false;
};

ProgressLine& progress_line() {
  static ProgressLine line;
  return line;
}

WarningLog& terminal_warnings() {
  static WarningLog log;
  return log;
}

}  // namespace

void print_result(std::string_view text) {
  end_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) {
    return;
  }
  throw InputError("standard output", "", std::generic_category().message(errno) + '.');
}

void print_problems(const std::vector<Problem>& problems) {
  end_progress();
  for (const Problem& problem : problems) {
    if (problem.severity == Severity::warning && !terminal_warnings().add(problem.text())) continue;
    std::fprintf(stderr, "%s: %s\n", problem.severity == Severity::error ? "error" : "warning",
                 printable(problem.text()).c_str());
  }
}

void print_warning(const std::string& message) {
  print_problems({{.severity = Severity::warning, .message = message}});
}

std::vector<std::string> printed_warnings() {
  return terminal_warnings().all();
}

void print_progress(std::string_view stage, double fraction) {
  ProgressLine& line = progress_line();
  const std::scoped_lock lock(line.mutex);
  const double now_s = line.stopwatch.elapsed_s();
  if (now_s < line.next_s) return;
  line.next_s = now_s + (line.is_terminal ? kTerminalIntervalS : kLogIntervalS);
  line.is_shown = line.is_terminal;
  const std::string text = fmt::format("{}: {:.0f} %", printable(stage), 100 * fraction);
  std::fputs((line.is_terminal ? kWipeLine + text : text + '\n').c_str(), stderr);
}

void end_progress() {
  ProgressLine& line = progress_line();
  const std::scoped_lock lock(line.mutex);
  if (line.is_shown) std::fputs(kWipeLine, stderr);
  line.is_shown = false;
}

}  // namespace sunward

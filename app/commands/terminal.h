#pragma once

#include <string_view>
#include <vector>

#include <string>
#include "planner/core/errors.h"

// Results go to standard output, all else to standard error. Any thread may call these.
namespace sunward {

/// Throws `InputError` if standard output cannot take it.
void print_result(std::string_view text);

/// One line each, after "error: " or "warning: ". No warning is printed twice.
void print_problems(const std::vector<Problem>& problems);
void print_warning(const std::string& message);

/// So far, for the JSON answer and the exports to carry.
std::vector<std::string> printed_warnings();

/// Silent for quick jobs. Then one line that renews itself, or in a log a line now and then.
void print_progress(std::string_view stage, double fraction);

/// Wipes the line of progress.
void end_progress();

}  // namespace sunward

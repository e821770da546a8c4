#pragma once

#include <filesystem>
#include <optional>

#include "planner/core/run_options.h"

namespace sunward {

/// Makes the QApplication and shows the window until it is closed. Returns the exit status.
int run_window(int& argc, char** argv, const std::optional<std::filesystem::path>& mission,
               const RunOptions& options);

}  // namespace sunward

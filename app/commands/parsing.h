#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/commands/command.h"

namespace sunward {

/// What `arguments` give each of the command's options, or nothing once `--help` has been answered
/// with `footer` below it. Throws `InputError`.
std::optional<Invocation::Values> read_arguments(const Command& command,
                                                 const std::vector<std::string>& arguments,
                                                 const std::string& footer = "");

}  // namespace sunward

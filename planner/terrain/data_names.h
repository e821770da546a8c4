#pragma once

#include <string_view>

#include "planner/core/archive_path.h"
#include "planner/core/errors.h"

// Names in a mission that are not files on this machine.
namespace sunward {

/// Terrain that the program generates, such as `synthetic:practice`.
inline bool is_synthetic_name(std::string_view name) {
  return name.starts_with("synthetic:");
}

inline bool is_network_name(std::string_view name) {
  return without_archive_prefix(name).starts_with("/vsi") ||
         name.find("://") != std::string_view::npos;
}

/// Reading the data would reach the network, and `RunOptions::allow_network` is not set.
class NetworkRefusedError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace sunward

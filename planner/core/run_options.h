#pragma once

#include <cstddef>
#include <optional>

namespace sunward {

/// Choices that belong to the user and the machine, never to a mission file.
struct RunOptions {
  /// Read and write the horizon cache on disk.
  bool use_cache = true;
  /// The user agreed that this mission's data may be read over the network.
  bool allow_network = false;
  /// For the whole process. Absent: a share of the machine's memory.
  std::optional<std::size_t> memory_budget_bytes;

  bool operator==(const RunOptions&) const = default;
};

}  // namespace sunward

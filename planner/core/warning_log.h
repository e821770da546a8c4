#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <vector>

#include "planner/core/text_file.h"

namespace sunward {

/// For a cell of a table, or an item of a file's metadata.
inline std::string in_one_line(const std::vector<std::string>& warnings) {
  std::string line;
  for (const std::string& warning : warnings)
    line += (line.empty() ? "" : " | ") + printable(warning);
  return line;
}

/// Each warning once, in order. Any thread may use it.
class WarningLog {
 public:
  /// False if it was there already.
  bool add(const std::string& warning) {
    const std::scoped_lock lock(mutex_);
    if (std::ranges::count(warnings_, warning) > 0) return false;
    warnings_.push_back(warning);
    return true;
  }

  std::vector<std::string> all() const {
    const std::scoped_lock lock(mutex_);
    return warnings_;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> warnings_;
};

}  // namespace sunward

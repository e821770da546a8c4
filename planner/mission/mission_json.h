#pragma once

#include <string>
#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/json_text.h"
#include "planner/mission/mission.h"

namespace sunward {

struct MissionReading {
  Mission mission;
  /// Keys that are missing or of the wrong kind. Values and unknown keys are not judged.
  std::vector<Problem> problems;
  std::vector<std::string> unread_keys;  ///< Their members hold defaults, not the user's values.
};

/// A key in `set_keys` must be a known one. Throws `InputError` for another format or version.
MissionReading mission_from_json(const Json& root, const std::vector<std::string>& set_keys);

Json mission_to_json(const Mission& mission);

/// Whether `key` is `parent` or lies within it.
bool is_within_key(const std::string& key, const std::string& parent);

}  // namespace sunward

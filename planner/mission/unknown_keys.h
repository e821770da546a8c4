#pragma once

#include <vector>

#include "planner/mission/doubts.h"

// The keys of a mission that Sunward does not know. One that begins with `_` is nobody's concern.
namespace sunward {

/// Those that resemble a real key, or stand in a part that describes the rover or its world. The
/// same key in several entries of a list is one doubt.
std::vector<Doubt> doubtful_keys(const Mission& mission);

/// A warning for each of the others, which are the user's own.
std::vector<Problem> own_key_warnings(const Mission& mission);

}  // namespace sunward

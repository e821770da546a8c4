#pragma once

#include <functional>
#include <string>
#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/mission.h"

// What a mission's author may have meant otherwise than it was read. Such a mission opens, can be
// edited and saves whole, but nothing is computed from it.
namespace sunward {

/// One way to settle a doubt. `apply` may throw `InputError`.
struct DoubtRemedy {
  std::string label;
  std::function<Mission(Mission)> apply;
};

struct Doubt {
  Problem problem;
  std::vector<DoubtRemedy> remedies;
};

std::vector<Doubt> doubts_about(const Mission& mission);
/// Their problems, each an error.
std::vector<Problem> doubt_problems(const Mission& mission);
/// Throws them as an `InputError`.
void require_no_doubt(const Mission& mission);

}  // namespace sunward

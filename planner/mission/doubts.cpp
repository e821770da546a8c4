#include "planner/mission/doubts.h"

#include <optional>
#include <utility>

#include "planner/mission/numeric_times.h"
#include "planner/mission/unknown_keys.h"

namespace sunward {

std::vector<Doubt> doubts_about(const Mission& mission) {
  std::vector<Doubt> doubts = doubtful_keys(mission);
  if (std::optional<Doubt> epoch = doubtful_epoch(mission)) doubts.push_back(std::move(*epoch));
  for (Doubt& doubt : doubts) doubt.problem.file = mission.file.string();
  return doubts;
}

std::vector<Problem> doubt_problems(const Mission& mission) {
  std::vector<Problem> problems;
  for (Doubt& doubt : doubts_about(mission)) problems.push_back(std::move(doubt.problem));
  return problems;
}

void require_no_doubt(const Mission& mission) {
  std::vector<Problem> problems = doubt_problems(mission);
  if (!problems.empty()) throw InputError(std::move(problems));
}

}  // namespace sunward

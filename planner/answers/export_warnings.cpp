#include "planner/answers/export_warnings.h"

#include <algorithm>
#include <iterator>

#include "planner/answers/verdict.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"

namespace sunward {

std::vector<Problem> standing_warnings(const Mission& mission, const Site& site) {
  std::vector<Problem> problems;
  try {
    problems = parse_mission(mission_text(mission), mission.file).warnings;
  } catch (const InputError& error) {
    problems = error.problems();
  }
  problems.insert(problems.end(), site.warnings.begin(), site.warnings.end());
  const std::vector<Problem> placement = placement_problems(mission, site);
  problems.insert(problems.end(), placement.begin(), placement.end());
  return problems;
}

std::vector<std::string> export_warnings(const Mission& mission, const Site& site,
                                         const Plan* plan) {
  std::vector<std::string> warnings;
  for (const Problem& problem : standing_warnings(mission, site)) {
    warnings.push_back(problem.text());
  }
  if (plan) std::ranges::copy(plan_warnings(*plan, mission), std::back_inserter(warnings));
  return warnings;
}

}  // namespace sunward

#include "planner/answers/subject.h"

#include <utility>

#include "planner/answers/havens_answer.h"
#include "planner/mission/doubts.h"
#include "planner/model/placement.h"

namespace sunward {

Site Subject::site(const JobControl& control) {
  return inspected(pipeline.site(mission, control));
}

Site Subject::ground(const JobControl& control) {
  require_no_doubt(mission);
  return inspected(load_ground(mission, pipeline.options(), control));
}

Site Subject::inspected(Site loaded) {
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(awaits_site_, false)) return loaded;
  warn(loaded.warnings);
  std::vector<Problem> placement = placement_problems(mission, loaded);
  if (refuses_misplaced && has_error(placement)) throw InputError(std::move(placement));
  warn(placement);
  return loaded;
}

void Subject::gather_warnings(const std::vector<Problem>& of_mission,
                              std::function<void(const std::string&)> on_warning) {
  on_warning_ = std::move(on_warning);
  awaits_site_ = awaits_havens_ = true;
  warn(of_mission);
}

void Subject::turn_to(Mission other, std::shared_ptr<const KeptPlan> kept) {
  mission = std::move(other);
  pipeline.adopt(std::move(kept));
  policies_.clear();
}

void Subject::warn(const std::string& warning) {
  if (warnings_.add(warning) && on_warning_) on_warning_(warning);
}

void Subject::warn(const std::vector<Problem>& problems) {
  for (const Problem& problem : problems) warn(problem.text());
}

std::vector<std::string> Subject::warnings_with(const std::vector<std::string>& more) {
  for (const std::string& warning : more) warn(warning);
  return warnings();
}

Site Subject::site_to_plan_on(const JobControl& control) {
  pipeline.require_room_to_plan(mission);
  Site loaded = site(control);
  if (awaits_havens_.exchange(false)) warn(haven_warnings(*this, control));
  return loaded;
}

std::shared_ptr<const Policy> Subject::policy(PolicyKind kind, const JobControl& control) {
  if (const std::scoped_lock lock(mutex_); policies_.contains(kind)) return policies_[kind];
  site_to_plan_on(control);
  auto made = pipeline.policy(mission, kind, control);
  const std::scoped_lock lock(mutex_);
  return policies_[kind] = std::move(made);
}

}  // namespace sunward

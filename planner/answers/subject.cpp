#include "planner/answers/subject.h"

#include <utility>

namespace sunward {

Site Subject::site(const JobControl& control) {
  Site loaded = pipeline.site(mission, control);
  const std::scoped_lock lock(mutex_);
  if (const auto inspect = std::exchange(on_site, nullptr)) inspect(loaded);
  return loaded;
}

Site Subject::site_to_plan_on(const JobControl& control) {
  pipeline.require_room_to_plan(mission);
  return site(control);
}

std::shared_ptr<const Policy> Subject::policy(PolicyKind kind, const JobControl& control) {
  if (const std::scoped_lock lock(mutex_); policies_.contains(kind)) return policies_[kind];
  site_to_plan_on(control);
  auto made = pipeline.policy(mission, kind, control);
  const std::scoped_lock lock(mutex_);
  return policies_[kind] = std::move(made);
}

}  // namespace sunward

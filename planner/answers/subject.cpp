#include "planner/answers/subject.h"

#include <utility>

namespace sunward {

Site Subject::site(const JobControl& control) {
  Site loaded = pipeline.site(mission, control);
  const std::scoped_lock lock(mutex_);
  if (const auto inspect = std::exchange(on_site, nullptr)) inspect(loaded);
  return loaded;
}

std::shared_ptr<const Policy> Subject::policy(PolicyKind kind, const JobControl& control) {
  if (const std::scoped_lock lock(mutex_); policies_.contains(kind)) return policies_[kind];
  site(control);
  auto made = pipeline.policy(mission, kind, control);
  const std::scoped_lock lock(mutex_);
  return policies_[kind] = std::move(made);
}

}  // namespace sunward

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "planner/pipeline.h"

namespace sunward {

/// The mission that questions are asked about, with what earlier answers have computed for it.
/// Any thread may use it.
class Subject {
 public:
  /// It works on its own copy of the pipeline.
  Subject(Mission asked_about, const Pipeline& stages)
      : mission(std::move(asked_about)), pipeline(stages) {}

  Site site(const JobControl& control);
  /// The same, but a plan that would not fit in memory is refused first.
  Site site_to_plan_on(const JobControl& control);
  /// Made once for each kind.
  std::shared_ptr<const Policy> policy(PolicyKind kind, const JobControl& control);

  const Mission mission;
  Pipeline pipeline;
  /// Sees the site when a question first needs it, before any longer work. It may throw.
  std::function<void(const Site&)> on_site;
  /// Is told at once what cannot wait for the answer.
  std::function<void(const std::string&)> on_remark;

 private:
  std::mutex mutex_;
  std::map<PolicyKind, std::shared_ptr<const Policy>> policies_;
};

/// Gets the answer so far, on the asking thread, whenever it has grown.
template <typename Found>
using OnPartial = std::function<void(const Found&)>;

}  // namespace sunward

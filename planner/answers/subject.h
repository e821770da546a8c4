#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "planner/core/warning_log.h"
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
  /// The same without light, for a question about the ground alone.
  Site ground(const JobControl& control);
  /// The site, but a plan that would not fit in memory is refused first. While gathering, it
  /// also warns of havens that would not last a lunar day.
  Site site_to_plan_on(const JobControl& control);
  /// Made once for each kind.
  std::shared_ptr<const Policy> policy(PolicyKind kind, const JobControl& control);

  /// For a front end that hands on answers with all their warnings. It begins with those of the
  /// mission's file. Those of the site and of the places on it follow when a question first needs
  /// the site, before any longer work. `on_warning` is told each at once.
  void gather_warnings(const std::vector<Problem>& of_mission,
                       std::function<void(const std::string&)> on_warning = {});
  void warn(const std::string& warning);
  void warn(const std::vector<Problem>& problems);
  std::vector<std::string> warnings() const { return warnings_.all(); }
  /// The same, after adding those of an answer.
  std::vector<std::string> warnings_with(const std::vector<std::string>& more);

  /// Makes it another mission, or a kept plan with its own. No other thread may be using it.
  void turn_to(Mission other, std::shared_ptr<const KeptPlan> kept = nullptr);

  Mission mission;
  Pipeline pipeline;
  /// While gathering: whether a start, waypoint or haven that is out of place throws `InputError`
  /// for every question, or only for those that need it.
  bool refuses_misplaced = true;

 private:
  Site inspected(Site loaded);

  WarningLog warnings_;
  std::function<void(const std::string&)> on_warning_;
  bool awaits_site_ = false;
  std::atomic<bool> awaits_havens_ = false;
  std::mutex mutex_;
  std::map<PolicyKind, std::shared_ptr<const Policy>> policies_;
};

/// Gets the answer so far, on the asking thread, whenever it has grown.
template <typename Found>
using OnPartial = std::function<void(const Found&)>;

}  // namespace sunward

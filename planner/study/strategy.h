#pragma once

#include <memory>
#include <span>
#include <vector>

#include "planner/solve/traverse.h"
#include "planner/study/playbook.h"

namespace sunward {

/// One way to go on after a first fault: by a playbook, or without one by retreating.
struct Course {
  Expectation expectation;
  std::shared_ptr<const Playbook> book;
  std::size_t root = 0;
};

/// The first fault of a mission, and all that is known to do about it.
struct FirstFault {
  int step = 0;  ///< The halt begins in the state of this step.
  int halt = 0;
  Arrival after;
  std::vector<Course> courses;
  std::size_t chosen = 0;

  const Course& course() const { return courses[chosen]; }
};

/// A whole policy: a traverse to follow until the first fault, and a course for each such fault.
/// Courses may come from different prices of loss, which lets the risk come up to the bound where
/// no single price would.
class Strategy {
 public:
  /// At first every course is a retreat.
  Strategy(Traverse traverse, const RecoveryTable& table, const Itinerary& itinerary);

  const Traverse& traverse() const { return traverse_; }
  const std::vector<FirstFault>& first_faults() const { return faults_; }
  const FirstFault& first_fault(int step, int halt) const;

  /// Adds a course to each first fault. They are the book's roots from `first_root` on.
  void add_courses(const std::shared_ptr<const Playbook>& book, std::size_t first_root);
  /// With the courses that were added last.
  Expectation by_latest_courses() const;
  /// The most of value − `price` × risk that any choice of courses has.
  double most_net_value(double price) const;

  /// Chooses the courses with the most value within the bound, or else the safest. It takes no risk
  /// that earns less than `least_price`.
  void choose_courses(double bound, double least_price);
  const Expectation& expectation() const { return expectation_; }
  std::vector<double> waypoint_chances() const;
  void forget_other_courses();

 private:
  Expectation summed(const auto& course_of) const;

  Traverse traverse_;
  std::vector<FirstFault> faults_;  ///< By step, then by halt.
  Expectation unharmed_;            ///< The part that comes before any halt.
  std::vector<double> unharmed_chances_;
  Expectation expectation_;
};

/// What the rule does from `start` while nothing breaks, with its risks by `table`. Not survived if
/// that loses the rover.
Traverse unharmed_traverse(const RewardTable& rule, const RecoveryTable& table,
                           const RoverState& start);

}  // namespace sunward

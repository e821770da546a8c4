#pragma once

#include <algorithm>
#include <cstdint>

#include "planner/trials/policy.h"

namespace sunward {

/// What really happens in a trial.
struct Truth {
  std::shared_ptr<const World> world;
  Itinerary itinerary;
  RoverState start;
};

/// The world that the policy was made for: the worst case of any margins and height error.
Truth planned_truth(const PolicyInputs& inputs);

/// The worlds in which a run of trials flies: the mission as stated, under any stress, on each of
/// its terrains. Trial number n has terrain n modulo `count()`.
class Truths {
 public:
  /// Throws `InputError` for a stress that makes no sense. `inputs` must outlive this.
  Truths(const PolicyInputs& inputs, const TrialOptions& options, const JobControl& control);

  int count() const { return count_; }
  /// Those of a height error that the trials fly on; 0 if they fly on none.
  int drawn_count() const {
    return draws_ ? int(std::min<std::int64_t>(count_, options_.count)) : 0;
  }
  const std::vector<Problem>& warnings() const { return warnings_; }
  /// Takes as long as it takes to compute the terrain's light.
  Truth on_terrain(int index, const JobControl& control) const;

 private:
  SiteVariant ground_of(int index, const JobControl& control) const;

  const PolicyInputs& inputs_;
  TrialOptions options_;
  Mission mission_;  ///< Without margins, and under the stress.
  std::shared_ptr<const TerrainDraws> draws_;
  SiteVariant true_ground_;
  int count_ = 1;
  std::vector<Problem> warnings_;
};

}  // namespace sunward

#pragma once

#include <memory>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/model/world.h"
#include "planner/policy/footprint.h"

namespace sunward {

/// All that the recommended plan depends on.
struct PlanProblem {
  std::shared_ptr<const World> world;
  Itinerary itinerary;
  RoverState start;
  PlannerSettings settings;
  RunOptions options;
  std::vector<Action> locked;  ///< The plan begins with these.
  /// The share of the science that a metre in each cell costs. Empty if it costs none.
  Layer<float> avoided;

  /// The stage in which the rover only seeks a haven.
  int last_stage() const { return int(itinerary.size()); }
};

/// What driving times and windows alone say of a mission.
class Reach {
 public:
  enum class From { start, start_by_long_detours, anywhere };

  Reach(PlanProblem problem, From from, const JobControl& control);

  const PlanProblem& problem() const { return problem_; }
  const World& world() const { return *problem_.world; }
  /// Of this stage's waypoint and all later ones.
  double value_left(int stage) const { return values_left_[stage]; }
  /// No policy within the bound does that waypoint with a greater chance.
  double most_chance(int waypoint) const { return most_chances_[waypoint]; }
  /// Nor does any expect more of the science that is left.
  double value_upper_bound() const { return value_upper_bound_; }

  /// Short science in one place forms a *run*, during which the rover stays there. Only the stage
  /// that begins a run has a band of its own.
  int run_of(int stage) const { return runs_[stage]; }
  int run_count() const { return run_count_; }

  /// Where and when the rover can be in each stage, and still do its science.
  const Band& band() const { return band_; }
  /// Whether `start_by_long_detours` would give a wider one.
  bool lacks_long_detours() const { return lacks_long_detours_; }
  /// The cells of the quickest routes from each waypoint to the next, and from the last to a haven.
  const std::vector<std::vector<CellIndex>>& direct_routes() const { return direct_routes_; }
  double tour_s() const { return tour_s_; }

  /// Adds the stages through which a rover skips from that one to its present one.
  void add_skips(int stage_before, const RoverState& state, double chance,
                 Footprint& visited) const;
  struct Surroundings {
    double least_chance;  ///< Places to which fewer missions come are left out.
    int cells;
    double margin_s;
  };
  /// What lies around the places and times that were visited, and around the direct routes.
  Band band_around(const Footprint& visited, const Surroundings& around) const;

 private:
  /// A quickest route that a rover may take in some stage.
  struct Way {
    int stage;
    int leaves_from;  ///< The stage at whose times it begins.
    std::vector<CellIndex> cells;
    double driving_s;
  };

  void find_runs();
  void walk_forward(From from, const JobControl& control);
  void add_stage(int stage, From from, const Layer<UnixTime>& arrivals,
                 const Layer<double>* from_last_s);
  const Way& add_way(int stage, int leaves_from, CellIndex origin, const Layer<double>& left_s);

  PlanProblem problem_;
  std::vector<double> values_left_;
  std::vector<double> most_chances_;
  std::vector<int> runs_;
  int run_count_ = 0;
  double value_upper_bound_ = 0;
  Band band_;
  bool lacks_long_detours_ = false;
  std::vector<Way> ways_;
  std::vector<std::vector<CellIndex>> direct_routes_;
  double tour_s_ = 0;
};

}  // namespace sunward

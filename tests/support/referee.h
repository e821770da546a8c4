#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/site/site.h"

namespace sunward::test {

/// The rules of the model, written a second time from the manual. It shares no code with
/// planner/model, and prefers plainness to speed.
class Referee {
 public:
  Referee(Mission mission, Site site);

  /// No state: the rover is lost.
  using Result = std::optional<RoverState>;
  struct Outcome {
    double probability;
    Result state;
  };

  const Mission& mission() const { return mission_; }
  CellIndex cell_of(const Position& position) const;
  RoverState start() const;

  /// By the ground alone.
  std::vector<CellIndex> ways_from(CellIndex cell) const;
  std::vector<CellIndex> drives_from(const RoverState& state) const;
  /// The nominal outcome comes first.
  std::vector<Outcome> drive(const RoverState& state, CellIndex to) const;
  Result wait(const RoverState& state, double seconds) const;
  /// Asleep for so long, and then awake again.
  Result sleep(const RoverState& state, double seconds) const;
  /// The state, and those in which optional waypoints are skipped.
  std::vector<RoverState> with_skips(RoverState state) const;
  bool may_do_science(const RoverState& state) const;
  Result science(const RoverState& state) const;
  bool is_safe(const RoverState& state) const;

  /// The first rule that the plan breaks, or nothing. `recovery_risk` values the fault leaves.
  std::string objection_to(const Plan& plan,
                           const std::function<double(const RoverState&)>& recovery_risk) const;

  struct DriveFacts {
    double length_m;
    double heading_deg;
    double load_w;
    double first_s;
    double second_s;
  };
  DriveFacts facts_of(CellIndex from, CellIndex to) const;
  /// In the state's cell. Without a heading the rover is parked.
  Result spend(Result state, double seconds, double load_w,
               std::optional<double> heading_deg = {}) const;
  /// The heading that suits the panels best now, on level ground.
  double best_heading_deg(UnixTime time) const;
  /// How long a halt takes whose clock must run for `seconds`.
  double halted_s(const RoverState& state, const FaultKind& fault, double seconds) const;
  /// The chance that no fatal fault by time comes in so long.
  double survival(double seconds) const;
  bool has_link(CellIndex cell, UnixTime from, UnixTime to) const;
  double fault_rate(std::size_t kind, CellIndex cell) const;
  /// From now on the panels see the Sun where it stands every five minutes, and not at the worse
  /// end of each step of light.
  void follow_the_sun() { follows_sun_ = true; }

 private:
  bool is_at(const Waypoint& waypoint, CellIndex cell) const;
  bool is_open(int column, int row) const;
  double solar_w(CellIndex cell, int sample, UnixTime time,
                 std::optional<double> heading_deg) const;
  double on_fixed_panels(CellIndex cell, const std::array<SkyDirection, 2>& suns,
                         std::optional<double> heading_deg) const;
  std::vector<Gap> gaps_in(CellIndex cell) const;
  bool is_in(const Haven& haven, CellIndex cell) const;
  bool breaks_blackout_rule(CellIndex cell, int sample) const;
  bool tilts_too_far(CellIndex from, CellIndex to) const;
  std::vector<double> heights_along(CellIndex from, CellIndex to) const;
  double steepest_between(CellIndex from, CellIndex to) const;
  Result wake(const Result& state) const;
  Result in_time(Result state) const;
  std::string objection_to_step(
      const PlanStep& step, const PlanStep& next,
      const std::function<double(const RoverState&)>& recovery_risk) const;

  Mission mission_;
  Site site_;
  GridGeometry grid_;
  double best_faces_ = 0;
  double best_bearing_deg_ = 0;
  bool follows_sun_ = false;
};

}  // namespace sunward::test

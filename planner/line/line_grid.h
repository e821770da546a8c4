#pragma once

#include <span>
#include <utility>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/tuning.h"
#include "planner/plan/line.h"

namespace sunward {

/// The times and charges of the tables along a line.
struct LineAxes {
  /// With about so many slots.
  LineAxes(const World& world, UnixTime first_time, double slots);

  UnixTime origin;
  double step_s;
  int slot_count;
  int level_count;
  double reserve_wh;
  double step_wh;
};

/// An action, with a wait until the next time of the post to which it leads.
struct Hop {
  Stretch stretch{kInfinity};
  int slot = 0;

  Hop then(const Hop& next) const { return {stretch.then(next.stretch), next.slot}; }
};

/// A waypoint on a line, with the positions between which its science may be done.
struct Stop {
  int waypoint = 0;
  int first = 0;
  int last = 0;
};

/// A position at which the rover may choose what to do, with so many stops passed. Each list of
/// hops has one for every slot.
struct Post {
  int position = 0;
  int stop = 0;
  double phase_s =
      0;  ///< Its times are this much after the axes', which suits a rover that is on time.
  int first_slot = 0;
  int onward = -1;  ///< The post to which it may drive.
  int past_stop =
      -1;  ///< The post here after the next stop, if the rover may do or skip that here.
  bool may_skip = false;
  double p_fatal = 0;                  ///< On the way onward.
  std::vector<double> expected_halts;  ///< The same, of each of the grid's `halts`.
  std::vector<Hop> drives, sciences, skips, waits, sleeps, wakes;
  std::vector<std::vector<Hop>> halts;
  /// The charge of each row's first level. They shift with a rest, so that a long one blurs
  /// nothing.
  std::vector<float> awake_origins_wh, asleep_origins_wh;
};

/// What the tables along a line share, whatever their price. They only advise, so they round
/// freely.
class LineGrid {
 public:
  struct Wishes {
    int post_count = 2;
    std::vector<int> positions;  ///< That get a post in any case.
    int first_slot = 0;          ///< No rover sets out sooner.
    /// By position and stops passed, ascending: when a rover on time leaves. May be empty.
    std::vector<std::pair<std::pair<int, int>, UnixTime>> departures;
  };
  /// The science of a line that states its times or actions is done only at its marks. `world`
  /// may have joined steps of light, and like the itinerary must outlive this.
  LineGrid(const World& world, Line line, const Itinerary& itinerary, const LineAxes& axes,
           const Wishes& wishes, const JobControl& control);

  const World& world() const { return world_; }
  const Line& line() const { return line_; }
  const Itinerary& itinerary() const { return itinerary_; }
  const LineAxes& axes() const { return axes_; }
  const std::vector<Stop>& stops() const { return stops_; }
  /// A few of a family stand for all. Each has its share of the strikes.
  const std::vector<Effect>& halts() const { return halts_; }
  const Science& science_of(int stop) const { return itinerary_[stops_[stop].waypoint]; }
  /// Each comes after all that lead to it.
  const std::vector<Post>& posts() const { return posts_; }
  /// −1 if there is none.
  int post_at(int position, int stop) const;

  UnixTime time_of(const Post& post, int slot) const {
    return axes_.origin + post.phase_s + slot * axes_.step_s;
  }
  /// The first slot that is not before `time`; `slot_count` if there is none.
  int slot_from(const Post& post, UnixTime time) const;
  Hop drive_from(const Post& post, UnixTime time) const;
  Hop science_from(const Post& post, UnixTime time) const;

 private:
  void choose_halts();
  void find_stops();
  std::vector<int> choose_positions(const Wishes& wishes) const;
  void add_posts(const std::vector<int>& positions, const Wishes& wishes);
  void add_hops(Post& post) const;
  void add_rests(Post& post) const;
  Hop hop_to(const Post& post, Leg leg) const;

  const World& world_;
  Line line_;
  const Itinerary& itinerary_;
  LineAxes axes_;
  std::vector<Effect> halts_;
  std::vector<int> stand_ins_;  ///< For each of the world's halts, its index in `halts_`.
  std::vector<Stop> stops_;
  std::vector<Post> posts_;
};

}  // namespace sunward

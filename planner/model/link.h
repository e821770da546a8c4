#pragma once

#include <span>
#include <vector>

#include "planner/model/power_timeline.h"

namespace sunward {

/// A time without the link to Earth, from `from` up to `to`.
struct Gap {
  UnixTime from = kInfinity;
  UnixTime to = kInfinity;
};

/// When each cell lacks the link to Earth: Earth is hidden, or the ground stations have an outage.
class Link {
 public:
  /// Without the site's view of Earth, only outages count.
  Link(const Mission& mission, const Site& site, const PowerTimeline& timeline);

  /// Of the gaps in any of these cells that end after `time`, the one that begins first. It begins
  /// at infinity if there is none.
  Gap next_gap(std::span<const CellIndex> cells, UnixTime time) const;
  /// The last time, up to `time`, at which a gap in any of these cells ended.
  UnixTime last_return(std::span<const CellIndex> cells, UnixTime time) const;
  /// The first time from `time` on after which all these cells have the link for `duration_s`.
  UnixTime next_clear_time(std::span<const CellIndex> cells, UnixTime time,
                           double duration_s) const;

  bool holds(CellIndex cell, UnixTime from, UnixTime to) const {
    return next_gap({&cell, 1}, from).from >= to;
  }

 private:
  /// Each list is in order, and its gaps do not overlap.
  void for_each_list(std::span<const CellIndex> cells, const auto& visit) const;

  std::vector<Gap> outages_;
  Layer<std::vector<Gap>> hidden_;
};

}  // namespace sunward

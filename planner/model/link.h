#pragma once

#include <memory>
#include <optional>
#include <span>

#include "planner/site/site.h"

namespace sunward {

/// With their repeats, from the start until `end_time`.
Gaps outages_of(const Mission& mission);

/// When each cell lacks the link: it has no way to Earth, or nobody listens there.
class Link {
 public:
  /// Without a view of Earth, only outages count.
  Link(const Mission& mission, std::shared_ptr<const EarthView> view);

  /// Of the gaps in any of these cells that end after `time`, the one that begins first. It begins
  /// at infinity if there is none.
  Gap next_gap(std::span<const CellIndex> cells, UnixTime time) const;
  /// The last time, up to `time`, at which a gap in any of these cells ended.
  UnixTime last_return(std::span<const CellIndex> cells, UnixTime time) const;
  /// The first time from `time` on after which all these cells have the link for `duration_s`.
  UnixTime next_clear_time(std::span<const CellIndex> cells, UnixTime time,
                           double duration_s) const;
  /// When a cell has had the link for so long in all since `time`; infinity if never.
  UnixTime time_after_link(CellIndex cell, UnixTime time, double linked_s) const;

  bool holds(CellIndex cell, UnixTime from, UnixTime to) const {
    return next_gap({&cell, 1}, from).from >= to;
  }
  Gaps gaps_in(CellIndex cell) const;
  /// Of the time between the two.
  double share_up(CellIndex cell, UnixTime from, UnixTime to) const;

 private:
  void for_each_list(std::span<const CellIndex> cells, const auto& visit) const;

  Gaps outages_;
  std::shared_ptr<const EarthView> view_;
};

/// Whole in each cell and sample of light that `link.haven_in_blackouts_s` forbids, and otherwise
/// 0. Nothing without that rule.
std::optional<PackedMaps> forbidden_by_blackouts(const Mission& mission, const Site& site,
                                                 const Link& link);

}  // namespace sunward

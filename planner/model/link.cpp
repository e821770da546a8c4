#include "planner/model/link.h"

#include "planner/core/parallel.h"
#include "planner/model/battery.h"
#include "planner/model/placement.h"

namespace sunward {

Gaps outages_of(const Mission& mission) {
  Gaps all;
  for (const Outage& outage :
       mission.link ? std::span(mission.link->outages) : std::span<Outage>()) {
    if (!outage.every_s) {
      all.push_back({outage.from, outage.to});
      continue;
    }
    const double every_s = *outage.every_s;
    for (auto turn = std::int64_t(std::max(0.0, (mission.start.time - outage.to) / every_s));
         outage.from + double(turn) * every_s <= mission.end_time; ++turn)
      all.push_back({outage.from + double(turn) * every_s, outage.to + double(turn) * every_s});
  }
  std::ranges::sort(all, {}, &Gap::from);
  return in_either(all, {});
}

Link::Link(const Mission& mission, std::shared_ptr<const EarthView> view)
    : outages_(outages_of(mission)), view_(std::move(view)) {}

void Link::for_each_list(std::span<const CellIndex> cells, const auto& visit) const {
  visit(outages_);
  if (!view_) return;
  for (const CellIndex cell : cells) visit(view_->gaps[cell]);
}

Gap Link::next_gap(std::span<const CellIndex> cells, UnixTime time) const {
  Gap first;
  for_each_list(cells, [&](std::span<const Gap> gaps) {
    const auto gap = first_ending_after(gaps, time);
    if (gap != gaps.end() && gap->from < first.from) first = *gap;
  });
  return first;
}

UnixTime Link::last_return(std::span<const CellIndex> cells, UnixTime time) const {
  UnixTime last = -kInfinity;
  for_each_list(cells, [&](std::span<const Gap> gaps) {
    const auto gap = first_ending_after(gaps, time);
    if (gap != gaps.begin()) last = std::max(last, (gap - 1)->to);
  });
  return last;
}

UnixTime Link::next_clear_time(std::span<const CellIndex> cells, UnixTime time,
                               double duration_s) const {
  for (Gap gap; time < kInfinity && (gap = next_gap(cells, time)).from < time + duration_s;) {
    time = gap.to;
  }
  return time;
}

UnixTime Link::time_after_link(CellIndex cell, UnixTime time, double linked_s) const {
  for (Gap gap; time < HUGE_VAL && (gap = next_gap({&cell, 1}, time)).from < time + linked_s;) {
    linked_s -= std::max(0.0, gap.from - time);
    time = gap.to;
  }
  return time + linked_s;
}

Gaps Link::gaps_in(CellIndex cell) const {
  return view_ ? in_either(outages_, view_->gaps[cell]) : outages_;
}

double Link::share_up(CellIndex cell, UnixTime from, UnixTime to) const {
  double down_s = 0;
  for (const Gap& gap : in_both(gaps_in(cell), Gaps{{from, to}})) down_s += gap.to - gap.from;
  return 1 - down_s / (to - from);
}

std::optional<PackedMaps> forbidden_by_blackouts(const Mission& mission, const Site& site,
                                                 const Link& link) {
  if (!mission.link || !mission.link->haven_in_blackouts_s) return std::nullopt;
  const Light& light = *site.light;
  Layer<Gaps> blackouts(light.cell_count);
  parallel_for(0, light.cell_count, [&](CellIndex cell) {
    blackouts[cell] = link.gaps_in(cell);
    std::erase_if(blackouts[cell], [&](const Gap& gap) {
      return gap.to - gap.from <= *mission.link->haven_in_blackouts_s;
    });
  });
  for (const Haven& haven : mission.havens) {
    for (const CellIndex cell : haven_cells(haven, site)) blackouts[cell].clear();
  }
  PackedMaps forbidden(light.cell_count, light.sample_count());
  parallel_for(0, forbidden.block_count(), [&](int block) {
    const int first = block * PackedMaps::kBlockSamples;
    const int last = std::min(first + PackedMaps::kBlockSamples, light.sample_count()) - 1;
    std::vector<std::uint16_t> maps(std::size_t(last - first + 1) * light.cell_count);
    for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
      const std::span<const Gap> gaps = blackouts[cell];
      for (auto gap = first_ending_after(gaps, light.times[first]);
           gap != gaps.end() && gap->from < light.end_of(last); ++gap) {
        for (int sample = first; sample <= last; ++sample) {
          if (gap->from < light.end_of(sample) && light.times[sample] < gap->to)
            maps[std::size_t(sample - first) * light.cell_count + cell] = PackedMaps::kWhole;
        }
      }
    }
    forbidden.set_block(block, maps);
  });
  return forbidden;
}

}  // namespace sunward

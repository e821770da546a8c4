#include "planner/model/link.h"

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// `gap` begins no sooner than the last of `gaps`.
void append_gap(std::vector<Gap>& gaps, const Gap& gap) {
  if (gaps.empty() || gap.from > gaps.back().to) return gaps.push_back(gap);
  gaps.back().to = std::max(gaps.back().to, gap.to);
}

auto first_ending_after(const std::vector<Gap>& gaps, UnixTime time) {
  return std::ranges::upper_bound(gaps, time, {}, &Gap::to);
}

}  // namespace

Link::Link(const Mission& mission, const Site& site, const PowerTimeline& timeline) {
  std::vector<Outage> outages = mission.link.value_or(LinkSpec{}).outages;
  std::ranges::sort(outages, {}, &Outage::from);
  for (const Outage& outage : outages) append_gap(outages_, {outage.from, outage.to});

  if (!site.earth) return;
  hidden_.resize(site.terrain->grid.cell_count());
  parallel_ranges(0, std::ssize(hidden_), [&](std::int64_t first, std::int64_t end) {
    constexpr int kBlock = PackedMaps::kBlockSamples;
    for (int begin = 0; begin < timeline.sample_count(); begin += kBlock) {
      const int stop = std::min(begin + kBlock, timeline.sample_count());
      for (auto cell = CellIndex(first); cell < end; ++cell) {
        site.earth->visible.for_each_zero_run(cell, begin, stop, [&](int from, int to) {
          append_gap(hidden_[cell], {timeline.sample_start(from), timeline.sample_start(to)});
        });
      }
    }
  });
}

void Link::for_each_list(std::span<const CellIndex> cells, const auto& visit) const {
  visit(outages_);
  if (hidden_.empty()) return;
  for (const CellIndex cell : cells) visit(hidden_[cell]);
}

Gap Link::next_gap(std::span<const CellIndex> cells, UnixTime time) const {
  Gap first;
  for_each_list(cells, [&](const std::vector<Gap>& gaps) {
    const auto gap = first_ending_after(gaps, time);
    if (gap != gaps.end() && gap->from < first.from) first = *gap;
  });
  return first;
}

UnixTime Link::last_return(std::span<const CellIndex> cells, UnixTime time) const {
  UnixTime last = -kInfinity;
  for_each_list(cells, [&](const std::vector<Gap>& gaps) {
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

}  // namespace sunward

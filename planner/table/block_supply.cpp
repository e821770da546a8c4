#include "planner/table/block_supply.h"

#include <bit>

namespace sunward {
namespace {

// A power of two that is at least the samples which any time of this length touches.
int samples_within(const PowerTimeline& timeline, double length_s) {
  int most = 1;
  for (int first = 0, last = 0; first + 1 < timeline.sample_count(); ++first) {
    while (timeline.sample_end(last) <= timeline.sample_end(first) + length_s + 1) ++last;
    most = std::max(most, last - first + 1);
  }
  return int(std::bit_ceil(unsigned(most)));
}

double longest_outcome_s(const SweepProblem& problem, const SweepShape& shape) {
  const World& world = *problem.world;
  double halted_s = 0;
  if (problem.graph->has_every_cell()) {
    halted_s = world.drives().longest_halt_s();
  } else if (const Delays& delays = problem.graph->delays(); delays.count() > 0) {
    halted_s = delays.halted_s(delays.count() - 1) +
               (world.drive_needs_earth() ? Delays::kLongestLinkWaitS : 0);
  }
  // A step for the node's lead, one for the wait at the end, and one if the edge is shorter.
  return 3 * problem.axes.time_step_s +
         std::max({shape.longest_edge_s + halted_s, problem.axes.wait_s(), world.wake_s()});
}

}  // namespace

BlockSupply::BlockSupply(const SweepProblem& problem, const SweepShape& shape, int edge_count)
    : panel_(problem.world->power().panel()),
      graph_(*problem.graph),
      part_count_(shape.part_count),
      far_per_edge_(graph_.has_every_cell() ? 1 : 2 + int(panel_.heading_matters())),
      far_size_(samples_within(problem.world->power(), longest_outcome_s(problem, shape))),
      near_size_(
          samples_within(problem.world->power(), shape.longest_edge_s + problem.axes.time_step_s)),
      first_unpacked_(problem.world->power().sample_count()),
      far_(std::size_t(1 + edge_count * far_per_edge_) * far_size_ * kBlockNodes) {
  // Otherwise the two parts are simply the supplies at the two ends.
  if (!graph_.has_every_cell() || panel_.heading_matters()) {
    near_.resize(std::size_t(edge_count) * part_count_ * near_size_ * kBlockNodes);
  }
}

void BlockSupply::go_back_to(int sample, const BlockEdges& edges) {
  first_unpacked_ = std::min(first_unpacked_, sample + far_size_);
  while (first_unpacked_ > sample) unpack(--first_unpacked_, edges);
}

void BlockSupply::unpack(int sample, const BlockEdges& edges) {
  const auto set = [sample](const Series& series, double value) {
    *const_cast<double*>(series.at(sample)) = value;
  };
  const auto parked_w = [&](CellIndex cell) { return panel_.supply(cell, sample).at(1); };
  for (int i = 0; i < edges.node_count(); ++i) {
    set(here(i), parked_w(graph_.cell_of(edges.first_node() + i)));
  }
  if (near_.empty()) {
    edges.for_each(
        [&](int edge, int i, const Route& route) { set(at_end(edge, i), parked_w(route.end())); });
    return;
  }
  std::array<SolarPanel::Supply, Route::kMostDrives + 1> supplies;
  edges.for_each([&](int edge, int i, const Route& route) {
    for (int at = 0; at <= route.drive_count(); ++at) {
      supplies[at] = panel_.supply(route.cells[at], sample);
    }
    const auto supply_at = [&](int at) { return supplies[at]; };
    set(at_end(edge, i), supplies[route.drive_count()].at(1));
    for (int part = 0; part < part_count_; ++part) {
      set(in_part(edge, part, i),
          RoutePart(route, part, part_count_).least_supply_w(panel_, sample, supply_at));
    }
    if (graph_.has_every_cell()) return;
    const LeastSupply least = least_supply(panel_, route, sample, supply_at);
    set(least_parked(edge, i), least.parked_w);
    if (panel_.heading_matters()) set(heading_loss(edge, i), least.heading_loss_w);
  });
}

}  // namespace sunward

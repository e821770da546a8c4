#include "planner/table/block_supply.h"

#include <bit>
#include <utility>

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

double longest_halt_s(const World& world, bool only_of_strikes) {
  double longest_s = 0;
  for (int index = 0; index < std::ssize(world.halts()); ++index) {
    const Halt& halt = world.halts()[index];
    if (only_of_strikes &&
        std::ranges::count(world.faults().strike_effects(), index, &Effect::halt) == 0)
      continue;
    longest_s =
        std::max(longest_s, halt.duration_s + (halt.needs_link ? kLongestHaltWithoutLinkS : 0));
  }
  return longest_s;
}

// A step for the node's lead, one for the wait at the end, and one if the action is shorter.
double with_waits_s(const SweepProblem& problem, double duration_s) {
  return 3 * problem.axes.time_step_s + duration_s;
}

double longest_stay_s(const SweepProblem& problem) {
  const World& world = *problem.world;
  return with_waits_s(problem, std::max({longest_halt_s(world, !problem.graph->has_every_cell()),
                                         problem.axes.wait_s(), world.wake_s()}));
}

double longest_arrival_s(const SweepProblem& problem, const SweepShape& shape) {
  double halted_s = 0;
  if (problem.graph->has_every_cell()) {
    halted_s = longest_halt_s(*problem.world, false);
  } else if (const Delays& delays = problem.graph->delays(); delays.count() > 0) {
    halted_s = delays.halted_s(delays.count() - 1) + delays.longest_link_wait_s();
  }
  return with_waits_s(problem, shape.longest_edge_s + halted_s);
}

}  // namespace

BlockSupply::Rings::Rings(const PowerTimeline& timeline, int count, double reach_s)
    : size(samples_within(timeline, reach_s)),
      first_unpacked(timeline.sample_count()),
      values(std::size_t(count) * size * kBlockNodes) {}

BlockSupply::BlockSupply(const SweepProblem& problem, const SweepShape& shape, int edge_count)
    : panel_(problem.world->power().panel()),
      graph_(*problem.graph),
      part_count_(shape.part_count),
      far_per_edge_(graph_.has_every_cell() ? 1 : 2),
      here_(problem.world->power(), 1,
            std::max(longest_stay_s(problem), with_waits_s(problem, shape.longest_edge_s))),
      far_(problem.world->power(), edge_count * far_per_edge_, longest_arrival_s(problem, shape)),
      // Otherwise the two parts are simply the supplies at the two ends.
      parts_(problem.world->power(),
             !graph_.has_every_cell() || panel_.heading_matters() ? edge_count * part_count_ : 0,
             shape.has_stays_by_edge ? longest_arrival_s(problem, shape)
                                     : shape.longest_edge_s + problem.axes.time_step_s) {}

void BlockSupply::go_back_to(int first_sample, const BlockEdges& edges) {
  const auto set = [](const Series& series, int sample, double value) {
    *const_cast<double*>(series.at(sample)) = value;
  };
  here_.go_back_to(first_sample, [&](int sample) {
    for (int i = 0; i < edges.node_count(); ++i)
      set(here(i), sample,
          panel_.supply_w(graph_.cell_of(edges.first_node() + i), kParked, sample));
  });
  // Returns the least of the parts.
  const auto unpack_parts = [&](int sample, int edge, int i, const Route& route) {
    // Halves on end mostly share their cell and their heading.
    std::pair asked(-1, 0);
    double supply_w = 0;
    const auto supply_at = [&](int at, int heading) {
      const std::pair wanted(at, panel_.heading_matters() ? heading : kParked);
      if (std::exchange(asked, wanted) != wanted)
        supply_w = panel_.supply_w(route.cells[at], wanted.second, sample);
      return supply_w;
    };
    double least_w = kInfinity;
    for (int index = 0; index < part_count_; ++index) {
      const RoutePart part(route, index, part_count_);
      const double part_w = part.least_supply_w(supply_at);
      set(in_part(edge, index, i), sample, part_w);
      if (!part.is_empty()) least_w = std::min(least_w, part_w);
    }
    return least_w;
  };
  parts_.first_unpacked = std::min(parts_.first_unpacked, first_sample + parts_.size);
  const int first_without_parts = parts_.values.empty() ? first_sample : parts_.first_unpacked;
  far_.go_back_to(first_sample, [&](int sample) {
    edges.for_each([&](int edge, int i, const Route& route) {
      set(at_end(edge, i), sample, panel_.supply_w(route.end(), kParked, sample));
      const double least_w = sample < first_without_parts ? unpack_parts(sample, edge, i, route)
                             : graph_.has_every_cell()    ? 0
                                                          : least_supply_w(panel_, route, sample);
      if (!graph_.has_every_cell()) set(least_along(edge, i), sample, least_w);
    });
  });
  parts_.first_unpacked = std::min(parts_.first_unpacked, first_sample);
}

}  // namespace sunward

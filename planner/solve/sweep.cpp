#include "planner/solve/sweep.h"

#include <tbb/enumerable_thread_specific.h>

#include <optional>

#include "planner/core/parallel.h"
#include "planner/solve/sweep_block.h"

namespace sunward {
namespace {

// No edge ends within this many slots of its start, so a block can go back that far in time
// without its neighbours. That saves barriers and keeps its rows in the cache.
int independent_slots(const SweepProblem& problem, const SweepShape& shape) {
  constexpr double kMost = 4;
  const double slots = (shape.shortest_edge_s - kRouteSlackS) / problem.axes.time_step_s;
  return int(std::clamp(std::ceil(slots), 1.0, kMost));
}

// Longer edges read so much light that it pays to find their transitions for many times at once,
// while that light is in the cache.
int slots_ahead(const SweepProblem& problem) {
  constexpr int kSlots = 12;
  return problem.graph->has_every_cell() ? 0 : kSlots;
}

void update_block(const SweepProblem& problem, const SweepShape& shape, Kernel kernel, int slot,
                  std::span<ValueTable> tables, SweepScratch& scratch, BlockMemory& memory) {
  const int ahead = slots_ahead(problem);
  const auto at = [&](int time_slot) {
    BlockActions& actions = ahead == 0 ? scratch.actions : memory.actions_ahead[time_slot % ahead];
    return SweepBlock{problem, shape, tables, scratch, memory, actions, time_slot};
  };
  const int run = std::max(1, ahead);
  if (slot % run == run - 1 || slot == problem.axes.slot_count - 1) {
    for (int earlier = slot; earlier >= slot - slot % run; --earlier) {
      const SweepBlock block = at(earlier);
      memory.edges.follow_link(problem.axes.time_of(earlier), block.actions.is_open);
      (kernel == Kernel::tuned ? find_transitions_tuned : find_transitions_scalar)(block);
    }
  }
  // All tables share the transitions. A waypoint is skipped into the next table at the same time.
  SweepBlock block = at(slot);
  for (block.layer = tables.size(); block.layer-- > 0;) {
    (kernel == Kernel::tuned ? update_block_tuned : update_block_scalar)(block);
  }
}

std::size_t table_count(const SweepProblem& problem) {
  return std::max<std::size_t>(1, problem.quests.size());
}

int block_count(const RouteGraph& graph) {
  return (graph.node_count() + kBlockNodes - 1) / kBlockNodes;
}

}  // namespace

BlockActions::BlockActions(const SweepProblem& problem, const SweepShape& shape, int edge_count)
    : stays(shape.stay_count), is_open(edge_count) {
  Transitions never{};
  never.slot.fill(problem.axes.slot_count);
  arrivals.assign(edge_count, std::vector(1 + shape.late_count, never));
}

SweepScratch::SweepScratch(const SweepProblem& problem, const SweepShape& shape)
    : actions(problem, shape, RouteGraph::kMostEdges),
      option_values(std::size_t(kMostOptions + 2) * shape.row_stride),
      way_out_values(shape.row_stride + ValueTable::kRowSlack),
      block_values(std::size_t(kBlockNodes) * shape.row_stride),
      row_stride_(shape.row_stride) {}

BlockMemory::BlockMemory(const SweepProblem& problem, const SweepShape& shape, NodeIndex first_node)
    : edges(problem, shape, first_node), supply(problem, shape, edges.edge_count()) {
  actions_ahead.assign(slots_ahead(problem), BlockActions(problem, shape, edges.edge_count()));
  if (problem.world->can_sleep()) {
    asleep.assign(table_count(problem),
                  {{}, std::vector<float>(std::size_t(kBlockNodes + 1) * shape.row_stride)});
  }
}

Transition transition_of(Leg leg, const World& world, const TableAxes& axes, double slack_s) {
  const int slot = axes.slot_from(leg.time + slack_s);
  if (slot == axes.slot_count) return {.slot = slot};
  world.append(leg, world.wait_spell(leg.cell, leg.time, axes.time_of(slot)));
  return {axes.ticks_up(leg.stretch.need_wh - axes.reserve_wh),
          axes.ticks_down(leg.stretch.gain_wh),
          axes.ticks_down(leg.stretch.ceiling_wh - axes.reserve_wh), slot};
}

double sweep_working_bytes(const SweepProblem& problem) {
  const SweepShape shape(problem);
  const double edge_bytes =
      sizeof(BlockEdges::Lanes) +
      double(shape.outcome_count() + 4 * shape.part_count) * sizeof(BlockLanes<float>) +
      double(slots_ahead(problem) * (1 + shape.late_count) * sizeof(Transitions));
  const double supply_bytes = kDirections * BlockSupply(problem, shape, 1).bytes();
  return block_count(*problem.graph) *
         (kDirections * edge_bytes + supply_bytes +
          double(table_count(problem) * kBlockNodes * shape.row_stride * sizeof(float)));
}

std::vector<ValueTable> sweep(const SweepProblem& problem, const JobControl& control,
                              Kernel kernel) {
  const SweepShape shape(problem);
  const int slots = problem.axes.slot_count;
  const int blocks = block_count(*problem.graph);
  const int stride = independent_slots(problem, shape);

  std::vector<ValueTable> tables;
  for (std::size_t layer = 0; layer < table_count(problem); ++layer) {
    const float value_left = problem.quests.empty() ? 0 : problem.quests[layer].value_left;
    tables.emplace_back(problem.axes, problem.graph->node_count(), problem.precision,
                        problem.lost_cost + value_left);
  }
  std::vector<std::optional<BlockMemory>> memories(blocks);
  // ThreadSanitizer cannot follow oneTBB's own allocator.
  tbb::enumerable_thread_specific<SweepScratch, std::allocator<SweepScratch>> scratches(
      [&] { return SweepScratch(problem, shape); });
  for (int last = slots - 1; last >= 0; last -= stride) {
    control.report(problem.quests.empty() ? "Recovery table" : "Optimal policy",
                   double(slots - 1 - last) / slots);
    const auto go_back = [&](int block) {
      if (control.is_cancelled()) return;
      std::optional<BlockMemory>& known = memories[block];
      BlockMemory& memory = known ? *known : known.emplace(problem, shape, block * kBlockNodes);
      SweepScratch& scratch = scratches.local();
      for (int slot = last; slot >= 0 && slot > last - stride; --slot) {
        update_block(problem, shape, kernel, slot, tables, scratch, memory);
      }
    };
    if (kernel == Kernel::tuned) {
      parallel_for(0, blocks, go_back);
    } else {
      for (int block = 0; block < blocks; ++block) go_back(block);
    }
  }
  control.throw_if_cancelled();
  return tables;
}

}  // namespace sunward

#include "planner/table/sweep.h"

#include <tbb/enumerable_thread_specific.h>

#include <cmath>
#include <deque>
#include <optional>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"
#include "planner/core/tuning.h"
#include "planner/table/sweep_block.h"

namespace sunward {
namespace {

// No edge ends within this many slots of its start, so a block can go back that far in time
// without its neighbours. That saves barriers and keeps its rows in the cache.
int independent_slots(const SweepProblem& problem, const SweepShape& shape) {
  constexpr double kMost = 8;
  const double leads_s =
      problem.goals.size() > 1 ? problem.axes.time_step_s + problem.forgiven_s : 0;
  const double slots = (shape.shortest_edge_s - kRouteSlackS - leads_s) / problem.axes.time_step_s;
  return int(std::clamp(std::ceil(slots), 1.0, kMost));
}

// Longer edges read so much light that it pays to find their transitions for many times at once,
// while that light is in the cache.
int slots_ahead(const SweepProblem& problem) {
  constexpr int kSlots = 12;
  return problem.graph->has_every_cell() || problem.goals.size() > 1 ? 0 : kSlots;
}

SlotSpan hull_of(SlotSpan one, SlotSpan other) {
  if (one.count == 0 || other.count == 0) return one.count == 0 ? other : one;
  const int first = std::min(one.first, other.first);
  return {first, std::max(one.end(), other.end()) - first};
}

// Rows allow for a strike in one step before their time. One in any other wait counts as a loss.
void discount_by_time(const SweepBlock& block) {
  const Faults& faults = block.problem.world->faults();
  BlockActions& actions = block.actions;
  const auto may_survive = [&axes = block.problem.axes](const Transitions& all, int i) {
    return all.slot[i] < axes.slot_count && all.need[i] <= axes.full;
  };
  const auto discount = [&](Transitions& all) {
    for (int i = 0; i < kBlockNodes; ++i)
      all.kept[i] =
          may_survive(all, i) ? block.shape.survivals[std::max(0, all.slot[i] - block.slot)] : 1;
  };
  for (Transitions* rest : {&actions.wait, &actions.sleep, &actions.wake, &actions.idle})
    discount(*rest);
  for (int i = 0; i < kBlockNodes; ++i) {
    const int steps = actions.wake.slot[i] - block.slot;
    if (steps > 1)
      actions.wake.kept[i] *= float(std::pow(1 - block.shape.strike_chance, steps - 1));
  }
  if (faults.fatal_per_s() == 0 && block.edges().edge_count() > 0 &&
      block.edges()[0].link_wait_s.empty())
    return;
  std::ranges::for_each(actions.strikes, discount);
  for (std::vector<Transitions>& stays : actions.stays) std::ranges::for_each(stays, discount);
  for (int edge = 0; edge < block.edges().edge_count(); ++edge) {
    std::ranges::for_each(actions.arrivals[edge], discount);
    const auto& waits_s = block.edges()[edge].link_wait_s;
    for (std::size_t delay = 0; faults.can_strike() && delay < waits_s.size(); ++delay) {
      for (int i = 0; i < kBlockNodes; ++i) {
        if (waits_s[delay][i] > 0 && may_survive(actions.arrivals[edge][1 + delay], i))
          actions.arrivals[edge][1 + delay].kept[i] *=
              float(1 - faults.strike_chance(waits_s[delay][i]));
      }
    }
  }
}

/// A block of nodes, with what it needs only while the sweep is within its spans.
class Block {
 public:
  Block(const SweepProblem& problem, const SweepShape& shape, std::span<ValueTable> tables,
        NodeIndex first_node)
      : problem_(problem), shape_(shape), tables_(tables), first_node_(first_node) {
    const int count = std::min(kBlockNodes, problem.graph->node_count() - first_node);
    // A rover turns to later tables at the same time, so those come first.
    for (std::size_t table = tables.size(); table-- > 0;) {
      BlockPart part{table, count, 0};
      for (int i = 0; i < count; ++i) {
        const SlotSpan& span = tables[table].span(first_node + i);
        if (span.count == 0) continue;
        part = {table, std::min(part.first, i), i + 1, hull_of(part.slots, span)};
      }
      slots_ = hull_of(slots_, part.slots);
      if (part.slots.count > 0) parts_.push_back(std::move(part));
    }
  }

  const SlotSpan& slots() const { return slots_; }

  void update(int slot, Kernel kernel, SweepScratch& scratch) {
    if (!slots_.holds(slot)) return;
    if (!memory_) memory_.emplace(problem_, shape_, first_node_);
    for (BlockPart& part : parts_) {
      if (!part.slots.holds(slot)) continue;
      if (!part.memory) part.memory = memory_for(part);
      find_transitions(part, slot, kernel, scratch);
      if (const SweepBlock block = at(part, slot, scratch); block.wanted != 0) {
        (kernel == Kernel::tuned ? update_block_tuned : update_block_scalar)(block);
      }
      if (slot == part.slots.first) part.memory.reset();
    }
    if (slot == slots_.first) memory_.reset();
  }

 private:
  SweepBlock at(BlockPart& part, int slot, SweepScratch& scratch) {
    NodeSet wanted = 0;
    for (int i = part.first; i < part.end; ++i) {
      wanted |= NodeSet(tables_[part.table].span(first_node_ + i).holds(slot)) << i;
    }
    const int ahead = slots_ahead(problem_);
    BlockActions& actions = ahead == 0 ? scratch.actions : memory_->actions_ahead[slot % ahead];
    return {problem_, shape_, tables_, scratch, *memory_, actions, slot, &part, wanted};
  }

  void find_transitions(BlockPart& part, int slot, Kernel kernel, SweepScratch& scratch) {
    const int ahead = slots_ahead(problem_);
    if (ahead > 0 && slot >= memory_->first_found) return;
    memory_->first_found = ahead > 0 ? slot - slot % ahead : slot;
    for (; slot >= memory_->first_found; --slot) {
      const SweepBlock block = at(part, slot, scratch);
      if (block.wanted == 0) continue;
      memory_->edges.follow_link(problem_.axes.time_of(slot), part.memory->leads_s,
                                 problem_.goals[part.table].stays ? 0 : block.wanted,
                                 block.actions.is_open);
      (kernel == Kernel::tuned ? find_transitions_tuned : find_transitions_scalar)(block);
      if (!shape_.survivals.empty()) discount_by_time(block);
    }
  }

  std::unique_ptr<PartMemory> memory_for(const BlockPart& part) const {
    const std::size_t count = part.end - part.first;
    const auto rests = [&](bool is_needed) {
      return is_needed ? RestRows{std::vector<Row>(count),
                                  std::vector<float>((count + 1) * shape_.row_stride)}
                       : RestRows();
    };
    auto memory = std::make_unique<PartMemory>();
    memory->waiting = rests(problem_.tolls.per_rest > 0 || shape_.strike_chance > 0);
    memory->asleep = rests(problem_.world->can_sleep());
    const BlockEdges& edges = memory_->edges;
    memory->end_leads_s.resize(edges.edge_count());
    for (int i = part.first; i < part.end; ++i) {
      memory->leads_s[i] = tables_[part.table].lead_s(first_node_ + i);
      for (int edge = 0; edge < edges.edge_count(); ++edge) {
        memory->end_leads_s[edge][i] = tables_[part.table].lead_s(edges[edge].to[i]);
      }
    }
    return memory;
  }

  const SweepProblem& problem_;
  const SweepShape& shape_;
  std::span<ValueTable> tables_;
  NodeIndex first_node_;
  SlotSpan slots_;
  std::vector<BlockPart> parts_;
  std::optional<BlockMemory> memory_;
};

double working_bytes(const SweepProblem& problem, const SweepShape& shape) {
  const double edge_bytes =
      sizeof(BlockEdges::Lanes) +
      double(shape.outcome_count() + 4 * shape.part_count) * sizeof(BlockLanes<float>) +
      double(slots_ahead(problem) * (1 + shape.late_count) * sizeof(Transitions));
  return std::ceil(double(problem.graph->node_count()) / kBlockNodes) *
         (kDirections * edge_bytes + BlockSupply(problem, shape, kDirections).bytes());
}

std::vector<ValueTable> empty_tables(const SweepProblem& problem,
                                     const std::shared_ptr<TableMemory>& memory) {
  const std::vector always(problem.graph->node_count(), NodeTimes{{0, problem.axes.slot_count}});
  std::vector<ValueTable> tables;
  for (const Goal& goal : problem.goals) {
    const auto empty = [&] {
      return ValueTable(problem.axes, goal.times.empty() ? always : goal.times, problem.precision,
                        problem.lost_cost, memory);
    };
    tables.push_back(empty());
    if (problem.world->faults().can_strike()) tables.back().set_struck(empty());
  }
  for (std::size_t table = 0; table + 1 < tables.size(); ++table) {
    tables[table].fall_back_on(tables[problem.goals[table].far_skip], tables.back());
  }
  return tables;
}

}  // namespace

double SweepProblem::row_count() const {
  double rows = 0;
  for (const Goal& goal : goals) {
    if (goal.times.empty()) rows += double(graph->node_count()) * axes.slot_count;
    for (const NodeTimes& times : goal.times) rows += times.span.count;
  }
  return rows;
}

BlockActions::BlockActions(const SweepProblem& problem, const SweepShape& shape, int edge_count)
    : is_open(edge_count) {
  Transitions never{};
  never.slot.fill(problem.axes.slot_count);
  wait = sleep = wake = idle = never;
  stays.assign(shape.has_stays_by_edge ? edge_count : 1, std::vector(shape.stay_count, never));
  strikes.assign(problem.world->faults().strike_effects().size(), never);
  arrivals.assign(edge_count, std::vector(1 + shape.late_count, never));
}

SweepScratch::SweepScratch(const SweepProblem& problem, const SweepShape& shape)
    : actions(problem, shape, RouteGraph::kMostEdges),
      option_values(std::size_t(kMostOptions + 2) * shape.row_stride),
      block_values(std::size_t(kBlockNodes + 2) * shape.row_stride),
      struck_values(shape.strike_chance > 0 ? block_values.size() : 0),
      row_stride_(shape.row_stride) {}

BlockMemory::BlockMemory(const SweepProblem& problem, const SweepShape& shape, NodeIndex first_node)
    : edges(problem, shape, first_node), supply(problem, shape, edges.edge_count()) {
  actions_ahead.assign(slots_ahead(problem), BlockActions(problem, shape, edges.edge_count()));
}

Transition transition_of(Leg leg, const World& world, const ValueTable& table, NodeIndex node,
                         int least_slot, double slack_s) {
  const TableAxes& axes = table.axes();
  const int slot = std::max(least_slot, table.slot_from(node, leg.time + slack_s));
  if (slot == axes.slot_count) return {.slot = slot};
  world.append(leg, world.idle_spell(leg.cell, leg.time, table.time_of(node, slot)));
  return {axes.ticks_up(leg.stretch.need_wh - axes.reserve_wh),
          axes.ticks_down(leg.stretch.gain_wh),
          axes.ticks_down(leg.stretch.ceiling_wh - axes.reserve_wh), slot};
}

std::vector<ValueTable> sweep(const SweepProblem& problem, const JobControl& control,
                              Kernel kernel) {
  const SweepShape shape(problem);
  const bool seeks_science = problem.goals.size() > 1;
  const auto require_room = [&](double bytes) {
    require_memory(bytes, problem.options,
                   seeks_science ? "The plan's tables" : "The recovery table", kSmallerTable);
  };
  // How many values the rows hold shows only as they are made, so that is checked on the way.
  constexpr double kBytesBetweenChecks = 16e6;
  const double rows = problem.row_count() * (shape.strike_chance > 0 ? 2 : 1);
  const double most_bytes = TableMemory::most_bytes(problem.axes, rows, problem.precision);
  require_room(working_bytes(problem, shape) + rows * sizeof(Row) +
               tuning::kLeastShareOfRowsFilled * most_bytes);

  const auto memory = std::make_shared<TableMemory>(problem.axes, rows, problem.precision);
  std::vector<ValueTable> tables = empty_tables(problem, memory);
  std::deque<Block> blocks;
  for (NodeIndex node = 0; node < problem.graph->node_count(); node += kBlockNodes) {
    blocks.emplace_back(problem, shape, tables, node);
  }
  // ThreadSanitizer cannot follow oneTBB's own allocator.
  tbb::enumerable_thread_specific<SweepScratch, std::allocator<SweepScratch>> scratches(
      [&] { return SweepScratch(problem, shape); });
  const int slots = problem.axes.slot_count;
  const int stride = independent_slots(problem, shape);
  double checked_bytes = 0;
  std::vector<Block*> due;
  for (int last = slots - 1; last >= 0; last -= stride) {
    control.report(seeks_science ? "Planning" : "Recovery table", double(slots - 1 - last) / slots);
    if (memory->value_bytes() > checked_bytes) {
      checked_bytes = memory->value_bytes() + kBytesBetweenChecks / 2;
      require_room(std::min(kBytesBetweenChecks, most_bytes));
    }
    due.clear();
    for (Block& block : blocks) {
      if (block.slots().first <= last && block.slots().end() > last - stride) due.push_back(&block);
    }
    const auto go_back = [&](std::size_t index) {
      if (control.is_cancelled()) return;
      SweepScratch& scratch = scratches.local();
      for (int slot = last; slot >= 0 && slot > last - stride; --slot) {
        due[index]->update(slot, kernel, scratch);
      }
    };
    if (kernel == Kernel::tuned) {
      parallel_for(std::size_t(0), due.size(), go_back);
    } else {
      for (std::size_t index = 0; index < due.size(); ++index) go_back(index);
    }
  }
  control.throw_if_cancelled();
  return tables;
}

}  // namespace sunward

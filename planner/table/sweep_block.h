#pragma once

#include <array>
#include <limits>
#include <memory>
#include <vector>

#include "planner/table/block_edges.h"
#include "planner/table/block_supply.h"

// The unit of a sweep's work, a block of nodes at one time, and the two kernels that do it.
namespace sunward {

/// One outcome of an action with the wait that follows it, rounded against the rover.
struct Transition {
  Ticks need = 0;
  Ticks gain = 0;
  Ticks ceiling = 0;
  int slot = 0;
  float kept = 1;  ///< Faults by time turn the rest of it into a loss.
};

inline BlockLanes<float> filled_lanes(float value) {
  BlockLanes<float> lanes;
  lanes.fill(value);
  return lanes;
}

/// The same outcome for each node of a block.
struct Transitions {
  BlockLanes<Ticks> need;
  BlockLanes<Ticks> gain;
  BlockLanes<Ticks> ceiling;
  BlockLanes<std::int32_t> slot;
  BlockLanes<float> kept = filled_lanes(1.0F);

  Transition operator[](int i) const { return {need[i], gain[i], ceiling[i], slot[i], kept[i]}; }
  void set(int i, const Transition& transition) {
    need[i] = transition.need;
    gain[i] = transition.gain;
    ceiling[i] = transition.ceiling;
    slot[i] = transition.slot;
  }
};

/// The edges, the wait, the sleep, three ways to later tables, and science after which the rover is
/// lost or not.
inline constexpr int kMostOptions = RouteGraph::kMostEdges + 7;

/// Where each action of a block's nodes leads from one time.
struct BlockActions {
  BlockActions(const SweepProblem& problem, const SweepShape& shape, int edge_count);

  Transitions wait;
  Transitions sleep;  ///< For one time step.
  Transitions wake;
  /// For all edges, or for each: its halts in place of the drive.
  std::vector<std::vector<Transitions>> stays;
  Transitions idle;                  ///< A step in which a strike comes.
  std::vector<Transitions> strikes;  ///< For each of their effects.
  /// For each edge: its nominal outcome, then its late ones.
  std::vector<std::vector<Transitions>> arrivals;
  /// For each edge: 1 where the node has it, and the link lets the rover set out.
  std::vector<BlockLanes<std::int32_t>> is_open;
};

/// One thread's working memory.
struct SweepScratch {
  SweepScratch(const SweepProblem& problem, const SweepShape& shape);

  BlockActions actions;
  std::vector<float> option_values;  ///< A row for each option, and one for their least.
  BlockLanes<Row> rows;
  std::vector<float> block_values;  ///< As floats or as compact codes.
  BlockLanes<Row> struck_rows;
  std::vector<float> struck_values;

  float* option_row(int option) {
    return option_values.data() + TableMemory::kRowSlack + std::size_t(option) * row_stride_;
  }

 private:
  int row_stride_;
};

/// The cost of a rest that is under way at each node of a block, with its toll, at the last time
/// that the sweep reached. It can only go on or end, so no other node or time ever asks for it.
struct RestRows {
  std::vector<Row> rows;
  std::vector<float> values;  ///< As floats or as compact codes, `SweepShape::row_stride` a node.
};

struct PartMemory {
  RestRows waiting;
  RestRows asleep;
  BlockLanes<double> leads_s{};
  std::vector<BlockLanes<double>> end_leads_s;  ///< For each edge.
};

/// One table's share of a block.
struct BlockPart {
  std::size_t table;
  int first;  ///< Its nodes have these indexes in the block,
  int end;
  SlotSpan slots;                      ///< and their spans lie within this.
  std::unique_ptr<PartMemory> memory;  ///< While the sweep is within `slots`.
};

/// What a block keeps from one time to the next.
struct BlockMemory {
  BlockMemory(const SweepProblem& problem, const SweepShape& shape, NodeIndex first_node);

  BlockEdges edges;
  BlockSupply supply;
  std::vector<BlockActions> actions_ahead;  ///< Found for several times at once, if that pays.
  int first_found = std::numeric_limits<int>::max();  ///< The earliest slot of those.
};

struct SweepBlock {
  const SweepProblem& problem;
  const SweepShape& shape;
  std::span<ValueTable> tables;
  SweepScratch& scratch;
  BlockMemory& memory;
  BlockActions& actions;
  int slot;
  BlockPart* part;  ///< That is being made.
  NodeSet wanted;   ///< Those of its nodes that have a row at this time.

  ValueTable& table() const { return tables[part->table]; }
  /// Whether a wait that is under way has rows of its own.
  bool keeps_waits() const { return problem.tolls.per_rest > 0 || shape.strike_chance > 0; }
  const BlockEdges& edges() const { return memory.edges; }
  /// Outcome 0 of an edge is the nominal one; then come the stays, then the late arrivals.
  bool stays(std::size_t outcome) const { return outcome - 1 < shape.stay_count; }
  const Transitions& transitions(int edge, std::size_t outcome) const {
    if (stays(outcome)) return actions.stays[shape.has_stays_by_edge ? edge : 0][outcome - 1];
    return actions.arrivals[edge][outcome == 0 ? 0 : outcome - shape.stay_count];
  }
};

/// `leg`, then the wait until the node's first time that is at least `slack_s` later, and is not
/// before `least_slot`.
Transition transition_of(Leg leg, const World& world, const ValueTable& table, NodeIndex node,
                         int least_slot, double slack_s = 0);

// A kernel has two halves. The first fills the transitions of `block.actions`, and does not read
// the table. The second makes the block's rows from them.
void find_transitions_scalar(const SweepBlock& block);
void update_block_scalar(const SweepBlock& block);
void find_transitions_tuned(const SweepBlock& block);
void update_block_tuned(const SweepBlock& block);

}  // namespace sunward

#pragma once

#include <span>
#include <type_traits>

#include "planner/solve/sweep_block.h"

// The Bellman update of one block's rows, for both kernels. They differ in `Loops`, which does the
// work along the energy axis, and in how they come by each edge's branches.
//
// Each option is worked out on energy levels of its own, placed so that its likeliest outcome lands
// exactly on the levels of the row that it leads to. The row then takes the levels of the option
// that is best overall. Along the best route no energy is rounded away, however coarse the step.
namespace sunward {

/// One outcome along the energy axis: level i is lost below `first`, and otherwise worth
/// `values[min(i + shift, top)]`.
template <typename Stored>
struct Branch {
  const Stored* values;
  int first;
  int shift;
  int top;
  float top_value;
  float weight;
};

inline constexpr std::size_t kMostOutcomes = 1 + 2 * kMostHalts;

/// A logarithmic measure of how far a cost lies below the cost of loss, in whole numbers, so that
/// sums of it are the same in any order.
struct Merit {
  static constexpr int kDroppedBits = 12;
  /// Risks below this are not worth choosing the levels for.
  static constexpr float kNegligible = 1e-4F;

  static std::int32_t logarithm(float cost) {
    return std::bit_cast<std::int32_t>(std::max(cost, kNegligible)) >> kDroppedBits;
  }
};

// Inlined into each kernel, so that it is compiled for that kernel's instruction set.
#define SUNWARD_INLINE [[gnu::always_inline]] inline

template <typename Loops, typename Stored>
class RowUpdate {
 public:
  SUNWARD_INLINE explicit RowUpdate(const SweepBlock& block)
      : block_(block),
        problem_(block.problem),
        world_(*block.problem.world),
        scratch_(block.scratch),
        values_(block.table().template values<Stored>()),
        full_(block.problem.axes.full),
        lost_(block.table().lost_value()),
        quest_(problem_.quests.empty() ? nullptr : &problem_.quests[block.layer]),
        time_(block.problem.axes.time_of(block.slot)),
        first_node_(block.edges().first_node()) {}

  /// `edges.prepare(i)` comes before a node's edges, and `edges.add(*this, i, edge)` adds an edge.
  template <typename EdgeSource>
  SUNWARD_INLINE void run(EdgeSource&& edges) {
    auto* const stored = reinterpret_cast<Stored*>(scratch_.block_values.data());
    const int node_count = block_.edges().node_count();
    std::size_t used = 0;
    for (int i = 0; i < node_count; ++i) {
      option_count_ = 0;
      if (quest_ == nullptr) {
        add_options(i, edges);
      } else if (block_.slot >= quest_->first_slots[first_node_ + i]) {
        if (block_.slot <= quest_->last_slots[first_node_ + i]) add_options(i, edges);
        add_way_out(first_node_ + i);
      }
      Row& row = scratch_.rows[i];
      row = least_of_options(stored + used);
      row.set_offset(used);
      used += row.count;
    }
    block_.table().store(first_node_, block_.slot, scratch_.rows.data(), node_count, stored, used);
  }

  SUNWARD_INLINE void add_edge(int i, int edge) {
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    begin_option();
    base_ += lanes.p_lost[i] * lost_;
    for (std::size_t outcome = 0; outcome < block_.shape.outcome_count(); ++outcome) {
      add_outcome(block_.stays(outcome) ? first_node_ + i : lanes.to[i],
                  block_.transitions(edge, outcome)[i], lanes.odds[outcome][i]);
    }
    finish_option();
  }

  /// An option on `count` levels from `start`, which costs `base` and its weighted branches.
  template <typename Branches>
  SUNWARD_INLINE void add_option(Branches branches, float base, Ticks start, int count) {
    float* const row = scratch_.option_row(option_count_);
    const std::uint32_t merits = Loops::expectation(branches, base, lost_, count, row);
    // The area under the merit, from the reserve to a full battery.
    const std::int64_t area =
        std::int64_t(merits) * kTicksPerLevel +
        std::int64_t(merit_of(row[count - 1])) * (full_ - start - count * kTicksPerLevel) +
        std::int64_t(merit_of(row[0])) * std::min(start, 0);
    options_[option_count_++] = {start, count, row[count - 1], area};
  }

 private:
  /// An outcome that some charge survives. `threshold` is the least such charge.
  struct Outcome {
    const Stored* values;
    Ticks threshold;
    Ticks reach;  ///< The gain, less the start of the row that it leads to.
    int top;
    float weight;
  };

  struct Option {
    Ticks start;
    int count;
    float last_value;
    std::int64_t merit;
  };

  static int levels_up(Ticks ticks) { return (ticks + kTicksPerLevel - 1) >> kTickBits; }

  template <typename EdgeSource>
  SUNWARD_INLINE void add_options(int i, EdgeSource& edges) {
    const NodeIndex node = first_node_ + i;
    const CellIndex cell = problem_.graph->cell_of(node);
    if (world_.can_sleep()) add_sleep(i);
    if (quest_ != nullptr) {
      if (quest_->science->holds(cell)) add_science(node, cell);
    } else if (world_.safety().is_haven(cell)) {
      const double need_wh = world_.safe_energy_wh(cell, time_) - problem_.axes.reserve_wh;
      add_constant(problem_.axes.ticks_up(need_wh), problem_.slot_cost * float(block_.slot));
    }

    begin_option();
    add_outcome(node, block_.actions.wait[i], 1);
    finish_sure_option();

    edges.prepare(i);
    for (int edge = 0; edge < block_.edges().edge_count(); ++edge) {
      if (block_.actions.is_open[edge][i]) edges.add(*this, i, edge);
    }
  }

  // A sleeper sleeps on or wakes, which gives its row for this time. A rover that is awake has the
  // first of those two options as well, so that one stays.
  SUNWARD_INLINE void add_sleep(int i) {
    SleepRows& asleep = block_.memory.asleep[block_.layer];
    Stored* const values = reinterpret_cast<Stored*>(asleep.values.data()) + ValueTable::kRowSlack +
                           std::size_t(i) * block_.shape.row_stride;
    begin_option();
    add_outcome(asleep.rows[i], values, block_.actions.sleep[i], 1);
    finish_sure_option();
    const int sleeping_options = option_count_;

    begin_option();
    add_outcome(first_node_ + i, block_.actions.wake[i], 1);
    finish_sure_option();
    asleep.rows[i] = least_of_options(values);
    option_count_ = sleeping_options;
  }

  SUNWARD_INLINE void add_science(NodeIndex node, CellIndex cell) {
    const Science& science = *quest_->science;
    // A short window may open and close between two grid times.
    const UnixTime start = world_.next_science_time(science, cell, time_);
    if (start >= problem_.axes.time_of(block_.slot + problem_.axes.slots_per_wait)) return;
    Leg leg = world_.begin(cell, time_);
    world_.append(leg, world_.wait_spell(cell, time_, start));
    world_.append(leg, World::science_spell(science, cell, start));
    // The waypoint counts even if the rover is lost afterwards.
    add_constant(problem_.axes.ticks_up(leg.stretch.need_wh - problem_.axes.reserve_wh),
                 lost_ - float(science.value));
    add_sequel(node, transition_of(leg, world_, problem_.axes), has_next_table(), 0);
  }

  SUNWARD_INLINE void add_way_out(NodeIndex node) {
    const bool skips = quest_->science->is_optional && has_next_table();
    add_sequel(node, {0, 0, full_, block_.slot}, skips,
               skips ? float(quest_->science->value) : quest_->value_left);
  }

  bool has_next_table() const { return block_.layer + 1 < block_.tables.size(); }

  // An option that leaves this table, for the next or for the retreat, and loses so much value.
  SUNWARD_INLINE void add_sequel(NodeIndex node, const Transition& transition, bool is_to_next,
                                 float value_lost) {
    if constexpr (std::is_same_v<Stored, float>) {
      begin_option();
      base_ = value_lost;
      if (is_to_next) {
        const ValueTable& next = block_.tables[block_.layer + 1];
        add_outcome(next.row(node, transition.slot), next.values<float>(), transition, 1);
      } else {
        const ValueTable& risks = *problem_.retreat.risks;
        const Row& row = risks.row(node, transition.slot);
        float* const costs = scratch_.way_out_values.data() + ValueTable::kRowSlack;
        for (int level = 0; level < row.count; ++level) {
          costs[level] = problem_.retreat.per_loss * risks.value(row, level);
        }
        base_ += problem_.slot_cost * float(transition.slot);
        add_outcome({.start = row.start, .count = row.count}, costs, transition, 1);
      }
      finish_sure_option();
    }
  }

  SUNWARD_INLINE void add_constant(Ticks need, float cost) {
    if (need > full_) return;
    scratch_.option_row(option_count_)[0] = cost;
    options_[option_count_++] = {need, 1, cost, std::int64_t(merit_of(cost)) * (full_ - need)};
  }

  SUNWARD_INLINE void begin_option() {
    outcome_count_ = 0;
    base_ = 0;
  }

  SUNWARD_INLINE void add_outcome(NodeIndex node, const Transition& transition, float weight) {
    add_outcome(block_.table().row(node, transition.slot), values_, transition, weight);
  }

  SUNWARD_INLINE void add_outcome(const Row& row, const Stored* values,
                                  const Transition& transition, float weight) {
    const Ticks reach = transition.gain - row.start;
    // A level below the reserve stands for the reserve itself, which meets a need of 0.
    const Ticks threshold = transition.need > 0 ? std::max(transition.need, -reach) : -reach;
    const int top = std::min(row.count - 1, (transition.ceiling - row.start) >> kTickBits);
    if (top < 0 || threshold > full_) {
      base_ += weight * lost_;
    } else {
      outcomes_[outcome_count_++] = {values + row.offset(), threshold, reach, top, weight};
    }
  }

  SUNWARD_INLINE void finish_option() {
    if (outcome_count_ == 0) return;
    evaluate_option(std::span(outcomes_).first(outcome_count_));
  }

  /// All but edges have one outcome at most, and a fixed number of them stays in registers.
  SUNWARD_INLINE void finish_sure_option() {
    if (outcome_count_ == 1) evaluate_option(std::span(outcomes_).template first<1>());
  }

  template <std::size_t kExtent>
  SUNWARD_INLINE void evaluate_option(std::span<Outcome, kExtent> outcomes) {
    Ticks lowest = outcomes[0].threshold;
    for (const Outcome& outcome : outcomes) lowest = std::min(lowest, outcome.threshold);
    const Ticks start = level_from(std::max(lowest, 1 - kTicksPerLevel), outcomes[0].threshold);

    std::array<Branch<Stored>, std::min(kExtent, kMostOutcomes)> branches;
    const std::size_t size = outcomes.size();
    int last = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const Outcome& outcome = outcomes[i];
      const int first = levels_up(outcome.threshold - start);
      const int shift = (start + outcome.reach) >> kTickBits;
      branches[i] = {
          outcome.values, first, shift, outcome.top, stored_value(outcome.values[outcome.top]),
          outcome.weight};
      last = std::max(last, std::max(first, outcome.top - shift));
    }
    const int count = std::min(last, (full_ - start) >> kTickBits) + 1;

    add_option(std::span<const Branch<Stored>, kExtent>(branches.data(), size), base_, start,
               count);
  }

  SUNWARD_INLINE Row least_of_options(Stored* stored) {
    if (option_count_ == 0) return {};
    int lead = 0;
    Ticks lowest = options_[0].start;
    for (int i = 1; i < option_count_; ++i) {
      lead = options_[i].merit > options_[lead].merit ? i : lead;
      lowest = std::min(lowest, options_[i].start);
    }
    const Ticks start = level_from(lowest, options_[lead].start);

    std::array<Branch<float>, kMostOptions> branches;
    int last = 0;
    for (int i = 0; i < option_count_; ++i) {
      const int first = levels_up(options_[i].start - start);
      branches[i] = {scratch_.option_row(i), first, -first, options_[i].count - 1,
                     options_[i].last_value, 1};
      last = std::max(last, first + options_[i].count - 1);
    }
    const int count = std::min(last, (full_ - start) >> kTickBits) + 1;

    float* const least = scratch_.option_row(kMostOptions);
    Loops::least({branches.data(), std::size_t(option_count_)}, lost_, count, least);
    const int kept =
        Loops::count_above(least, count, least[count - 1] + problem_.tail_tolerance) + 1;
    if (least[kept - 1] >= lost_) return {};
    Loops::store(least, kept, stored);
    return {.start = start, .count = std::uint16_t(kept)};
  }

  /// The lowest level from `ticks` up, among those that pass through `phase`.
  static Ticks level_from(Ticks ticks, Ticks phase) {
    return ticks + ((phase - ticks) & (kTicksPerLevel - 1));
  }

  std::int32_t merit_of(float cost) const {
    return Merit::logarithm(lost_) - Merit::logarithm(cost);
  }

  const SweepBlock& block_;
  const SweepProblem& problem_;
  const World& world_;
  SweepScratch& scratch_;
  const Stored* values_;
  Ticks full_;
  float lost_;
  const Quest* quest_;
  UnixTime time_;
  NodeIndex first_node_;

  float base_ = 0;  ///< The part of the option's cost that no charge changes.
  int outcome_count_ = 0;
  std::array<Outcome, kMostOutcomes> outcomes_;
  int option_count_ = 0;
  Option options_[kMostOptions];  // As a `std::array`, GCC 12 takes it for `outcomes_` and warns.
};

}  // namespace sunward

#pragma once

#include <span>
#include <type_traits>
#include <utility>

#include "planner/table/sweep_block.h"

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

/// The least and the greatest cost that a table can have.
struct CostRange {
  static constexpr int kDroppedBits = 12;
  /// Costs this near the least are not worth choosing the levels for.
  static constexpr float kNegligible = 1e-4F;

  float least;
  float lost;

  std::int32_t logarithm(float cost) const {
    return std::bit_cast<std::int32_t>(std::max(cost - least, kNegligible)) >> kDroppedBits;
  }
  /// How far a cost lies below that of loss, in whole numbers, so that sums of it are the same in
  /// any order.
  std::int32_t merit(float cost) const { return logarithm(lost) - logarithm(cost); }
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
        goal_(problem_.goals[block.part->table]),
        range_{goal_.least_cost, lost_},
        first_node_(block.edges().first_node()),
        can_strike_(block.shape.strike_chance > 0) {}

  /// `edges.prepare(i)` comes before a node's edges, and `edges.add(*this, i, edge)` adds an edge.
  template <typename EdgeSource>
  SUNWARD_INLINE void run(EdgeSource&& edges) {
    auto* const stored =
        reinterpret_cast<Stored*>(scratch_.block_values.data()) + TableMemory::kRowSlack;
    const BlockPart& part = *block_.part;
    std::size_t used = 0;
    std::size_t struck_used = 0;
    for (int i = part.first; i < part.end; ++i) {
      Row& row = scratch_.rows[i] = {};
      if (can_strike_) scratch_.struck_rows[i] = {};
      if (!has_any(block_.wanted, i)) continue;
      option_count_ = 0;
      science_option_ = kBestOption;
      time_ = block_.table().time_of(first_node_ + i, block_.slot);
      const bool goes_on_waiting = add_rests(i);
      add_other_options(i, edges);
      row = least_of_options(stored + used, 0, goal_.stays ? science_option_ : kBestOption);
      if (block_.keeps_waits()) update_waiting(i, goes_on_waiting, row, stored + used);
      if (can_strike_) allow_for_strike(i, stored + used, struck_used);
      row.set_offset(used);
      used += row.count;
    }
    block_.table().store(first_node_ + part.first, block_.slot,
                         std::span(scratch_.rows).subspan(part.first, part.end - part.first),
                         stored, used);
    if (!can_strike_) return;
    block_.table().struck()->store(
        first_node_ + part.first, block_.slot,
        std::span(scratch_.struck_rows).subspan(part.first, part.end - part.first), struck_values(),
        struck_used);
  }

  SUNWARD_INLINE void add_edge(int i, int edge) {
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    begin_option(lanes.fixed_cost[i]);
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
    const std::uint32_t merits = Loops::expectation(branches, base, range_, count, row);
    // The area under the merit, from the reserve to a full battery.
    const std::int64_t area =
        std::int64_t(merits) * kTicksPerLevel +
        std::int64_t(range_.merit(row[count - 1])) * (full_ - start - count * kTicksPerLevel) +
        std::int64_t(range_.merit(row[0])) * std::min(start, 0);
    options_[option_count_++] = {start, count, row[count - 1], area};
  }

 private:
  static constexpr int kBestOption = -1;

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

  SUNWARD_INLINE Row& rest_row(RestRows& rests, int i) const {
    return rests.rows[i - block_.part->first];
  }
  SUNWARD_INLINE Stored* rest_values(RestRows& rests, int i) const {
    return reinterpret_cast<Stored*>(rests.values.data()) + TableMemory::kRowSlack +
           std::size_t(i - block_.part->first) * block_.shape.row_stride;
  }

  /// Returns whether the wait is an option. It is then the first.
  SUNWARD_INLINE bool add_rests(int i) {
    RestRows& waiting = block_.part->memory->waiting;
    if (block_.keeps_waits()) {
      add_step_of_rest(waiting, i, block_.actions.wait[i]);
    } else {
      add_sure_option(block_.table(), i, block_.actions.wait[i], 0);
    }
    const bool can_wait = option_count_ > 0;
    if (!world_.can_sleep()) return can_wait;

    // A sleeper sleeps on or wakes, which gives its row for this time. A rover that is awake has
    // the first of those two options as well, so that one stays.
    RestRows& asleep = block_.part->memory->asleep;
    const int first = option_count_;
    add_step_of_rest(asleep, i, block_.actions.sleep[i]);
    const int kept = option_count_;
    add_sure_option(block_.table(), i, block_.actions.wake[i], float(problem_.tolls.per_rest));
    rest_row(asleep, i) = least_of_options(rest_values(asleep, i), first, first);
    option_count_ = kept;
    return can_wait;
  }

  SUNWARD_INLINE void add_step_of_rest(RestRows& rests, int i, const Transition& step) {
    if (!can_strike_) return add_sure_option(rest_row(rests, i), rest_values(rests, i), step, 0);
    add_exposed_option(rest_row(rests, i), rest_values(rests, i), step, 0, i,
                       block_.actions.idle[i], float(block_.shape.strike_chance));
  }

  /// As `add_sure_option`, unless a strike leads to `struck` instead.
  void add_exposed_option(const Row& row, const Stored* values, const Transition& transition,
                          float base, int i, const Transition& struck, float chance) {
    begin_option(base);
    add_outcome(row, values, transition, 1 - chance);
    if (outcome_count_ == 0) return;
    const Row& halted = block_.table().struck()->row(first_node_ + i, struck.slot);
    add_outcome(halted, values_ + halted.offset(), struck, chance);
    finish_option();
  }

  Stored* struck_values() const {
    return reinterpret_cast<Stored*>(scratch_.struck_values.data()) + TableMemory::kRowSlack;
  }

  // Makes the node's struck row, and mixes it into its own. That stands for the wait of a rover
  // which came early; it may have been shorter than a step, so the mix must not lower any cost.
  void allow_for_strike(int i, Stored* values, std::size_t& struck_used) {
    const Faults& faults = world_.faults();
    option_count_ = 0;
    begin_option(float(faults.strike_loss_share()) * lost_);
    for (std::size_t effect = 0; effect < block_.actions.strikes.size(); ++effect) {
      add_outcome(first_node_ + i, block_.actions.strikes[effect][i],
                  float(faults.strike_effects()[effect].share));
    }
    finish_option();
    Stored* const halted_values = struck_values() + struck_used;
    Row& halted = scratch_.struck_rows[i] = least_of_options(halted_values, 0, 0);
    halted.set_offset(struck_used);
    struck_used += halted.count;

    Row& row = scratch_.rows[i];
    const auto chance = float(block_.shape.strike_chance);
    option_count_ = 0;
    begin_option(0);
    add_outcome(row, values, at_once(), 1 - chance);
    if (outcome_count_ == 0) return;
    add_outcome(halted, halted_values, at_once(), chance);
    finish_option();
    Option& mixed = options_[0];
    float* const costs = scratch_.option_row(0);
    const int shift = (mixed.start - row.start) >> kTickBits;
    for (int level = 0; level < mixed.count; ++level) {
      const float own =
          level + shift < 0 ? lost_ : stored_value(values[std::min(level + shift, row.count - 1)]);
      costs[level] = std::max(costs[level], own);
    }
    mixed.last_value = costs[mixed.count - 1];
    row = least_of_options(values, 0, 0);
  }

  // A rover that waits goes on with it, or does what its row says and pays the toll.
  SUNWARD_INLINE void update_waiting(int i, bool goes_on, const Row& row, const Stored* values) {
    RestRows& waiting = block_.part->memory->waiting;
    option_count_ = goes_on;
    add_sure_option(row, values, at_once(), float(problem_.tolls.per_rest));
    rest_row(waiting, i) = least_of_options(rest_values(waiting, i), 0, 0);
  }

  template <typename EdgeSource>
  SUNWARD_INLINE void add_other_options(int i, EdgeSource& edges) {
    const CellIndex cell = problem_.graph->cell_of(first_node_ + i);
    if (goal_.science != nullptr) {
      if (goal_.science->holds(cell)) add_science(i, cell);
    } else if (world_.safety().is_haven(cell)) {
      const double need_wh = world_.safe_energy_wh(cell, time_) - problem_.axes.reserve_wh;
      add_constant(problem_.axes.ticks_up(need_wh), problem_.stop_cost + time_toll());
    }
    edges.prepare(i);
    for (int edge = 0; edge < block_.edges().edge_count(); ++edge) {
      if (block_.actions.is_open[edge][i]) edges.add(*this, i, edge);
    }
    if (goal_.science != nullptr) add_later_tables(i);
  }

  float time_toll() const { return float(problem_.tolls.per_s * (time_ - problem_.axes.origin)); }
  Transition at_once() const { return {0, 0, full_, block_.slot}; }

  SUNWARD_INLINE void add_science(int i, CellIndex cell) {
    const Science& science = *goal_.science;
    const std::size_t next = block_.part->table + 1;
    // A short window may open and close between two grid times.
    const UnixTime start = world_.next_science_time(science, cell, time_);
    if (start >= time_ + problem_.axes.wait_s()) return;
    Leg leg = world_.begin(cell, time_);
    world_.append(leg, world_.wait_spell(cell, time_, start));
    world_.append(leg, World::science_spell(science, cell, start));
    const auto gain = float(science.value);
    // The waypoint counts even if the rover is lost afterwards.
    add_constant(problem_.axes.ticks_up(leg.stretch.need_wh - problem_.axes.reserve_wh),
                 lost_ - gain);
    const int option = option_count_;
    const auto discounted = [&](Transition transition) {
      if (!block_.shape.survivals.empty())
        transition.kept = block_.shape.survivals[transition.slot - block_.slot];
      return transition;
    };
    const Transition done =
        discounted(transition_of(leg, world_, block_.tables[next], first_node_ + i, block_.slot));
    const float reward = gain > 0 ? time_toll() * gain / problem_.stop_cost - gain : 0;
    if (can_strike_) {
      const auto chance = float(world_.faults().strike_chance(science.duration_s));
      const Row& row = block_.tables[next].row(first_node_ + i, done.slot);
      add_exposed_option(
          row, values_ + row.offset(), done, reward * (1 - chance) * done.kept, i,
          discounted(transition_of(leg, world_, block_.table(), first_node_ + i, block_.slot + 1)),
          chance);
    } else {
      add_sure_option(block_.tables[next], i, done, reward * done.kept);
    }
    if (option_count_ > option) science_option_ = option;
  }

  SUNWARD_INLINE void add_later_tables(int i) {
    const std::size_t next = block_.part->table + 1;
    // The row of any table is at least as good as that of the last.
    if (goal_.far_skip + 1 == block_.tables.size()) {
      add_turn_to(block_.tables.back(), i);
    } else {
      // Keeping the slot errs by less than one step, however many waypoints are skipped on end.
      add_sure_option(block_.tables[goal_.far_skip], i, at_once(), 0);
    }
    if (goal_.science->is_optional && next != goal_.far_skip &&
        block_.tables[next].span(first_node_ + i).count > 0) {
      add_turn_to(block_.tables[next], i);
    }
  }

  SUNWARD_INLINE void add_turn_to(const ValueTable& table, int i) {
    const NodeIndex node = first_node_ + i;
    const Leg here = world_.begin(problem_.graph->cell_of(node), time_);
    add_sure_option(table, i, transition_of(here, world_, table, node, block_.slot), 0);
  }

  SUNWARD_INLINE void add_constant(Ticks need, float cost) {
    if (need > full_) return;
    scratch_.option_row(option_count_)[0] = cost;
    options_[option_count_++] = {need, 1, cost, std::int64_t(range_.merit(cost)) * (full_ - need)};
  }

  SUNWARD_INLINE void begin_option(float base) {
    outcome_count_ = 0;
    base_ = base;
  }

  SUNWARD_INLINE void add_outcome(NodeIndex node, const Transition& transition, float weight) {
    const Row& row = block_.table().row(node, transition.slot);
    add_outcome(row, values_ + row.offset(), transition, weight);
  }

  SUNWARD_INLINE void add_outcome(const Row& row, const Stored* values,
                                  const Transition& transition, float weight) {
    if (transition.kept < 1) {
      const float kept = weight * transition.kept;
      base_ += (std::exchange(weight, kept) - kept) * lost_;
    }
    const Ticks reach = transition.gain - row.start;
    // A level below the reserve stands for the reserve itself, which meets a need of 0.
    const Ticks threshold = transition.need > 0 ? std::max(transition.need, -reach) : -reach;
    const int top = std::min(row.count - 1, (transition.ceiling - row.start) >> kTickBits);
    if (top < 0 || threshold > full_) {
      base_ += weight * lost_;
    } else {
      outcomes_[outcome_count_++] = {values, threshold, reach, top, weight};
    }
  }

  SUNWARD_INLINE void finish_option() {
    if (outcome_count_ == 0) return;
    evaluate_option(std::span(outcomes_).first(outcome_count_));
  }

  /// All but edges have one outcome at most, and a fixed number of them stays in registers.
  SUNWARD_INLINE void add_sure_option(const Row& row, const Stored* values,
                                      const Transition& transition, float base) {
    begin_option(base);
    add_outcome(row, values, transition, 1);
    if (outcome_count_ == 1) evaluate_option(std::span(outcomes_).template first<1>());
  }

  SUNWARD_INLINE void add_sure_option(const ValueTable& table, int i, const Transition& transition,
                                      float base) {
    const Row& row = table.row(first_node_ + i, transition.slot);
    add_sure_option(row, values_ + row.offset(), transition, base);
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

  /// Of the options from `first` on, on the levels of the option `given`. A rest or a run of
  /// science keeps those of going on with it, so that it rounds no charge away however long it is.
  SUNWARD_INLINE Row least_of_options(Stored* stored, int first, int given) {
    if (option_count_ == first) return {};
    int lead = given == kBestOption ? first : given;
    Ticks lowest = options_[first].start;
    for (int i = first + 1; i < option_count_; ++i) {
      lead = given == kBestOption && options_[i].merit > options_[lead].merit ? i : lead;
      lowest = std::min(lowest, options_[i].start);
    }
    const Ticks start = level_from(lowest, options_[lead].start);

    std::array<Branch<float>, kMostOptions> branches;
    int last = 0;
    for (int i = first; i < option_count_; ++i) {
      const int level = levels_up(options_[i].start - start);
      branches[i] = {scratch_.option_row(i), level, -level, options_[i].count - 1,
                     options_[i].last_value, 1};
      last = std::max(last, level + options_[i].count - 1);
    }
    const int count = std::min(last, (full_ - start) >> kTickBits) + 1;

    float* const least = scratch_.option_row(kMostOptions);
    Loops::least(std::span(branches).subspan(first, option_count_ - first), lost_, count, least);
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

  const SweepBlock& block_;
  const SweepProblem& problem_;
  const World& world_;
  SweepScratch& scratch_;
  const Stored* values_;
  Ticks full_;
  float lost_;
  const Goal& goal_;
  CostRange range_;
  NodeIndex first_node_;
  bool can_strike_;

  UnixTime time_ = 0;  ///< Of the row that is being made.
  float base_ = 0;     ///< The part of the option's cost that no charge changes.
  int outcome_count_ = 0;
  std::array<Outcome, kMostOutcomes> outcomes_;
  int option_count_ = 0;
  int science_option_ = kBestOption;
  Option options_[kMostOptions];  // As a `std::array`, GCC 12 takes it for `outcomes_` and warns.
};

}  // namespace sunward

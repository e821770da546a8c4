#include <utility>

#include "planner/table/row_update.h"

// The vector kernel. Highway compiles this file once for each instruction set and picks one at run
// time. It does the arithmetic of sweep_scalar.cpp in the same order, so the two agree to the bit.

// Vectors of a size unknown at compile time cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/table/sweep_tuned.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sunward::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, TableMemory::kRowSlack> kFloats;
constexpr hn::RebindToSigned<decltype(kFloats)> kInts;
constexpr hn::Rebind<std::uint16_t, decltype(kFloats)> kCodes;
constexpr int kLanes = int(hn::MaxLanes(kFloats));
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;

/// Lanes are energy levels. `RowUpdate` has no instruction set of its own, so what it calls cannot
/// be forced inline; `update_rows` flattens it all instead.
struct VectorLoops {
  static HWY_INLINE Floats load(const float* values) { return hn::LoadU(kFloats, values); }
  static HWY_INLINE Floats load(const std::uint16_t* codes) {
    const Ints wide = hn::PromoteTo(kInts, hn::LoadU(kCodes, codes));
    return hn::BitCast(kFloats, hn::ShiftLeft<CompactRisk::kDroppedBits>(wide) +
                                    hn::Set(kInts, CompactRisk::kSmallest));
  }

  static HWY_INLINE auto below(Ints levels, int limit) {
    return hn::RebindMask(kFloats, levels < hn::Set(kInts, limit));
  }

  /// Loads that would leave the row stay beside it; the masks discard what they read.
  template <typename Stored>
  static HWY_INLINE Floats worth(const Branch<Stored>& branch, int level, Ints levels,
                                 Floats lost) {
    const int index = std::min(std::max(level + branch.shift, -kLanes), branch.top);
    const Floats top = hn::Set(kFloats, branch.top_value);
    const Floats alive =
        hn::IfThenElse(below(levels, branch.top - branch.shift), load(branch.values + index), top);
    return hn::IfThenElse(below(levels, branch.first), lost, alive);
  }

  template <typename Branches>
  static std::uint32_t expectation(Branches branches, float base, CostRange range, int count,
                                   float* HWY_RESTRICT row) {
    const Floats all_lost = hn::Set(kFloats, range.lost);
    Ints levels = hn::Iota(kInts, 0);
    Ints logarithms = hn::Zero(kInts);
    for (int level = 0; level < count; level += kLanes) {
      Floats cost = hn::Set(kFloats, base);
#pragma GCC unroll 5
      for (const auto& branch : branches) {
        cost = cost + hn::Set(kFloats, branch.weight) * worth(branch, level, levels, all_lost);
      }
      cost = hn::Min(cost, all_lost);
      hn::StoreU(cost, kFloats, row + level);
      const Ints bits = hn::BitCast(kInts, hn::Max(cost - hn::Set(kFloats, range.least),
                                                   hn::Set(kFloats, CostRange::kNegligible)));
      logarithms = logarithms + hn::IfThenElseZero(levels < hn::Set(kInts, count),
                                                   hn::ShiftRight<CostRange::kDroppedBits>(bits));
      levels = levels + hn::Set(kInts, kLanes);
    }
    return std::uint32_t(range.logarithm(range.lost)) * std::uint32_t(count) -
           std::uint32_t(hn::GetLane(hn::SumOfLanes(kInts, logarithms)));
  }

  static void least(std::span<const Branch<float>> branches, float lost, int count,
                    float* HWY_RESTRICT row) {
    const Floats all_lost = hn::Set(kFloats, lost);
    Ints levels = hn::Iota(kInts, 0);
    for (int level = 0; level < count; level += kLanes) {
      Floats cost = all_lost;
      for (const Branch<float>& branch : branches) {
        cost = hn::Min(cost, worth(branch, level, levels, all_lost));
      }
      hn::StoreU(cost, kFloats, row + level);
      levels = levels + hn::Set(kInts, kLanes);
    }
  }

  /// The row never rises, and its last value is not above the limit.
  static int count_above(const float* row, int count, float limit) {
    int above = 0;
    for (int level = 0; level < count; level += kLanes) {
      above += int(hn::CountTrue(kFloats, load(row + level) > hn::Set(kFloats, limit)));
    }
    return above;
  }

  static void store(const float* row, int count, float* stored) {
    for (int level = 0; level < count; level += kLanes) {
      hn::StoreU(load(row + level), kFloats, stored + level);
    }
  }

  static void store(const float* row, int count, std::uint16_t* stored) {
    const Ints round_up =
        hn::Set(kInts, (1 << CompactRisk::kDroppedBits) - 1 - CompactRisk::kSmallest);
    for (int level = 0; level < count; level += kLanes) {
      const Ints bits = hn::BitCast(kInts, load(row + level)) + round_up;
      hn::StoreU(hn::DemoteTo(kCodes, hn::ShiftRight<CompactRisk::kDroppedBits>(bits)), kCodes,
                 stored + level);
    }
  }
};

/// Lanes are nodes. Does the work of `RowUpdate::add_edge` for a group of them at once, without its
/// branches: an outcome that no charge survives stays, with no weight.
template <typename Stored, std::size_t kOutcomes>
class VectorEdges {
 public:
  explicit VectorEdges(const SweepBlock& block) : block_(block), full_(block.problem.axes.full) {}

  void add(RowUpdate<VectorLoops, Stored>& update, int i, int edge) {
    const int lane = i % kLanes;
    const Layout& layout = layouts_[edge];
    if (layout.count[lane] == 0) return;
    std::array<Branch<Stored>, kMost> branches;
    const std::size_t size = outcome_count();
#pragma GCC unroll 5
    for (std::size_t k = 0; k < size; ++k) {
      const Outcomes& outcomes = layout.outcomes[k];
      const Stored* values = outcomes.values[lane];
      const int top = outcomes.top[lane];
      branches[k] = {values, outcomes.first[lane],      outcomes.shift[lane],
                     top,    stored_value(values[top]), outcomes.weight[lane]};
    }
    update.add_option(std::span<const Branch<Stored>, kOutcomes>(branches.data(), size),
                      layout.base[lane], layout.start[lane], layout.count[lane]);
  }

  void prepare(int i) {
    i -= i % kLanes;
    if (std::exchange(prepared_, i) == i) return;
    for (int edge = 0; edge < block_.edges().edge_count(); ++edge) {
      if (!hn::AllFalse(kInts, at(&block_.actions.is_open[edge][i]) > all(0))) lay_out(i, edge);
    }
  }

 private:
  static constexpr std::size_t kMost = std::min(kOutcomes, kMostOutcomes);
  template <typename Value>
  using Lanes = std::array<Value, kLanes>;

  /// One `Branch` for each lane.
  struct Outcomes {
    Lanes<const Stored*> values;
    Lanes<std::int32_t> first;
    Lanes<std::int32_t> shift;
    Lanes<std::int32_t> top;
    Lanes<float> weight;
  };
  /// The arguments of `RowUpdate::add_option` for each lane.
  struct Layout {
    Lanes<Ticks> start;
    Lanes<std::int32_t> count;  ///< 0 if there is no such option.
    Lanes<float> base;
    std::array<Outcomes, kMost> outcomes;
  };
  /// As `RowUpdate::Outcome`. Where no charge survives, `top` is negative.
  struct Survivals {
    Lanes<Ticks> threshold;
    Lanes<Ticks> reach;
    Lanes<std::int32_t> top;
  };

  std::size_t outcome_count() const {
    return kOutcomes == std::dynamic_extent ? block_.shape.outcome_count() : kOutcomes;
  }
  static HWY_INLINE Ints all(std::int32_t value) {
    return hn::Set(kInts, value);
  }
  static HWY_INLINE Ints at(const std::int32_t* values) {
    return hn::LoadU(kInts, values);
  }
  static HWY_INLINE Floats at(const float* values) {
    return hn::LoadU(kFloats, values);
  }
  static HWY_INLINE void put(Ints vector, Lanes<std::int32_t>& lanes) {
    hn::StoreU(vector, kInts, lanes.data());
  }
  static HWY_INLINE Ints levels_in(Ints ticks) {
    return hn::ShiftRight<kTickBits>(ticks);
  }

  HWY_INLINE void lay_out(int i, int edge) {
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    const Floats lost = hn::Set(kFloats, block_.table().lost_value());
    Floats base = at(&lanes.fixed_cost[i]);

    // First pass: which outcomes some charge survives. The others join the fixed cost. The option's
    // levels pass through the threshold of its first survivable outcome (`phase`), which is the
    // likeliest, and go down as far as the lowest threshold of all.
    Layout& layout = layouts_[edge];
    std::array<Survivals, kMost> survivals;
    const std::size_t size = outcome_count();
    Ints lowest = all(full_);
    Ints phase = all(0);
    auto is_option = hn::FirstN(kInts, 0);
#pragma GCC unroll 5
    for (std::size_t k = 0; k < size; ++k) {
      find_survivals(i, edge, k, survivals[k], layout.outcomes[k]);
      const Ints threshold = at(survivals[k].threshold.data());
      const auto is_possible = at(survivals[k].top.data()) > all(-1);
      const auto has_weight = hn::RebindMask(kFloats, is_possible);
      Floats weight = at(&lanes.odds[k][i]);
      if (!block_.shape.survivals.empty()) {
        const Floats kept = weight * at(&block_.transitions(edge, k).kept[i]);
        base = base + (std::exchange(weight, kept) - kept) * lost;
      }
      base = hn::IfThenElse(has_weight, base, base + weight * lost);
      hn::StoreU(hn::IfThenElseZero(has_weight, weight), kFloats, layout.outcomes[k].weight.data());
      lowest = hn::IfThenElse(is_possible, hn::Min(lowest, threshold), lowest);
      phase = hn::IfThenElse(is_option, phase, threshold);
      is_option = hn::Or(is_option, is_possible);
    }
    lowest = hn::Max(lowest, all(1 - kTicksPerLevel));
    const Ints start = lowest + ((phase - lowest) & all(kTicksPerLevel - 1));

    // Second pass: on those levels, where each outcome begins and how far along its own row it
    // reads. The option ends at the level from which every outcome is constant.
    Ints last = all(0);
#pragma GCC unroll 5
    for (std::size_t k = 0; k < size; ++k) {
      const Ints top = at(survivals[k].top.data());
      const auto is_possible = top > all(-1);
      const Ints first =
          levels_in(at(survivals[k].threshold.data()) - start + all(kTicksPerLevel - 1));
      const Ints shift = levels_in(start + at(survivals[k].reach.data()));
      last = hn::Max(last, hn::IfThenElseZero(is_possible, hn::Max(first, top - shift)));
      Outcomes& outcomes = layout.outcomes[k];
      put(first, outcomes.first);
      put(hn::IfThenElseZero(is_possible, shift), outcomes.shift);
      put(hn::IfThenElseZero(is_possible, top), outcomes.top);
    }
    const Ints count = hn::Min(last, levels_in(all(full_) - start)) + all(1);
    put(hn::IfThenElseZero(is_option, count), layout.count);
    put(start, layout.start);
    hn::StoreU(base, kFloats, layout.base.data());
  }

  /// As `RowUpdate::add_outcome`.
  HWY_INLINE void find_survivals(int i, int edge, std::size_t outcome, Survivals& survivals,
                                 Outcomes& outcomes) const {
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    const Transitions& transitions = block_.transitions(edge, outcome);
    // A closed lane must not read a row that another thread is writing, so it reads an empty one.
    const auto is_open = at(&block_.actions.is_open[edge][i]) > all(0);
    const Ints targets =
        block_.stays(outcome) ? hn::Iota(kInts, block_.edges().first_node() + i) : at(&lanes.to[i]);
    Lanes<NodeIndex> nodes;
    Lanes<std::int32_t> slots;
    put(hn::IfThenElseZero(is_open, targets), nodes);
    put(hn::IfThenElse(is_open, at(&transitions.slot[i]), all(block_.problem.axes.slot_count)),
        slots);
    Lanes<Ticks> starts;
    Lanes<std::int32_t> counts;
    for (int lane = 0; lane < kLanes; ++lane) {
      const Row& row = block_.table().row(nodes[lane], slots[lane]);
      starts[lane] = row.start;
      counts[lane] = row.count;
      outcomes.values[lane] = values_ + row.offset();
    }
    const Ints start = at(starts.data());
    const Ints need = at(&transitions.need[i]);
    const Ints reach = at(&transitions.gain[i]) - start;
    const Ints threshold =
        hn::IfThenElse(need > all(0), hn::Max(need, hn::Neg(reach)), hn::Neg(reach));
    const Ints top =
        hn::Min(at(counts.data()) - all(1), levels_in(at(&transitions.ceiling[i]) - start));
    put(threshold, survivals.threshold);
    put(reach, survivals.reach);
    put(hn::IfThenElse(threshold > all(full_), all(-1), top), survivals.top);
  }

  const SweepBlock& block_;
  const Stored* values_ = block_.table().template values<Stored>();
  Ticks full_;
  int prepared_ = -1;  ///< The first node of the group that is laid out.
  std::array<Layout, RouteGraph::kMostEdges> layouts_;
};

template <typename Stored, std::size_t kOutcomes>
[[gnu::flatten]] HWY_NOINLINE void update_rows(const SweepBlock& block) {
  RowUpdate<VectorLoops, Stored>(block).run(VectorEdges<Stored, kOutcomes>(block));
}

// Most missions have few outcomes, and a fixed number of them stays in registers.
template <typename Stored>
void update_rows(const SweepBlock& block) {
  if (block.shape.outcome_count() == 3) return update_rows<Stored, 3>(block);
  if (block.shape.outcome_count() == 4) return update_rows<Stored, 4>(block);
  if (block.shape.outcome_count() == 5) return update_rows<Stored, 5>(block);
  if (block.shape.outcome_count() == 1 + kMostDelays)
    return update_rows<Stored, 1 + kMostDelays>(block);
  update_rows<Stored, std::dynamic_extent>(block);
}

}  // namespace

void update_block(const SweepBlock& block) {
  if (block.problem.precision == Precision::single) return update_rows<float>(block);
  update_rows<std::uint16_t>(block);
}

}  // namespace sunward::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sunward {

HWY_EXPORT(update_block);

void update_block_tuned(const SweepBlock& block) {
  HWY_DYNAMIC_DISPATCH(update_block)(block);
}

}  // namespace sunward
#endif

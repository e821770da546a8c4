#include "planner/table/sweep_block.h"

// The first half of the vector kernel: where each action of a block leads. It does the arithmetic
// of sweep_scalar.cpp in the same order, so the two agree to the bit.

// Vectors of a size unknown at compile time cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/table/transitions_tuned.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sunward::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, BlockSupply::kGroup> kDoubles;
constexpr hn::Rebind<std::int32_t, decltype(kDoubles)> kTicks;
constexpr int kNodeLanes = int(hn::MaxLanes(kDoubles));
using Doubles = hn::Vec<decltype(kDoubles)>;

HWY_INLINE Doubles all(double value) {
  return hn::Set(kDoubles, value);
}

// The earliest that any node of any table may need at this slot.
int first_sample_of(const SweepBlock& block) {
  return block.problem.world->power().sample_at(
      block.problem.axes.time_of(block.slot - int(block.tables.size() > 1)));
}

/// A `Leg` from each of several nodes. "Gain" follows a battery without limits, and "ceiling" one
/// that began full; their lowest values tell what charge the leg needs.
struct Legs {
  int sample;  ///< Of the light; no lane is in an earlier one.
  Doubles time;
  Doubles lowest_gain;
  Doubles gain;
  Doubles lowest_ceiling;
  Doubles ceiling;
};

/// Lanes are nodes; `i` is the block's index of the first.
class VectorTransitions {
  using Series = BlockSupply::Series;

 public:
  explicit VectorTransitions(const SweepBlock& block)
      : block_(block),
        world_(*block.problem.world),
        power_(world_.power()),
        supply_(block.memory.supply),
        axes_(block.problem.axes) {}

  HWY_INLINE void find_stays(int i) const {
    BlockActions& actions = block_.actions;
    const Doubles lead_s = at(&part_.leads_s[i]);
    const auto stay = [&](double length_s, double load_w, Transitions& out) HWY_ATTR {
      Legs legs = begin(i);
      append(legs, supply_.here(i), legs.time + all(length_s), all(load_w));
      finish(legs, supply_.here(i), lead_s, 0, out, i);
    };
    stay(axes_.wait_s(), world_.wait_w(), actions.wait);
    if (!block_.shape.has_stays_by_edge) {
      Halts halts{begin(i), nodes_from(i), supply_.here(i), lead_s};
      for (int halt = 0; halt < std::ssize(actions.stays[0]); ++halt)
        find_halt(halts, halt, supply_.here(i), actions.stays[0][halt], i);
    }
    if (world_.faults().can_strike()) find_strikes(i);
    if (!world_.can_sleep()) return;
    stay(axes_.time_step_s, world_.hibernate_w(), actions.sleep);
    stay(world_.wake_s(), std::max(world_.wake_w(), world_.faults().strike_w()), actions.wake);
  }

  HWY_INLINE void find_arrivals(int i, int edge) const {
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    std::vector<Transitions>& arrivals = block_.actions.arrivals[edge];
    const Series at_end = supply_.at_end(edge, i);
    const Doubles lead_s = at(&part_.end_leads_s[edge][i]);
    const double forgiven_s = block_.problem.forgiven_s;
    Legs drive = begin(i);
    for (int part = 0; part < block_.shape.part_count; ++part) {
      append(drive, supply_.in_part(edge, part, i), drive.time + at(&lanes.part_s[part][i]),
             at(&lanes.part_load_w[part][i]));
    }
    if (!block_.problem.graph->has_every_cell()) {
      drive.sample = first_sample_;
      drive.time = begin(i).time + at(&lanes.duration_s[i]);
      finish(drive, at_end, lead_s, kRouteSlackS - forgiven_s, arrivals[0], i);
      return find_late_arrivals(i, edge);
    }
    finish(drive, at_end, lead_s, -forgiven_s, arrivals[0], i);
    Halts after{drive, &lanes.to[i], at_end, lead_s};
    Halts before{begin(i), nodes_from(i), supply_.here(i), at(&part_.leads_s[i])};
    for (int halt = 0; halt + 1 < std::ssize(arrivals); ++halt) {
      find_halt(after, halt, block_.shape.has_stays_by_edge ? supply_.in_part(edge, 1, i) : at_end,
                arrivals[1 + halt], i);
      if (block_.shape.has_stays_by_edge)
        find_halt(before, halt, supply_.in_part(edge, 0, i), block_.actions.stays[edge][halt], i);
    }
  }

 private:
  /// As `Halting`, with what the wait for the grid needs.
  struct Halts {
    Legs before;
    const NodeIndex* nodes;
    Series parked;
    Doubles lead_s;
    Legs legs = before;
    int last = -1;
  };

  /// As `SolarPanel::held_w`.
  struct HeldSupply {
    Series parked;
    const SolarPanel& panel;
    int since;
  };

  HWY_INLINE const NodeIndex* nodes_from(int i) const { return &own_nodes_[i]; }

  static HWY_INLINE Doubles supply_in(Series supply, int sample) { return at(supply.at(sample)); }
  static HWY_INLINE Doubles supply_in(const HeldSupply& held, int sample) {
    const Doubles parked_w = at(held.parked.at(sample));
    const Doubles dark_w = all(held.panel.dark_w());
    return hn::Min(
        parked_w, (parked_w - dark_w) * all(held.panel.share_if_held(held.since, sample)) + dark_w);
  }

  HWY_INLINE void find_strikes(int i) const {
    BlockActions& actions = block_.actions;
    Halts halts{begin(i), nodes_from(i), supply_.here(i), at(&part_.leads_s[i])};
    Legs idle = halts.before;
    append(idle, halts.parked, idle.time + all(axes_.time_step_s), all(world_.idle_w()));
    finish(idle, halts.parked, halts.lead_s, 0, actions.idle, i);
    const HeldSupply held{halts.parked, power_.panel(), power_.sample_at(now_ - axes_.time_step_s)};
    for (std::size_t index = 0; index < actions.strikes.size(); ++index) {
      const int halt = world_.faults().strike_effects()[index].halt;
      if (power_.panel().heading_matters()) {
        find_halt(halts, halt, held, actions.strikes[index], i);
      } else {
        find_halt(halts, halt, halts.parked, actions.strikes[index], i);
      }
    }
  }

  template <typename Supply>
  HWY_INLINE void find_halt(Halts& halts, int index, const Supply& supply, Transitions& out,
                            int i) const {
    const Halt& halt = world_.halts()[index];
    if (halt.family > halts.last) halts.legs = halts.before;
    halts.last = index;
    Doubles end = halts.before.time + all(halt.duration_s);
    if (halt.needs_link) {
      std::array<double, kNodeLanes> ends;
      hn::StoreU(halts.before.time, kDoubles, ends.data());
      for (int lane = 0; lane < kNodeLanes; ++lane) {
        ends[lane] =
            world_.end_of_halt(block_.problem.graph->cell_of(halts.nodes[lane]), ends[lane], index);
      }
      end = at(ends.data());
    }
    // Those that end too late take no more time.
    const auto is_endless = end > all(world_.end_time());
    if (halt.family == index && !halt.needs_link && hn::AllFalse(kDoubles, is_endless)) {
      append(halts.legs, supply, end, all(halt.power_w));
      return finish(halts.legs, halts.parked, halts.lead_s, 0, out, i);
    }
    halts.legs.lowest_ceiling =
        hn::IfThenElse(is_endless, all(-kInfinity), halts.legs.lowest_ceiling);
    if (!append_while_alive(halts.legs, supply, hn::IfThenElse(is_endless, halts.legs.time, end),
                            all(halt.power_w)))
      return give_up(out, i);
    finish(halts.legs, halts.parked, halts.lead_s, 0, out, i);
  }

  HWY_INLINE void give_up(Transitions& out, int i) const {
    put(all(axes_.slot_count), &out.slot[i]);
  }

  /// False if no lane can survive it, which a long halt mostly shows early.
  template <typename Supply>
  HWY_INLINE bool append_while_alive(Legs& legs, const Supply& supply, Doubles to,
                                     Doubles load_w) const {
    constexpr int kSamplesBetweenLooks = 16;
    const Doubles reserve_wh = all(axes_.reserve_wh - kEnergyToleranceWh);
    const double latest = hn::GetLane(hn::MaxOfLanes(kDoubles, legs.time));
    for (int next = power_.sample_at(latest);
         !hn::AllTrue(kDoubles, legs.lowest_ceiling < reserve_wh);) {
      next = std::min(next + kSamplesBetweenLooks, power_.sample_count());
      const Doubles until = all(power_.sample_start(next));
      append(legs, supply, hn::Min(to, until), load_w);
      if (hn::AllFalse(kDoubles, until < to)) return true;
    }
    return false;
  }

  static HWY_INLINE Doubles at(const double* values) { return hn::LoadU(kDoubles, values); }

  HWY_INLINE Legs begin(int i) const {
    const Doubles full = all(world_.battery().capacity_wh);
    return {first_sample_, all(now_) - at(&part_.leads_s[i]), all(0), all(0), full, full};
  }

  /// As `LateArrivals`.
  HWY_INLINE void find_late_arrivals(int i, int edge) const {
    const Delays& delays = block_.problem.graph->delays();
    const BlockEdges::Lanes& lanes = block_.edges()[edge];
    const Doubles duration_s = at(&lanes.duration_s[i]);
    Legs halted = begin(i);
    const Doubles departure = halted.time;
    for (int delay = 0; delay < delays.count(); ++delay) {
      Doubles link_wait_s = lanes.link_wait_s.empty() ? all(0) : at(&lanes.link_wait_s[delay][i]);
      const auto is_stranded = link_wait_s == all(kInfinity);
      link_wait_s = hn::IfThenZeroElse(is_stranded, link_wait_s);
      const Doubles arrival = departure + duration_s + all(delays.halted_s(delay)) + link_wait_s;
      const Series least = supply_.least_along(edge, i);
      if (!has_long_delays_) {
        append(halted, least, arrival, all(delays.halted_w()));
      } else if (!append_while_alive(halted, least, hn::Max(arrival, halted.time),
                                     all(delays.halted_w()))) {
        give_up(block_.actions.arrivals[edge][1 + delay], i);
        continue;
      }

      const Doubles extra_wh = at(&lanes.driving_extra_wh[i]) +
                               all(delays.halting_extra_wh(delay)) +
                               all(delays.waiting_extra_w()) * link_wait_s * all(kHoursPerSecond);
      const Legs late{
          halted.sample,
          halted.time,
          halted.lowest_gain - extra_wh,
          halted.gain - extra_wh,
          hn::IfThenElse(is_stranded, all(-kInfinity), halted.lowest_ceiling - extra_wh),
          halted.ceiling - extra_wh};
      finish(late, supply_.at_end(edge, i), at(&part_.end_leads_s[edge][i]), kRouteSlackS,
             block_.actions.arrivals[edge][1 + delay], i);
    }
  }

  HWY_INLINE bool is_any_after(int sample, Doubles times) const {
    return !hn::AllFalse(kDoubles, all(power_.sample_start(sample)) < times);
  }

  /// As `World::append`. A lane spends no time in a sample that it is outside of.
  template <typename Supply>
  HWY_INLINE void append(Legs& legs, const Supply& supply, Doubles to, Doubles load_w) const {
    const auto spend_share = [&](int sample) HWY_ATTR {
      const Doubles seconds = hn::Min(to, all(power_.sample_end(sample))) -
                              hn::Max(legs.time, all(power_.sample_start(sample)));
      spend(legs, supply_in(supply, sample) - load_w,
            hn::Max(seconds, all(0)) * all(kHoursPerSecond));
    };
    const auto is_left_behind = [&](int sample) HWY_ATTR {
      return hn::AllFalse(kDoubles, to < all(power_.sample_end(sample)));
    };
    int sample = legs.sample;
    for (; is_left_behind(sample) && is_any_after(sample, legs.time); ++sample) spend_share(sample);
    // Most of a halt is samples that every lane has in full.
    for (; is_left_behind(sample); ++sample) {
      const double seconds = power_.sample_end(sample) - power_.sample_start(sample);
      spend(legs, supply_in(supply, sample) - load_w, all(seconds * kHoursPerSecond));
    }
    legs.sample = sample;
    for (; is_any_after(sample, to); ++sample) spend_share(sample);
    legs.time = to;
  }

  /// As `SolarPanel::net_w` and `Battery::extend`.
  HWY_INLINE void spend(Legs& legs, Doubles surplus_w, Doubles hours) const {
    const Doubles net_wh = hn::Min(surplus_w, surplus_w * all(charge_efficiency_)) * hours;
    legs.gain = legs.gain + net_wh;
    legs.lowest_gain = hn::Min(legs.lowest_gain, legs.gain);
    legs.ceiling = hn::Min(legs.ceiling + net_wh, all(capacity_wh_));
    legs.lowest_ceiling = hn::Min(legs.lowest_ceiling, legs.ceiling);
  }

  /// As `transition_of`.
  HWY_INLINE void finish(Legs legs, Series supply, Doubles lead_s, double slack_s, Transitions& out,
                         int i) const {
    const Doubles steps =
        (legs.time + all(slack_s) + lead_s - all(axes_.origin)) / all(axes_.time_step_s);
    const Doubles slot =
        hn::Min(hn::Max(hn::Ceil(steps), all(block_.slot + 1)), all(axes_.slot_count));
    append(legs, supply, all(axes_.origin) + slot * all(axes_.time_step_s) - lead_s, all(idle_w_));
    const Doubles reserve = all(axes_.reserve_wh);
    const Doubles need = hn::IfThenElse(legs.lowest_ceiling < reserve - all(kEnergyToleranceWh),
                                        all(kInfinity), reserve - legs.lowest_gain);
    put(hn::Neg(ticks_down(reserve - need)), &out.need[i]);
    put(ticks_down(legs.gain), &out.gain[i]);
    put(ticks_down(legs.ceiling - reserve), &out.ceiling[i]);
    put(slot, &out.slot[i]);
  }

  HWY_INLINE Doubles ticks_down(Doubles wh) const {
    const Doubles ticks = wh * all(ticks_per_wh_) + all(kTickTolerance);
    return hn::Floor(hn::Min(hn::Max(ticks, all(-tick_limit_)), all(tick_limit_)));
  }

  static HWY_INLINE void put(Doubles whole_numbers, std::int32_t* out) {
    hn::StoreU(hn::DemoteTo(kTicks, whole_numbers), kTicks, out);
  }

  const SweepBlock& block_;
  const World& world_;
  const PowerTimeline& power_;
  const BlockSupply& supply_;
  const PartMemory& part_ = *block_.part->memory;
  const TableAxes axes_;
  const UnixTime now_ = axes_.time_of(block_.slot);
  const int first_sample_ = first_sample_of(block_);
  const double charge_efficiency_ = power_.panel().charge_efficiency();
  const double capacity_wh_ = world_.battery().capacity_wh;
  const double ticks_per_wh_ = axes_.ticks_per_wh();
  const double tick_limit_ = axes_.tick_limit();
  const double idle_w_ = world_.idle_w();
  const bool has_long_delays_ = world_.faults().has_families() || world_.faults().halts_need_link();
  const BlockLanes<NodeIndex>& own_nodes_ = block_.edges().nodes();
};

}  // namespace

void find_transitions(const SweepBlock& block) {
  const BlockEdges& edges = block.edges();
  block.memory.supply.go_back_to(first_sample_of(block), edges);
  const VectorTransitions transitions(block);
  for (int edge = 0; edge < edges.edge_count(); ++edge) {
    for (int i = 0; i < edges.node_count(); i += kNodeLanes) {
      const auto is_open = hn::LoadU(kTicks, &block.actions.is_open[edge][i]) > hn::Zero(kTicks);
      if (!hn::AllFalse(kTicks, is_open)) transitions.find_arrivals(i, edge);
    }
  }
  for (int i = 0; i < edges.node_count(); i += kNodeLanes) {
    if (has_any(block.wanted, i, kNodeLanes)) transitions.find_stays(i);
  }
}

}  // namespace sunward::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sunward {

HWY_EXPORT(find_transitions);

void find_transitions_tuned(const SweepBlock& block) {
  HWY_DYNAMIC_DISPATCH(find_transitions)(block);
}

}  // namespace sunward
#endif

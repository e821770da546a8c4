#include "planner/table/row_update.h"

// The plain twin of sweep_tuned.cpp and transitions_tuned.cpp. It asks the model itself for every
// transition.
namespace sunward {
namespace {

struct ScalarLoops {
  template <typename Stored>
  static float worth(const Branch<Stored>& branch, int level, float lost) {
    if (level < branch.first) return lost;
    return stored_value(branch.values[std::min(level + branch.shift, branch.top)]);
  }

  template <typename Branches>
  static std::uint32_t expectation(Branches branches, float base, CostRange range, int count,
                                   float* row) {
    const float lost = range.lost;
    std::uint32_t merits = 0;
    for (int level = 0; level < count; ++level) {
      float cost = base;
      for (const auto& branch : branches) cost += branch.weight * worth(branch, level, lost);
      row[level] = std::min(cost, lost);
      merits += range.merit(row[level]);
    }
    return merits;
  }

  static void least(std::span<const Branch<float>> branches, float lost, int count, float* row) {
    std::fill_n(row, count, lost);
    for (const Branch<float>& branch : branches) {
      for (int level = branch.first; level < count; ++level) {
        row[level] = std::min(row[level], worth(branch, level, lost));
      }
    }
  }

  static int count_above(const float* row, int count, float limit) {
    return int(std::partition_point(row, row + count, [&](float cost) { return cost > limit; }) -
               row);
  }

  static void store(const float* row, int count, float* stored) { std::copy_n(row, count, stored); }
  static void store(const float* row, int count, std::uint16_t* stored) {
    std::transform(row, row + count, stored, CompactRisk::encode);
  }
};

struct ScalarEdges {
  static void prepare(int /*i*/) {}
  static void add(auto& update, int i, int edge) { update.add_edge(i, edge); }
};

class ScalarTransitions {
 public:
  ScalarTransitions(const SweepBlock& block, int i)
      : block_(block),
        world_(*block.problem.world),
        graph_(*block.problem.graph),
        axes_(block.problem.axes),
        i_(i),
        node_(block.edges().first_node() + i),
        here_(world_.begin(graph_.cell_of(node_), block.table().time_of(node_, block.slot))) {}

  void find() const {
    BlockActions& actions = block_.actions;
    const CellIndex cell = here_.cell;
    const auto set = [&](Transitions& transitions, const Spell& spell) {
      transitions.set(i_, after(here_, spell));
    };
    set(actions.wait, world_.wait_spell(cell, here_.time, here_.time + axes_.wait_s()));
    set(actions.sleep, world_.sleep_spell(cell, here_.time, here_.time + axes_.time_step_s));
    Spell waking = world_.wake_spell(cell, here_.time, here_.time + world_.wake_s());
    waking.load_w = std::max(waking.load_w, world_.faults().strike_w());
    set(actions.wake, waking);
    set(actions.idle, world_.idle_spell(cell, here_.time, here_.time + axes_.time_step_s));
    Halting struck(world_, here_, kParked, axes_.time_of(block_.slot) - axes_.time_step_s);
    for (std::size_t i = 0; i < actions.strikes.size(); ++i) {
      actions.strikes[i].set(i_,
                             to_grid(struck.through(world_.faults().strike_effects()[i].halt), 0));
    }
    for (int edge = 0; edge < graph_.edge_count(node_); ++edge) {
      if (graph_.has_every_cell()) {
        const int direction = graph_.edge(node_, edge).directions[0];
        if (edge < std::ssize(actions.stays)) find_halts(here_, direction, actions.stays[edge]);
        find_drive(direction, actions.arrivals[edge]);
      } else {
        find_route(graph_.edge(node_, edge), actions.arrivals[edge]);
      }
    }
  }

 private:
  Transition after(Leg leg, const Spell& spell) const {
    world_.append(leg, spell);
    return to_grid(leg, 0);
  }

  Transition to_grid(const Leg& leg, double slack_s) const {
    return transition_of(leg, world_, block_.table(), graph_.node_at(leg.cell), block_.slot + 1,
                         slack_s);
  }

  void find_drive(int direction, std::vector<Transitions>& arrivals) const {
    Leg drive = here_;
    for (const Spell& half : world_.drive_spells(here_.cell, here_.time, direction)) {
      world_.append(drive, half);
    }
    arrivals[0].set(i_, to_grid(drive, -block_.problem.forgiven_s));
    find_halts(drive, direction, std::span(arrivals).subspan(1));
  }

  void find_halts(const Leg& before, int heading, std::span<Transitions> halts) const {
    Halting halting(world_, before, heading);
    for (int halt = 0; halt < std::ssize(halts); ++halt)
      halts[halt].set(i_, to_grid(halting.through(halt), 0));
  }

  void find_route(const Route& route, std::vector<Transitions>& arrivals) const {
    const SolarPanel& panel = world_.power().panel();
    Leg drive = here_;
    for (int index = 0; index < block_.shape.part_count; ++index) {
      const RoutePart part(route, index, block_.shape.part_count);
      const double load_w = part.most_load_w(world_.drives());
      const UnixTime end = drive.time + part.duration_s(world_.drives());
      world_.power().for_each_sample(drive.time, end, [&](int sample, UnixTime from, UnixTime to) {
        const auto supply_at = [&](int at, int heading) {
          return panel.supply_w(route.cells[at], heading, sample);
        };
        const double net_w = panel.net_w(part.least_supply_w(supply_at), load_w);
        world_.battery().extend(drive.stretch, net_w * ((to - from) * kHoursPerSecond));
      });
      drive.time = end;
    }
    const double duration_s = route.duration_s(world_.drives());
    arrivals[0].set(i_, to_grid({route.end(), here_.time + duration_s, drive.stretch},
                                kRouteSlackS - block_.problem.forgiven_s));
    LateArrivals late(world_, graph_.delays(), route, here_.time, duration_s);
    for (std::size_t outcome = 1; outcome < arrivals.size(); ++outcome) {
      arrivals[outcome].set(i_, to_grid(late.next(), kRouteSlackS));
    }
  }

  const SweepBlock& block_;
  const World& world_;
  const RouteGraph& graph_;
  const TableAxes& axes_;
  int i_;
  NodeIndex node_;
  Leg here_;
};

}  // namespace

void find_transitions_scalar(const SweepBlock& block) {
  for (int i = 0; i < block.edges().node_count(); ++i) {
    if (has_any(block.wanted, i)) ScalarTransitions(block, i).find();
  }
}

void update_block_scalar(const SweepBlock& block) {
  if (block.problem.precision == Precision::single) {
    RowUpdate<ScalarLoops, float>(block).run(ScalarEdges());
  } else {
    RowUpdate<ScalarLoops, std::uint16_t>(block).run(ScalarEdges());
  }
}

}  // namespace sunward

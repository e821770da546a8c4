#include "planner/table/retreat.h"
#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

/// Follows the recovery policy's next move down every branch of faults, by the referee's rules, and
/// gives the expected V where that move ends.
class MoveReplay {
 public:
  MoveReplay(const ToyEngine& engine, const RoverState& start)
      : engine_(engine), table_(*engine.table), referee_(engine.referee), start_(start) {
    const LookAhead::Move move = table_.safest_move(start);
    if (move.route >= 0) route_ = table_.graph().route_from(start.cell, move.route);
  }

  bool follows_route() const { return route_.route().drive_count() > 0; }

  double expected_risk() const {
    Retreat retreat(table_);
    if (follows_route()) return along_route(start_, retreat, 0, 1);
    double risk = 0;
    for (const auto& [chance, next] : outcomes_of(start_, retreat.next(start_))) {
      risk += chance * risk_of(next);
    }
    return risk;
  }

 private:
  double risk_of(const Referee::Result& state) const { return state ? table_.risk(*state) : 1; }

  std::vector<Referee::Outcome> outcomes_of(const RoverState& state, const Action& action) const {
    if (action.kind == ActionKind::drive) {
      const CellIndex to =
          state.cell + table_.world().drives().toward(action.direction).cell_offset;
      const std::vector<CellIndex> allowed = referee_.drives_from(state);
      // The engine does not look at the link after the end, where the rover is lost in any case.
      const UnixTime arrival = table_.world().after_drive(state, action.direction).time;
      RC_ASSERT(std::ranges::count(allowed, to) == 1 || arrival > engine_.mission.end_time);
      return referee_.drive(state, to);
    }
    const double seconds = action.until - state.time;
    RC_ASSERT(seconds > 0);
    if (action.kind == ActionKind::wait) return {{1, referee_.wait(state, seconds)}};
    return {{1, referee_.sleep(state, seconds - engine_.mission.rover.sleep.value().wake_s)}};
  }

  // Branches too unlikely to follow count for nothing, which can only hide an error, never make
  // one.
  double along_route(const Referee::Result& state, Retreat retreat, int driven,
                     double chance) const {
    constexpr double kUnlikely = 2e-4;
    if (!state) return chance;
    if (chance < kUnlikely || referee_.is_safe(*state)) return 0;
    const Route route = route_.route();
    if (state->cell == route.cells[driven + 1]) ++driven;
    const Action action = retreat.next(*state);
    if (driven == route.drive_count()) {
      return chance * (action.is_rest() ? risk_of(outcomes_of(*state, action)[0].state)
                                        : table_.safest_move(*state).cost);
    }
    // A rover that gives up its route is one that the table counted as lost.
    const bool keeps_to_route =
        action.kind == ActionKind::drive
            ? action.direction == route.directions[driven]
            : std::ranges::count(referee_.drives_from(*state), route.cells[driven + 1]) == 0;
    if (!keeps_to_route) return chance;
    double risk = 0;
    for (const auto& [share, next] : outcomes_of(*state, action)) {
      risk += along_route(next, retreat, driven, chance * share);
    }
    return risk;
  }

  const ToyEngine& engine_;
  const RecoveryTable& table_;
  const Referee& referee_;
  RoverState start_;
  RouteCopy route_;
};

/// The step of the proof that V is never too low, for sleep, coarse graphs and compact tables.
class SoundnessTest : public QObject {
  Q_OBJECT

  struct Counts {
    int moves = 0;
    int routes = 0;
    int sleeps = 0;
  };

  static void check_moves(const ToyEngine& engine, std::uint64_t seed, Counts& counts) {
    const TableAxes& axes = engine.table->axes();
    Chance chance(seed, 4);
    for (int i = 0; i < 160; ++i) {
      RoverState state = random_state(*engine.world, chance);
      // On the grid, V is the sweep's own figure.
      if (i % 2 == 0) state.time = axes.time_of(axes.slot_from(state.time));
      const double risk = engine.table->risk(state);
      RC_ASSERT(std::abs(engine.table->curve(state.cell, state.time).at(state.energy_wh) - risk) <
                1e-9);
      if (risk == 1 || engine.referee.is_safe(state)) continue;
      const MoveReplay replay(engine, state);
      RC_ASSERT(replay.expected_risk() <= risk * (1 + 4e-6) + 1e-30);
      ++counts.moves;
      counts.routes += replay.follows_route();
      counts.sleeps += Retreat(*engine.table).next(state).kind == ActionKind::sleep;
    }
  }

 private slots:
  void no_move_raises_the_expected_risk() {
    Counts counts;
    QVERIFY(holds_for_seeds(96, [&](std::uint64_t seed) {
      check_moves(ToyEngine(varied_graph_mission(seed)), seed, counts);
    }));
    QVERIFY(counts.moves > 4000 && counts.routes > 1000 && counts.sleeps > 100);
  }

  void nor_in_compact_tables_with_trimmed_tails() {
    Counts counts;
    QVERIFY(holds_for_seeds(24, [&](std::uint64_t seed) {
      ToyMission toy = varied_graph_mission(seed);
      toy.mission.planner.time_step_s = 400;
      toy.mission.planner.energy_step_wh = toy.mission.rover.battery_wh / 12000;
      const ToyEngine engine(toy);
      const RecoveryTable& table = *engine.table;
      if (recovery_problem(table.world(), table.graph(), table.axes()).tail_tolerance == 0) return;
      RC_ASSERT(precision_for(table.axes(), table.graph().node_count()) == Precision::compact);
      check_moves(engine, seed, counts);
    }));
    QVERIFY(counts.moves > 700 && counts.routes > 150);
  }

  void a_coarse_graph_is_never_below_enumeration() {
    int uncertain = 0;
    QVERIFY(holds_for_seeds(36, [&](std::uint64_t seed) {
      ToyMission toy = on_grid_mission(seed, 0);
      toy.mission.planner.node_spacing_m = 720;
      const ToyEngine engine(toy);
      for (CellIndex cell = 0; cell < engine.world->cell_count(); ++cell) {
        for (const double energy_wh : {350.0, 600.0, toy.mission.rover.battery_wh}) {
          const RoverState state{cell, toy.hour(2), energy_wh};
          const double risk = engine.table->risk(state);
          RC_ASSERT(risk >= exact_recovery_risk(engine.referee, state) - 1e-6);
          uncertain += risk > 1e-3 && risk < 0.9;
        }
      }
    }));
    QVERIFY(uncertain > 60);
  }

  void every_cell_with_a_way_to_a_haven_has_one_along_the_graph() {
    QVERIFY(holds_for_seeds(60, [](std::uint64_t seed) {
      ToyMission toy = random_mission(seed, {.spacing = 2 + int(seed % 4)});
      toy.mission.rover.max_slope_deg = 15;  // A maze: a third of the cells are blocked.
      const World world(toy.mission, toy.site());
      const RouteGraph graph =
          graph_of(choose_resolution(toy.mission.planner, world), world, {}, {});
      const std::vector<CellIndex>& havens = world.safety().usable_cells(0);
      const Layer<double> by_cells_s = world.drives().driving_time_s_to(havens);
      std::vector arrivals(graph.node_count(), -kInfinity);
      for (const CellIndex cell : havens) {
        if (graph.node_at(cell) != kNoNode) arrivals[graph.node_at(cell)] = 0;
      }
      const std::vector<UnixTime> departures = graph.latest_departures(arrivals);
      for (CellIndex cell = 0; cell < world.cell_count(); ++cell) {
        bool has_way = std::ranges::count(havens, cell) > 0;
        graph.for_each_route(cell, [&](const Route& route) {
          has_way |= departures[graph.node_at(route.end())] > -kInfinity;
        });
        RC_ASSERT(has_way == (by_cells_s[cell] < kInfinity));
      }
    }));
  }
};

SUNWARD_SUITE(SoundnessTest);

}  // namespace sunward::test

#include "soundness_test.moc"

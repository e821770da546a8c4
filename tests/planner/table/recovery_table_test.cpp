#include <hwy/targets.h>

#include "planner/plan/recovery_views.h"
#include "planner/policy/policy_grid.h"
#include "planner/table/block_edges.h"
#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

class RecoveryTableTest : public QObject {
  Q_OBJECT

  static bool are_identical(const ValueTable& a, const ValueTable& b, int node_count) {
    for (int slot = 0; slot < a.axes().slot_count; ++slot) {
      for (NodeIndex node = 0; node < node_count; ++node) {
        const Row& one = a.row(node, slot);
        const Row& other = b.row(node, slot);
        if (one.count != other.count || one.start != other.start) return false;
        for (int level = 0; level < one.count; ++level) {
          if (a.value(one, level) != b.value(other, level)) return false;
        }
      }
    }
    return true;
  }

 private slots:
  void equals_exact_enumeration_on_the_grid() {
    int uncertain = 0;
    QVERIFY(holds_for_seeds(36, [&](std::uint64_t seed) {
      const ToyMission toy = on_grid_mission(seed, 0);
      const ToyEngine engine(toy);
      for (CellIndex cell = 0; cell < engine.world->cell_count(); ++cell) {
        for (const int hour : {0, 5, 9}) {
          for (const double energy_wh : {100.0, 350.0, 600.0, toy.mission.rover.battery_wh}) {
            const RoverState state{cell, toy.hour(hour), energy_wh};
            const double exact = exact_recovery_risk(engine.referee, state);
            RC_ASSERT(std::abs(engine.table->risk(state) - exact) < 1e-6);
            uncertain += exact > 1e-3 && exact < 0.999;
          }
        }
      }
    }));
    QVERIFY(uncertain > 300);
  }

  void falls_with_energy() {
    QVERIFY(holds_for_seeds(64, [](std::uint64_t seed) {
      const ToyEngine engine(seed / 16 % 2 > 0 ? varied_mission(seed) : varied_graph_mission(seed));
      Chance chance(seed, 2);
      for (int i = 0; i < 50; ++i) {
        RoverState state = random_state(*engine.world, chance);
        double last = 1;
        for (state.energy_wh = 0; state.energy_wh <= engine.mission.rover.battery_wh;
             state.energy_wh += 7) {
          const double risk = engine.table->risk(state);
          RC_ASSERT(risk <= last);
          last = risk;
        }
      }
    }));
  }

  // The step of the proof that V is sound, checked off the grid with the referee's own dynamics.
  void the_policys_action_never_raises_the_expected_risk() {
    int checked = 0;
    QVERIFY(holds_for_seeds(64, [&](std::uint64_t seed) {
      const ToyEngine engine(varied_mission(seed));
      Chance chance(seed, 3);
      for (int i = 0; i < 400; ++i) {
        const RoverState state = random_state(*engine.world, chance);
        const RecoveryAdvice advice = recovery_advice(*engine.table, state);
        if (advice.risk == 1) continue;
        RC_ASSERT((advice.action == ActionKind::end) == engine.referee.is_safe(state));
        if (advice.action == ActionKind::end) continue;
        std::vector<Referee::Outcome> outcomes{{1, engine.referee.wait(state, advice.wait_s)}};
        if (advice.action == ActionKind::drive) outcomes = engine.referee.drive(state, advice.to);
        double expected = 0;
        for (const auto& [probability, next] : outcomes)
          expected += probability * (next ? engine.table->risk(*next) : 1);
        RC_ASSERT(expected <= advice.risk * (1 + 2e-6) + 1e-30);
        ++checked;
      }
    }));
    QVERIFY(checked > 5000);
  }

  void every_instruction_set_agrees_with_the_scalar_twin() {
    QVERIFY(holds_for_seeds(96, [](std::uint64_t seed) {
      const ToyEngine engine(seed / 16 % 4 == 0   ? varied_mission(seed)
                             : seed / 16 % 4 == 1 ? hazardous_mission(seed)
                                                  : varied_graph_mission(seed));
      SweepProblem problem =
          recovery_problem(*engine.world, engine.table->graph(), engine.table->axes());
      for (const Precision precision : {Precision::single, Precision::compact}) {
        problem.precision = precision;
        const auto twin = sweep(problem, {}, Kernel::scalar);
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
          hwy::SetSupportedTargetsForTest(target);
          const auto tuned = sweep(problem, {});
          hwy::SetSupportedTargetsForTest(0);
          RC_ASSERT(are_identical(twin[0], tuned[0], engine.table->graph().node_count()));
        }
      }
    }));
  }

  void the_kernels_agree_on_tables_with_science() {
    QVERIFY(holds_for_seeds(24, [](std::uint64_t seed) {
      const ToyEngine engine(with_choices(varied_graph_mission(seed, 3), seed));
      const Itinerary itinerary = itinerary_of(engine.mission, engine.site);
      const auto reach = std::make_shared<const Reach>(
          PlanProblem{engine.world, itinerary, engine.request.start, engine.mission.planner},
          Reach::From::start, JobControl());
      const PolicyGrid grid(reach, reach->band(), engine.request.resolution, engine.table, {}, {});
      const SweepProblem problem{.world = engine.world.get(),
                                 .graph = &grid.graph(),
                                 .axes = grid.axes(),
                                 .stop_cost = float(reach->value_left(0)),
                                 .lost_cost = float(reach->value_left(0) + 10),
                                 .tolls = {1e-3, 1e-6, 1e-8},
                                 .forgiven_s = grid.axes().time_step_s / 4,
                                 .goals = grid.goals()};
      const auto twin = sweep(problem, {}, Kernel::scalar);
      const auto tuned = sweep(problem, {});
      for (std::size_t i = 0; i < twin.size(); ++i)
        RC_ASSERT(are_identical(twin[i], tuned[i], grid.graph().node_count()));
    }));
  }

  void many_blocks_on_many_threads_agree_with_the_twin() {
    ToyMission toy = flat_mission(23, 17, 40);
    Chance chance(5, 5);
    for (std::uint16_t& visible : toy.sunlight)
      visible = chance.uniform() < 0.5 ? Light::kWholeDisk : 0;
    for (float& height_m : toy.terrain.elevation_m) height_m = float(60 * chance.uniform());
    toy.mission.faults = {{"Stall", 4000, 9000, 80}};
    toy.mission.planner.time_step_s = 1000;
    toy.mission.rover.sleep = Sleep{};
    for (const double spacing_m : {360, 720}) {
      toy.mission.planner.node_spacing_m = spacing_m;
      const ToyEngine engine(toy);
      const RouteGraph& graph = engine.table->graph();
      QVERIFY(graph.node_count() > 2 * kBlockNodes);
      const auto twin =
          sweep(recovery_problem(engine.table->table_world(), graph, engine.table->axes()), {},
                Kernel::scalar);
      QVERIFY(are_identical(twin[0], engine.table->values(), graph.node_count()));
    }
  }

  void compact_risks_round_upward_and_closely() {
    for (int i = 0; i <= 2000; ++i) {
      const auto risk = float(std::pow(0.99, i));
      const float stored = CompactRisk::decode(CompactRisk::encode(risk));
      QVERIFY(stored >= risk && stored <= risk * 1.0005F && stored <= 1);
    }
  }

  void two_kinds_that_differ_only_in_name_act_as_one() {
    ToyMission one = random_mission(12);
    ToyMission two = one;
    const FaultKind fault = one.mission.faults[0];
    two.mission.faults = {fault, fault};
    two.mission.faults[0].mean_distance_m *= 4;
    two.mission.faults[1].mean_distance_m *= 4.0 / 3;
    two.mission.faults[1].name = "Other";
    const ToyEngine a(one);
    const ToyEngine b(two);
    Chance chance(1, 1);
    int uncertain = 0;
    for (int i = 0; i < 500; ++i) {
      const RoverState state = random_state(*a.world, chance);
      SUNWARD_COMPARE_NEAR(b.table->risk(state), a.table->risk(state), 1e-6);
      uncertain += a.table->risk(state) > 0 && a.table->risk(state) < 1;
    }
    QVERIFY(uncertain > 50);
  }

  void without_faults_the_rover_does_not_dawdle() {
    // The nearer haven needs more charge than the rover can get there; the farther one is lit.
    ToyMission toy = flat_mission(5, 1, 16);
    toy.mission.start = {toy.centre(1), toy.hour(0), 1900};
    toy.mission.havens.push_back({.at = toy.centre(0), .energy_wh = 2000});
    const Plan plan = ToyEngine(toy).plan();
    QCOMPARE(plan.steps.size(), 4U);
    QCOMPARE(plan.steps.back().state.time, toy.hour(3));
  }

  void layers_tell_the_charge_needed() {
    ToyMission toy = flat_mission(4, 1, 10);
    toy.terrain.slope_deg[0] = 30;
    const ToyEngine engine(toy);
    const Layer<float> needed_wh = charge_needed_layer(*engine.table, toy.hour(0), 0.05);
    QVERIFY(std::isnan(needed_wh[0]));
    SUNWARD_COMPARE_NEAR(needed_wh[1], 500, 0.2);
    QCOMPARE(recovery_risk_layer(*engine.table, toy.hour(0), 400)[1], 1.0F);
    QCOMPARE(recovery_advice_layer(*engine.table, toy.hour(0), 400)[2].to, 3);
  }

  void refuses_past_the_budget_and_stops_when_cancelled() {
    const ToyEngine engine(random_mission(1));
    const Resolution& resolution = engine.request.resolution;
    QVERIFY_THROWS_EXCEPTION(
        LimitError, RecoveryTable(engine.world, resolution, {.memory_budget_bytes = 1000}, {}));
    const JobControl control;
    control.cancel();
    QVERIFY_THROWS_EXCEPTION(Cancelled, RecoveryTable(engine.world, resolution, {}, control));
  }
};

SUNWARD_SUITE(RecoveryTableTest);

}  // namespace sunward::test

#include "recovery_table_test.moc"

#include "planner/advice/best_order.h"

#include <array>
#include <numeric>

#include "planner/core/threads.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class BestOrderTest : public QObject {
  Q_OBJECT

  /// The most expected value of all permutations that keep the pins.
  static double by_brute_force(ToyOnDisk& disk) {
    const std::vector<Waypoint>& waypoints = disk.mission.waypoints;
    Order order(waypoints.size());
    std::iota(order.begin(), order.end(), 0);
    double best = 0;
    do {
      Mission mission = disk.mission;
      bool keeps_pins = true;
      for (int place = 0; place < int(order.size()); ++place) {
        mission.waypoints[place] = waypoints[order[place]];
        keeps_pins = keeps_pins && (!waypoints[place].pinned || order[place] == place);
      }
      if (!keeps_pins) continue;
      const Plan plan = disk.pipeline.plan(mission, PlanMethod::optimal, {});
      if (plan.expectation) best = std::max(best, plan.expectation->expected_value);
    } while (std::next_permutation(order.begin(), order.end()));
    return best;
  }

  /// One waypoint in each of these cells of a sunlit corridor that ends in the haven.
  static ToyMission corridor_of(const std::vector<int>& columns, int hours) {
    ToyMission toy = flat_mission(std::ranges::max(columns) + 2, 1, hours);
    toy.set_all_light(1);
    for (const int column : columns) {
      toy.mission.waypoints.push_back({.at = toy.centre(column), .duration_s = 3600});
    }
    return toy;
  }

  static OrderAdvice order_for(const ToyMission& toy) {
    const ToyOnDisk disk(toy);
    return best_order(disk.pipeline, disk.mission, {});
  }

 private slots:
  void it_equals_brute_force() {
    int improved = 0;
    int incomplete = 0;
    QVERIFY(holds_for_seeds(qEnvironmentVariableIsSet("MANY") ? 400 : 32, [&](std::uint64_t seed) {
      const int count = std::array{2, 3, 4, 3, 4, 4, 4, 5}.at(seed / 4 % 8);
      ToyMission toy = random_mission(seed, {count, false, (seed & 1) != 0});
      for (int i = 0; i < count && (seed & 2) != 0; ++i) {
        toy.mission.waypoints[i].value = double((seed >> (4 + 2 * i)) % 4);
        toy.mission.waypoints[i].pinned = (seed / 16 + i) % 5 == 0;
      }
      ToyOnDisk disk(toy);
      const OrderAdvice advice = best_order(disk.pipeline, disk.mission, {});
      const int visited = advice.best.plan.waypoints_visited;
      RC_ASSERT(advice.is_exact);
      RC_ASSERT(advice.best.expected_value() >= 0.99 * by_brute_force(disk));
      for (int i = 0; i < count; ++i) {
        RC_ASSERT(!toy.mission.waypoints[i].pinned || advice.best.order[i] == i);
      }
      improved += advice.is_improved();
      incomplete += visited > 0 && visited < count;
    }));
    QVERIFY(improved >= 8);
    QVERIFY(incomplete >= 4);
  }

  void seven_waypoints_take_few_plans() {
    const OrderAdvice advice = order_for(corridor_of({7, 1, 5, 3, 6, 2, 4}, 20));
    QVERIFY(advice.is_exact);
    QCOMPARE(advice.best.order, (Order{1, 5, 3, 6, 2, 4, 0}));
    QCOMPARE(advice.best.plan.status, PlanStatus::complete);
    SUNWARD_COMPARE_NEAR(advice.best.plan.duration_s, 7 * 3600 * (1 + kToyGroundShare), 1);
    QVERIFY(advice.orders_planned < 20);
  }

  void values_decide_what_is_left_out() {
    ToyMission toy = corridor_of({1, 2, 3}, 5);
    toy.mission.waypoints[1].value = 2.5;
    const OrderAdvice advice = order_for(toy);
    QCOMPARE(advice.given.value, 1);
    QCOMPARE(advice.best.value, 2.5);
    QCOMPARE(advice.best.order, (Order{1, 0, 2}));
  }

  void a_pinned_waypoint_stays() {
    ToyMission toy = corridor_of({3, 1, 2}, 20);
    toy.mission.waypoints[0].pinned = true;
    QCOMPARE(order_for(toy).best.order, (Order{0, 2, 1}));
  }

  void the_given_order_wins_a_tie() {
    QVERIFY(!order_for(corridor_of({2, 2, 2}, 20)).is_improved());
  }

  void beyond_seven_it_says_that_it_is_a_heuristic() {
    ToyMission toy = corridor_of({9, 2, 7, 4, 10, 1, 8, 3, 6, 5}, 24);
    // The most value for the time comes first in the greedy order, and the local search undoes it.
    toy.mission.waypoints[3].value = 9;
    const OrderAdvice advice = order_for(toy);
    QVERIFY(!advice.is_exact);
    QCOMPARE(advice.best.order, (Order{5, 1, 7, 3, 9, 8, 2, 6, 0, 4}));
  }

  void threads_do_not_matter() {
    const ToyMission toy = random_mission(11, {.waypoints = 5});
    set_thread_count(1);
    const OrderAdvice alone = order_for(toy);
    set_thread_count(std::nullopt);
    const OrderAdvice together = order_for(toy);
    QCOMPARE(alone.best.order, together.best.order);
    QCOMPARE(alone.orders_planned, together.orders_planned);
  }

  void drafts_keep_their_order() {
    ToyMission toy = corridor_of({2, 1}, 9);
    toy.mission.havens.clear();
    QVERIFY(!order_for(toy).is_improved());
    QVERIFY(order_for(flat_mission(3, 1, 9)).best.order.empty());
  }
};

SUNWARD_SUITE(BestOrderTest);

}  // namespace sunward::test

#include "best_order_test.moc"

#include <random>

#include "planner/answers/havens_answer.h"
#include "planner/mission/new_entries.h"
#include "planner/site/practice.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class HavensTest : public QObject {
  Q_OBJECT

  Pipeline pipeline_;

  Layer<bool> qualifying(const Mission& mission, const HavenRule& rule) {
    const FoundHavens found = find_havens(mission, rule, pipeline_, {});
    Layer<bool> qualifies(found.charge_wh.size());
    for (const CellPatch& patch : found.patches) {
      for (const CellIndex cell : patch.cells) qualifies[cell] = true;
    }
    return qualifies;
  }

  /// The practice mission with a battery that lasts the night on its ridge, and nowhere else.
  static Mission wintering_mission() {
    Mission mission = practice_mission();
    mission.rover.hibernate_w = 12;
    mission.havens.clear();
    return mission;
  }

 private slots:
  void the_usual_rule_and_a_first_haven_ask_for_a_lunar_day() {
    Mission mission = practice_mission();
    const HavenRule rule = usual_haven_rule(mission);
    QVERIFY(rule.until - rule.arrival >= 29.5 * kSecondsPerDay);
    mission.havens.clear();
    QVERIFY(haven_date(new_haven(mission), mission) - mission.end_time >= 29.5 * kSecondsPerDay);
  }

  void the_rule_of_neighbours_agrees_with_counting_them() {
    const Mission mission = wintering_mission();
    HavenRule rule = usual_haven_rule(mission);
    const Layer<bool> alone = qualifying(mission, rule);
    const GridGeometry grid = find_havens(mission, rule, pipeline_, {}).grid;
    for (const auto& [cells, share] : {std::pair(0.1, 1.0), {2.5, 0.6}}) {
      rule.neighbours_m = cells * grid.cell_m;
      rule.neighbour_share = share;
      Layer<bool> expected(alone.size());
      for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
        int near = 0;
        int fit = 0;
        for (CellIndex other = 0; alone[cell] && other < grid.cell_count(); ++other) {
          const double apart = std::hypot(grid.row_of(cell) - grid.row_of(other),
                                          grid.column_of(cell) - grid.column_of(other));
          if (other == cell || apart > std::max(cells, 1.5)) continue;
          ++near;
          fit += int(alone[other]);
        }
        expected[cell] = alone[cell] && fit >= share * near;
      }
      QVERIFY(qualifying(mission, rule) == expected);
      QVERIFY(std::ranges::count(expected, true) > 0 && expected != alone);
    }
  }

  void a_haven_is_warned_of_exactly_if_it_would_not_last_a_lunar_day() {
    Mission mission = wintering_mission();
    HavenRule rule = usual_haven_rule(mission);
    rule.kept_wh = mission.rover.reserve_wh;
    const FoundHavens found = find_havens(mission, rule, pipeline_, {});
    const CellIndex fatal = std::ranges::find(found.charge_wh, INFINITY) - found.charge_wh.begin();
    for (const CellIndex cell : {found.patches.at(0).cells.at(0), fatal}) {
      mission.havens.push_back(
          {.at = found.grid.centre(cell), .energy_wh = rule.kept_wh, .by = mission.end_time});
    }
    Subject subject(mission, pipeline_);
    const std::vector<Problem> warnings = haven_warnings(subject, {});
    QCOMPARE(warnings.size(), 1U);
    QCOMPARE(warnings[0].key, "havens[1]");
    SUNWARD_VERIFY_HAS(warnings[0].message.c_str(), "safe only because its date is so near");

    QVERIFY(fragile_havens(with_havens(mission, rule, found.patches, true), pipeline_, {}).empty());
  }

  // In the dark, hibernation needs its power for all its time, on top of what is to be kept.
  void the_charge_needed_in_the_dark_is_known_by_hand() {
    const ToyOnDisk disk(flat_mission(4, 1, 14));
    const Mission& mission = disk.mission;
    Subject subject(mission, disk.pipeline);
    HavenRule rule{mission.start.time + 3600, mission.start.time + 11 * 3600, 200, 2000};
    const HavensAnswer answer = answer_to(HavensQuery{rule}, subject, {});
    SUNWARD_COMPARE_NEAR(answer.found.charge_wh.at(1), 200 + 10 * mission.rover.hibernate_w, 0.01);
    SUNWARD_VERIFY_HAS(answer.warnings.at(0).c_str(), "shorter than a lunar day");
    SUNWARD_VERIFY_REFUSED(answer_to(HavensQuery{usual_haven_rule(mission)}, subject, {}),
                           "light maps do not reach");
    rule.until = rule.arrival - 1;
    SUNWARD_VERIFY_REFUSED(answer_to(HavensQuery{rule}, subject, {}), "--until");
  }

  void outlines_hold_exactly_their_cells() {
    std::mt19937 random(7);
    const GridGeometry grid{-1200, 480, 240, 17, 13};
    for (int round = 0; round < 500; ++round) {
      Layer<std::uint8_t> is_chosen(grid.cell_count());
      for (std::uint8_t& cell : is_chosen) cell = int(random() % 100) < 30 + round % 65;
      Layer<std::uint8_t> times_held(grid.cell_count());
      for (const CellPatch& patch : patches_of(grid, is_chosen)) {
        const std::vector<CellIndex> cells = grid.cells_in(patch.outline);
        QCOMPARE(cells.size(), patch.cells.size());
        for (const CellIndex cell : cells) ++times_held[cell];
      }
      QCOMPARE(times_held, is_chosen);
    }
  }
};

SUNWARD_SUITE(HavensTest);

}  // namespace sunward::test

#include "havens_test.moc"

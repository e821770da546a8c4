#include <QRegularExpression>
#include <set>

#include "planner/core/time_text.h"
#include "planner/shards/study_rows.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class SweepTest : public QObject {
  Q_OBJECT

  using Texts = std::vector<std::string>;

  static SweepSpec spec_of(const Texts& axes, std::int64_t trials = 0) {
    SweepSpec spec{.trials = trials};
    for (const std::string& axis : axes) spec.axes.push_back(parse_axis(axis));
    return spec;
  }

  static SweepResult swept(const ToyOnDisk& disk, const SweepSpec& spec) {
    return run_sweep(disk.pipeline, disk.mission, spec, points_of(spec), {});
  }

 private slots:
  void values_are_read_as_people_type_them() {
    QCOMPARE(parse_axis("a=0.1..0.5:0.1").values, (Texts{"0.1", "0.2", "0.3", "0.4", "0.5"}));
    QCOMPARE(parse_axis("a=0.3..-0.1:0.1").values, (Texts{"0.3", "0.2", "0.1", "0", "-0.1"}));
    QCOMPARE(parse_axis(" a = 1 .. 6 : 2, 10").values, (Texts{"1", "3", "5", "10"}));
    QCOMPARE(parse_axis("start.at=[1, 2],[3,4]").values, (Texts{"[1, 2]", "[3,4]"}));
    QCOMPARE(parse_axis("site.elevation=../a.tif,b.tif").values, (Texts{"../a.tif", "b.tif"}));
    QCOMPARE(parse_axis("waypoints.0.latest=null").key, "waypoints[0].latest");
    QCOMPARE(parse_axis("departure=2029-08-30T12:00:00+02:00..2029-08-31T10:00:00Z:12h").values,
             (Texts{"2029-08-30T10:00:00Z", "2029-08-30T22:00:00Z", "2029-08-31T10:00:00Z"}));
  }

  void bad_values_are_refused() {
    SUNWARD_VERIFY_REFUSED(parse_axis("rover.battery_wh"), "KEY=VALUES");
    SUNWARD_VERIFY_REFUSED(parse_axis("=1"), "key");
    SUNWARD_VERIFY_REFUSED(parse_axis("a=1,,2"), "lacks a value");
    SUNWARD_VERIFY_REFUSED(parse_axis("a=1..5"), "needs a step");
    SUNWARD_VERIFY_REFUSED(parse_axis("a=1:5:1"), "FROM..TO:STEP");
    SUNWARD_VERIFY_REFUSED(parse_axis("a=1..5:0"), "above 0");
    SUNWARD_VERIFY_REFUSED(parse_axis("a=0..1e9:1e-9"), "the limit is 100000");
    SUNWARD_VERIFY_REFUSED(parse_axis("departure=2029-08-30..2029-09-30T12:30"), "min, h or d");
    SUNWARD_VERIFY_REFUSED(parse_axis("departure=soon"), "not a time");
    for (const char* text : {"0/4", "5/4", "3", "a/b", "1/0", "-1/2", "1/2/3"}) {
      SUNWARD_VERIFY_REFUSED(parse_shard(text), "I/N");
    }
  }

  void bad_sweeps_are_refused() {
    const ToyOnDisk disk(drill_corridor());
    const auto check = [&](const Texts& axes) { check_sweep(disk.mission, spec_of(axes)); };
    SUNWARD_VERIFY_REFUSED(check({"rover.batery_wh=1,2"}), "battery_wh");
    SUNWARD_VERIFY_REFUSED(check({"planner.risk_bound=2,5"}), "For 2 %, write 0.02");
    SUNWARD_VERIFY_REFUSED(check({"a=1", "b=1", "c=1"}), "one key or two");
    SUNWARD_VERIFY_REFUSED(check({"a=1..1000:1", "b=1..1000:1"}), "1 to 100000 points");
    SUNWARD_VERIFY_REFUSED(check({"departure=2029-08-30", "start.time=2029-08-30"}),
                           "departure and start.time");
  }

  void the_corridor_by_hand() {
    const ToyOnDisk disk(drill_corridor());
    const SweepResult result = swept(disk, spec_of({"start.energy_wh=0,600,900,1000"}));
    QCOMPARE(csv_of(result).substr(0, 47), "point,start.energy_wh,status,waypoints_visited,");
    Texts statuses;
    for (const SweepPoint& point : result.points) statuses.emplace_back(point.status_name());
    QCOMPARE(statuses, (Texts{"invalid", "infeasible", "recovery_only", "complete"}));
    SUNWARD_VERIFY_HAS(result.points[0].note.c_str(), "must be at least rover.reserve_wh");
    // One drive of 360 m on the map, which is 359.8 m of ground, and an hour of science.
    const QRegularExpression row(R"(\n3,1000,complete,1,7198\.06\d*,359\.806\d*,0,0,0,0,1,1,\n)");
    QVERIFY2(row.match(csv_of(result).c_str()).hasMatch(), csv_of(result).c_str());
  }

  void every_point_equals_its_own_run() {
    const ToyOnDisk disk(random_mission(5, {.waypoints = 3}));
    const SweepSpec spec =
        spec_of({"planner.risk_bound=0.01,0.1,0.4", "rover.drive_w=90..290:100"}, 40);
    const SweepResult result = swept(disk, spec);
    QCOMPARE(result.points.size(), 9U);
    std::set<double> outcomes;
    for (int i = 0; i < 9; ++i) {
      Mission mission = disk.mission;
      mission.planner.risk_bound = std::array{0.01, 0.1, 0.4}[i / 3];
      mission.rover.drive_w = 90 + 100 * (i % 3);
      Pipeline fresh;
      const Plan plan = fresh.plan(mission, PlanMethod::optimal, {});
      const TrialSummary trials =
          run_trials(*fresh.policy(mission, PolicyKind::optimal, {}), {.count = 40}, {});
      const SweepPoint point = point_from_row(spec, sweep_row(spec, result.points[i]));
      QCOMPARE(sweep_row(spec, point), sweep_row(spec, result.points[i]));
      QCOMPARE(point.plan.value_or(PlanFigures{}).status, plan.status);
      QVERIFY(point.plan.value_or(PlanFigures{}).peak_risk == plan.peak_risk);
      QVERIFY(point.trials.value_or(TrialFigures{}).mean_waypoints == trials.mean_waypoints);
      QVERIFY(point.plan.value_or(PlanFigures{}).expected_value == figures_of(plan).expected_value);
      outcomes.insert(plan.peak_risk);
    }
    QVERIFY(outcomes.size() >= 3);
  }

  void departure_shifts_the_missions_times_but_not_the_outages() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].earliest = toy.hour(1);
    toy.mission.waypoints[0].latest = toy.hour(5);
    toy.mission.havens[0].by = toy.hour(20);
    toy.mission.link = LinkSpec{.outages = {{toy.hour(2), toy.hour(3)}}};
    toy.mission.site.elevation = "ground.tif";
    const SweepSpec spec = spec_of({"departure=" + iso_time(toy.hour(100))});
    const Mission later = with_settings(toy.mission, point_settings(toy.mission, spec, 0));
    QCOMPARE(later.start.time, toy.hour(100));
    QCOMPARE(later.end_time, toy.hour(114));
    QCOMPARE(later.waypoints[0].earliest, toy.hour(101));
    QCOMPARE(later.waypoints[0].latest, toy.hour(105));
    QCOMPARE(later.havens[0].by, toy.hour(120));
    QCOMPARE(later.link, toy.mission.link);
  }

  void presets_hold_the_mission_itself() {
    const ToyOnDisk disk(drill_corridor());
    const auto spec = [&](SweepPreset preset) {
      return spec_of(preset_axes(preset, disk.mission));
    };
    QCOMPARE(std::ranges::count(spec(SweepPreset::risk_bound).axes[0].values, "0.05"), 1);
    QCOMPARE(spec(SweepPreset::departure).axes[0].values[30], iso_time(disk.mission.start.time));
    const SweepSpec sizes = spec(SweepPreset::battery_panel);
    QCOMPARE(std::ranges::count(sizes.axes[0].values, "2100"), 1);
    // The smallest battery cannot hold the start's 2,100 Wh, and so starts full.
    QCOMPARE(point_settings(disk.mission, sizes, 0).at(0), "start.energy_wh=900");
  }

  void shards_cover_each_point_once_and_keep_tables_together() {
    const SweepSpec spec = spec_of({"planner.risk_bound=0.1..0.5:0.1", "rover.drive_w=1..7:1"});
    for (const int count : {1, 3, 7, 10, 50}) {
      std::multiset<int> all;
      for (int index = 1; index <= count; ++index) {
        for (const int point : points_of(spec, {index, count})) all.insert(point);
      }
      QCOMPARE(all.size(), 35U);
      QCOMPARE(std::set(all.begin(), all.end()).size(), 35U);
    }
    QCOMPARE(points_of(spec, {2, 7}), (std::vector{1, 8, 15, 22, 29}));
  }

  void it_can_be_cancelled() {
    const ToyOnDisk disk(drill_corridor());
    const SweepSpec spec = spec_of({"rover.drive_w=100..200:1"});
    const JobControl control;
    int done = 0;
    const auto stop_at_five = [&](const SweepPoint&) {
      if (++done == 5) control.cancel();
    };
    QVERIFY_THROWS_EXCEPTION(Cancelled, run_sweep(disk.pipeline, disk.mission, spec,
                                                  points_of(spec), control, stop_at_five));
    QVERIFY(done < 101);
  }
};

SUNWARD_SUITE(SweepTest);

}  // namespace sunward::test

#include "sweep_test.moc"

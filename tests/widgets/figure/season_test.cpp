#include <QScrollBar>
#include <QToolButton>

#include "planner/core/time_text.h"
#include "planner/gis/plan_table.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/widgets/figure/toy_picture.h"
#include "widgets/plots/time_axis.h"
#include "widgets/plots/time_chart.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/plan_tables.h"
#include "widgets/results/step_table.h"
#include "widgets/results/verdict_panel.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/wording.h"

namespace sunward::test {

class SeasonTest : public QObject {
  Q_OBJECT

  static constexpr int kDrivesPerLeg = 90;

  /// Sixteen times in 150 hours each: 90 drives of 10 minutes, science for an hour, 90 more drives,
  /// a wait of 10.5 hours, a sleep of 108 and half an hour's waking.
  static Scene season(bool is_rough = false) {
    ToyMission toy = flat_mission(4, 1, 2500);
    toy.mission.rover.sleep = Sleep();
    Plan plan{.status = PlanStatus::complete, .is_rough = is_rough, .waypoints_visited = 16};
    RoverState state{0, toy.hour(0), 2000};
    const auto add = [&](ActionKind action, double hours, double gain_wh) {
      const double risk = 0.02 * (1 - (state.time - toy.hour(0)) / (2400 * kSecondsPerHour));
      plan.steps.push_back({state, action, Phase::science, state.energy_wh - 300, risk});
      plan.steps.back().mission_risk = risk;
      plan.energy_curve.push_back({state.time, state.energy_wh});
      state.time += std::round(hours * kSecondsPerHour);
      state.energy_wh += gain_wh;
      if (action == ActionKind::drive) state.cell = 1 - state.cell;
    };
    for (int waypoint = 0; waypoint < 16; ++waypoint) {
      toy.mission.waypoints.push_back({.name = "Stop", .at = toy.centre(0), .duration_s = 3600});
      for (const CellIndex cell : {0, 1})
        toy.set_light(cell, 150 * waypoint, 150 * waypoint + 44, 1);
      for (int i = 0; i < kDrivesPerLeg; ++i) add(ActionKind::drive, 1.0 / 6, -2);
      add(ActionKind::science, 1, -120);
      ++state.waypoints_done;
      plan.duration_s = state.time - toy.hour(0);
      for (int i = 0; i < kDrivesPerLeg; ++i) add(ActionKind::drive, 1.0 / 6, 2);
      add(ActionKind::wait, 10.5, 220);
      add(ActionKind::sleep, 108, -1400);
      add(ActionKind::wake, 0.5, 1300);
    }
    add(ActionKind::end, 0, 0);
    plan.risk = plan.peak_risk = 0.02;
    const auto results = std::make_shared<const Results>(Results{toy.mission, toy.site(), plan});
    return {.mission = {results, &results->mission}, .site = results->site, .results = results};
  }

  static QString plain(const QStringList& cells) {
    return cells.join('|').replace(QChar::Nbsp, ' ');
  }

  static QString tick_texts(const char* from, const char* to) {
    const ChartAxis axis = time_axis(parse_time("2029-08-01"), {parse_time(from), parse_time(to)});
    QStringList texts = {axis.title};
    for (const ChartTick& tick : calendar_ticks(axis, 5)) texts << tick.text;
    return plain(texts);
  }

 private slots:
  void the_axis_reads_at_every_scale() {
    QCOMPARE(tick_texts("2029-10-20", "2030-01-28"),
             "20 Oct 2029 to 28 Jan 2030 (UTC)|1 Nov|1 Dec|1 Jan");
    QCOMPARE(tick_texts("2029-09-03", "2029-10-03"),
             "3 Sep to 3 Oct 2029 (UTC)|8 Sep|15 Sep|22 Sep|1 Oct");
    QCOMPARE(tick_texts("2029-09-03 11:00", "2029-09-04 13:00"),
             "3 Sep to 4 Sep 2029 (UTC)|12:00|18:00|4 Sep|06:00|12:00");
    QCOMPARE(tick_texts("2029-08-02 11:00:30", "2029-08-02 11:09"),
             "2 Aug 2029 (UTC)|11:02|11:04|11:06|11:08");
    QVERIFY(!time_axis(0, {0, 3 * kSecondsPerDay}).calendar_zero);
  }

  void sleep_is_told_from_waiting() {
    const Picture picture{.scene = season()};
    const ChartSpec chart = time_chart(picture, busy_span(picture), light_theme());
    const std::vector<ChartSpan>& spans = chart.strips[0].spans;
    QCOMPARE(std::tuple(spans[4].from, spans[4].to, spans[4].colour),
             std::tuple(41.5, 149.5, sleep_colour()));
    QVERIFY(spans[3].colour != spans[4].colour && spans[5].colour != spans[4].colour);

    const Results& results = *picture.scene.results;
    const Verdict verdict = verdict_of(results);
    SUNWARD_VERIFY_HAS(plain({verdict.headline}), "All 16 waypoints if nothing breaks");
    SUNWARD_VERIFY_HAS(plain({verdict.detail()}), "It sleeps 16 times, for 72.0 days in all.");
    QCOMPARE(plain(beside_table(results, "Fastest", {}).rows.at(7)), "Asleep (days)|72.0|no plan|");
    const auto layers = plan_tables(results.mission, *results.site.terrain, results.plan);
    QCOMPARE(std::ranges::find(layers, "sleeps", &FeatureTable::name)->rows.size(), 16U);
  }

  void a_close_up_holds_the_curve_where_it_was() {
    const Picture picture{.scene = season()};
    const UnixTime asleep = zero_hour(picture) + (41.5 + 54) * kSecondsPerHour;
    const ChartSpec chart = time_chart(picture, {asleep, asleep + 600}, light_theme());
    const QList<QPointF> charge = chart.panels[0].series.back().points;
    QCOMPARE(charge.size(), 2);
    QCOMPARE(charge.front(), QPointF(95.5, 2100 - 700));
    SUNWARD_COMPARE_NEAR(charge.back().y(), 1400 - 1400.0 / 108 / 6, 1e-6);
  }

  void the_timeline_zooms_pans_and_keeps_the_cursor_in_view() {
    ViewState state;
    state.set_scene(season());
    TimelinePanel timeline(state);
    timeline.show();
    const UnixTime zero = zero_hour(state.picture());
    const auto length_s = [&] { return timeline.shown_span().to - timeline.shown_span().from; };
    state.set_time(zero + 50 * kSecondsPerDay);
    timeline.findChild<QToolButton*>("zoom_time_in")->click();
    QCOMPARE(timeline.shown_span().from, zero + 25 * kSecondsPerDay);
    QCOMPARE(length_s(), 50 * kSecondsPerDay);
    QTest::keyClick(&timeline, Qt::Key_Right, Qt::ShiftModifier);
    QCOMPARE(timeline.shown_span().from, zero + 35 * kSecondsPerDay);
    timeline.findChild<QScrollBar*>("time_scroll")->setValue(20 * 24 * 60);
    QCOMPARE(timeline.shown_span().from, zero + 20 * kSecondsPerDay);

    for (int i = 0; i < 20; ++i) QTest::keyClick(&timeline, Qt::Key_Plus);
    SUNWARD_COMPARE_NEAR(length_s(), 300, 1e-3);
    QVERIFY(timeline.shown_span().from <= state.time() && state.time() <= timeline.shown_span().to);
    state.set_time(zero + kSecondsPerDay);
    SUNWARD_COMPARE_NEAR(timeline.shown_span().from, state.time() - 150, 1e-3);
    QTest::keyClick(&timeline, Qt::Key_0);
    QCOMPARE(length_s(), 100 * kSecondsPerDay);
  }

  void legs_sum_up_their_steps_and_open_to_them() {
    ViewState state;
    state.set_scene(season());
    StepTable steps(state);
    steps.show();
    const UnixTime zero = zero_hour(state.picture());
    const auto row = [&](int index) { return plain(steps.table().rows.at(index).mid(1, 7)); };
    QCOMPARE(steps.table().rows.size(), 3U * 16 + 1);
    QCOMPARE(row(0), "0.00|Stop|≥1,700 Wh|≤2.0 %||16.0 h|32.4 km");
    QCOMPARE(row(1), "0.67|To a sleep|≥1,700 Wh|≤2.0 %||25.5 h|32.4 km");
    QCOMPARE(row(2), "1.73|Sleep|≥700 Wh|≤2.0 %||4.5 days|");

    state.set_time(zero + 151 * kSecondsPerHour);
    QCOMPARE(steps.currentIndex().row(), 3);
    QTest::keyClick(&steps, Qt::Key_Right);
    QCOMPARE(steps.table().rows.size(), 3U * 16 + 1 + kDrivesPerLeg + 1);
    QCOMPARE(state.time(), zero + 151 * kSecondsPerHour);
    state.set_time(zero + 152 * kSecondsPerHour);
    QCOMPARE(steps.currentIndex().row(), 4 + 12);
    QTest::keyClick(&steps, Qt::Key_Down);
    QCOMPARE(state.time(), zero + 152 * kSecondsPerHour + 600);

    state.set_scene(season());
    QCOMPARE(steps.currentIndex().row(), 4 + 13);
    steps.scrollToTop();
    QTest::mouseClick(steps.viewport(), Qt::LeftButton, {},
                      steps.visualRect(steps.model()->index(3, 0)).center());
    QCOMPARE(steps.table().rows.size(), 3U * 16 + 1);
  }

  void a_rough_plan_says_so_and_needs_no_table() {
    ViewState state;
    state.set_layer_settings({.shown = {LayerKind::recovery_risk, LayerKind::recovery_direction}});
    state.set_scene(season(true));
    const VerdictPanel verdict(state);
    SUNWARD_VERIFY_HAS(verdict.text(), "Rough plan: All 16 waypoints");
    SUNWARD_VERIFY_HAS(verdict.text(), "A better plan follows");
    QVERIFY(complete_layers(state.picture(), {}).layers.empty());
  }
};

SUNWARD_SUITE(SeasonTest);

}  // namespace sunward::test

#include "season_test.moc"

#include <QAction>
#include <QLabel>
#include <QProgressBar>

#include "planner/core/time_text.h"
#include "planner/pipeline.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/trials/trials_view.h"
#include "widgets/trials/what_if_view.h"

namespace sunward::test {

class FlyingTest : public QObject {
  Q_OBJECT

  static void run_to_the_end(WindowDriver& user, const QStringList& toggled = {}) {
    user.results();
    open_tab(user, "Trials");
    for (const QString& policy : toggled) {
      user.find("policies")->findChild<QAction*>(policy)->trigger();
    }
    user.fill("trial_count", "2000");
    user.click_button("run_trials");
    WindowDriver::wait_until([&] { return !user.find<TrialsView>()->is_running(); }, "the trials");
  }

  static const TrialLog& next_flight(WindowDriver& user, const std::function<void()>& steps) {
    const auto before = user.view().picture().flight;
    steps();
    WindowDriver::wait_until(
        [&] { return user.view().picture().flight && user.view().picture().flight != before; },
        "a flight");
    return user.view().picture().flight->log;
  }

  template <typename Step>
  static std::size_t first_step(const std::vector<Step>& steps, ActionKind action,
                                std::size_t from = 0) {
    while (steps.at(from).action != action) ++from;
    return from;
  }

 private slots:
  void trials_fill_in_side_by_side() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    run_to_the_end(user, {"online", "risk-agnostic"});
    const Picture& picture = user.view().picture();
    QCOMPARE(picture.trials.size(), 3U);
    const std::vector<QStringList> rows = user.find<TextTableView>("policy_table")->table().rows;
    QVERIFY(rows.at(0).at(0) == "Optimal" && rows.at(1).at(0) == "Online");
    QCOMPARE(picture.trials.front()->forecast.kind, PolicyKind::optimal);
    const auto policy = Pipeline().policy(user.mission(), picture.shown_trials->forecast.kind, {});
    const TrialSummary expected = run_trials(*policy, {.count = 2000}, {});
    QCOMPARE(picture.shown_trials->successes_by_waypoints, expected.successes_by_waypoints);
    SUNWARD_VERIFY_HAS(user.find<QLabel>("science_gap")->text(), "optimal policy");
    QVERIFY(!picture.shown_trials->energy_bands.empty());

    user.click_button("trial-visits");
    user.click_button("trial-losses");
    QVERIFY(shown_layer(user, LayerKind::trial_visits));
    QVERIFY(shown_layer(user, LayerKind::trial_losses));
    scroll_to(user.find("run_trials"));
    user.shoot("trials");

    user.edit("Rename", [](Mission& mission) { mission.name = "Another name"; });
    user.results();
    QCOMPARE(picture.trials.size(), 3U);
    user.fill("risk_bound", "5");
    user.results();
    QVERIFY(picture.trials.empty());
    QVERIFY(!shown_layer(user, LayerKind::trial_visits));
    SUNWARD_VERIFY_HAS(user.find<QLabel>("trial_status")->text(), "has changed");
  }

  void cancelling_keeps_the_trials_that_are_done() {
    WindowDriver user;
    user.results();
    open_tab(user, "Trials");
    user.fill("trial_count", "1000000");
    const Picture& picture = user.view().picture();
    for (const bool by_button : {true, false}) {
      user.keys("Ctrl+T");
      WindowDriver::wait_until([&] { return !picture.trials.empty(); }, "the first trials");
      SUNWARD_VERIFY_HAS(user.find<TrialsView>()->findChild<QProgressBar*>()->text(), "Optimal");
      QVERIFY(std::ranges::count(user.jobs().running(), "Trials", &Job::title) == 1);
      by_button ? user.click_button("Cancel") : user.keys("Shift+Esc");
      QVERIFY(!user.find<TrialsView>()->is_running());
      QVERIFY(picture.shown_trials->trials > 0 && picture.trials.back()->trials < 1'000'000);
      SUNWARD_VERIFY_HAS(user.find<QLabel>("trial_status")->text(), "Cancelled");
    }
  }

  void a_lost_trial_plays_back_and_becomes_a_sheet_of_frames() {
    WindowDriver user;
    run_to_the_end(user, {"optimal", "plan", "risk-agnostic"});
    const Picture& picture = user.view().picture();
    auto* table = user.find<TextTableView>("policy_table");
    user.click(table->viewport(), table->visualRect(table->model()->index(1, 0)).center());
    QCOMPARE(picture.shown_trials->forecast.kind, PolicyKind::risk_agnostic);

    const TrialLog& best = next_flight(user, [&] { user.click_button("play_best"); });
    QCOMPARE(best.outcome.last.waypoints_done, int(user.mission().waypoints.size()));
    const TrialLog& lost = next_flight(user, [&] { user.click_button("play_lost"); });
    QVERIFY(lost.outcome.loss != LossCause::none);
    QCOMPARE(lost.outcome.last.time, picture.shown_trials->outcomes[lost.outcome.number].last.time);

    auto* timeline = user.find<TimelinePanel>();
    QVERIFY(timeline->is_playing());
    const auto light = shown_layer(user, LayerKind::light);
    WindowDriver::wait_until([&] { return shown_layer(user, LayerKind::light) != light; },
                             "moving light");
    user.click_button("play");
    QVERIFY(!timeline->is_playing());
    user.click(timeline, timeline->point_at(lost.outcome.last.time));
    user.shoot("playback");

    save_figure(
        user, [&] { user.click_button("export_frames"); }, "SVG", user.scratch("frames.svg"));
    SUNWARD_VERIFY_HAS(bytes_of(user.scratch("frames.svg")), "Rover lost");
    user.click_button("leave_trial");
    QVERIFY(!picture.flight);
  }

  void faults_are_injected_on_the_route_and_the_timeline() {
    WindowDriver user;
    const auto results = user.results();
    const GridGeometry& grid = results->site.terrain->grid;
    const std::vector<PlanStep>& steps = results->plan.steps;
    const std::size_t drive = first_step(steps, ActionKind::drive, 5);
    const QPoint from = user.pixel_of(grid.centre(steps[drive].state.cell));
    const QPoint to = user.pixel_of(grid.centre(steps[drive + 1].state.cell));
    const TrialLog one = next_flight(user, [&] {
      user.click(&user.map(), (3 * from + to) / 4, Qt::RightButton);
      user.choose({"What if a fault"});
    });
    QCOMPARE(one.outcome.faults, 1);
    const std::size_t halt = first_step(one.steps, ActionKind::fault);
    QCOMPARE(one.steps[halt].state.cell, steps[drive].state.cell);
    QCOMPARE(one.steps[halt + 1].state.time - one.steps[halt].state.time,
             user.mission().faults[0].recovery_s);

    auto* timeline = user.find<TimelinePanel>();
    const UnixTime later = one.steps[first_step(one.steps, ActionKind::drive, halt + 4)].state.time;
    const TrialLog two = next_flight(user, [&] {
      user.click(timeline, timeline->point_at(later), Qt::RightButton);
      user.choose({"What if a fault"});
    });
    QCOMPARE(two.outcome.faults, 2);
    SUNWARD_COMPARE_NEAR(two.steps[first_step(two.steps, ActionKind::fault, halt + 1)].state.time,
                         later, kSecondsPerHour);
    SUNWARD_VERIFY_HAS(user.find<QLabel>("what_if_story")->text(), "2 faults");
    user.shoot("what_if");

    const TrialLog& again = next_flight(user, [&] { user.click_button("take_back_fault"); });
    QCOMPARE(again.outcome.last.time, one.outcome.last.time);
    user.click_button("clear_what_if");
    QVERIFY(!user.view().picture().flight);
  }

  void recovery_layers_follow_the_cursor_and_a_stated_charge() {
    WindowDriver user;
    const auto results = user.results();
    open_tab(user, "What if");
    user.click_button("recovery-risk");
    user.click_button("recovery-direction");
    user.click_button("is_charge_stated");
    user.fill("stated_charge", "1800");
    auto* timeline = user.find<TimelinePanel>();
    user.click(timeline, timeline->point_at(user.mission().start.time + 8 * kSecondsPerHour));
    user.settle();
    for (const PlanStep& step : results->plan.steps) {
      const RoverState state{step.state.cell, user.view().time(), 1800};
      SUNWARD_COMPARE_NEAR(shown_layer(user, LayerKind::recovery_risk)->values[state.cell],
                           100 * recovery_advice(*results->recovery, state).risk, 1e-3);
    }
    QVERIFY(shown_layer(user, LayerKind::recovery_direction));
    user.shoot("recovery");
    user.click_button("charge-needed");
    QVERIFY(shown_layer(user, LayerKind::charge_needed));
    QVERIFY(!shown_layer(user, LayerKind::recovery_risk));
  }
};

SUNWARD_SUITE(FlyingTest);

}  // namespace sunward::test

#include "flying_test.moc"

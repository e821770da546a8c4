#include "widgets/trials/trials_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QSpinBox>
#include <algorithm>
#include <utility>

#include "widgets/jobs/ask.h"
#include "widgets/layer_choice/layer_controls.h"
#include "widgets/plots/chart.h"
#include "widgets/results/text_table_view.h"
#include "widgets/scene/same_problem.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"
#include "widgets/trades/trial_fields.h"
#include "widgets/trials/outcomes_chart.h"

namespace sunward {

TrialsView::TrialsView(ViewState& state, QWidget* parent) : QWidget(parent), state_(state) {
  setObjectName("trials");
  QBoxLayout* column = scrolling_column(this);
  column->addLayout(make_run_rows());
  column->addWidget(findings_ = make_findings());
  column->addStretch();
  connect(&state, &ViewState::scene_changed, this, &TrialsView::follow_scene);
  connect(&state, &ViewState::trials_changed, this, &TrialsView::show_trials);
  connect(&state, &ViewState::flight_changed, this, &TrialsView::show_controls);
  const auto proceed = [this] {
    waiting_.pop_front();
    run_next_policy();
  };
  connect(&trials_job_, &Job::finished, this, proceed);
  connect(&trials_job_, &Job::failed, this, [this, proceed](const JobFailure& why) {
    notes_ << policy_title(waiting_.front()) + (": " + why.text());
    proceed();
  });
  connect(&trials_job_, &Job::cancelled, this, [this] {
    waiting_.clear();
    notes_ << "Cancelled. What is shown is of the trials that were done.";
    show_controls();
  });
  connect(&replay_job_, &Job::failed, this,
          [this](const JobFailure& why) { say(story_, why.text()); });
  connect(&JobMonitor::shared(), &JobMonitor::progressed, this, &TrialsView::show_progress);
  follow_scene();
  show_trials();
}

QLayout* TrialsView::make_run_rows() {
  QPushButton* policies = named_button("Policies   ", "policies", this);
  auto* menu = new QMenu(policies);
  menu->setToolTipsVisible(true);
  for (const PolicyKind kind : kAllPolicies) {
    QAction* choice = choices_[kind] = menu->addAction(policy_title(kind));
    choice->setObjectName(name_of(kind));
    choice->setToolTip(policy_explanation(kind));
    choice->setCheckable(true);
    choice->setChecked(kind == PolicyKind::optimal);
    connect(choice, &QAction::toggled, this, &TrialsView::show_controls);
  }
  policies->setMenu(menu);
  count_ = whole_number_box("trial_count", 10, 1'000'000, 1000, this);
  count_->setSuffix(" trials");
  count_->setSingleStep(1000);
  seed_ = seed_box("trial_seed", "The same seed gives the same faults", this);
  for (QSpinBox* box : {count_, seed_}) box->setButtonSymbols(QSpinBox::NoButtons);
  run_ = named_button("Cancel", "run_trials", this);
  connect(run_, &QPushButton::clicked, this,
          [this] { is_running() ? trials_job_.cancel() : run(); });
  progress_ = new QProgressBar(this);
  status_ = plain_label("trial_status", this);
  auto* rows = new QVBoxLayout;
  QBoxLayout* row = row_of({policies, count_, seed_, run_});
  row->setStretch(1, 5);
  row->setStretch(2, 3);
  rows->addLayout(row);
  add_widgets(*rows, {progress_, status_});
  return rows;
}

QWidget* TrialsView::make_findings() {
  auto* findings = new QWidget(this);
  warnings_ = plain_label("trial_warnings", findings);
  QFont bold = warnings_->font();
  bold.setBold(true);
  warnings_->setFont(bold);
  gap_ = plain_label("science_gap", findings);
  table_ = with_name(new TextTableView(findings), "policy_table");
  table_->setFont(picture_font());
  table_->setToolTip("Intervals are 95 %. Choose a row to see its trials on the map.");
  connect(table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this,
          [this](const QModelIndex& current) { choose_row(current.row()); });
  chart_ = new Chart(findings);
  chart_->setAccessibleName("Outcomes of the trials");
  QBoxLayout* column = bare_column(findings, 4);
  add_widgets(*column, {warnings_, gap_, table_, chart_});
  column->addLayout(make_playback_rows());
  column->addLayout(row_of({layer_toggle(state_, LayerKind::trial_visits, findings),
                            layer_toggle(state_, LayerKind::trial_losses, findings)}));
  return findings;
}

QLayout* TrialsView::make_playback_rows() {
  picks_ = {{TrialPick::typical, named_button("Typical", "play_typical", this)},
            {TrialPick::best, named_button("Best", "play_best", this)},
            {TrialPick::lost, named_button("Lost", "play_lost", this)}};
  QList<QWidget*> buttons = {new QLabel("Play", this)};
  for (const auto& [pick, button] : picks_) {
    buttons << button;
    connect(button, &QPushButton::clicked, this, [this, pick = pick] {
      play(pick_trial(*state_.picture().shown_trials, pick).value_or(0));
    });
  }
  number_ = whole_number_box("trial_number", 0, 0, 0, this);
  number_->setPrefix("no. ");
  number_->setToolTip("Any trial, by its number");
  number_->setKeyboardTracking(false);
  connect(number_, &QSpinBox::valueChanged, this, &TrialsView::play);
  story_ = plain_label("trial_story", this);
  frames_ = named_button("Sheet of frames…", "export_frames", this);
  connect(frames_, &QPushButton::clicked, this, &TrialsView::frames_requested);
  back_ = named_button("Back to the plan", "leave_trial", this);
  connect(back_, &QPushButton::clicked, this, [this] { state_.set_flight(nullptr); });
  auto* rows = new QVBoxLayout;
  rows->addLayout(row_of(buttons << number_));
  rows->addWidget(story_);
  rows->addLayout(row_of({frames_, back_}));
  return rows;
}

void TrialsView::run() {
  if (!run_->isEnabled() || is_running()) return;
  options_ = {.count = count_->value(), .seed = std::uint64_t(seed_->value()), .with_traces = true};
  for (const auto& [kind, choice] : choices_) {
    if (choice->isChecked()) waiting_.push_back(kind);
  }
  notes_.clear();
  replay_job_.cancel();
  if (state_.picture().flight == played_) state_.set_flight(nullptr);
  state_.set_trials({}, nullptr);
  run_next_policy();
}

void TrialsView::run_next_policy() {
  if (!waiting_.empty()) {
    ask(trials_job_, subject_, TrialsQuery{waiting_.front(), options_},
        [this](const TrialsAnswer& answer) { take_summary(answer.summary); });
  }
  show_controls();
}

void TrialsView::take_summary(const std::shared_ptr<const TrialSummary>& summary) {
  if (summary->trials == 0) return;
  auto trials = state_.picture().trials;
  auto shown = state_.picture().shown_trials;
  if (!trials.empty() && trials.back()->forecast.kind == summary->forecast.kind) trials.pop_back();
  trials.push_back(summary);
  const bool flies_shown_plan =
      results_ && results_->plan.expectation && summary->forecast.kind == results_->policy();
  if (!shown || shown->forecast.kind == summary->forecast.kind || flies_shown_plan) shown = summary;
  state_.set_trials(std::move(trials), std::move(shown));
}

void TrialsView::choose_row(int row) {
  const Picture& picture = state_.picture();
  if (row < 0 || picture.trials[row] == picture.shown_trials) return;
  replay_job_.cancel();
  if (picture.flight == played_) state_.set_flight(nullptr);
  state_.set_trials(picture.trials, picture.trials[row]);
}

void TrialsView::play(std::int64_t number) {
  const TrialSummary& trials = *state_.picture().shown_trials;
  ask(replay_job_, subject_, ReplayQuery{trials.forecast.kind, trials.seed, number},
      [this](const FlightAnswer& flown) {
        const QSignalBlocker blocker(number_);
        number_->setValue(int(flown.log.outcome.number));
        played_ = std::make_shared<Flight>(Flight{flown.title, flown.log});
        state_.set_flight(played_);
        state_.set_time(zero_hour(state_.picture()));
        scroll_to(frames_);
        emit playback_ready();
      });
}

void TrialsView::follow_scene() {
  if (!solve_same_problem(state_.scene().results.get(), results_.get())) {
    const QString changed = "The mission has changed. Run the trials again.";
    const bool had_trials =
        is_running() || !table_->table().rows.empty() || notes_.contains(changed);
    notes_ = had_trials ? QStringList{changed} : QStringList();
    trials_job_.abandon();
    replay_job_.cancel();
    waiting_.clear();
    subject_ = nullptr;
  }
  // Trials fly what is shown, unless the user has chosen otherwise since.
  const auto is_judged = [](const auto& results) {
    return results && results->plan.method == PlanMethod::route;
  };
  if (const bool judges = is_judged(state_.scene().results); judges != is_judged(results_)) {
    choices_[PolicyKind::route]->setChecked(judges);
    choices_[PolicyKind::optimal]->setChecked(!judges);
  }
  // Newer results bring along more that is prepared, such as the optimal policy.
  const bool are_newer = std::exchange(results_, state_.scene().results) != state_.scene().results;
  const bool is_idle = !is_running() && state_.picture().trials.empty();
  if (results_ && (!subject_ || (are_newer && is_idle)))
    subject_ = subject_of(*results_, state_.scene().options);
  findings_->setEnabled(!state_.scene().is_outdated);
  show_controls();
}

void TrialsView::show_trials() {
  const Picture& picture = state_.picture();
  const auto& trials = picture.trials;
  findings_->setVisible(!trials.empty());
  const Answer answer =
      policies_answer(trials, results_ ? results_->mission.planner.risk_bound : 0);
  say(warnings_, warnings_text(answer));
  say(gap_, engine_text(joined(answer.sentences)));
  const TextTable table = text_table(answer.tables.front());
  if (table.rows != table_->table().rows) table_->set_table(table);
  table_->fit_height();
  chart_->setFixedHeight(44 + 19 * int(trials.size()));
  chart_->show_chart([trials](const Theme& theme) { return outcomes_chart(trials, theme); });
  if (!picture.shown_trials) return;
  const TrialSummary& shown = *picture.shown_trials;
  table_->select_row(int(std::ranges::find(trials, picture.shown_trials) - trials.begin()));
  const QSignalBlocker blocker(number_);
  number_->setMaximum(int(shown.trials) - 1);
  for (const auto& [pick, button] : picks_) {
    button->setEnabled(pick == TrialPick::lost ? shown.lost > 0 : shown.lost < shown.trials);
  }
}

void TrialsView::show_progress() {
  if (!is_running()) return;
  const PolicyKind kind = waiting_.front();
  const auto& flown = state_.picture().trials;
  const bool is_flying = !flown.empty() && flown.back()->forecast.kind == kind;
  progress_->setFormat(policy_title(kind) +
                       QString(is_flying ? ": flying, %p %" : ": preparing, %p %"));
  progress_->setValue(int(100 * trials_job_.progress().fraction));
}

void TrialsView::show_controls() {
  const bool has_policy =
      std::ranges::any_of(choices_, [](const auto& choice) { return choice.second->isChecked(); });
  const bool can_fly = results_ && results_->can_fly();
  run_->setText(is_running() ? "Cancel" : "Run");
  run_->setEnabled(is_running() || (can_fly && has_policy && !state_.scene().is_outdated));
  progress_->setVisible(is_running());
  show_progress();
  QStringList lines = notes_;
  if (!is_running() && lines.isEmpty() && state_.picture().trials.empty()) {
    lines << (can_fly ? "Fly the mission many times under random faults, to see how much science "
                        "each policy gets and how often it loses the rover."
                      : "Trials need a planned mission with a haven.");
  }
  say(status_, lines.join('\n'));
  const bool is_played = results_ && played_ && state_.picture().flight == played_;
  say(story_, is_played ? one_line(played_->title) + ". " +
                              engine_text(ending_words(played_->log.outcome, results_->mission))
                        : QString());
  frames_->setVisible(is_played);
  back_->setVisible(is_played);
}

}  // namespace sunward

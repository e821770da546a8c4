#pragma once

#include <QWidget>
#include <deque>
#include <map>

#include "planner/answers/flight_answer.h"
#include "widgets/jobs/job.h"
#include "widgets/scene/picture.h"

class QAction;
class QLabel;
class QProgressBar;
class QPushButton;
class QSpinBox;

namespace sunward {

class Chart;
class TextTableView;
class ViewState;

/// Flies the scene's mission under random faults, policy by policy, and fills in as it goes.
/// The chosen row's trials are the ones that the map and the plots show, and that are played back.
class TrialsView : public QWidget {
  Q_OBJECT

 public:
  explicit TrialsView(ViewState& state, QWidget* parent = nullptr);

  void run();
  bool is_running() const { return trials_job_.is_running(); }

 signals:
  /// A trial is on the map, with the cursor at its start.
  void playback_ready();
  void frames_requested();

 private:
  QLayout* make_run_rows();
  QWidget* make_findings();
  QLayout* make_playback_rows();
  void run_next_policy();
  void take_summary(const std::shared_ptr<const TrialSummary>& summary);
  void choose_row(int row);
  void play(std::int64_t number);
  void follow_scene();
  void show_trials();
  void show_progress();
  void show_controls();

  ViewState& state_;
  std::shared_ptr<const Results> results_;
  std::deque<PolicyKind> waiting_;  ///< The first is running.
  TrialOptions options_;
  std::shared_ptr<Subject> subject_;
  std::shared_ptr<const Flight> played_;
  QStringList notes_;
  Job trials_job_{"Trials"};
  Job replay_job_{"Replaying a trial"};

  std::map<PolicyKind, QAction*> choices_;
  QSpinBox* count_ = nullptr;
  QSpinBox* seed_ = nullptr;
  QPushButton* run_ = nullptr;
  QProgressBar* progress_ = nullptr;
  QLabel* status_ = nullptr;
  QWidget* findings_ = nullptr;
  QLabel* warnings_ = nullptr;
  QLabel* gap_ = nullptr;
  TextTableView* table_ = nullptr;
  Chart* chart_ = nullptr;
  std::map<TrialPick, QPushButton*> picks_;
  QSpinBox* number_ = nullptr;
  QLabel* story_ = nullptr;
  QPushButton* frames_ = nullptr;
  QPushButton* back_ = nullptr;
};

}  // namespace sunward

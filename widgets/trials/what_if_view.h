#pragma once

#include <QWidget>

#include "widgets/jobs/job.h"
#include "widgets/scene/picture.h"

class QComboBox;
class QLabel;
class QPushButton;

namespace sunward {

class ViewState;

/// Strikes chosen drives with faults and shows what the rover does next.
class WhatIfView : public QWidget {
  Q_OBJECT

 public:
  explicit WhatIfView(ViewState& state, QWidget* parent = nullptr);

  /// The steps that a fault can be put on: this view's flight, or else the plan. Empty while the
  /// map shows something else, or the mission has no faults.
  std::vector<TrialStep> open_steps() const;
  /// On the drive under way at `time`, or else the next. Later faults are dropped.
  void inject_fault(UnixTime time);
  bool is_busy() const { return job_.is_running(); }

 private:
  void leave_note(const QString& note);
  bool shows_own_flight() const;
  void fly(FaultProfile faults, std::optional<UnixTime> strike_time = std::nullopt);
  void show_flight(std::shared_ptr<const Flight> flight, UnixTime time);
  void follow_scene();
  void show_controls();
  QString story() const;

  ViewState& state_;
  std::shared_ptr<const Results> results_;
  std::shared_ptr<Subject> subject_;
  FaultProfile faults_;
  std::shared_ptr<const Flight> flight_;
  QString note_;
  QString flight_story_;
  Job job_{"What if"};

  QComboBox* policy_choice_;
  QComboBox* fault_choice_;
  QPushButton* inject_;
  QPushButton* take_back_;
  QPushButton* clear_;
  QLabel* story_;
};

}  // namespace sunward

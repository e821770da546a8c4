#pragma once

#include <QWidget>
#include <optional>

#include "planner/answers/plan_answer.h"

class QLabel;
class QLineEdit;
class QSpinBox;

namespace sunward {

class ViewState;

/// A stated present: place, time, charge and waypoints done. It follows the cursor's rover until
/// the user types in it.
class PresentForm : public QWidget {
  Q_OBJECT

 public:
  explicit PresentForm(ViewState& state, QWidget* parent = nullptr);

  void fill_from_cursor(std::optional<MapPoint> place = std::nullopt);
  /// Absent if a field cannot be read, and then the form says which and why.
  std::optional<StatedPresent> stated();
  /// With the field's name in place of the option's.
  void show_problem(Problem problem);
  void show_answer(const QString& text);

 signals:
  void plan_requested();

 private:
  ViewState& state_;
  QLineEdit* place_;
  QLineEdit* time_;
  QLineEdit* charge_;
  QSpinBox* done_;
  QLabel* answer_;
  bool is_typed_ = false;
};

}  // namespace sunward

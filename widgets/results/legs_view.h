#pragma once

#include <QWidget>
#include <memory>

class QLabel;
class QPushButton;

namespace sunward {

struct Answer;
class Chart;
class TextTableView;
class ViewState;
struct Results;

/// Where the plan's risk lies, and why it rests and goes as it does.
class LegsView : public QWidget {
  Q_OBJECT

 public:
  explicit LegsView(ViewState& state, QWidget* parent = nullptr);

  void show_why(const Answer& answer);
  void show_why(const QString& remark);

 signals:
  void why_wanted(int leg);
  /// What was asked about is no longer shown.
  void plan_changed();

 private:
  void follow_scene();

  ViewState& state_;
  Chart* shadows_;
  TextTableView* legs_;
  QPushButton* ask_;
  QLabel* why_;
  TextTableView* direct_;
  TextTableView* reasons_;
  std::weak_ptr<const Results> shown_;
};

}  // namespace sunward

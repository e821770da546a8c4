#pragma once

#include <QWidget>
#include <memory>

class QLabel;

namespace sunward {

class TextTableView;
class ViewState;
struct Results;

/// The recommended plan's chance of each waypoint, and its flight rules. A rule that is chosen
/// shows on the map.
class ExpectationView : public QWidget {
 public:
  /// `legs` stands between the two.
  ExpectationView(ViewState& state, QWidget* legs, QWidget* parent = nullptr);

 private:
  void follow_scene();

  ViewState& state_;
  QLabel* hint_;
  TextTableView* success_;
  TextTableView* chances_;
  QLabel* about_rules_;
  TextTableView* rules_;
  std::weak_ptr<const Results> shown_;
};

}  // namespace sunward

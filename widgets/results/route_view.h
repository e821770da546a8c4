#pragma once

#include <QWidget>
#include <memory>

class QLabel;
class QPushButton;

namespace sunward {

class TextTableView;
class ViewState;
struct NearRoute;
struct Results;

/// The user's own route beside the recommended plan, with the limits that it breaks.
class RouteView : public QWidget {
  Q_OBJECT

 public:
  /// Each of the actions becomes a button.
  RouteView(ViewState& state, const QList<QAction*>& actions, QWidget* parent = nullptr);

  /// What there is to say of the nearest route that keeps the bound, and that route if there is
  /// one.
  void show_nearest(const QString& words, std::shared_ptr<const NearRoute> nearest = nullptr);

 signals:
  void nearest_taken(const sunward::NearRoute& nearest);

 private:
  void show_route();

  ViewState& state_;
  QLabel* hint_;
  TextTableView* breaches_;
  QLabel* nearest_words_;
  QPushButton* take_;
  TextTableView* beside_;
  std::shared_ptr<const NearRoute> nearest_;
};

}  // namespace sunward

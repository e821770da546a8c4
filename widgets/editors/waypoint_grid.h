#pragma once

#include <QTableView>

#include "widgets/editors/edit_target.h"

namespace sunward {

/// The waypoints as a table. An edit of one cell goes to that column of every selected row.
class WaypointGrid : public QTableView {
  Q_OBJECT

 public:
  explicit WaypointGrid(EditTarget& target, QWidget* parent = nullptr);

  /// Follows the mission and the selection.
  void refresh();

  /// For each entry of `waypoints`, what its last column says.
  void set_outlooks(QStringList outlooks);

 signals:
  /// Without problems after an edit that was made.
  void edited(const std::vector<sunward::Problem>& problems);

 protected:
  QItemSelectionModel::SelectionFlags selectionCommand(const QModelIndex& index,
                                                       const QEvent* event) const override;

 private:
  class Model;

  EditTarget& target_;
  Model* model_;
};

}  // namespace sunward

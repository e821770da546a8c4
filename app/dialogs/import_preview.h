#pragma once

#include <QDialog>
#include <optional>

#include "planner/waypoints/waypoint_table.h"
#include "widgets/scene/picture.h"

class QCheckBox;
class QComboBox;
class QPlainTextEdit;
class QPushButton;
class QTableWidget;

namespace sunward {

/// Shows how waypoints were understood and where they fall, and lets the user say what each column
/// means before any enters the mission.
class ImportPreview : public QDialog {
  Q_OBJECT

 public:
  /// `picture` gives the map.
  ImportPreview(WaypointSheet sheet, ImportTarget target, const Picture& picture, QWidget* parent);

  /// As the choices stand. Empty while they give an error.
  const std::vector<Waypoint>& waypoints() const { return waypoints_; }

 private:
  class Map;

  void add_choices(int column);
  void offer_units(int column);
  void choose(int column, ColumnMeaning meaning);
  void fill_cells();
  void show_places();
  void read_again();
  QComboBox* box_at(int row, int column) const;

  WaypointSheet sheet_;
  ImportTarget target_;
  std::vector<Waypoint> waypoints_;
  QTableWidget* cells_;
  Map* map_;
  QPlainTextEdit* notes_;
  QCheckBox* leaves_out_;
  QPushButton* accept_;
};

}  // namespace sunward

#pragma once

#include <QWidget>

#include "widgets/jobs/job.h"
#include "widgets/scene/scene.h"

class QLabel;

namespace sunward {

class Chart;
class ViewState;
struct CellSky;

/// One cell's light over time, and its horizon with the Sun's track.
class CellView : public QWidget {
  Q_OBJECT

 public:
  explicit CellView(ViewState& state, QWidget* parent = nullptr);

  /// False, and no change, if `point` lies outside the region or the light is not ready.
  bool show_cell(MapPoint point);
  /// The centre of the cell that is shown.
  std::optional<MapPoint> place() const { return place_; }

 signals:
  /// The cell that the map should outline: none while this view is out of sight.
  void mark_changed(std::optional<sunward::MapPoint> centre);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  void follow_scene();
  void show_time();

  ViewState& state_;
  std::optional<MapPoint> place_;
  std::weak_ptr<const Light> light_;
  std::shared_ptr<const CellSky> sky_;
  Job job_{"Finding the cell's horizon"};
  QLabel* facts_;
  Chart* light_chart_;
  Chart* sky_chart_;
};

}  // namespace sunward

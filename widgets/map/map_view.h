#pragma once

#include <QWidget>
#include <optional>

#include "planner/terrain/grid_geometry.h"
#include "widgets/map/floating_key.h"
#include "widgets/map/map_tool.h"
#include "widgets/scene/picture.h"

namespace sunward {

class ViewState;

/// The map, with pan and zoom. It fits the region until the user moves it, and again whenever the
/// region changes.
class MapView : public QWidget {
  Q_OBJECT

 public:
  explicit MapView(ViewState& state, QWidget* parent = nullptr);

  /// Not owned; null for none.
  void set_tool(MapTool* tool);
  MapTool* tool() const { return tool_; }
  /// With the further details that a close view has room for.
  Picture detailed_picture() const;
  void set_selection(MapItem item);
  MapItem selection() const { return selection_; }

  /// Outlines the cell that another view tells about.
  void mark_cell(std::optional<MapPoint> centre);

  MapTransform transform() const;

  /// Where the key lies over the map.
  QRectF key_box() const;

  void zoom_to_fit();
  void zoom_to(const MapBounds& bounds);
  /// Above 1 goes closer.
  void zoom_by(double factor);

  QSize sizeHint() const override { return {640, 480}; }

 signals:
  /// Plain text for the status bar: place, height, slope, light and each shown layer's value.
  /// Empty when the pointer leaves.
  void hovered(const QString& read_out);
  /// A left click, without a drag, that the tool declined.
  void clicked(const sunward::MapEvent& event);
  void context_menu_requested(const sunward::MapEvent& event, QPoint global_position);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  struct Pan {
    QPointF from;
    MapTransform view;
    bool has_moved = false;
  };

  MapEvent map_event(const QMouseEvent& event) const;
  /// The same view, in the whole widget.
  MapTransform widened(MapTransform view) const;
  MapTransform fitted() const;
  void follow_scene();
  void zoom_about(QPointF pixel, double factor);
  void announce_hover();

  ViewState& state_;
  MapTool* tool_ = nullptr;
  bool tool_has_press_ = false;
  MapItem selection_;
  std::optional<MapPoint> marked_;
  FloatingKey key_;
  GridGeometry grid_;
  std::optional<MapTransform> chosen_view_;
  std::optional<Pan> pan_;
  std::optional<QPointF> pointer_;
};

}  // namespace sunward

#pragma once

#include <QWidget>

#include "widgets/map/floating_key.h"
#include "widgets/oblique/oblique_scene.h"

namespace sunward {

class ViewState;

/// The map in perspective. A drag turns and tilts it, the wheel zooms, and with Shift it stretches
/// the heights.
class ObliqueView : public QWidget {
  Q_OBJECT

 public:
  explicit ObliqueView(ViewState& state, QWidget* parent = nullptr);

  ObliqueCamera camera() const;
  /// Above 1 goes closer.
  void zoom_by(double factor);
  void reset_camera();

 signals:
  /// As the map's.
  void hovered(const QString& read_out);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void turn(QPointF degrees);
  void forget_scene();

  ViewState& state_;
  ObliqueCamera camera_;
  FloatingKey key_;
  std::optional<QPointF> dragged_from_;
  std::optional<ObliqueScene> scene_;
  const MapLayer* drawn_relief_ = nullptr;
  std::weak_ptr<const Terrain> drawn_terrain_;
};

}  // namespace sunward

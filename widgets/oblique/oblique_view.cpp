#include "widgets/oblique/oblique_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <cmath>

#include "widgets/layers/layer_recipes.h"
#include "widgets/map/label_placer.h"
#include "widgets/map/read_out.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kDegreesPerPixel = 0.35;
constexpr double kFinenessInDrag = 0.7;

}  // namespace

ObliqueView::ObliqueView(ViewState& state, QWidget* parent) : QWidget(parent), state_(state) {
  setObjectName("oblique");
  setAccessibleName("Oblique view");
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setCursor(Qt::OpenHandCursor);
  const auto refresh = [this] { update(); };
  connect(&state, &ViewState::time_changed, this, refresh);
  for (const auto signal : {&ViewState::scene_changed, &ViewState::layers_changed,
                            &ViewState::trials_changed, &ViewState::flight_changed}) {
    connect(&state, signal, this, refresh);
  }
}

ObliqueCamera ObliqueView::camera() const {
  return aimed(camera_, state_.picture());
}

void ObliqueView::zoom_by(double factor) {
  camera_.zoom = std::clamp(camera_.zoom * factor, 0.5, 6.0);
  forget_scene();
}

void ObliqueView::reset_camera() {
  camera_ = {};
  forget_scene();
}

void ObliqueView::turn(QPointF degrees) {
  camera_.azimuth_deg = std::fmod(camera().azimuth_deg.value_or(0) + degrees.x() + 720, 360);
  camera_.elevation_deg = std::clamp(camera_.elevation_deg + degrees.y(), 10.0, 80.0);
  forget_scene();
}

void ObliqueView::forget_scene() {
  scene_.reset();
  update();
}

void ObliqueView::paintEvent(QPaintEvent* /*event*/) {
  const Picture& picture = state_.picture();
  const auto& terrain = picture.scene.site.terrain;
  QPainter painter(this);
  if (!terrain) return painter.fillRect(rect(), Qt::black);
  const MapLayer* relief = layer_of(picture, LayerKind::relief);
  if (!scene_ || relief != drawn_relief_ || drawn_terrain_.lock() != terrain ||
      scene_->azimuth_deg() != camera().azimuth_deg.value_or(0)) {
    drawn_relief_ = relief;
    drawn_terrain_ = terrain;
    scene_.emplace(ground_in(picture), terrain->grid.bounds(), camera(), rect(),
                   key_.room_in(rect()), dragged_from_ ? kFinenessInDrag : devicePixelRatioF());
  }
  const MapTransform view = scene_->transform();
  scene_->paint(painter, picture, {.kept_free = key_.box(picture, view)});
  key_.paint(painter, picture, view, theme_of(palette()));
  if (camera_.exaggeration == 1) return;
  const QString note = "Heights × " + short_text(camera_.exaggeration);
  paint_label(painter, QRectF(QPointF(5, height() - 21), label_size(note)), note);
}

void ObliqueView::resizeEvent(QResizeEvent* /*event*/) {
  forget_scene();
}

void ObliqueView::mousePressEvent(QMouseEvent* event) {
  if (scene_ && key_.box(state_.picture(), scene_->transform()).contains(event->position())) {
    key_.toggle();
    return update();
  }
  dragged_from_ = event->position();
}

void ObliqueView::mouseMoveEvent(QMouseEvent* event) {
  if (dragged_from_) {
    turn((event->position() - *dragged_from_) * kDegreesPerPixel);
    dragged_from_ = event->position();
  } else if (scene_) {
    const std::optional<MapPoint> point = scene_->ground_at(event->position());
    emit hovered(point ? read_out(state_.picture(), *point) : QString());
  }
}

void ObliqueView::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (std::exchange(dragged_from_, std::nullopt)) forget_scene();
}

void ObliqueView::wheelEvent(QWheelEvent* event) {
  const double notches = (event->angleDelta().x() + event->angleDelta().y()) / 120.0;
  if (!event->modifiers().testFlag(Qt::ShiftModifier)) return zoom_by(std::pow(1.2, notches));
  camera_.exaggeration = std::clamp(camera_.exaggeration + (notches > 0 ? 0.5 : -0.5), 1.0, 10.0);
  forget_scene();
}

void ObliqueView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPointF step(double(key == Qt::Key_Right) - double(key == Qt::Key_Left),
                     double(key == Qt::Key_Down) - double(key == Qt::Key_Up));
  if (key == Qt::Key_Home) return reset_camera();
  step.isNull() ? QWidget::keyPressEvent(event) : turn(5 * step);
}

}  // namespace sunward

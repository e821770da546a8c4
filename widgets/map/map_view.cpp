#include "widgets/map/map_view.h"

#include <QApplication>
#include <QMouseEvent>
#include <QPainter>
#include <cmath>
#include <span>

#include "widgets/map/map_items.h"
#include "widgets/map/map_painter.h"
#include "widgets/map/read_out.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/symbols.h"

namespace sunward {
namespace {

constexpr double kZoomStep = 1.25;
constexpr double kZoomForDetails = 2.2;
// The cells show once the user has zoomed in this far, and they are this large.
constexpr double kZoomForCells = 2.2;
constexpr double kLeastShownCellPx = 32;

void paint_cell_mark(QPainter& painter, const MapTransform& view, MapPoint centre, double cell_m) {
  const double side = std::max(9.0, cell_m / view.metres_per_pixel);
  QRectF box(0, 0, side, side);
  box.moveCenter(view.to_pixel(centre));
  paint_route(painter, box & view.frame, {Qt::white, 1.5, Qt::DotLine});
}

QPointF arrow_step(int key) {
  return {double(key == Qt::Key_Right) - double(key == Qt::Key_Left),
          double(key == Qt::Key_Down) - double(key == Qt::Key_Up)};
}

}  // namespace

MapView::MapView(ViewState& state, QWidget* parent) : QWidget(parent), state_(state) {
  setObjectName("map");
  setAccessibleName("Map");
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setContextMenuPolicy(Qt::PreventContextMenu);
  setMinimumSize(240, 180);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  const auto refresh = [this] {
    update();
    announce_hover();
  };
  connect(&state, &ViewState::scene_changed, this, &MapView::follow_scene);
  connect(&state, &ViewState::time_changed, this, refresh);
  for (const auto signal : {&ViewState::scene_changed, &ViewState::layers_changed,
                            &ViewState::trials_changed, &ViewState::flight_changed}) {
    connect(&state, signal, this, refresh);
  }
  follow_scene();
}

void MapView::set_tool(MapTool* tool) {
  tool_ = tool;
  tool_has_press_ = false;
  setCursor(tool != nullptr ? tool->cursor({}) : Qt::ArrowCursor);
  update();
}

void MapView::set_selection(MapItem item) {
  selection_ = item;
  update();
}

void MapView::mark_cell(std::optional<MapPoint> centre) {
  marked_ = centre;
  update();
}

MapTransform MapView::fitted() const {
  return widened(whole_region(state_.picture(), key_.room_in(rect())));
}

MapTransform MapView::widened(MapTransform view) const {
  view.centre = view.to_map(QRectF(rect()).center());
  view.frame = rect();
  return view;
}

MapTransform MapView::transform() const {
  if (!chosen_view_) return fitted();
  return {rect(), chosen_view_->centre, chosen_view_->metres_per_pixel};
}

Picture MapView::detailed_picture() const {
  Picture picture = state_.picture();
  if (transform().metres_per_pixel * kZoomForDetails < fitted().metres_per_pixel) {
    for (const Detail detail : std::span(kFurtherDetails).first(kDetailsOfACloseView))
      picture.hidden.erase(detail);
  }
  return picture;
}

QRectF MapView::key_box() const {
  return key_.box(detailed_picture(), transform());
}

void MapView::zoom_to_fit() {
  chosen_view_.reset();
  update();
}

void MapView::zoom_to(const MapBounds& bounds) {
  chosen_view_ = widened(MapTransform::fitting(bounds, key_.room_in(rect()), 0));
  update();
}

void MapView::zoom_by(double factor) {
  zoom_about(QRectF(rect()).center(), factor);
}

void MapView::zoom_about(QPointF pixel, double factor) {
  if (!state_.scene().site.terrain) return;
  MapTransform view = transform();
  const MapPoint fixed = view.to_map(pixel);
  const double whole = fitted().metres_per_pixel;
  view.metres_per_pixel =
      std::clamp(view.metres_per_pixel / factor, std::min(whole, grid_.cell_m / 300), whole * 5);
  view.centre = view.to_map(view.frame.center() + view.to_pixel(fixed) - pixel);
  chosen_view_ = view;
  update();
}

void MapView::follow_scene() {
  const auto& terrain = state_.scene().site.terrain;
  if (!terrain || terrain->grid == grid_) return;
  grid_ = terrain->grid;
  chosen_view_.reset();
}

void MapView::announce_hover() {
  if (!pointer_) return;
  const MapTransform view = transform();
  emit hovered(view.frame.contains(*pointer_) ? read_out(state_.picture(), view.to_map(*pointer_))
                                              : QString());
}

MapEvent MapView::map_event(const QMouseEvent& event) const {
  const QPointF pixel = event.position();
  const MapTransform view = transform();
  const MapHit hit = hit_test(state_.scene(), view, pixel, selection_);
  return {view.to_map(pixel), pixel, event.button(), event.buttons(), event.modifiers(), hit};
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
  const Picture picture = detailed_picture();
  const MapTransform view = transform();
  const bool shows_cells = picture.scene.mission &&
                           view.metres_per_pixel * kZoomForCells < fitted().metres_per_pixel &&
                           view.metres_per_pixel * kLeastShownCellPx < grid_.cell_m;
  QPainter painter(this);
  paint_map(painter, picture, view,
            {.selection = selection_, .shows_cells = shows_cells, .kept_free = key_box()});
  if (!picture.scene.site.terrain) {
    painter.setPen(dark_theme().faint_text);
    painter.drawText(view.frame, Qt::AlignCenter,
                     picture.scene.message.empty() ? "Reading the terrain…" : "No terrain to show");
    return;
  }
  if (marked_ && view.frame.contains(view.to_pixel(*marked_)))
    paint_cell_mark(painter, view, *marked_, grid_.cell_m);
  if (tool_ != nullptr) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    tool_->paint(painter, view);
    painter.restore();
  }
  key_.paint(painter, picture, view, theme_of(palette()));
}

void MapView::mousePressEvent(QMouseEvent* event) {
  // A second button changes nothing. A first one starts afresh, for a dialog may have swallowed
  // the last release.
  if (event->buttons() != event->button()) return;
  tool_has_press_ = false;
  pan_.reset();
  if (!state_.scene().site.terrain) return;
  if (key_box().contains(event->position())) {
    key_.toggle();
    return update();
  }
  const MapEvent press = map_event(*event);
  if (event->button() != Qt::MiddleButton && tool_ != nullptr && tool_->press(press)) {
    tool_has_press_ = true;
  } else if (event->button() == Qt::RightButton) {
    emit context_menu_requested(press, event->globalPosition().toPoint());
  } else {
    pan_ = Pan{event->position(), transform()};
  }
  update();
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
  pointer_ = event->position();
  if (!state_.scene().site.terrain) return;
  if (pan_) {
    const QPointF shift = event->position() - pan_->from;
    pan_->has_moved |= shift.manhattanLength() >= QApplication::startDragDistance() / 2.0;
    if (!pan_->has_moved) return;
    MapTransform view = pan_->view;
    view.centre = view.to_map(view.frame.center() - shift);
    chosen_view_ = view;
    setCursor(Qt::ClosedHandCursor);
    update();
  } else if (tool_ != nullptr) {
    const MapEvent move = map_event(*event);
    setCursor(tool_->cursor(move));
    tool_->move(move);
    update();
  }
  announce_hover();
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->buttons() != Qt::NoButton) return;
  const MapEvent release = map_event(*event);
  if (std::exchange(tool_has_press_, false) && tool_ != nullptr) tool_->release(release);
  const std::optional<Pan> pan = std::exchange(pan_, std::nullopt);
  setCursor(tool_ != nullptr ? tool_->cursor(release) : Qt::ArrowCursor);
  update();
  if (pan && !pan->has_moved && event->button() == Qt::LeftButton) emit clicked(release);
}

void MapView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (tool_ != nullptr && state_.scene().site.terrain && event->button() == Qt::LeftButton &&
      tool_->double_click(map_event(*event))) {
    update();
  } else {
    mousePressEvent(event);
  }
}

void MapView::wheelEvent(QWheelEvent* event) {
  if (pan_) return;
  zoom_about(event->position(), std::pow(kZoomStep, event->angleDelta().y() / 120.0));
}

void MapView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  if (tool_ != nullptr && tool_->key_press(*event)) {
    update();
  } else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
    zoom_by(key == Qt::Key_Minus ? 1 / kZoomStep : kZoomStep);
  } else if (key == Qt::Key_Home) {
    zoom_to_fit();
  } else if (!arrow_step(key).isNull()) {
    MapTransform view = transform();
    view.centre = view.to_map(view.frame.center() + 60 * arrow_step(key));
    chosen_view_ = view;
    update();
  } else {
    QWidget::keyPressEvent(event);
  }
}

void MapView::leaveEvent(QEvent* /*event*/) {
  pointer_.reset();
  emit hovered({});
}

}  // namespace sunward

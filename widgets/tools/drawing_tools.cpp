#include "widgets/tools/drawing_tools.h"

#include <QKeyEvent>
#include <QPainter>
#include <cmath>

#include "planner/terrain/map_projection.h"
#include "widgets/theme/wording.h"
#include "widgets/tools/select_tool.h"

namespace sunward {
namespace {

constexpr double kLeastRectanglePx = 8;

bool is_far(const MapEvent& a, const MapEvent& b) {
  return (a.pixel - b.pixel).manhattanLength() >= kLeastRectanglePx;
}

std::vector<MapPoint> rectangle(MapPoint a, MapPoint b) {
  return {a, {b.x_m, a.y_m}, b, {a.x_m, b.y_m}};
}

QPolygonF in_pixels(const std::vector<MapPoint>& line, const MapTransform& transform) {
  QPolygonF pixels;
  for (const MapPoint point : line) pixels << transform.to_pixel(point);
  return pixels;
}

void draw_tag(QPainter& painter, QPointF anchor, const QString& text, const QRectF& frame) {
  QRectF box(anchor + QPointF(10, -24), painter.fontMetrics().size(0, text) + QSizeF(10, 4));
  box.moveRight(std::min(box.right(), frame.right()));
  box.moveTop(std::max(box.top(), frame.top()));
  painter.save();
  painter.fillRect(box, QColor(0, 0, 0, 190));
  painter.setPen(Qt::white);
  painter.drawText(box, Qt::AlignCenter, text);
  painter.restore();
}

}  // namespace

void LineTool::reset() {
  corners_.clear();
  pointer_.reset();
}

bool LineTool::press(const MapEvent& event) {
  if (!terrain()) return false;
  if (event.button == Qt::RightButton) return double_click(event);
  const MapPoint corner = corner_at(event);
  if (corners_.empty() || corners_.back() != corner) corners_.push_back(corner);
  pointer_ = corner;
  return true;
}

void LineTool::move(const MapEvent& event) {
  if (terrain() && !corners_.empty()) pointer_ = corner_at(event);
}

bool LineTool::double_click(const MapEvent& /*event*/) {
  if (corners_.empty()) return false;
  if (terrain()) finish();
  LineTool::reset();
  return true;
}

bool LineTool::key_press(const QKeyEvent& event) {
  if (corners_.empty()) return false;
  switch (event.key()) {
    case Qt::Key_Return:
    case Qt::Key_Enter:
      return double_click({});
    case Qt::Key_Backspace:
      corners_.pop_back();
      return true;
    case Qt::Key_Escape:
      reset();
      return true;
    default:
      return false;
  }
}

std::vector<MapPoint> LineTool::line() const {
  std::vector<MapPoint> points = corners_;
  if (pointer_ && !points.empty() && points.back() != *pointer_) points.push_back(*pointer_);
  return points;
}

EditingTool::Description AreaTool::description() const {
  const QString hint = "Drag a rectangle, or click each corner and press Enter. ";
  if (kind_ == Kind::science)
    return {"Area", Qt::Key_E, hint + "The science may be done anywhere in it."};
  if (kind_ == Kind::avoided)
    return {"Avoid", Qt::Key_A, hint + "The plan goes round it where it can."};
  if (kind_ == Kind::haven) {
    return {"Haven", Qt::Key_H, hint + "A double click makes a haven of one cell."};
  }
  return {"Keep-out", Qt::Key_K, hint + "Shift frees the corners from the grid."};
}

MapPoint AreaTool::corner_at(const MapEvent& event) const {
  return snapped_corner(terrain()->grid, event);
}

bool AreaTool::press(const MapEvent& event) {
  is_first_press_held_ = corners_.empty() && event.button == Qt::LeftButton;
  if (is_first_press_held_) first_press_ = event;
  const bool closes = terrain() && corners_.size() >= 3 && corner_at(event) == corners_.front();
  return closes ? double_click(event) : LineTool::press(event);
}

void AreaTool::release(const MapEvent& event) {
  if (!std::exchange(is_first_press_held_, false) || corners_.size() != 1) return;
  if (!terrain() || !is_far(event, first_press_)) return;
  const MapPoint from = corners_.front();
  const MapPoint to = corner_at(event);
  if (from.x_m == to.x_m || from.y_m == to.y_m) return reset();
  corners_ = rectangle(from, to);
  double_click(event);
}

void AreaTool::finish() {
  const bool is_haven = kind_ == Kind::haven;
  if (is_haven && corners_.size() == 1) {
    return add_haven(target_, nearest_centre(terrain()->grid, first_press_.point));
  }
  if (corners_.size() < 3) return;
  using enum MissionPart::Kind;
  const MissionPart::Kind list = is_haven ? havens : kind_ == Kind::science ? waypoints : keep_out;
  const Area area(corners_.begin(), corners_.end());
  target_.edit("Add " + entry_noun(list), [&](Mission& mission) {
    if (is_haven) {
      mission.havens.emplace_back(new_haven(mission)).area = area;
    } else if (kind_ == Kind::science) {
      mission.waypoints.push_back(new_waypoint(mission, area));
    } else {
      mission.keep_out.emplace_back(new_keep_out(mission, kind_ == Kind::avoided)).area = area;
    }
  });
  select_last(target_, list);
}

void AreaTool::paint(QPainter& painter, const MapTransform& transform) const {
  std::vector<MapPoint> outline = line();
  if (is_first_press_held_ && outline.size() == 2) outline = rectangle(outline[0], outline[1]);
  draw_rubber_band(painter, in_pixels(outline, transform), true);
}

EditingTool::Description RouteTool::description() const {
  return {"Route", Qt::Key_R,
          "Click along your own route, through its waypoints to a haven, and press Enter to have "
          "it judged."};
}

// A click on a waypoint's marker means its cell.
MapPoint RouteTool::corner_at(const MapEvent& event) const {
  const std::vector<Waypoint>& waypoints = target_.mission().waypoints;
  const MapItem item = event.hit.item;
  const bool is_on_marker = item.kind == MapItem::Kind::waypoint &&
                            item.index < std::ssize(waypoints) && waypoints[item.index].at;
  return nearest_centre(
      terrain()->grid,
      is_on_marker ? terrain()->projection.to_map(*waypoints[item.index].at) : event.point);
}

std::vector<MapPoint> RouteTool::from_outset(std::vector<MapPoint> corners) const {
  const MapPoint first = nearest_centre(
      terrain()->grid, terrain()->projection.to_map(outset_of(target_.mission()).at));
  if (!corners.empty() && corners.front() != first) corners.insert(corners.begin(), first);
  return corners;
}

void RouteTool::finish() {
  RoutePoints route;
  for (const MapPoint corner : from_outset(corners_)) route.push_back({corner});
  if (route.size() > 1 &&
      target_.edit("Draw route", [&](Mission& mission) { mission.own_route = route; }).empty())
    on_drawn_();
}

void RouteTool::paint(QPainter& painter, const MapTransform& transform) const {
  if (terrain()) draw_rubber_band(painter, in_pixels(from_outset(line()), transform), false);
}

EditingTool::Description MeasureTool::description() const {
  return {"Measure", Qt::Key_M, "Click along a line and press Enter, for its length and heights."};
}

void MeasureTool::reset() {
  LineTool::reset();
  finished_.clear();
}

void MeasureTool::move(const MapEvent& event) {
  LineTool::move(event);
  if (line().size() > 1) listener_(line());
}

// A drag measures a straight line.
void MeasureTool::release(const MapEvent& event) {
  if (corners_.size() != 1 || event.point == corners_.front()) return;
  corners_.push_back(event.point);
  double_click(event);
}

void MeasureTool::finish() {
  finished_ = corners_;
  if (finished_.size() > 1) listener_(finished_);
}

void MeasureTool::paint(QPainter& painter, const MapTransform& transform) const {
  const std::vector<MapPoint> shown = corners_.empty() ? finished_ : line();
  draw_rubber_band(painter, in_pixels(shown, transform), false);
  if (shown.size() < 2) return;
  double length_m = 0;
  for (std::size_t i = 1; i < shown.size(); ++i) {
    length_m += ground_distance_m(shown[i - 1], shown[i]);
  }
  draw_tag(painter, transform.to_pixel(shown.back()), distance_text(length_m), transform.frame);
}

bool RegionTool::holds(MapPoint point) const {
  return region_ && point.x_m > region_->x_min_m && point.x_m < region_->x_max_m &&
         point.y_m > region_->y_min_m && point.y_m < region_->y_max_m;
}

bool RegionTool::press(const MapEvent& event) {
  if (event.button != Qt::LeftButton || event.modifiers.testFlag(Qt::ControlModifier)) return false;
  press_ = event;
  has_moved_ = false;
  const bool redraws = event.modifiers.testFlag(Qt::ShiftModifier);
  moved_region_ = holds(event.point) && !redraws ? region_ : std::nullopt;
  return true;
}

void RegionTool::move(const MapEvent& event) {
  if (!press_) return;
  has_moved_ |= is_far(event, *press_);
  if (!has_moved_) return;
  const auto [x0, y0] = press_->point;
  const auto [x1, y1] = event.point;
  region_ = {std::min(x0, x1), std::min(y0, y1), std::max(x0, x1), std::max(y0, y1)};
  if (moved_region_) {
    const auto [left, bottom, right, top] = *moved_region_;
    region_ = {left + x1 - x0, bottom + y1 - y0, right + x1 - x0, top + y1 - y0};
  }
}

void RegionTool::release(const MapEvent& event) {
  move(event);
  press_.reset();
  if (has_moved_ && region_) listener_(MapBounds(*region_));
}

QCursor RegionTool::cursor(const MapEvent& event) const {
  return holds(event.point) ? Qt::SizeAllCursor : Qt::CrossCursor;
}

void RegionTool::paint(QPainter& painter, const MapTransform& transform) const {
  if (!region_) return;
  const auto [left, bottom, right, top] = *region_;
  draw_rubber_band(painter, in_pixels(rectangle({left, bottom}, {right, top}), transform), true);
  draw_tag(painter, transform.to_pixel({right, top}),
           distance_text(right - left) + " × " + distance_text(top - bottom), transform.frame);
}

}  // namespace sunward

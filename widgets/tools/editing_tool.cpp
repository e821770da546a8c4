#include "widgets/tools/editing_tool.h"

#include <QPainter>
#include <cmath>

#include "widgets/state/view_state.h"

namespace sunward {
namespace {

constexpr std::pair<MapItem::Kind, MissionPart::Kind> kMappedKinds[] = {
    {MapItem::Kind::waypoint, MissionPart::Kind::waypoints},
    {MapItem::Kind::haven, MissionPart::Kind::havens},
    {MapItem::Kind::lander, MissionPart::Kind::paths},
    {MapItem::Kind::keep_out, MissionPart::Kind::keep_out}};

// The map may still show an entry that an undo has just taken away.
bool exists(const Mission& mission, MapItem item) {
  const MissionPart part = part_of(item);
  return part.index < entry_count(mission, part.kind);
}

}  // namespace

const Terrain* EditingTool::terrain() const {
  return view_.scene().site.terrain.get();
}

MapPoint nearest_centre(const GridGeometry& grid, MapPoint point) {
  const auto step = [&](double offset_m, int count) {
    return int(std::clamp(offset_m / grid.cell_m, 0.0, count - 1.0));
  };
  return grid.centre(grid.index(step(point.x_m - grid.x_min_m, grid.columns),
                                step(grid.y_max_m - point.y_m, grid.rows)));
}

MapPoint snapped_corner(const GridGeometry& grid, const MapEvent& event) {
  const double step_m = event.modifiers.testFlag(Qt::ShiftModifier) ? 1 : grid.cell_m;
  return {grid.x_min_m + std::round((event.point.x_m - grid.x_min_m) / step_m) * step_m,
          grid.y_max_m + std::round((event.point.y_m - grid.y_max_m) / step_m) * step_m};
}

MissionPart part_of(MapItem item) {
  for (const auto& [on_map, in_mission] : kMappedKinds) {
    if (item.kind == on_map) return {in_mission, item.index};
  }
  return {item.kind == MapItem::Kind::start ? MissionPart::Kind::start
                                            : MissionPart::Kind::mission};
}

MapItem map_item_of(MissionPart part) {
  for (const auto& [on_map, in_mission] : kMappedKinds) {
    if (part.kind == in_mission && part.is_entry()) return {on_map, part.index};
  }
  return {part.kind == MissionPart::Kind::start ? MapItem::Kind::start : MapItem::Kind::none};
}

Position* marker_of(Mission& mission, MapItem item) {
  if (!exists(mission, item)) return nullptr;
  if (item.kind == MapItem::Kind::start) return &mission.start.at;
  std::optional<Position>* at = nullptr;
  if (item.kind == MapItem::Kind::waypoint) at = &mission.waypoints[item.index].at;
  if (item.kind == MapItem::Kind::haven) at = &mission.havens[item.index].at;
  if (item.kind == MapItem::Kind::lander) at = &mission.link->via[item.index].lander;
  return at != nullptr && *at ? &**at : nullptr;
}

Area* outline_of(Mission& mission, MapItem item) {
  Area* area = nullptr;
  if (!exists(mission, item)) return nullptr;
  if (item.kind == MapItem::Kind::waypoint) area = &mission.waypoints[item.index].area;
  if (item.kind == MapItem::Kind::haven) area = &mission.havens[item.index].area;
  if (item.kind == MapItem::Kind::keep_out) area = &mission.keep_out[item.index].area;
  return area != nullptr && !area->empty() ? area : nullptr;
}

void draw_rubber_band(QPainter& painter, const QPolygonF& line, bool is_closed) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setBrush(QColor(255, 255, 255, 30));
  for (const QPen& pen : {QPen(Qt::black, 3.5), QPen(Qt::white, 1.5)}) {
    painter.setPen(pen);
    is_closed ? painter.drawPolygon(line) : painter.drawPolyline(line);
  }
  painter.setPen(QPen(Qt::black, 1));
  painter.setBrush(Qt::white);
  for (const QPointF corner : line) painter.drawRect(QRectF(corner - QPointF(3, 3), QSizeF(6, 6)));
  painter.restore();
}

}  // namespace sunward

#include "widgets/tools/select_tool.h"

#include <QKeyEvent>
#include <algorithm>
#include <cmath>
#include <set>

#include "planner/model/placement.h"
#include "planner/plan/line.h"
#include "widgets/state/view_state.h"

namespace sunward {
namespace {

constexpr double kLeastDragPx = 4;

bool is_route(MapItem item) {
  return item.kind == MapItem::Kind::own_route || item.kind == MapItem::Kind::plan;
}

// After the last that the plan has done by that step, so that a skipped one holds nothing back.
int next_entry(const Plan& plan, int step) {
  const int next = plan.steps.at(step).state.waypoints_done;
  const auto later = std::ranges::lower_bound(plan.done, next);
  return later != plan.done.end() ? *later : plan.done.empty() ? 0 : plan.done.back() + 1;
}

// Like a string: the further it is pulled, the more corners let go, but never one at a waypoint.
// Its times no longer hold.
RoutePoints pulled_route(const RoutePoints& route, const MapHit& hit, MapPoint from, MapPoint to,
                         const Mission& mission, const Site& site) {
  std::set<CellIndex> held;
  for (const Waypoint& waypoint : mission.waypoints)
    std::ranges::copy(waypoint_cells(waypoint, site), std::inserter(held, held.end()));
  const double reach_m = std::hypot(to.x_m - from.x_m, to.y_m - from.y_m);
  const auto lets_go = [&](int corner) {
    const MapPoint at = site.terrain->projection.to_map(route[corner].at);
    return corner > 0 && corner + 1 < std::ssize(route) &&
           std::hypot(at.x_m - from.x_m, at.y_m - from.y_m) < reach_m &&
           !held.contains(site.terrain->grid.cell_at(at).value_or(-1));
  };
  const int grabbed = hit.vertex.value_or(hit.edge.value_or(0));
  if (grabbed >= std::ssize(route)) return route;
  int first = hit.vertex ? grabbed : grabbed + 1;
  int end = grabbed + 1;
  while (lets_go(std::max(0, first - 1))) --first;
  while (end < std::ssize(route) && lets_go(end)) ++end;
  RoutePoints pulled(route.begin(), route.begin() + first);
  pulled.push_back({to});
  pulled.insert(pulled.end(), route.begin() + end, route.end());
  return untimed(std::move(pulled));
}

QString move_name(MapItem item) {
  if (item.kind == MapItem::Kind::lander) return "Move lander";
  return "Move " + (item.kind == MapItem::Kind::start ? "start" : entry_noun(part_of(item).kind));
}

}  // namespace

EditingTool::Description SelectTool::description() const {
  return {"Select", Qt::Key_V,
          "Drag a marker, a route, or a selected area or its corners. Double-click an edge to add "
          "a corner, "
          "or a corner to remove it."};
}

void SelectTool::reset() {
  if (std::exchange(drag_, std::nullopt)) target_.end_gesture();
}

bool SelectTool::is_marker(MapItem item) const {
  const Mission& mission = target_.mission();
  const auto has_position = [&](const auto& list) {
    return item.index < std::ssize(list) && list[item.index].at;
  };
  if (item.kind == MapItem::Kind::lander) {
    return item.index < entry_count(mission, MissionPart::Kind::paths) &&
           mission.link->via[item.index].lander;
  }
  return item.kind == MapItem::Kind::start ||
         (item.kind == MapItem::Kind::waypoint && has_position(mission.waypoints)) ||
         (item.kind == MapItem::Kind::haven && has_position(mission.havens));
}

// An area must be selected first, or a large one would leave nowhere to pan from.
bool SelectTool::can_grab(const MapHit& hit) const {
  return hit.item.kind != MapItem::Kind::none &&
         (is_marker(hit.item) || hit.vertex || is_route(hit.item) ||
          part_of(hit.item) == target_.selection());
}

bool SelectTool::press(const MapEvent& event) {
  if (drag_) return true;
  if (event.button != Qt::LeftButton || !terrain() || !can_grab(event.hit)) return false;
  if (!is_route(event.hit.item)) target_.select(part_of(event.hit.item));
  target_.begin_gesture();
  begin_drag(event.hit, event);
  return true;
}

void SelectTool::begin_drag(MapHit hit, const MapEvent& event) {
  drag_ = {hit, event, event};
  if (hit.item.kind == MapItem::Kind::own_route) drag_->route = target_.mission().own_route;
  if (hit.item.kind == MapItem::Kind::plan)
    drag_->next_waypoint = next_entry(view_.scene().results->plan, hit.edge.value_or(0));
}

// The drag goes on with its marker.
void SelectTool::add_via(MapPoint point) {
  const int index = drag_->next_waypoint;
  const auto add = [&](Mission& mission) {
    mission.waypoints.insert(mission.waypoints.begin() + index, {.at = point, .via = true});
  };
  if (index > std::ssize(target_.mission().waypoints) ||
      !target_.edit("Add via point", add).empty())
    return;
  drag_->hit = {{MapItem::Kind::waypoint, index}};
  target_.select(part_of(drag_->hit.item));
}

void SelectTool::move(const MapEvent& event) {
  if (!target_.is_in_gesture() || !terrain()) drag_.reset();
  if (!drag_) return;
  drag_->has_moved |= (event.pixel - drag_->start.pixel).manhattanLength() >= kLeastDragPx;
  if (!drag_->has_moved) return;
  const GridGeometry grid = terrain()->grid;
  const MapProjection projection = terrain()->projection;
  const MapHit hit = drag_->hit;
  const MapPoint from = drag_->start.point;
  const MapPoint latest = std::exchange(drag_->latest, event).point;
  const auto cells = [&](double to_m, double from_m) {
    return std::round((to_m - from_m) / grid.cell_m);
  };
  if (hit.item.kind == MapItem::Kind::plan) {
    add_via(nearest_centre(grid, event.point));
  } else if (hit.item.kind == MapItem::Kind::own_route) {
    target_.edit("Change route", [&](Mission& mission) {
      mission.own_route = pulled_route(drag_->route, hit, from, nearest_centre(grid, event.point),
                                       mission, view_.scene().site);
    });
  } else if (is_marker(hit.item)) {
    target_.edit(move_name(hit.item), [&](Mission& mission) {
      Position* at = marker_of(mission, hit.item);
      const MapPoint centre = nearest_centre(grid, event.point);
      if (at && grid.cell_at(projection.to_map(*at)) != grid.cell_at(centre)) *at = centre;
    });
  } else if (hit.vertex) {
    target_.edit("Move corner", [&, corner = *hit.vertex](Mission& mission) {
      if (Area* area = outline_of(mission, hit.item))
        area->at(corner) = snapped_corner(grid, event);
    });
  } else {
    shift(hit.item, cells(event.point.x_m, from.x_m) - cells(latest.x_m, from.x_m),
          cells(event.point.y_m, from.y_m) - cells(latest.y_m, from.y_m));
  }
}

void SelectTool::release(const MapEvent& event) {
  if (event.button != Qt::LeftButton) return;
  move(event);
  reset();
}

bool SelectTool::double_click(const MapEvent& event) {
  if (event.button != Qt::LeftButton || !terrain() ||
      (is_route(event.hit.item) && !event.hit.vertex))
    return false;
  if (event.hit.vertex) {
    remove_corner(target_, event.hit.item, *event.hit.vertex);
  } else if (event.hit.edge) {
    insert_corner(target_, event.hit.item, *event.hit.edge, snapped_corner(terrain()->grid, event));
  }
  return event.hit.vertex || event.hit.edge;
}

bool SelectTool::key_press(const QKeyEvent& event) {
  if (event.key() == Qt::Key_Escape && drag_) {
    drag_.reset();
    target_.abort_gesture();
    return true;
  }
  const MapItem item = map_item_of(target_.selection());
  const int columns = int(event.key() == Qt::Key_Right) - int(event.key() == Qt::Key_Left);
  const int rows = int(event.key() == Qt::Key_Up) - int(event.key() == Qt::Key_Down);
  if (item.kind == MapItem::Kind::none || (columns == 0 && rows == 0) || !terrain()) return false;
  shift(item, columns, rows);
  return true;
}

void SelectTool::shift(MapItem item, double columns, double rows) {
  if (columns == 0 && rows == 0) return;
  const Terrain& ground = *terrain();
  const auto shifted = [&](const Position& position) {
    const MapPoint point = ground.projection.to_map(position);
    return MapPoint{point.x_m + columns * ground.grid.cell_m,
                    point.y_m + rows * ground.grid.cell_m};
  };
  target_.edit(move_name(item), [&](Mission& mission) {
    if (Position* at = marker_of(mission, item)) *at = nearest_centre(ground.grid, shifted(*at));
    if (Area* area = outline_of(mission, item)) {
      for (Position& corner : *area) corner = shifted(corner);
    }
  });
}

QCursor SelectTool::cursor(const MapEvent& event) const {
  if (drag_) return Qt::ClosedHandCursor;
  return can_grab(event.hit) ? Qt::OpenHandCursor : Qt::ArrowCursor;
}

EditingTool::Description PlaceTool::description() const {
  if (kind_ == MapItem::Kind::start) return {"Start", Qt::Key_S, "Click where the rover starts."};
  return {"Waypoint", Qt::Key_W, "Click to add a waypoint after the last one. Esc when done."};
}

bool PlaceTool::press(const MapEvent& event) {
  const bool is_start = kind_ == MapItem::Kind::start;
  if (is_dragging() || event.hit.item.kind == kind_) return SelectTool::press(event);
  if (event.button != Qt::LeftButton || !terrain() || !terrain()->grid.cell_at(event.point)) {
    return false;
  }
  const MapPoint centre = nearest_centre(terrain()->grid, event.point);
  target_.begin_gesture();
  is_start ? place_start(target_, centre) : add_waypoint(target_, centre);
  begin_drag({map_item_of(target_.selection())}, event);
  return true;
}

QCursor PlaceTool::cursor(const MapEvent& event) const {
  if (is_dragging() || event.hit.item.kind == kind_) return SelectTool::cursor(event);
  return terrain() && terrain()->grid.cell_at(event.point) ? Qt::CrossCursor : Qt::ArrowCursor;
}

void place_start(EditTarget& target, MapPoint point) {
  target.edit("Move start", [&](Mission& mission) { mission.start.at = point; });
  target.select({MissionPart::Kind::start});
}

void add_lander(EditTarget& target, MapPoint point) {
  target.edit("Add lander", [&](Mission& mission) { add_link_path(mission, new_lander(point)); });
  select_last(target, MissionPart::Kind::paths);
}

void add_waypoint(EditTarget& target, MapPoint point) {
  target.edit("Add waypoint",
              [&](Mission& mission) { mission.waypoints.push_back(new_waypoint(mission, point)); });
  select_last(target, MissionPart::Kind::waypoints);
}

void add_haven(EditTarget& target, MapPoint point) {
  target.edit("Add haven", [&](Mission& mission) {
    mission.havens.push_back(new_haven(mission));
    mission.havens.back().at = point;
  });
  select_last(target, MissionPart::Kind::havens);
}

void insert_corner(EditTarget& target, MapItem item, int edge, MapPoint point) {
  target.edit("Add corner", [&](Mission& mission) {
    Area* area = outline_of(mission, item);
    if (area && edge < int(area->size())) area->insert(area->begin() + edge + 1, point);
  });
  target.select(part_of(item));
}

void remove_corner(EditTarget& target, MapItem item, int corner) {
  target.edit("Remove corner", [&](Mission& mission) {
    RoutePoints& route = mission.own_route;
    if (item.kind == MapItem::Kind::own_route && corner < std::ssize(route)) {
      route.erase(route.begin() + corner);
      route = untimed(std::move(route));
    }
    Area* area = outline_of(mission, item);
    if (area && corner < int(area->size())) area->erase(area->begin() + corner);
  });
}

}  // namespace sunward

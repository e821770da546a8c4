#include "widgets/map/map_items.h"

#include <QLineF>
#include <algorithm>
#include <map>
#include <tuple>

#include "widgets/theme/symbols.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kGrabRadius = 7;

// A position means the cell that holds it, and routes run between the cells' centres.
MapPoint cell_centre_of(const Position& position, const Terrain& terrain) {
  const MapPoint point = terrain.projection.to_map(position);
  const auto cell = terrain.grid.cell_at(point);
  return cell ? terrain.grid.centre(*cell) : point;
}

QPointF free_centre(QPointF place, const std::vector<MarkerShape>& earlier) {
  constexpr double kApart = 2 * kMarkerRadius - 2;
  for (int attempt = 0; attempt <= 16; ++attempt) {
    const double reach = attempt == 0 ? 0 : attempt <= 8 ? kApart + 3 : 2 * kApart + 4;
    const QPointF centre = place + QLineF::fromPolar(reach, 45.0 * attempt).p2();
    if (std::all_of(earlier.begin(), earlier.end(), [&](const MarkerShape& other) {
          return (other.centre - centre).manhattanLength() > 2 * kApart ||
                 QLineF(other.centre, centre).length() >= kApart;
        })) {
      return centre;
    }
  }
  return place;
}

QPolygonF outline_of(const Area& area, const Terrain& terrain, const MapTransform& transform) {
  QPolygonF outline;
  for (const Position& corner : area) {
    outline.append(transform.to_pixel(terrain.projection.to_map(corner)));
  }
  return outline;
}

// The corner or side of `area` that lies nearest to the pointer, within its reach.
std::optional<int> nearest_part(const AreaShape& area, QPointF pixel, bool is_side) {
  std::optional<int> nearest;
  double least = is_side ? kGrabRadius - 2 : kGrabRadius;
  const QPolygonF& corners = area.outline;
  const bool is_open = is_side && area.item.kind == MapItem::Kind::own_route;
  for (int i = 0; area.has_corners && i < corners.size() - int(is_open); ++i) {
    const QPointF end = is_side ? corners[(i + 1) % corners.size()] : corners[i];
    if (const double distance = distance_to({corners[i], end}, pixel); distance <= least) {
      least = distance;
      nearest = i;
    }
  }
  return nearest;
}

// A plan can be pulled wherever it drives, after its locked part.
std::optional<int> plan_step_near(const Scene& scene, const MapTransform& transform,
                                  QPointF pixel) {
  if (!scene.results || scene.is_outdated || scene.results->plan.method != PlanMethod::optimal)
    return std::nullopt;
  const std::vector<PlanStep>& steps = scene.results->plan.steps;
  const RoutePoints& locked = scene.results->mission.locked;
  const auto at = [&](int step) {
    return transform.to_pixel(scene.results->site.terrain->grid.centre(steps[step].state.cell));
  };
  std::optional<int> nearest;
  double least = kGrabRadius - 3;
  for (int step = 0; step + 1 < std::ssize(steps); ++step) {
    if (steps[step].action != ActionKind::drive ||
        (!locked.empty() && steps[step].state.time < locked.back().time))
      continue;
    if (const double distance = distance_to({at(step), at(step + 1)}, pixel); distance < least)
      std::tie(least, nearest) = std::pair(distance, step);
  }
  return nearest;
}

// They cannot be edited here, and only the first bears the name.
void add_shapes_of_file(const Haven& haven, int index, const Site& site,
                        const MapTransform& transform, std::vector<AreaShape>& areas) {
  if (!site.rasters || !site.rasters->haven_files.contains(haven.file)) return;
  QString name = one_line(haven.name);
  for (const std::vector<MapPoint>& ring : site.rasters->haven_files.at(haven.file).outlines) {
    areas.push_back({{MapItem::Kind::haven, index},
                     std::exchange(name, {}),
                     outline_of(Area(ring.begin(), ring.end()), *site.terrain, transform),
                     false});
  }
}

}  // namespace

std::vector<MarkerShape> marker_shapes(const Scene& scene, const MapTransform& transform) {
  std::vector<MarkerShape> markers;
  if (!scene.mission || !scene.site.terrain) return markers;
  const auto add = [&](MapItem item, const QString& name, const Position& position) {
    const QPointF place = transform.to_pixel(cell_centre_of(position, *scene.site.terrain));
    markers.push_back({item, name, place, free_centre(place, markers)});
  };
  add({MapItem::Kind::start}, "Start", scene.mission->start.at);
  int index = 0;
  for (const Waypoint& waypoint : scene.mission->waypoints) {
    const MapItem item{MapItem::Kind::waypoint, index++};
    if (const auto at = station_place(*scene.mission, item.index, scene.site, scene.results.get()))
      add(item, one_line(waypoint.name), *at);
  }
  for (index = 0; scene.mission->link && index < std::ssize(scene.mission->link->via); ++index) {
    const LinkPath& path = scene.mission->link->via[index];
    if (path.lander)
      add({MapItem::Kind::lander, index}, path.name.empty() ? "Lander" : one_line(path.name),
          *path.lander);
  }
  return markers;
}

std::vector<AreaShape> area_shapes(const Scene& scene, const MapTransform& transform) {
  std::vector<AreaShape> areas;
  if (!scene.mission || !scene.site.terrain) return areas;
  const Terrain& terrain = *scene.site.terrain;
  int index = 0;
  for (const Haven& haven : scene.mission->havens) {
    if (!haven.file.empty()) {
      add_shapes_of_file(haven, index++, scene.site, transform, areas);
      continue;
    }
    AreaShape shape{{MapItem::Kind::haven, index++},
                    one_line(haven.name),
                    outline_of(haven.area, terrain, transform),
                    !haven.at};
    if (haven.at) {
      const double side = std::max(8.0, terrain.grid.cell_m / transform.metres_per_pixel);
      QRectF cell(0, 0, side, side);
      cell.moveCenter(transform.to_pixel(cell_centre_of(*haven.at, terrain)));
      shape.outline = {cell.topLeft(), cell.topRight(), cell.bottomRight(), cell.bottomLeft()};
    }
    areas.push_back(std::move(shape));
  }
  index = 0;
  for (const KeepOut& keep_out : scene.mission->keep_out) {
    areas.push_back({{MapItem::Kind::keep_out, index++},
                     one_line(keep_out.name),
                     outline_of(keep_out.area, terrain, transform)});
  }
  index = 0;
  // Its marker bears the name.
  for (const Waypoint& waypoint : scene.mission->waypoints) {
    areas.push_back(
        {{MapItem::Kind::waypoint, index++}, {}, outline_of(waypoint.area, terrain, transform)});
  }
  std::erase_if(areas, [](const AreaShape& area) { return area.outline.isEmpty(); });
  return areas;
}

QPolygonF own_route_shape(const Scene& scene, const MapTransform& transform) {
  QPolygonF line;
  if (!scene.mission || !scene.site.terrain || !scene.results ||
      scene.results->plan.method != PlanMethod::route)
    return line;
  for (const RoutePoint& point : scene.mission->own_route)
    line << transform.to_pixel(cell_centre_of(point.at, *scene.site.terrain));
  return line;
}

MapHit hit_test(const Scene& scene, const MapTransform& transform, QPointF pixel,
                MapItem selection) {
  MapHit hit;
  if (scene.results && scene.results->kept) return hit;
  double least = kMarkerRadius + 2;
  for (const MarkerShape& marker : marker_shapes(scene, transform)) {
    if (const double distance = QLineF(marker.centre, pixel).length(); distance <= least) {
      least = distance;
      hit.item = marker.item;
    }
  }
  if (hit.item.kind != MapItem::Kind::none) return hit;

  std::vector<AreaShape> areas = area_shapes(scene, transform);
  std::reverse(areas.begin(), areas.end());
  std::stable_partition(areas.begin(), areas.end(),
                        [&](const AreaShape& area) { return area.item == selection; });
  for (const AreaShape& area : areas) {
    if (const auto vertex = nearest_part(area, pixel, false)) return {area.item, vertex};
  }
  for (const AreaShape& area : areas) {
    if (const auto edge = nearest_part(area, pixel, true)) return {area.item, std::nullopt, edge};
  }
  const AreaShape route{{MapItem::Kind::own_route}, {}, own_route_shape(scene, transform)};
  if (const auto vertex = nearest_part(route, pixel, false)) return {route.item, vertex};
  if (const auto edge = nearest_part(route, pixel, true)) return {route.item, std::nullopt, edge};
  if (const auto step = plan_step_near(scene, transform, pixel))
    return {{MapItem::Kind::plan}, std::nullopt, step};
  for (const AreaShape& area : areas) {
    if (area.outline.containsPoint(pixel, Qt::OddEvenFill)) return {area.item};
  }
  return hit;
}

std::vector<QLineF> sides_without_seams(const QPolygonF& outline) {
  // The ends of level and of upright sides, by their line. Where two overlap, they cancel.
  std::map<std::pair<bool, double>, std::vector<double>> ends;
  std::vector<QLineF> sides;
  for (qsizetype i = 0; i < outline.size(); ++i) {
    const QLineF side(outline[i], outline[(i + 1) % outline.size()]);
    const bool is_level = side.dy() == 0;
    if (!is_level && side.dx() != 0) {
      sides.push_back(side);
      continue;
    }
    std::vector<double>& on_line = ends[{is_level, is_level ? side.y1() : side.x1()}];
    for (const QPointF end : {side.p1(), side.p2()})
      on_line.push_back(is_level ? end.x() : end.y());
  }
  for (auto& [line, along] : ends) {
    const auto [is_level, across] = line;
    std::ranges::sort(along);
    for (std::size_t i = 0; i < along.size(); i += 2) {
      if (along[i] == along[i + 1]) continue;
      sides.push_back(is_level ? QLineF(along[i], across, along[i + 1], across)
                               : QLineF(across, along[i], across, along[i + 1]));
    }
  }
  return sides;
}

double distance_to(const QLineF& segment, QPointF point) {
  const QPointF along = segment.p2() - segment.p1();
  const double squared = QPointF::dotProduct(along, along);
  const double share = squared > 0 ? QPointF::dotProduct(point - segment.p1(), along) / squared : 0;
  return QLineF(segment.pointAt(std::clamp(share, 0.0, 1.0)), point).length();
}

}  // namespace sunward

#include "widgets/figure/map_frame.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "planner/gis/named_places.h"
#include "planner/terrain/data_names.h"
#include "widgets/layers/lit_ground.h"
#include "widgets/map/label_placer.h"
#include "widgets/oblique/oblique_scene.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kTickLength = 4;
constexpr double kNearFeatureM = 40e3;

/// Labels one side of the frame with the round values that cross it.
class FrameSide {
 public:
  /// `outward` is a unit step away from the map.
  FrameSide(QPainter& painter, const QLineF& edge, QPointF outward)
      : painter_(painter), edge_(edge), outward_(outward) {}

  /// `value_at` takes a pixel. It jumps where longitudes wrap, which is no crossing.
  void label(double step, const auto& value_at, const auto& text_of) {
    const int count = int(edge_.length());
    double before = value_at(edge_.p1());
    for (int i = 1; i <= count; ++i) {
      const double now = value_at(edge_.pointAt(double(i) / count));
      const double round = std::floor(std::max(before, now) / step) * step;
      if (round > std::min(before, now) && std::abs(now - before) < step) {
        tick((i - (now - round) / (now - before)) / count, text_of(round + 0.0));
      }
      before = now;
    }
  }

 private:
  void tick(double share, const QString& text) {
    const double width = text_width(painter_.font(), text);
    const double middle = share * edge_.length();
    const auto touches = [&](const auto& other) {
      return std::abs(other.first - middle) < (other.second + width) / 2 + 10;
    };
    if (middle < width / 2 - 6 || middle > edge_.length() - width / 2 + 6 ||
        std::ranges::any_of(taken_, touches))
      return;
    taken_.emplace_back(middle, width);
    const QPointF at = edge_.pointAt(share);
    painter_.drawLine(at, at + kTickLength * outward_);
    painter_.save();
    painter_.translate(at + (kTickLength + 6.5) * outward_);
    painter_.rotate(90 * outward_.x());
    paint_text(painter_, QRectF(-width / 2, -6, width + 1, 12), text);
    painter_.restore();
  }

  QPainter& painter_;
  QLineF edge_;
  QPointF outward_;
  std::vector<std::pair<double, double>> taken_;
};

// The widest that the data mostly fill.
const GroundLevel& overview_level(const Ground& ground) {
  for (auto level = ground.levels.rbegin(); level != ground.levels.rend(); ++level) {
    const auto holes =
        std::ranges::count_if(level->heights_m, [](float z) { return std::isnan(z); });
    if (2 * holes < std::ssize(level->heights_m)) return *level;
  }
  return ground.around();
}

void paint_parallels(QPainter& painter, const MapProjection& projection, const MapTransform& view) {
  const double size_deg =
      view.frame.width() * view.metres_per_pixel / kMoonRadiusM / kRadiansPerDegree;
  const double step = round_step(size_deg / 4);
  const double middle = std::round(projection.to_lat_lon(view.centre).lat_deg / step) * step;
  painter.setPen(QPen(QColor(255, 255, 255, 130), 0.6));
  for (int i = -4; i <= 4; ++i) {
    if (std::abs(middle + i * step) >= 90) continue;
    QPolygonF circle;
    for (int lon = 0; lon <= 360; ++lon)
      circle << view.to_pixel(projection.to_map(LatLon{middle + i * step, double(lon)}));
    paint_clipped(painter, circle, view.frame);
  }
}

std::vector<NamedPlace> nearest_places(const Scene& scene, MapPoint centre, double reach_m) {
  if (!scene.mission || is_synthetic_name(scene.mission->site.elevation)) return {};
  const MapProjection& projection = scene.site.terrain->projection;
  std::vector<NamedPlace> places = places_within(
      projection,
      {centre.x_m - reach_m, centre.y_m - reach_m, centre.x_m + reach_m, centre.y_m + reach_m});
  std::ranges::sort(places, {}, [&](const NamedPlace& place) {
    return ground_distance_m(projection.to_map(place.centre), centre);
  });
  return places;
}

QString terrain_credit(const Mission& mission) {
  if (is_synthetic_name(mission.site.elevation)) return "synthetic, no real place";
  const QString file = one_line(std::filesystem::path(mission.site.elevation).filename().string());
  const bool is_lola =
      file == "south_pole_240m.tif" || file.startsWith("ldem_", Qt::CaseInsensitive);
  return is_lola ? "NASA LRO, " + file : file;
}

}  // namespace

void paint_coordinates(QPainter& painter, const MapProjection& projection,
                       const MapTransform& view) {
  const QRectF& frame = view.frame;
  painter.save();
  painter.setPen(QPen(light_theme().text, 0.8));
  painter.setBrush(Qt::NoBrush);
  painter.setFont(picture_font(10));
  painter.drawRect(frame);
  const double step_m = round_step(70 * view.metres_per_pixel);
  const auto km_text = [](double metres) { return short_text(metres / 1000) + " km"; };
  const auto x_at = [&](QPointF pixel) { return view.to_map(pixel).x_m; };
  const auto y_at = [&](QPointF pixel) { return view.to_map(pixel).y_m; };
  FrameSide(painter, {frame.bottomLeft(), frame.bottomRight()}, {0, 1})
      .label(step_m, x_at, km_text);
  FrameSide(painter, {frame.topLeft(), frame.bottomLeft()}, {-1, 0}).label(step_m, y_at, km_text);
  const auto place_at = [&](QPointF pixel) { return projection.to_lat_lon(view.to_map(pixel)); };
  const double spacing_m = 80 * view.metres_per_pixel;
  const double from_pole_m = std::max(1.0, std::hypot(view.centre.x_m, view.centre.y_m));
  const double lat_step = round_step(spacing_m / kMoonRadiusM / kRadiansPerDegree);
  const double lon_step = std::min(30.0, round_step(spacing_m / from_pole_m / kRadiansPerDegree));
  for (FrameSide side : {FrameSide(painter, {frame.topLeft(), frame.topRight()}, {0, -1}),
                         FrameSide(painter, {frame.topRight(), frame.bottomRight()}, {1, 0})}) {
    side.label(
        lat_step, [&](QPointF pixel) { return place_at(pixel).lat_deg; },
        [](double lat) { return degrees_text(lat, "N", "S"); });
    side.label(
        lon_step, [&](QPointF pixel) { return place_at(pixel).lon_deg; },
        [](double lon) { return degrees_text(lon, "E", "W"); });
  }
  painter.restore();
}

void paint_locator(QPainter& painter, const Picture& picture, const MapBounds& shown,
                   const QRectF& box) {
  const std::shared_ptr<const Ground> ground = ground_in(picture);
  const MapProjection& projection = picture.scene.site.terrain->projection;
  const MapImage relief = lamp_lit(overview_level(*ground));
  MapTransform view = MapTransform::fitting(relief.bounds, box, 0);
  view.frame = view.to_pixels(relief.bounds);
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.fillRect(view.frame, casing_colour());
  painter.drawImage(view.frame, relief.image);
  paint_parallels(painter, projection, view);
  QRectF here = view.to_pixels(shown);
  const QPointF middle = here.center();
  here.setSize(here.size().expandedTo({5, 5}));
  here.moveCenter(middle);
  LabelPlacer placer(view.frame);
  placer.reserve(here.adjusted(-2, -2, 2, 2));
  std::vector<MapPlace> places;
  if (view.frame.contains(view.to_pixel({}))) places.push_back({"Pole", {}});
  for (const NamedPlace& place :
       nearest_places(picture.scene, view.centre, relief.bounds.x_max_m - view.centre.x_m)) {
    if (place.is_crater && places.size() < 4)
      places.push_back({std::string(place.name), projection.to_map(place.centre)});
  }
  painter.setPen(QPen(casing_colour(), 0.7));
  painter.setBrush(Qt::white);
  for (const MapPlace& place : places) {
    painter.drawEllipse(view.to_pixel(place.at), 1.8, 1.8);
    placer.reserve(QRectF(view.to_pixel(place.at) - QPointF(1, 1), QSizeF(2, 2)));
  }
  for (const MapPlace& place : places) {
    const QString name = QString::fromStdString(place.name);
    if (const auto label =
            placer.place_beside(view.to_pixel(place.at), label_size(name, true), 5)) {
      paint_label(painter, *label, name, true);
    }
  }
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {QPen(Qt::white, 3), QPen(light_theme().danger, 1.5)}) {
    painter.setPen(pen);
    painter.drawRect(here & view.frame);
  }
}

QString credit_line(const Picture& picture, const QString& credit) {
  const Terrain& terrain = *picture.scene.site.terrain;
  const MapBounds region = terrain.grid.bounds();
  const MapPoint centre = {(region.x_min_m + region.x_max_m) / 2,
                           (region.y_min_m + region.y_max_m) / 2};
  QString line = "Centre " + place_text(terrain.projection.to_lat_lon(centre), 2);
  for (const NamedPlace& place : nearest_places(picture.scene, centre, 3 * kNearFeatureM)) {
    const double distance_m = ground_distance_m(terrain.projection.to_map(place.centre), centre);
    if (distance_m > place.diameter_m / 2 + kNearFeatureM) continue;
    line +=
        ", " + distance_text(distance_m) + " from the middle of " + QString::fromUtf8(place.name);
    break;
  }
  line += terrain.projection.pole == MapProjection::Pole::south ? ". South" : ". North";
  line += " polar stereographic on the 1,737.4 km sphere; planned on cells of " +
          short_text(terrain.grid.cell_m) + " m.";
  if (!picture.scene.mission) return line;
  const QString owner =
      credit.isEmpty() ? terrain_credit(*picture.scene.mission) : one_line(credit.toStdString());
  return line + " Terrain: " + owner + (owner.endsWith('.') ? "" : ".");
}

}  // namespace sunward

#include "widgets/oblique/oblique_scene.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/layers/layer_recipes.h"

namespace sunward {
namespace {

constexpr double kDistanceInSizes = 2.1;
constexpr int kMeshSide = 280;
constexpr double kMeshGrowth = 1.06;
constexpr double kDetailedMargin = 0.12;

double longer_side_of(const MapBounds& bounds) {
  return std::max(bounds.x_max_m - bounds.x_min_m, bounds.y_max_m - bounds.y_min_m);
}

MapBounds with_rim(const MapBounds& bounds, double share) {
  const double rim_m = share * longer_side_of(bounds);
  return {bounds.x_min_m - rim_m, bounds.y_min_m - rim_m, bounds.x_max_m + rim_m,
          bounds.y_max_m + rim_m};
}

// Evenly spaced from `low` to `high`, and ever wider beyond them, up to the limits.
std::vector<double> mesh_lines(double low, double high, double step, double least, double most) {
  std::vector<double> lines = {least};
  while (lines.back() < most) {
    const double beyond = std::max({0.0, low - lines.back(), lines.back() - high});
    lines.push_back(std::min(most, lines.back() + step + (kMeshGrowth - 1) * beyond));
  }
  return lines;
}

/// The flat map as an image, to be laid on the ground.
class Texture {
 public:
  /// `magnified`: how many of its pixels stand for one of the view's, which sizes its lines.
  Texture(const Picture& picture, const MapBounds& bounds, double side_px, double magnified)
      : bounds_(bounds),
        per_metre_(side_px / longer_side_of(bounds)),
        image_(int((bounds.x_max_m - bounds.x_min_m) * per_metre_) + 2,
               int((bounds.y_max_m - bounds.y_min_m) * per_metre_) + 2, QImage::Format_RGB32) {
    if (image_.isNull()) throw std::bad_alloc();
    image_.fill(Qt::black);
    QPainter painter(&image_);
    painter.scale(magnified, magnified);
    const MapPoint middle = {bounds.x_min_m + image_.width() / per_metre_ / 2,
                             bounds.y_max_m - image_.height() / per_metre_ / 2};
    paint_flat_map(
        painter, picture,
        {QRectF(QPointF(), QSizeF(image_.size()) / magnified), middle, magnified / per_metre_});
    pixels_ = reinterpret_cast<const QRgb*>(image_.constBits());
    size_ = image_.size();
  }

  /// In shares of its width or height; negative outside.
  double depth_within(MapPoint point) const {
    return std::min(std::min(point.x_m - bounds_.x_min_m, bounds_.x_max_m - point.x_m),
                    std::min(point.y_m - bounds_.y_min_m, bounds_.y_max_m - point.y_m)) *
           per_metre_ / size_.width();
  }

  QRgb at(MapPoint point) const {
    const int x = std::clamp(int(256 * ((point.x_m - bounds_.x_min_m) * per_metre_ - 0.5)), 0,
                             256 * (size_.width() - 1) - 1);
    const int y = std::clamp(int(256 * ((bounds_.y_max_m - point.y_m) * per_metre_ - 0.5)), 0,
                             256 * (size_.height() - 1) - 1);
    const QRgb* upper = pixels_ + std::size_t(y / 256) * size_.width() + x / 256;
    const QRgb* lower = upper + size_.width();
    return blend(blend(upper[0], upper[1], x % 256), blend(lower[0], lower[1], x % 256), y % 256);
  }

  /// `share` is in 256ths. Red and blue go through one multiplication.
  static QRgb blend(QRgb from, QRgb to, unsigned share) {
    const auto part = [&](unsigned mask) {
      return ((from & mask) * (256 - share) + (to & mask) * share) >> 8 & mask;
    };
    return 0xff000000 | part(0xff00ff) | part(0x00ff00);
  }

 private:
  MapBounds bounds_;
  double per_metre_;
  QImage image_;
  const QRgb* pixels_ = nullptr;
  QSize size_;
};

}  // namespace

ObliqueScene::ObliqueScene(std::shared_ptr<const Ground> ground, const MapBounds& extent,
                           const ObliqueCamera& camera, const QRectF& frame, const QRectF& room,
                           double fineness)
    : ground_(std::move(ground)),
      extent_(extent),
      frame_(frame),
      fineness_(fineness),
      azimuth_deg_(camera.azimuth_deg.value_or(0)),
      exaggeration_(camera.exaggeration),
      middle_{(extent.x_min_m + extent.x_max_m) / 2, (extent.y_min_m + extent.y_max_m) / 2},
      distance_m_(kDistanceInSizes * longer_side_of(extent)),
      ahead_(std::sin(azimuth_deg_ * kRadiansPerDegree),
             std::cos(azimuth_deg_ * kRadiansPerDegree)),
      tilt_(std::cos(camera.elevation_deg * kRadiansPerDegree),
            std::sin(camera.elevation_deg * kRadiansPerDegree)),
      size_((frame.size() * fineness).toSize().expandedTo({1, 1})) {
  const double middle_m = ground_->height_at(middle_);
  base_m_ = std::isnan(middle_m) ? 0 : middle_m;
  fit(room, camera.zoom);
  find_distances();
}

ObliqueScene::Seen ObliqueScene::project(MapPoint point) const {
  const double height_m = ground_->height_at(point);
  const double up = exaggeration_ * ((std::isnan(height_m) ? base_m_ : height_m) - base_m_) -
                    ground_->drop_m(point);
  const QPointF level(point.x_m - middle_.x_m, point.y_m - middle_.y_m);
  const double forward = QPointF::dotProduct(level, ahead_);
  const double right = level.x() * ahead_.y() - level.y() * ahead_.x();
  const double depth = distance_m_ + forward * tilt_.x() - up * tilt_.y();
  if (depth < 0.05 * distance_m_) return {};
  return {float(origin_.x() + focal_ * right / depth),
          float(origin_.y() - focal_ * (forward * tilt_.y() + up * tilt_.x()) / depth),
          float(1 / depth)};
}

MapPoint ObliqueScene::unproject(double x, double y, double nearness) const {
  const double depth = 1 / nearness;
  const double right = (x - origin_.x()) / focal_ * depth;
  const double raised = (origin_.y() - y) / focal_ * depth;
  const double forward = (depth - distance_m_) * tilt_.x() + raised * tilt_.y();
  return {middle_.x_m + forward * ahead_.x() + right * ahead_.y(),
          middle_.y_m + forward * ahead_.y() - right * ahead_.x()};
}

void ObliqueScene::fit(const QRectF& room, double zoom) {
  constexpr int kSteps = 12;
  QPolygonF seen;
  for (int row = 0; row <= kSteps; ++row) {
    for (int column = 0; column <= kSteps; ++column) {
      const Seen point =
          project({std::lerp(extent_.x_min_m, extent_.x_max_m, double(column) / kSteps),
                   std::lerp(extent_.y_min_m, extent_.y_max_m, double(row) / kSteps)});
      seen << QPointF(point.x, point.y);
    }
  }
  const QRectF box = seen.boundingRect();
  focal_ =
      0.96 * zoom * fineness_ * std::min(room.width() / box.width(), room.height() / box.height());
  origin_ = (room.center() - frame_.topLeft()) * fineness_ - focal_ * box.center();
}

void ObliqueScene::find_distances() {
  nearness_.assign(std::size_t(size_.width()) * size_.height(), 0);
  const MapBounds limits = ground_->around().grid.bounds();
  const double step = longer_side_of(extent_) / kMeshSide;
  const std::vector<double> xs =
      mesh_lines(extent_.x_min_m, extent_.x_max_m, step, limits.x_min_m, limits.x_max_m);
  std::vector<Seen> before(xs.size());
  std::vector<Seen> now(xs.size());
  for (const double y :
       mesh_lines(extent_.y_min_m, extent_.y_max_m, step, limits.y_min_m, limits.y_max_m)) {
    for (std::size_t i = 0; i < xs.size(); ++i) {
      now[i] = std::isnan(ground_->height_at({xs[i], y})) ? Seen() : project({xs[i], y});
      if (i == 0) continue;
      fill_triangle(before[i - 1], before[i], now[i]);
      fill_triangle(before[i - 1], now[i], now[i - 1]);
    }
    now.swap(before);
  }
}

// Nearness is linear across the screen, so each row of the triangle is one ramp.
void ObliqueScene::fill_triangle(Seen a, Seen b, Seen c) {
  if (a.nearness <= 0 || b.nearness <= 0 || c.nearness <= 0) return;
  if (a.y > b.y) std::swap(a, b);
  if (b.y > c.y) std::swap(b, c);
  if (a.y > b.y) std::swap(a, b);
  // The first pixel whose centre is not before `edge`.
  const auto from = [](float edge, int count) {
    return count - int(float(count) - std::clamp(edge - 0.5F, 0.0F, float(count)));
  };
  const int end = from(c.y, size_.height());
  for (int row = from(a.y, size_.height()); row < end; ++row) {
    const float y = float(row) + 0.5F;
    const auto along = [y](const Seen& top, const Seen& bottom) {
      const float share = std::clamp((y - top.y) / std::max(1e-6F, bottom.y - top.y), 0.0F, 1.0F);
      return Seen{top.x + share * (bottom.x - top.x), y,
                  top.nearness + share * (bottom.nearness - top.nearness)};
    };
    Seen left = along(a, c);
    Seen right = y < b.y ? along(a, b) : along(b, c);
    if (left.x > right.x) std::swap(left, right);
    const float gain = (right.nearness - left.nearness) / std::max(1e-3F, right.x - left.x);
    float* line = &nearness_[std::size_t(row) * size_.width()];
    const int last = from(right.x, size_.width());
    for (int column = from(left.x, size_.width()); column < last; ++column) {
      line[column] = std::max(line[column], left.nearness + gain * (float(column) + 0.5F - left.x));
    }
  }
}

MapTransform ObliqueScene::transform() const {
  return {frame_, middle_, distance_m_ * fineness_ / focal_, this};
}

QPointF ObliqueScene::to_pixel(MapPoint point) const {
  const Seen seen = project(point);
  // What is behind the camera goes far below the frame.
  if (seen.nearness <= 0) return frame_.center() + QPointF(0, 1e4);
  return frame_.topLeft() + QPointF(seen.x, seen.y) / fineness_;
}

bool ObliqueScene::is_seen(MapPoint point) const {
  const Seen seen = project(point);
  if (!QRectF(QPointF(), size_ - QSize(1, 1)).contains(seen.x, seen.y)) return true;
  // A route lies a little above the ground, or the slope under it would hide it.
  const int row = std::max(0, int(seen.y - 2 * fineness_));
  return nearness_[std::size_t(row) * size_.width() + int(seen.x)] < 1.005 * seen.nearness;
}

std::optional<MapPoint> ObliqueScene::ground_at(QPointF pixel) const {
  const QPointF fine = (pixel - frame_.topLeft()) * fineness_;
  if (!QRectF(QPointF(), size_ - QSize(1, 1)).contains(fine)) return std::nullopt;
  const float nearness = nearness_[std::size_t(fine.y()) * size_.width() + std::size_t(fine.x())];
  if (nearness <= 0) return std::nullopt;
  return unproject(int(fine.x()) + 0.5, int(fine.y()) + 0.5, nearness);
}

QImage ObliqueScene::shaded(const Picture& picture) const {
  const MapBounds detailed = with_rim(extent_, kDetailedMargin);
  const MapBounds wide = ground_->around().grid.bounds();
  const auto texture = [&](const MapBounds& bounds, double most_px) {
    const double natural_px = longer_side_of(bounds) / transform().metres_per_pixel;
    const double side_px = std::clamp(natural_px * fineness_, 64.0, most_px);
    return Texture(picture, bounds, side_px, side_px / natural_px);
  };
  const Texture near = texture(detailed, 3200);
  const Texture far = texture(wide, 900);
  const bool has_surroundings = ground_->levels.size() > 1;
  QImage image(size_, QImage::Format_RGB32);
  if (image.isNull()) throw std::bad_alloc();
  auto* pixels = reinterpret_cast<QRgb*>(image.bits());
  for (int row = 0, i = 0; row < size_.height(); ++row) {
    for (int column = 0; column < size_.width(); ++column, ++i) {
      pixels[i] = 0xff000000;
      if (nearness_[i] <= 0) continue;
      const MapPoint point = unproject(column + 0.5, row + 0.5, nearness_[i]);
      const QRgb colour = (near.depth_within(point) > 0.002 ? near : far).at(point);
      // The ground fades into the sky where the drawn terrain ends.
      const double fade =
          has_surroundings ? std::clamp(far.depth_within(point) / 0.08, 0.0, 1.0) : 1;
      pixels[i] = Texture::blend(pixels[i], colour, unsigned(256 * fade));
    }
  }
  return image;
}

void ObliqueScene::paint(QPainter& painter, const Picture& picture, const MapStyle& style) const {
  painter.save();
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.drawImage(frame_, shaded(picture));
  painter.restore();
  paint_over_map(painter, picture, transform(), style);
}

ObliqueCamera aimed(ObliqueCamera camera, const Picture& picture) {
  const auto& light = picture.scene.site.light;
  if (!camera.azimuth_deg && light && !light->sun.empty()) {
    camera.azimuth_deg = std::round(std::fmod(light->sun.front().map_azimuth_deg + 90, 360));
  }
  return camera;
}

std::shared_ptr<const Ground> ground_in(const Picture& picture) {
  if (const MapLayer* relief = layer_of(picture, LayerKind::relief)) return relief->ground;
  return std::make_shared<Ground>(ground_of(*picture.scene.site.terrain));
}

}  // namespace sunward

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "planner/terrain/data_source.h"
#include "planner/terrain/map_projection.h"

class OGRSpatialReference;
class OGRCoordinateTransformation;

namespace sunward {

/// A file's coordinate system, tied to the map by latitude and longitude alone, so that no datum
/// shift to Earth can come between. Belongs to one thread, within a `GdalScope`.
class LunarCrs {
 public:
  /// Gives the command that assigns the file a system, such as IAU_2015:30135.
  using Remedy = std::function<std::string(const std::string& system)>;

  /// Throws `InputError` if there is none, or it is not the Moon's.
  LunarCrs(const OGRSpatialReference* crs, const DataSource& source, const Remedy& remedy);
  /// Plain longitude and latitude in degrees.
  LunarCrs();
  LunarCrs(const LunarCrs&) = delete;
  LunarCrs& operator=(const LunarCrs&) = delete;
  ~LunarCrs();

  /// The planning projection that this is, however it was spelt.
  const std::optional<MapProjection>& planning_projection() const { return planning_; }
  /// How far x moves in a full turn of longitude; 0 unless the projection is cylindrical.
  double x_period() const { return x_period_; }
  const std::string& description() const { return description_; }

  /// In place. A point that has no image becomes infinite.
  void from_map(const MapProjection& projection, std::span<double> x, std::span<double> y) const;
  std::optional<LatLon> to_lat_lon(double x, double y) const;
  std::optional<MapPoint> to_map(const MapProjection& projection, double x, double y) const;

 private:
  void from_lon_lat(std::span<double> x, std::span<double> y) const;
  void make_transformations(const OGRSpatialReference& crs, const DataSource& source);
  bool matches(const MapProjection& projection) const;
  double find_x_period() const;

  std::optional<MapProjection> planning_;
  bool is_geographic_ = true;
  double x_period_ = 360;
  std::string description_ = "lunar longitude and latitude";
  std::unique_ptr<OGRCoordinateTransformation> forward_;
  std::unique_ptr<OGRCoordinateTransformation> inverse_;
};

}  // namespace sunward

#pragma once

#include <QTemporaryDir>
#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/site/site.h"

// Small rasters, written by GDAL alone, and missions that read them.
namespace sunward::test {

class MapFolder {
 public:
  std::filesystem::path operator/(const std::string& name) const {
    return std::filesystem::path(folder_.path().toStdString()) / name;
  }

 private:
  QTemporaryDir folder_;
};

inline constexpr const char* kSouthPolar = "+proj=stere +lat_0=-90 +lon_0=0 +k=1 +R=1737400";

/// By default, 40 × 30 pixels of 100 m near 88° S.
struct RasterForm {
  std::string type = "Float64";
  std::string crs = kSouthPolar;
  std::array<double, 6> transform{40'000, 100, 0, 33'000, 0, -100};
  int columns = 40;
  int rows = 30;
  double scale = 1;
  double offset = 0;
  std::optional<double> no_data;
  std::string unit;
};

/// The number to store, at a pixel centre's own coordinates.
using Surface = std::function<double(double x, double y)>;

/// A GeoTIFF. Returns its name.
std::string write_raster(const std::filesystem::path& file, const RasterForm& form,
                         const Surface& surface);

/// Runs a program such as `gdal_translate`, and returns all that it prints. Throws if it fails.
QString run_tool(const QString& program, const std::vector<std::string>& arguments);

/// Runs the GDAL command that a message quotes. Throws if it has none, or that fails.
void follow_advice(const QString& message);

/// Returns the file's name.
std::string write_file(const std::filesystem::path& file, std::string_view bytes);
/// Each member is a name and its bytes.
std::string write_zip(const std::filesystem::path& file,
                      const std::vector<std::pair<std::string, std::string>>& members);

/// Hills of about 1,000 m with slopes of up to 15°, in steps of 0.5 m on the default pixels.
double rolling_height_m(double x_m, double y_m);
double smooth_rolling_height_m(double x_m, double y_m);

/// From 0 to 1: always the same at one place, and unrelated between places.
double noise_at(double x_m, double y_m);

/// Ten days of light, every 12 hours, on 20 × 10 of the default pixels under an open sky.
Mission mission_on(const std::string& elevation);

Site uncached_site(const Mission& mission);
Terrain terrain_of(const Mission& mission, const RunOptions& options = {});
QString warnings_of(const Site& site);
QString facts_of(const Site& site);

/// Infinity if the layers differ in size, or in where they have no data.
double largest_difference(const Layer<float>& a, const Layer<float>& b);

}  // namespace sunward::test

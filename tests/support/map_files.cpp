#include "tests/support/map_files.h"

#include <gdal_frmts.h>
#include <gdal_priv.h>

#include <QProcess>
#include <QRegularExpression>
#include <cmath>
#include <fstream>
#include <stdexcept>

#include "planner/site/practice.h"
#include "planner/site/site_ground.h"

namespace sunward::test {

std::string write_raster(const std::filesystem::path& file, const RasterForm& form,
                         const Surface& surface) {
  GDALRegister_GTiff();
  const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      file.c_str(), form.columns, form.rows, 1, GDALGetDataTypeByName(form.type.c_str()), nullptr));
  std::array<double, 6> t = form.transform;
  dataset->SetGeoTransform(t.data());
  OGRSpatialReference crs;
  if (!form.crs.empty() && (crs.SetFromUserInput(form.crs.c_str()) != OGRERR_NONE ||
                            dataset->SetSpatialRef(&crs) != CE_None)) {
    throw std::runtime_error("Not a coordinate system: " + form.crs);
  }
  GDALRasterBand& band = *dataset->GetRasterBand(1);
  band.SetScale(form.scale);
  band.SetOffset(form.offset);
  band.SetUnitType(form.unit.c_str());
  if (form.no_data) band.SetNoDataValue(*form.no_data);
  std::vector<double> values;
  for (int row = 0; row < form.rows; ++row) {
    for (int column = 0; column < form.columns; ++column) {
      values.push_back(surface(t[0] + (column + 0.5) * t[1] + (row + 0.5) * t[2],
                               t[3] + (column + 0.5) * t[4] + (row + 0.5) * t[5]));
    }
  }
  if (band.RasterIO(GF_Write, 0, 0, form.columns, form.rows, values.data(), form.columns, form.rows,
                    GDT_Float64, 0, 0) != CE_None) {
    throw std::runtime_error("Cannot write " + file.string());
  }
  return file.string();
}

QString run_tool(const QString& program, const std::vector<std::string>& arguments) {
  QStringList words;
  for (const std::string& argument : arguments) words << QString::fromStdString(argument);
  QProcess process;
  process.setProcessChannelMode(QProcess::MergedChannels);
  process.start(program, words);
  const bool has_finished = process.waitForFinished(120'000);
  const QByteArray output = process.readAll();
  if (!has_finished || process.exitCode() != 0) {
    throw std::runtime_error(program.toStdString() + " failed: " + output.toStdString());
  }
  return QString::fromUtf8(output);
}

void follow_advice(const QString& message) {
  const auto command = QRegularExpression(R"re("((gdal|ogr2ogr)[^"]*)")re").match(message);
  if (!command.hasMatch()) throw std::runtime_error("No command in: " + message.toStdString());
  run_tool("sh", {"-c", command.captured(1).toStdString()});
}

std::string write_file(const std::filesystem::path& file, std::string_view bytes) {
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string write_zip(const std::filesystem::path& file,
                      const std::vector<std::pair<std::string, std::string>>& members) {
  void* zip = CPLCreateZip(file.c_str(), nullptr);
  for (const auto& [name, bytes] : members) {
    CPLCreateFileInZip(zip, name.c_str(), nullptr);
    CPLWriteFileInZip(zip, bytes.data(), int(bytes.size()));
    CPLCloseFileInZip(zip);
  }
  CPLCloseZip(zip);
  return file;
}

double smooth_rolling_height_m(double x_m, double y_m) {
  return 1000 + 70 * std::sin(x_m / 430) + 50 * std::cos(y_m / 370 + x_m / 900);
}

double rolling_height_m(double x_m, double y_m) {
  return std::round(2 * smooth_rolling_height_m(x_m, y_m)) / 2;
}

double noise_at(double x_m, double y_m) {
  return std::fmod(std::abs(std::sin(x_m * 12.9898 + y_m * 78.233)) * 43758.5, 1);
}

Mission mission_on(const std::string& elevation) {
  const Mission practice = practice_mission();
  Mission mission{.site = {.elevation = elevation, .bounds_m = {41'000, 31'000, 43'000, 32'000}},
                  .rover = practice.rover,
                  .start = {MapPoint{41'050, 31'050}, 1'885'000'000, practice.rover.battery_wh}};
  mission.site.illumination = {.step_s = 12 * kSecondsPerHour, .between = Between::held};
  mission.site.open_sky = true;
  mission.end_time = mission.start.time + 10 * kSecondsPerDay;
  return mission;
}

Site uncached_site(const Mission& mission) {
  return load_site(mission, {.use_cache = false}, {});
}

Terrain terrain_of(const Mission& mission, const RunOptions& options) {
  return *load_ground(mission, options, {}).terrain;
}

QString warnings_of(const Site& site) {
  std::string text;
  for (const Problem& warning : site.warnings) text += warning.text() + "\n";
  return QString::fromStdString(text);
}

QString facts_of(const Site& site) {
  std::string text;
  for (const FileReading& reading : site.readings) {
    for (const std::string& fact : reading.facts) text += reading.key + ": " + fact + "\n";
  }
  return QString::fromStdString(text);
}

double largest_difference(const Layer<float>& a, const Layer<float>& b) {
  if (a.size() != b.size()) return HUGE_VAL;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i]) != std::isnan(b[i])) return HUGE_VAL;
    if (!std::isnan(a[i])) largest = std::max<double>(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

}  // namespace sunward::test

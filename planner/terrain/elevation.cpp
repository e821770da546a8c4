#include "planner/terrain/elevation.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "planner/core/text_file.h"
#include "planner/core/units.h"
#include "planner/mission/limits.h"
#include "planner/terrain/advice.h"

namespace sunward {
namespace {

constexpr double kMostReliefM = 12000;

// Only some formats can be changed in place.
std::string unit_advice(const Raster& raster) {
  const GdalScope scope(raster.source());
  GDALDataset& dataset = raster.dataset();
  const bool is_editable = EQUAL(dataset.GetDriverName(), "GTiff") &&
                           !dataset.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") &&
                           raster.source().location == dataset.GetDescription();
  const std::string edit = "gdal_edit.py -units m ";
  return fmt::format("Declare the unit, m or km, as with {}.",
                     quoted_command(is_editable ? edit + shell_name(raster.source())
                                                : raster.copy_command("") + " && " + edit +
                                                      mended_name(raster.source(), ".tif")));
}

// Sorted, and the same for every region, so that a file is always understood in one way.
std::vector<float> sample_values(const Raster& raster) {
  std::vector<float> values;
  const auto add = [&](const PixelWindow& window, int columns, int rows) {
    for (const float value : raster.read(window, columns, rows)) {
      if (!std::isnan(value) && value != float(raster.rule().offset) && value > -9999) {
        values.push_back(value);
      }
    }
  };
  const int columns = std::min(16, raster.columns());
  const int rows = std::min(16, raster.rows());
  for (const double down : {0.1, 0.5, 0.9}) {
    for (const double across : {0.1, 0.5, 0.9}) {
      add({int(across * (raster.columns() - columns)), int(down * (raster.rows() - rows)), columns,
           rows},
          columns, rows);
    }
  }
  if (values.empty()) {
    add({0, 0, raster.columns(), raster.rows()}, std::min(128, raster.columns()),
        std::min(128, raster.rows()));
  }
  std::sort(values.begin(), values.end());
  return values;
}

std::optional<double> declared_metres_per_unit(const Raster& raster) {
  static const std::set<std::string> kMetres{"m", "meter", "meters", "metre", "metres"};
  static const std::set<std::string> kKilometres{"km", "kilometer", "kilometers", "kilometre",
                                                 "kilometres"};
  const std::string unit = lower_case(raster.rule().unit);
  if (unit.empty() || unit == "unknown" || unit == "dn" || unit == "n/a" || unit == "none")
    return std::nullopt;
  if (kMetres.contains(unit)) return 1;
  if (kKilometres.contains(unit)) return 1000;
  raster.source().refuse(
      fmt::format("its values are in {}; heights must be in metres or "
                  "kilometres.",
                  in_quotes(raster.rule().unit)));
}

struct HeightUnits {
  double metres_per_unit = 1;
  bool is_radius = false;
};

HeightUnits find_units(const Raster& raster) {
  const std::optional<double> declared = declared_metres_per_unit(raster);
  const double offset = raster.rule().offset;
  const auto is_radius_m = [](double value) {
    return std::abs(value - kMoonRadiusM) < kMostReliefM;
  };
  for (const double metres_per_unit : {1.0, 1000.0}) {
    if (!is_radius_m(metres_per_unit * offset)) continue;
    if (declared.value_or(metres_per_unit) == metres_per_unit) return {metres_per_unit, true};
    raster.source().refuse(
        fmt::format("its offset, {}, is the Moon's radius in {}, but its unit is {}. {}", offset,
                    metres_per_unit == 1 ? "metres" : "kilometres", in_quotes(raster.rule().unit),
                    unit_advice(raster)));
  }

  const std::vector<float> values = sample_values(raster);
  if (values.empty()) return {declared.value_or(1), false};
  const double median = values[values.size() / 2];
  if (is_radius_m(median)) return {1, true};
  if (declared) return {*declared, is_radius_m(*declared * median)};

  const bool could_be_radius_km =
      is_radius_m(1000.0 * values.front()) && is_radius_m(1000.0 * values.back());
  const bool could_be_height_km = std::max(-values.front(), values.back()) < kMostReliefM / 1000 &&
                                  values.front() < values.back();
  if (could_be_radius_km || could_be_height_km) {
    raster.source().refuse(fmt::format(
        "its values lie between about {:g} and {:g} and have no unit, so they could be metres or "
        "kilometres. {}",
        values.front(), values.back(), unit_advice(raster)));
  }
  return {};
}

bool is_bare_jpeg_2000(const Raster& raster) {
  const GdalScope scope(raster.source());
  const ValueRule& rule = raster.rule();
  return STARTS_WITH(raster.dataset().GetDriverName(), "JP2") && rule.scale == 1 &&
         rule.offset == 0 && rule.unit.empty();
}

void require_height_band(const Raster& raster) {
  const GdalScope scope(raster.source());
  const ValueRule& rule = raster.rule();
  GDALRasterBand& band = *raster.dataset().GetRasterBand(1);
  if (raster.band_count() > 1) {
    raster.source().refuse(
        fmt::format("it has {} bands, and heights need one. Take it out: the first with {}.",
                    raster.band_count(), quoted_command(raster.copy_command("-b 1 "))));
  }
  if (band.GetRasterDataType() == GDT_Byte && rule.scale == 1 && rule.unit.empty()) {
    raster.source().refuse(fmt::format(
        "its values are bytes with no scale or unit, like a picture's and unlike heights. {}",
        unit_advice(raster)));
  }
  raster.require_marked_gaps();
}

std::string plateau_text(const Plateau& plateau, const Raster& raster,
                         const MapProjection& projection) {
  const MapPoint at = raster.place_of(plateau.column, plateau.row, projection).value_or(MapPoint());
  const double stored = (plateau.height_m - raster.rule().offset) / raster.rule().scale;
  const std::string sight = fmt::format(
      "pixels of exactly {:g} m {}, as at [{:.0f}, {:.0f}].", plateau.height_m,
      plateau.has_cliffs ? "meet the ground in cliffs"
                         : "lie together in a warped or sparse file that has no no-data value",
      at.x_m, at.y_m);
  if (plateau.is_fill) {
    return sight +
           " They are taken for a fill where data is missing: they are blocked, and cast no "
           "shadow.";
  }
  return fmt::format(
      "{} The Moon has no such plateau, but it is taken for ground. If it is a fill, declare it "
      "with {}.",
      sight, quoted_command(raster.copy_command(fmt::format("-a_nodata {:.9g} ", stored))));
}

// A missing neighbour continues the plane through the others, so it never flattens a slope.
std::pair<double, double> horn_gradient(std::array<float, 9> z, double cell_m) {
  const std::array<float, 9> known = z;
  for (const int side : {1, 3, 5, 7}) {
    if (!std::isnan(z[side])) continue;
    z[side] = std::isnan(known[8 - side]) ? z[4] : 2 * z[4] - known[8 - side];
  }
  for (const int corner : {0, 2, 6, 8}) {
    if (std::isnan(z[corner])) z[corner] = z[corner / 3 * 3 + 1] + z[3 + corner % 3] - z[4];
  }
  const double across = (z[2] + 2.0 * z[5] + z[8]) - (z[0] + 2.0 * z[3] + z[6]);
  const double down = (z[6] + 2.0 * z[7] + z[8]) - (z[0] + 2.0 * z[1] + z[2]);
  return {across / (8 * cell_m), -down / (8 * cell_m)};
}

}  // namespace

MapProjection projection_for(const Raster& raster, const PoleChoice& choice) {
  const MapProjection natural = raster.natural_projection();
  if (choice.named) return {*choice.named};
  return choice.implied && raster.is_warped_to(natural) ? MapProjection{*choice.implied} : natural;
}

ElevationRaster::ElevationRaster(const DataSource& source, PoleChoice pole)
    : raster(source), projection(projection_for(raster, pole)) {
  raster.files();  // Finds a member on the network before any pixel is asked for.
  require_height_band(raster);
  if (is_bare_jpeg_2000(raster)) {
    warnings.push_back(source.warning(
        "it holds integers with no scale or unit, which are read as metres. NASA's JPEG 2000 "
        "products keep their scale in a label: if it has one (.LBL), put that beside it."));
  }
  const HeightUnits found = find_units(raster);
  ValueRule rule = raster.rule();
  units = fmt::format("Values: {} in {}", found.is_radius ? "radius" : "height",
                      found.metres_per_unit == 1 ? "metres" : "kilometres");
  if (rule.scale != 1 || rule.offset != 0) {
    units += fmt::format(", as stored × {} + {}", rule.scale, rule.offset);
  }
  if (rule.no_data) units += fmt::format(", with {} for no data", *rule.no_data);
  units += "; read as metres above the 1737.4 km sphere.";

  rule.scale *= found.metres_per_unit;
  rule.offset = rule.offset * found.metres_per_unit - (found.is_radius ? kMoonRadiusM : 0);
  rule.is_height = true;
  raster.set_rule(rule);
}

std::vector<std::string> ElevationRaster::doubts() const {
  constexpr std::size_t kMostDoubts = 3;
  constexpr double kMostPixelsOfAModel = 4e6;
  std::vector<std::string> all;
  for (const Plateau& plateau : raster.plateaus()->found()) {
    if (plateau.is_fill || all.size() < kMostDoubts)
      all.push_back(plateau_text(plateau, raster, projection));
  }
  if (raster.plateaus()->is_blank() &&
      double(raster.columns()) * raster.rows() > kMostPixelsOfAModel) {
    all.emplace_back("nearly all that it stores is 0. It may be a download that never finished.");
  }
  return all;
}

std::vector<std::string> ElevationRaster::facts(const MapProjection& map) const {
  std::vector<std::string> all = raster.facts(map);
  all.push_back(units);
  return all;
}

GridGeometry planning_grid(const Raster& elevation, const MapBounds& bounds,
                           std::optional<double> cell_m) {
  const double size_m = cell_m.value_or(elevation.pixel_m());
  MapPoint anchor{bounds.x_min_m, bounds.y_max_m};
  if (std::abs(size_m / elevation.pixel_m() - 1) < 1e-9) {
    anchor = elevation.lattice_corner(elevation.natural_projection()).value_or(anchor);
  }
  constexpr double kSlack = 1e-6;
  const double left = std::floor((bounds.x_min_m - anchor.x_m) / size_m + kSlack);
  const double top = std::ceil((bounds.y_max_m - anchor.y_m) / size_m - kSlack);
  const double columns = std::ceil((bounds.x_max_m - anchor.x_m) / size_m - kSlack) - left;
  const double rows = top - std::floor((bounds.y_min_m - anchor.y_m) / size_m + kSlack);
  constexpr double kMostCellsEachWay = 100'000;
  if (!(size_m > 0 && columns >= 1 && rows >= 1 && columns * rows <= kMaxRegionCells &&
        std::max(columns, rows) <= kMostCellsEachWay)) {
    throw InputError(
        elevation.source().location, "site.bounds_m",
        fmt::format("the region would have {:.0f} × {:.0f} cells of {:g} m. It must have from 1 to "
                    "{:.0f}, and at most {:.0f} each way: change it or site.cell_m.",
                    columns, rows, size_m, kMaxRegionCells, kMostCellsEachWay));
  }
  return {anchor.x_m + left * size_m, anchor.y_m + top * size_m, size_m, int(columns), int(rows)};
}

GridGeometry with_margin(const GridGeometry& grid, int cells) {
  return {grid.x_min_m - cells * grid.cell_m, grid.y_max_m + cells * grid.cell_m, grid.cell_m,
          grid.columns + 2 * cells, grid.rows + 2 * cells};
}

Terrain terrain_from_heights(const MapProjection& projection, const GridGeometry& grid,
                             const Layer<float>& heights_m, const JobControl& control) {
  const GridGeometry wider = with_margin(grid, 1);
  Terrain terrain{projection, grid};
  terrain.elevation_m.reserve(grid.cell_count());
  terrain.slope_deg.reserve(grid.cell_count());
  terrain.gradient.reserve(grid.cell_count());
  terrain.side_m.reserve(grid.cell_count());
  for (int row = 0; row < grid.rows; ++row) {
    control.throw_if_cancelled();
    for (int column = 0; column < grid.columns; ++column) {
      std::array<float, 9> z{};
      for (int i = 0; i < 9; ++i) z[i] = heights_m[wider.index(column + i % 3, row + i / 3)];
      terrain.elevation_m.push_back(z[4]);
      const double side_m = grid.cell_m / map_scale(grid.centre(grid.index(column, row)));
      terrain.side_m.push_back(side_m);
      const auto [x, y] = horn_gradient(z, side_m);
      const bool is_known = !std::isnan(z[4]);
      terrain.slope_deg.push_back(
          is_known ? float(std::atan(std::sqrt(x * x + y * y)) / kRadiansPerDegree) : NAN);
      terrain.gradient.push_back(is_known ? Gradient{float(x), float(y)} : Gradient());
    }
  }
  return terrain;
}

}  // namespace sunward

#include "planner/site/site_rasters.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/memory_budget.h"
#include "planner/site/shape_cells.h"
#include "planner/site/site_ground.h"
#include "planner/terrain/footprints.h"
#include "planner/terrain/resample.h"
#include "planner/terrain/vector_file.h"

namespace sunward {
namespace {

// So many that a single forbidden pixel is not passed over.
constexpr int kSamplesForMasks = 1024;

class RasterReader {
 public:
  RasterReader(const RasterRecipe& recipe, const JobControl& control, FileNotes& notes)
      : recipe_(recipe), control_(control), notes_(notes) {
    if (recipe.unknown_light) forbidden = *recipe.unknown_light;
  }

  void read_keep_out(const KeepOutRaster& keep_out) {
    const auto& [source, below, above] = keep_out;
    std::string limits = below ? fmt::format("below {:g}", *below) : "";
    if (above) limits += fmt::format("{}above {:g}", below ? " or " : "", *above);
    const Raster raster = open_limited(source,
                                       fmt::format("Values: a cell with any pixel {} is forbidden.",
                                                   limits.empty() ? "other than 0" : limits),
                                       below, above);
    const Layer<float> values = read(raster, Blend::farthest_from_zero);
    int unknown = 0;
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      unknown += int(std::isnan(values[cell]));
      if (values[cell] != 0) forbid(cell);
    }
    if (unknown == 0) return;
    notes_.warnings.push_back(source.warning(
        fmt::format("it lacks data in {} of the region's {} cells. They are blocked: where the "
                    "ground is free, give the raster a value that it allows.",
                    unknown, values.size())));
  }

  /// The cells whose centres lie on a pixel of the class.
  std::vector<CellIndex> read_class(const RasterClass& wanted, const DataSource& source) {
    const auto& [name, least, most] = wanted;
    std::string limits = least ? fmt::format("at least {:g}", *least) : "";
    if (most) limits += fmt::format("{}at most {:g}", least ? " and " : "", *most);
    const Raster raster =
        open_limited(source,
                     fmt::format("Values: a cell will do if the pixel at its centre is {}.",
                                 limits.empty() ? "other than 0" : limits),
                     least, most);
    const Layer<float> values =
        resample(raster, {recipe_.projection, recipe_.grid, Blend::least, 1}, control_);
    std::vector<CellIndex> cells;
    for (CellIndex cell = 0; cell < std::ssize(values); ++cell) {
      if (limits.empty() ? std::abs(values[cell]) > 0 : values[cell] == 0) cells.push_back(cell);
    }
    notes_.readings.back().facts.push_back(
        fmt::format("{} of the region's {} cells will do.", cells.size(), values.size()));
    return cells;
  }

  /// A cell for which the factor is unknown is forbidden, and gets 1.
  Layer<float> read_factor(const DataSource& source, Blend blend, const std::string& meaning) {
    const Raster raster = open(source, "Values: " + meaning);
    // A gap would be ground without faults.
    if (blend == Blend::mean) raster.require_marked_gaps();
    Layer<float> values = read(raster, blend);
    if (blend == Blend::mean) raise_to_lines(raster, values);
    int unknown = 0;
    float least = HUGE_VALF;
    float most = 0;
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      if (std::isnan(values[cell])) {
        forbid(cell);
        ++unknown;
        values[cell] = 1;
      } else {
        least = std::min(least, values[cell]);
        most = std::max(most, values[cell]);
      }
    }
    if (unknown == std::ssize(values)) source.refuse("it has no data in the region.");
    if (least < 0) source.refuse(fmt::format("it holds {:g}; a factor cannot be negative.", least));
    if (blend == Blend::least && most > 10) {
      source.refuse(fmt::format(
          "it holds {:g}, but it is a factor on the rover's speed: 1 for full speed, not 100.",
          most));
    }
    notes_.readings.back().facts.push_back(
        fmt::format("In the region it runs from {:g} to {:g}.", least, most));
    if (unknown > 0) {
      notes_.warnings.push_back(source.warning(
          fmt::format("it has no data for {} of the region's {} cells. They are blocked.", unknown,
                      values.size())));
    }
    return values;
  }

  void read_keep_out_file(const DataSource& source) {
    std::size_t count = 0;
    for (const MapShape& shape : read_file_of_shapes(source)) {
      for (const CellIndex cell : cells_forbidden_by(shape, recipe_.grid)) {
        forbid(cell);
        ++count;
      }
      control_.throw_if_cancelled();
    }
    if (count > 0) return;
    notes_.warnings.push_back(
        source.warning("none of its shapes lies in the planning region, so it forbids nothing."));
  }

  HavenFile read_haven_file(const DataSource& source) {
    HavenFile haven;
    const GridGeometry& grid = recipe_.grid;
    for (const MapShape& shape : read_file_of_shapes(source)) {
      const std::vector<CellIndex> cells = cells_within(shape, grid);
      control_.throw_if_cancelled();
      if (cells.empty()) continue;
      haven.cells.insert(haven.cells.end(), cells.begin(), cells.end());
      if (shape.kind == MapShape::Kind::polygon) {
        haven.outlines.insert(haven.outlines.end(), shape.parts.begin(), shape.parts.end());
        continue;
      }
      const auto [x, y] = grid.centre(cells.front());
      const double half = grid.cell_m / 2;
      haven.outlines.push_back(
          {{x - half, y - half}, {x + half, y - half}, {x + half, y + half}, {x - half, y + half}});
    }
    std::ranges::sort(haven.cells);
    haven.cells.erase(std::unique(haven.cells.begin(), haven.cells.end()), haven.cells.end());
    return haven;
  }

  Layer<std::uint8_t> forbidden;

 private:
  std::vector<MapShape> read_file_of_shapes(const DataSource& source) {
    VectorFile file(source);
    for (const std::string& name : file.files()) notes_.watch.add(name);
    std::vector<std::string> facts;
    std::vector<MapShape> shapes = file.shapes(recipe_.projection, control_, facts);
    notes_.add_reading(source, std::move(facts));
    notes_.warnings.insert(notes_.warnings.end(), file.warnings.begin(), file.warnings.end());
    return shapes;
  }

  Raster open(const DataSource& source, std::string meaning, bool is_zero_a_value = true) {
    Raster raster(source);
    raster.add_to(notes_.watch);
    if (raster.band_count() > 1) {
      source.refuse(fmt::format("it has {} bands, and must have one.", raster.band_count()));
    }
    std::vector<std::string> facts = raster.facts(recipe_.projection);
    facts.push_back(std::move(meaning));
    if (ValueRule rule = raster.rule(); is_zero_a_value && rule.no_data == 0) {
      rule.no_data.reset();
      raster.set_rule(rule);
      facts.emplace_back("Its no-data value, 0, is read as 0.");
    }
    notes_.add_reading(source, std::move(facts));
    return raster;
  }

  /// With a limit, it reads as 1 beyond the limits and 0 within.
  Raster open_limited(const DataSource& source, std::string meaning, std::optional<double> least,
                      std::optional<double> most) {
    Raster raster = open(source, std::move(meaning), !least && !most);
    ValueRule rule = raster.rule();
    rule.least_allowed = least;
    rule.most_allowed = most;
    raster.set_rule(rule);
    return raster;
  }

  Layer<float> read(const Raster& raster, Blend blend) const {
    return resample(raster, {recipe_.projection, recipe_.grid, blend, kSamplesForMasks}, control_);
  }

  // A rover meets the pixels on its line, which may be worse than the cell's mean.
  void raise_to_lines(const Raster& raster, Layer<float>& means) const {
    const GridGeometry& grid = recipe_.grid;
    const GridGeometry pixels = finer_pixels(raster, recipe_.projection, grid).value_or(grid);
    Layer<float> values =
        resample(raster, {recipe_.projection, pixels, Blend::farthest_from_zero, kSamplesForMasks},
                 control_);
    for (float& value : values) value = value > 0 ? value : 0;
    if (pixels != grid) values = greatest_means_along(values, pixels, grid);
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      if (means[cell] >= 0) means[cell] = std::max(means[cell], values[cell]);
    }
  }

  void forbid(std::size_t cell) {
    forbidden.resize(recipe_.grid.cell_count());
    forbidden[cell] = 1;
  }

  const RasterRecipe& recipe_;
  const JobControl& control_;
  FileNotes& notes_;
};

}  // namespace

RasterRecipe raster_recipe(const Mission& mission, const Terrain& terrain,
                           const RunOptions& options) {
  RasterRecipe recipe{terrain.projection, terrain.grid};
  for (std::size_t i = 0; i < mission.keep_out.size(); ++i) {
    const KeepOut& keep_out = mission.keep_out[i];
    const std::string key = fmt::format("keep_out[{}].", i);
    if (!keep_out.file.empty()) {
      recipe.keep_out_files.push_back(
          find_source(keep_out.file, mission.file, key + "file", options));
    }
    if (keep_out.raster.empty()) continue;
    DataSource source = find_source(keep_out.raster, mission.file, key + "raster", options);
    recipe.keep_out.push_back({std::move(source), keep_out.below, keep_out.above});
  }
  for (std::size_t i = 0; i < mission.havens.size(); ++i) {
    const std::string& name = mission.havens[i].file;
    if (name.empty()) continue;
    recipe.haven_files.emplace(
        name, find_source(name, mission.file, fmt::format("havens[{}].file", i), options));
  }
  for (std::size_t i = 0; i < mission.waypoints.size(); ++i) {
    const Waypoint& waypoint = mission.waypoints[i];
    if (waypoint.raster.empty()) continue;
    const std::string key = fmt::format("waypoints[{}].raster", i);
    recipe.classes.emplace(RasterClass(waypoint.raster, waypoint.least, waypoint.most),
                           find_source(waypoint.raster, mission.file, key, options));
  }
  if (!mission.site.speed_raster.empty()) {
    recipe.speed =
        find_source(mission.site.speed_raster, mission.file, "site.speed_raster", options);
  }
  for (std::size_t i = 0; i < mission.faults.size(); ++i) {
    if (mission.faults[i].rate_raster.empty()) continue;
    recipe.fault_rates.resize(mission.faults.size());
    recipe.fault_rates[i] = find_source(mission.faults[i].rate_raster, mission.file,
                                        fmt::format("faults[{}].rate_raster", i), options);
  }
  return recipe;
}

SiteRasters read_site_rasters(const RasterRecipe& recipe, const RunOptions& options,
                              const JobControl& control, FileNotes& notes) {
  require_memory(double(recipe.fault_rates.size() + 2) * recipe.grid.cell_count() * sizeof(float),
                 options, "The rasters", kSmallerRegion);
  RasterReader reader(recipe, control, notes);
  SiteRasters rasters;
  for (const KeepOutRaster& keep_out : recipe.keep_out) reader.read_keep_out(keep_out);
  for (const DataSource& source : recipe.keep_out_files) reader.read_keep_out_file(source);
  for (const auto& [name, source] : recipe.haven_files)
    rasters.haven_files[name] = reader.read_haven_file(source);
  for (const auto& [wanted, source] : recipe.classes) {
    rasters.class_cells[wanted] = reader.read_class(wanted, source);
  }
  if (recipe.speed) {
    rasters.speed_factor = reader.read_factor(*recipe.speed, Blend::least,
                                              "a factor on speed; a cell takes its least pixel.");
  }
  for (const std::optional<DataSource>& source : recipe.fault_rates) {
    rasters.fault_rate_factor.push_back(
        source ? reader.read_factor(*source, Blend::mean,
                                    "a factor on the fault's rate; a cell takes its pixels' mean, "
                                    "or that along one of its lines if it is more.")
               : Layer<float>());
  }
  rasters.forbidden = std::move(reader.forbidden);
  return rasters;
}

}  // namespace sunward

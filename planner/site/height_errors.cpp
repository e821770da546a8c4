#include "planner/site/height_errors.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "planner/core/chance.h"
#include "planner/site/site_ground.h"
#include "planner/terrain/random_field.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

// As for `rms_m`. More is no error of a map, but another unit, datum or place.
constexpr double kMostRmsM = 100;
constexpr int kClonesWorthTrusting = 20;

struct Spread {
  std::size_t unknown = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  double rms = 0;
};

Spread spread_of(const std::vector<float>& values) {
  Spread spread;
  for (const double value : values) {
    if (std::isnan(value)) {
      ++spread.unknown;
      continue;
    }
    spread.least = std::min(spread.least, value);
    spread.most = std::max(spread.most, value);
    spread.rms += value * value;
  }
  spread.rms = std::sqrt(spread.rms / std::max(1.0, double(values.size() - spread.unknown)));
  return spread;
}

}  // namespace

HeightErrorRecipe height_error_recipe(const HeightError& error, const Mission& mission,
                                      const Terrain& terrain, const RunOptions& options) {
  HeightErrorRecipe recipe;
  recipe.elevations = elevation_sources(mission, options);
  recipe.projection = terrain.projection;
  recipe.region = terrain.grid;
  recipe.rms_m = error.rms_m;
  recipe.correlation_m = error.correlation_m;
  if (!error.rms_raster.empty()) {
    recipe.rms_raster =
        find_source(error.rms_raster, mission.file, "site.height_error.rms_raster", options);
  }
  for (const std::string& name : error.clones) {
    const std::string key = fmt::format("site.height_error.clones[{}]", recipe.clones.size());
    DataSource clone = find_source(name, mission.file, key, options);
    const auto is_same = [&](const DataSource& other) {
      std::error_code ignored;
      return other.location == clone.location ||
             std::filesystem::equivalent(other.location, clone.location, ignored);
    };
    if (std::ranges::any_of(recipe.clones, is_same)) {
      clone.refuse("it is listed twice, so a plan might be checked on a terrain that it has seen.");
    }
    recipe.clones.push_back(std::move(clone));
  }
  return recipe;
}

HeightErrors::HeightErrors(HeightErrorRecipe recipe, const GridGeometry& grid,
                           const JobControl& control, FileNotes& notes)
    : recipe_(std::move(recipe)), grid_(grid) {
  if (recipe_.rms_raster) read_rms(*recipe_.rms_raster, control, notes);
  if (!recipe_.clones.empty()) open_clones(control, notes);
}

std::vector<float> HeightErrors::within_region(const Layer<float>& values) const {
  const int margin = (grid_.columns - recipe_.region.columns) / 2;
  std::vector<float> inner;
  for (int row = margin; row < grid_.rows - margin; ++row) {
    const auto first = values.begin() + grid_.index(margin, row);
    inner.insert(inner.end(), first, first + recipe_.region.columns);
  }
  return inner;
}

void HeightErrors::read_rms(const DataSource& source, const JobControl& control, FileNotes& notes) {
  const Raster raster(source);
  raster.add_to(notes.watch);
  if (raster.band_count() > 1) {
    source.refuse(fmt::format("it has {} bands, and must have one.", raster.band_count()));
  }
  // A gap would be ground without error.
  raster.require_marked_gaps();
  rms_m_ = resample(raster, {recipe_.projection, grid_, Blend::mean_of_known, 4}, control);
  const Spread region = spread_of(within_region(rms_m_));
  if (region.least > region.most) source.refuse("it has no data in the region.");
  if (region.least < 0 || region.most > kMostRmsM) {
    source.refuse(fmt::format(
        "in the region it runs from {:g} to {:g}, but an RMS error is from 0 to {:g} m.",
        region.least, region.most, kMostRmsM));
  }
  std::vector<std::string> facts = raster.facts(recipe_.projection);
  facts.push_back(fmt::format(
      "Values: the RMS error of a height, in metres. In the region it runs from {:.3g} to {:.3g}. "
      "Where it has no data, {:.3g} is taken.",
      region.least, region.most, region.most));
  notes.add_reading(source, std::move(facts));
  if (region.unknown > 0) {
    notes.warnings.push_back(source.warning(fmt::format(
        "it has no data for {} of the region's {} cells. They get an error of {:.3g} m.",
        region.unknown, recipe_.region.cell_count(), region.most)));
  }
  for (float& rms_m : rms_m_) {
    if (!(rms_m >= 0 && rms_m <= kMostRmsM)) rms_m = float(region.most);
  }
}

void HeightErrors::open_clones(const JobControl& control, FileNotes& notes) {
  heights_m_ = heights_of(recipe_.elevations.front(), control);
  for (const DataSource& source : recipe_.clones) {
    control.throw_if_cancelled();
    const ElevationRaster clone(source, {recipe_.projection.pole});
    clone.raster.add_to(notes.watch);
    notes.warnings.insert(notes.warnings.end(), clone.warnings.begin(), clone.warnings.end());
    if (&source != &recipe_.clones.front()) continue;
    std::vector<std::string> facts = clone.facts(recipe_.projection);
    facts.push_back(fmt::format(
        "In the region it differs from the elevation by {:.3g} m RMS. Plans allow for the first {} "
        "clones, and are checked on up to {} others.",
        spread_of(within_region(of_clone(0, control))).rms, planning_count(),
        unplanned_count(int(recipe_.clones.size()))));
    notes.add_reading(source, std::move(facts));
  }
  if (std::ssize(recipe_.clones) >= kClonesWorthTrusting) return;
  notes.warnings.push_back(
      {Severity::warning, "", "site.height_error.clones",
       fmt::format("{} clones show only a part of what the error can do, so the risk may be too "
                   "low. Give {} or more, or an RMS instead.",
                   recipe_.clones.size(), kClonesWorthTrusting)});
}

int HeightErrors::unplanned_count(int clones) {
  return clones - std::min(kMostForPlanning, (clones + 1) / 2);
}

int HeightErrors::planning_count() const {
  const int clones = int(recipe_.clones.size());
  return clones == 0 ? kMostForPlanning : clones - unplanned_count(clones);
}

int HeightErrors::checking_count() const {
  const int clones = int(recipe_.clones.size());
  return clones == 0 ? kMostForChecking : std::min(kMostForChecking, unplanned_count(clones));
}

Layer<float> HeightErrors::for_planning(int index, const JobControl& control) const {
  return recipe_.clones.empty() ? drawn(index) : of_clone(index, control);
}

Layer<float> HeightErrors::for_checking(std::uint64_t seed, int index,
                                        const JobControl& control) const {
  // The trials' faults take the streams from 0 up.
  Chance chance(seed, ~std::uint64_t(index));
  Layer<float> errors_m =
      recipe_.clones.empty() ? drawn(chance.bits()) : of_clone(planning_count() + index, control);
  if (recipe_.further_rms_m == 0) return errors_m;
  const Layer<float> further = unit_field(chance.bits());
  for (std::size_t cell = 0; cell < errors_m.size(); ++cell) {
    errors_m[cell] += float(recipe_.further_rms_m) * further[cell];
  }
  return errors_m;
}

Layer<float> HeightErrors::unit_field(std::uint64_t seed) const {
  return random_field(grid_.columns, grid_.rows,
                      recipe_.correlation_m / middle_side_m(recipe_.region), seed);
}

Layer<float> HeightErrors::drawn(std::uint64_t seed) const {
  Layer<float> errors_m = unit_field(seed);
  for (std::size_t cell = 0; cell < errors_m.size(); ++cell) {
    errors_m[cell] *= rms_m_.empty() ? float(recipe_.rms_m) : rms_m_[cell];
  }
  return errors_m;
}

Layer<float> HeightErrors::heights_of(const DataSource& source, const JobControl& control) const {
  const ElevationRaster elevation(source, {recipe_.projection.pole});
  return resample(elevation.raster, {recipe_.projection, grid_, Blend::mean, 4}, control);
}

Layer<float> HeightErrors::of_clone(int index, const JobControl& control) const {
  const DataSource& source = recipe_.clones[index];
  Layer<float> errors_m = heights_of(source, control);
  for (std::size_t cell = 0; cell < errors_m.size(); ++cell) errors_m[cell] -= heights_m_[cell];
  const Spread region = spread_of(within_region(errors_m));
  if (const std::size_t gaps = region.unknown - spread_of(within_region(heights_m_)).unknown) {
    source.refuse(
        fmt::format("it has no height for {} cells of the region that site.elevation has.", gaps));
  }
  if (region.rms == 0) source.refuse("it equals site.elevation, so it shows nothing of the error.");
  if (region.rms > kMostRmsM) {
    source.refuse(fmt::format(
        "it differs from site.elevation by {:.0f} m RMS. A clone holds whole heights of the same "
        "ground, not the error alone.",
        region.rms));
  }
  for (float& error_m : errors_m) {
    if (std::isnan(error_m)) error_m = 0;
  }
  return errors_m;
}

}  // namespace sunward

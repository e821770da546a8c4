#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "planner/site/site_part.h"

namespace sunward {

/// A mission's `site.height_error`, with its files found.
struct HeightErrorRecipe {
  std::vector<DataSource> elevations;
  MapProjection projection;
  GridGeometry region;
  double rms_m = 0;
  double correlation_m = 0;
  std::optional<DataSource> rms_raster;
  std::vector<DataSource> clones;
  double further_rms_m = 0;  ///< Of a second, independent error in the terrains for checking.
  bool operator==(const HeightErrorRecipe&) const = default;
};

HeightErrorRecipe height_error_recipe(const HeightError& error, const Mission& mission,
                                      const Terrain& terrain, const RunOptions& options);

/// Draws of the error of every height on a grid that holds the region. Those for planning and those
/// for checking have nothing in common.
class HeightErrors {
 public:
  /// Opens every file, and throws `InputError` if one is not what its key says.
  HeightErrors(HeightErrorRecipe recipe, const GridGeometry& grid, const JobControl& control,
               FileNotes& notes);

  static constexpr int kMostForPlanning = 16;
  static constexpr int kMostForChecking = 32;
  int planning_count() const;
  int checking_count() const;
  /// Of so many clones, those that no plan allows for.
  static int unplanned_count(int clones);

  Layer<float> for_planning(int index, const JobControl& control) const;
  /// Clones are the same for every seed, and their index may run up to `unplanned_count`.
  Layer<float> for_checking(std::uint64_t seed, int index, const JobControl& control) const;

 private:
  void read_rms(const DataSource& source, const JobControl& control, FileNotes& notes);
  void open_clones(const JobControl& control, FileNotes& notes);
  Layer<float> heights_of(const DataSource& source, const JobControl& control) const;
  Layer<float> of_clone(int index, const JobControl& control) const;
  Layer<float> unit_field(std::uint64_t seed) const;
  Layer<float> drawn(std::uint64_t seed) const;
  /// The values of the region's cells, NaN included.
  std::vector<float> within_region(const Layer<float>& values) const;

  HeightErrorRecipe recipe_;
  GridGeometry grid_;
  Layer<float> rms_m_;      ///< From a raster.
  Layer<float> heights_m_;  ///< The elevation's, if there are clones.
};

}  // namespace sunward

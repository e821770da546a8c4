#pragma once

#include <map>
#include <mutex>

#include "planner/site/height_errors.h"
#include "planner/site/site_sky.h"

namespace sunward {

/// The terrains that a height error makes possible. Any thread may use it.
class TerrainDraws {
 public:
  TerrainDraws(const HeightErrorRecipe& recipe, const RunOptions& options,
               const JobControl& control, FileNotes& notes);

  /// In each cell and at each time, the steepest and darkest of the map itself and of the terrains
  /// for planning. Each of their errors is taken both ways, and `safety_factor` times. Without a
  /// sky it has only the terrain.
  SiteVariant worst(double safety_factor, const std::optional<SkyRecipe>& sky,
                    const JobControl& control) const;

  /// How many terrains there are that no plan has seen.
  int count() const { return errors_.checking_count(); }
  /// As many of them as take about as long as a plan, and at least a few.
  int affordable_count(const SkyRecipe& sky) const;
  SiteVariant unseen(std::uint64_t seed, int index, const SkyRecipe& sky,
                     const JobControl& control) const;
  SiteVariant without_error(const SkyRecipe& sky, const JobControl& control) const;

  /// In each cell, the share of the unseen terrains on which it is lit in that sample.
  Layer<float> chance_lit(const SkyRecipe& sky, int sample, const JobControl& control) const;
  /// The same for being no steeper than this.
  Layer<float> chance_passable(double max_slope_deg, const JobControl& control) const;

 private:
  const TerrainLevel& near() const { return around_.levels.front(); }
  Terrain on_cells(Terrain pixels, const JobControl& control) const;
  Terrain pixels_with(const Layer<float>& errors_m, float factor, const JobControl& control) const;
  SiteVariant variant_with(const Layer<float>& errors_m, const SkyRecipe& sky,
                           const JobControl& control) const;
  int most_kept(const SkyRecipe& sky) const;

  GridGeometry grid_;
  Surroundings around_;  ///< Of the raster's pixels, where those are finer than the cells.
  int own_steps_;        ///< As in `NearGrounds`.
  HeightErrors errors_;
  Layer<float> heights_m_;  ///< Of the region and one pixel around it.

  mutable std::mutex mutex_;
  mutable std::pair<std::uint64_t, SkyRecipe> kept_for_;
  mutable std::map<int, SiteVariant> kept_;
};

}  // namespace sunward

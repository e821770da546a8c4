#pragma once

#include <QString>

#include "planner/gis/nasa_terrain.h"
#include "planner/site/survey.h"

// What the New mission dialog works out, apart from its widgets.
namespace sunward {

/// With the first rover preset, full, for four days; without terrain, a region or places.
Mission blank_mission();

/// A lander that stands at the start goes along.
void start_at(Mission& draft, const Position& at);

/// Whole cells of the raster, at least a few each way, and within it.
MapBounds region_on_grid(const MapBounds& wanted, const TerrainExtent& extent, double cell_m);

/// Gentle, high ground near the middle of the region, where the Sun is likeliest.
MapPoint likely_start(const Mission& mission, const RunOptions& options, const JobControl& control);

/// Which of NASA's maps a mission that was drawn on a wide one will plan on.
struct TerrainDetail {
  bool is_fine = true;
  std::optional<double> pixel_m;  ///< Absent: the finest that stays quick.
};

/// The fine window for the mission's region; nothing if it stays on the wide map. Throws
/// `InputError` if the map that was asked for does not hold it.
std::optional<TerrainFile> window_for(const Mission& mission, const MapProjection& projection,
                                      const TerrainDetail& detail);

struct CostNote {
  QString text;
  bool fits = false;  ///< Within the memory budget.
};
/// As it will be on `window`, which need not be installed.
CostNote cost_note(const Mission& mission, const std::optional<TerrainFile>& window,
                   const RunOptions& options);

}  // namespace sunward

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "planner/gis/plan_table.h"
#include "planner/mission/mission.h"
#include "planner/plan/plan.h"
#include "planner/terrain/terrain.h"

// Files for spreadsheets and GIS. Each is written atomically; failures are `InputError`s.
// Callers ask an `OutputGuard` whether it may be.
namespace sunward {

/// By the file's extension: `.csv` (a row for each step), `.gpkg` (with the lunar CRS) or
/// `.geojson` (lunar longitude and latitude), which both hold `plan_tables`; or `.json`, a plan for
/// Open MCT. A GeoPackage that exists keeps its other layers.
void export_plan(const Mission& mission, const Terrain& terrain, const Plan& plan,
                 const std::filesystem::path& file, const RuleWords& rules = {},
                 const std::vector<std::string>& warnings = {});

/// GeoJSON with only `timed_lines`.
void export_timed_lines(const Mission& mission, const Terrain& terrain, const Plan& plan,
                        const std::filesystem::path& file,
                        const std::vector<std::string>& warnings = {});

/// A Float32 GeoTIFF on the terrain's grid, with NaN as no data.
void export_layer(const Terrain& terrain, const Layer<float>& values, std::string_view title,
                  std::string_view unit, const std::filesystem::path& file,
                  const std::vector<std::string>& warnings = {});

}  // namespace sunward

#pragma once

#include "planner/mission/light_index.h"
#include "planner/site/site_part.h"

// Light from the maps that `site.illumination.index` lists.
namespace sunward {

/// The metadata by which a map states the value of the whole disk, in W/m² at the true distance.
inline constexpr const char* kWholeDiskItem = "SUNWARD_WHOLE_DISK_W_M2";
/// And that by which it states that it is the least light up to this Unix time.
inline constexpr const char* kLeastUntilItem = "SUNWARD_LEAST_UNTIL";
/// And that by which it states that its skyline was raised by so many degrees.
inline constexpr const char* kHorizonRaisedItem = "SUNWARD_HORIZON_RAISED_DEG";

/// The light that a mission needs of an index.
struct LightSpan {
  DataSource index;
  UnixTime from = 0;
  UnixTime stated_to = 0;  ///< The last date that the mission gives. The maps must reach it.
  UnixTime to = 0;         ///< The same with the havens' default date. Beyond the maps it is dark.
  Between between = Between::least;
  bool operator==(const LightSpan&) const = default;
};

struct ReadyLightRecipe {
  LightSpan span;
  double full_sun = 0;
  MapProjection projection;
  GridGeometry grid;
  bool operator==(const ReadyLightRecipe&) const = default;
};

LightSpan light_span(const Mission& mission, const RunOptions& options);
ReadyLightRecipe ready_light_recipe(const Mission& mission, const Terrain& terrain,
                                    const RunOptions& options);

struct ReadyLight {
  Light light;
  Layer<std::uint8_t> unknown;  ///< 1 where some map has no data. Empty if there is no such cell.
};

/// False where the site's ready-made maps leave the light unknown at some time.
bool is_light_known(const Site& site, CellIndex cell);

/// Beside the index or in `maps/`.
std::optional<DataSource> find_light_map(const DataSource& index, const LightIndexRow& row);
/// The same, but throws `InputError` if it is in neither.
DataSource light_map_source(const DataSource& index, const LightIndexRow& row);

struct NeededLightMap {
  LightIndexRow row;
  UnixTime until = 0;
};

/// The maps that hold in the span. For the least light, the one after them follows if there is one.
/// Throws `InputError` if they leave out any time up to `stated_to`.
std::vector<NeededLightMap> needed_light_maps(const LightSpan& span);

ReadyLight read_ready_light(const ReadyLightRecipe& recipe, const RunOptions& options,
                            const JobControl& control, FileNotes& notes);

}  // namespace sunward

#include "widgets/layers/sky_layers.h"

#include <algorithm>
#include <cmath>

#include "planner/site/light_layers.h"
#include "widgets/layers/layer_images.h"

namespace sunward {
namespace {

// While an edit is under way, the mission's times may lie outside its site's light.
UnixTime within_light(const Site& site, UnixTime time) {
  return std::clamp(time, site.light->times.front(), site.light->until);
}

template <typename ValueOf>
Layer<float> values_on_ground(const Terrain& terrain, ValueOf value_of) {
  Layer<float> values(terrain.elevation_m.size());
  for (CellIndex cell = 0; cell < CellIndex(values.size()); ++cell) {
    values[cell] = std::isnan(terrain.elevation_m[cell]) ? std::nanf("") : value_of(cell);
  }
  return values;
}

MapLayer layer_from_zero(const Site& site, Layer<float> values, ColourMap map, const char* unit) {
  ColourScale scale = scale_over(values, map);
  scale.low = 0;
  return coloured_layer(site.terrain->grid, std::move(values), scale, unit);
}

}  // namespace

MapLayer light_layer(const Site& site, int sample) {
  const auto percent_of = [&](CellIndex cell) {
    return float(site.light->visible.at(cell, sample)) / (Light::kWholeDisk / 100.0F);
  };
  MapLayer layer = coloured_layer(site.terrain->grid, values_on_ground(*site.terrain, percent_of),
                                  {ColourMap::shadow, 0, 100}, "%");
  layer.title = "Sun's disk in view";
  return layer;
}

MapLayer earth_layer(const Site& site, int sample, bool is_outage) {
  MapLayer layer{.unit = "1 in view, 0 hidden", .grid = site.terrain->grid};
  layer.values = values_on_ground(
      *site.terrain, [&](CellIndex cell) { return float(site.earth->is_visible(cell, sample)); });
  const QString seen = is_outage ? "Earth, but outage" : "Earth in view";
  mark_cells(layer, 1, is_outage ? QColor(0x9aa7b8) : QColor(0x2f8be6), seen);
  if (layer.key.empty()) layer.key = {{"Earth is hidden", Symbol::box, {Qt::transparent}}};
  layer.describe = [seen](float value) { return value > 0 ? seen : "Earth hidden"; };
  return layer;
}

MapLayer mean_irradiance_layer(const Mission& mission, const Site& site,
                               const JobControl& control) {
  return layer_from_zero(site,
                         mean_irradiance_w_m2(site, within_light(site, mission.start.time),
                                              within_light(site, mission.end_time), control),
                         ColourMap::inferno, "W/m²");
}

MapLayer longest_darkness_layer(const Mission& mission, const Site& site,
                                const JobControl& control) {
  return layer_from_zero(site,
                         longest_darkness_h(site, within_light(site, mission.start.time),
                                            within_light(site, last_time(mission)), control),
                         ColourMap::magma_reversed, "h");
}

MapLayer permanent_shadow_layer(const Mission& mission, const Site& site, const RunOptions& options,
                                const JobControl& control) {
  MapLayer layer{.unit = "1 never sunlit", .grid = site.terrain->grid};
  layer.values = permanent_shadow(mission, site, options, control);
  mark_cells(layer, 1, QColor(0x7fe9f5), "Permanent shadow");
  if (layer.key.empty()) layer.key = {{"No lasting shadow", Symbol::box, {Qt::transparent}}};
  layer.describe = [](float value) { return value > 0 ? "permanent shadow" : "sunlit at times"; };
  return layer;
}

bool is_outage(const Mission& mission, UnixTime time) {
  return mission.link &&
         std::any_of(mission.link->outages.begin(), mission.link->outages.end(),
                     [&](const Outage& outage) { return outage.from <= time && time < outage.to; });
}

}  // namespace sunward

#include "widgets/map/read_out.h"

#include <QStringList>
#include <cmath>

#include "widgets/layers/map_layer.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QStringList ground_facts(const Scene& scene, CellIndex cell, UnixTime time) {
  const Site& site = scene.site;
  const Terrain& terrain = *site.terrain;
  if (std::isnan(terrain.elevation_m[cell])) return {"no data"};
  QStringList facts = {"height " + fixed_text(terrain.elevation_m[cell]) + " m"};
  if (std::size_t(cell) < terrain.slope_deg.size() && !std::isnan(terrain.slope_deg[cell])) {
    facts << "slope " + fixed_text(terrain.slope_deg[cell], 1) + "°";
  }
  if (site.light) {
    const double fraction = site.light->fraction(cell, site.light->sample_at(time));
    const bool is_computed = scene.mission && scene.mission->site.illumination.index.empty();
    facts << "light " + fixed_text(100 * fraction) + " %" +
                 (is_computed
                      ? " at " + short_text(scene.mission->site.illumination.height_m) + " m up"
                      : "");
  }
  return facts;
}

QString layer_fact(const MapLayer& layer, MapPoint point) {
  if (info_of(layer.kind).is_always_stated || layer.values.empty() || !layer.describe) return {};
  const auto cell = layer.grid.cell_at(point);
  if (!cell || std::isnan(layer.values[*cell])) return {};
  const QString value = layer.describe(layer.values[*cell]);
  if (layer.kind == LayerKind::permanent_shadow) return "the ground: " + value;
  return layer.scale ? layer.title + ": " + value : value;
}

}  // namespace

QString read_out(const Picture& picture, MapPoint point) {
  const Site& site = picture.scene.site;
  if (!site.terrain) return {};
  QStringList facts = {place_text(site.terrain->projection.to_lat_lon(point))};
  if (const auto cell = site.terrain->grid.cell_at(point)) {
    facts << ground_facts(picture.scene, *cell, picture.time);
  }
  for (const auto& layer : picture.layers) facts << layer_fact(*layer, point);
  facts.removeAll(QString());
  facts.removeDuplicates();
  return facts.join("  ·  ");
}

}  // namespace sunward

#include "widgets/layers/layer_orders.h"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "planner/site/light_layers.h"
#include "widgets/layers/ground_layers.h"
#include "widgets/layers/layer_images.h"
#include "widgets/layers/result_layers.h"
#include "widgets/layers/sky_layers.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

using LayerMaker = std::function<MapLayer(const JobControl&)>;

// Up to this size a pass over the cells takes a few milliseconds, and is not worth a thread.
constexpr int kQuickCells = 20000;

LayerOrder order_of(LayerInputs inputs, bool is_slow, LayerMaker make) {
  return {.inputs = std::move(inputs), .is_slow = is_slow, .make = std::move(make)};
}

LayerInputs blockage_inputs(const Mission& mission, const Site& site) {
  LayerInputs inputs{site.terrain, {mission.rover.max_slope_deg}};
  // The rasters can change while the terrain stays.
  inputs.numbers.push_back(double(reinterpret_cast<std::uintptr_t>(site.rasters.get())));
  for (const KeepOut& keep_out : mission.keep_out) {
    inputs.text += keep_out.raster + '\n' + std::to_string(keep_out.area.size());
    for (const Position& corner : keep_out.area) {
      const MapPoint point = site.terrain->projection.to_map(corner);
      inputs.numbers.insert(inputs.numbers.end(), {point.x_m, point.y_m});
    }
  }
  return inputs;
}

LayerOrder ground_order(LayerKind kind, const Scene& scene) {
  const auto terrain = scene.site.terrain;
  const auto mission = scene.mission;
  const bool is_large = terrain->grid.cell_count() > kQuickCells;
  switch (kind) {
    case LayerKind::relief:
      return order_of({terrain}, is_large, [terrain](auto&) {
        return shaded_relief(terrain->grid, terrain->elevation_m);
      });
    case LayerKind::elevation:
      return order_of({terrain}, is_large, [terrain](auto&) { return elevation_layer(*terrain); });
    case LayerKind::slope:
      return order_of({terrain}, is_large, [terrain](auto&) { return slope_layer(*terrain); });
    case LayerKind::contours:
      return order_of({terrain}, true,
                      [terrain](auto& control) { return contour_layer(*terrain, control); });
    case LayerKind::graticule:
      return order_of({terrain}, false, [terrain](auto&) { return graticule_layer(*terrain); });
    case LayerKind::context:
      if (!mission) return {};
      return order_of({terrain}, true, [=, options = scene.options](auto& control) {
        return context_layer(*mission, *terrain, options, control);
      });
    case LayerKind::blocked:
      if (!mission || !scene.site.rasters) return {};
      return order_of(
          blockage_inputs(*mission, scene.site), is_large,
          [mission, site = scene.site](auto&) { return blocked_layer(*mission, site); });
    default:
      return {};
  }
}

// Earth's view for a mission that does not use the link, kept between moves of the cursor.
Site with_default_earth(const Scene& scene, const JobControl& control) {
  static std::mutex mutex;
  static LayerInputs made_for;
  static std::shared_ptr<const EarthView> earth;
  const std::lock_guard lock(mutex);
  Site site = scene.site;
  if (const LayerInputs inputs{site.light}; inputs != made_for) {
    earth = with_earth_view(*scene.mission, site, scene.options, control).earth;
    made_for = inputs;
  }
  site.earth = earth;
  return site;
}

LayerOrder earth_order(const Scene& scene, UnixTime time) {
  const int sample = scene.site.light->sample_at(time);
  const bool is_down = is_outage(*scene.mission, time);
  const bool has_view = scene.site.earth != nullptr;
  LayerInputs inputs{scene.site.light, {double(sample), double(is_down)}};
  if (has_view) inputs.source = scene.site.earth;
  return order_of(inputs, !has_view, [=](auto& control) {
    return earth_layer(has_view ? scene.site : with_default_earth(scene, control), sample, is_down);
  });
}

LayerOrder sky_order(LayerKind kind, const Scene& scene, UnixTime time) {
  const Site& site = scene.site;
  const auto& mission = scene.mission;
  if (!site.light || !mission) return {};
  const bool is_large =
      double(site.light->cell_count) * site.light->sample_count() > 50.0 * kQuickCells;
  switch (kind) {
    case LayerKind::light: {
      const int sample = site.light->sample_at(time);
      return order_of({site.light, {double(sample)}}, false,
                      [=](auto&) { return light_layer(site, sample); });
    }
    case LayerKind::earth:
      return earth_order(scene, time);
    case LayerKind::mean_irradiance:
      return order_of(
          {site.light, {mission->start.time, mission->end_time}}, is_large,
          [=](auto& control) { return mean_irradiance_layer(*mission, site, control); });
    case LayerKind::longest_darkness:
      return order_of(
          {site.light, {mission->start.time, last_time(*mission)}}, is_large,
          [=](auto& control) { return longest_darkness_layer(*mission, site, control); });
    case LayerKind::permanent_shadow:
      return order_of({site.terrain}, true, [=, options = scene.options](auto& control) {
        return permanent_shadow_layer(*mission, site, options, control);
      });
    default:
      return {};
  }
}

LayerOrder recovery_order(LayerKind kind, const Picture& picture) {
  const auto results = picture.scene.results;
  if (!results || !results->recovery) return {};
  const Mission& mission = results->mission;
  const UnixTime time = picture.time;
  // A whole number, as the key states it, and rounded down so as never to flatter.
  const double charge_wh = std::min(
      mission.rover.battery_wh, std::floor(picture.settings.charge_wh.value_or(
                                    charge_at_cursor(picture).value_or(mission.start.energy_wh))));
  const bool is_large = results->site.terrain->grid.cell_count() > kQuickCells / 10;
  switch (kind) {
    case LayerKind::recovery_risk:
      return order_of({results->recovery, {time, charge_wh}}, is_large,
                      [=](auto&) { return risk_of_recovery_layer(*results, time, charge_wh); });
    case LayerKind::charge_needed:
      return order_of({results->recovery, {time, mission.planner.risk_bound}}, is_large,
                      [=](auto&) { return needed_charge_layer(*results, time); });
    case LayerKind::recovery_direction:
      return order_of({results->recovery, {time, charge_wh}}, is_large,
                      [=](auto&) { return way_to_safety_layer(*results, time, charge_wh); });
    default:
      return {};
  }
}

LayerOrder trial_order(LayerKind kind, const Picture& picture) {
  const auto trials = picture.shown_trials;
  if (!trials || !picture.scene.results) return {};
  if (kind != LayerKind::trial_visits && kind != LayerKind::trial_losses) return {};
  return order_of({trials}, false, [=, grid = picture.scene.results->site.terrain->grid](auto&) {
    return kind == LayerKind::trial_visits ? visits_layer(grid, *trials)
                                           : losses_layer(grid, *trials);
  });
}

LayerOrder listed_order(LayerKind kind, const Picture& picture) {
  LayerOrder order = ground_order(kind, picture.scene);
  if (!order.make) order = sky_order(kind, picture.scene, picture.time);
  if (!order.make) order = recovery_order(kind, picture);
  if (!order.make) order = trial_order(kind, picture);
  order.kind = kind;
  return order;
}

LayerOrder tool_order(const std::shared_ptr<const ToolLayer>& tool) {
  return {LayerKind::tool, {}, {tool}, false, [tool](auto&) {
            MapLayer layer = coloured_layer(tool->grid, tool->values,
                                            scale_over(tool->values, ColourMap::magma_reversed),
                                            one_line(tool->unit));
            layer.title = one_line(tool->title);
            name_infinity(layer, one_line(tool->infinity_name));
            return layer;
          }};
}

LayerOrder user_order(const Scene& scene, std::size_t index) {
  const UserLayer& spec = scene.mission->layers[index];
  return {LayerKind::user,
          spec.file,
          {scene.site.terrain, {double(index), double(scene.options.allow_network)}, spec.name},
          true,
          [index, mission = scene.mission, terrain = scene.site.terrain, options = scene.options](
              auto& control) { return user_layer(*mission, index, *terrain, options, control); }};
}

// Shadows lie just over the elevation: over any other colours they would falsify the colour bar.
int height_in_stack(const LayerOrder& order) {
  return order.kind == LayerKind::light ? 2 * int(LayerKind::elevation) + 1 : 2 * int(order.kind);
}

}  // namespace

std::vector<LayerOrder> layer_orders(const Picture& picture) {
  const Scene& scene = picture.scene;
  std::vector<LayerOrder> orders;
  if (!scene.site.terrain) return orders;
  for (const LayerKind kind : picture.settings.shown) {
    if (LayerOrder order = listed_order(kind, picture); order.make) {
      orders.push_back(std::move(order));
    }
  }
  if (picture.settings.tool) orders.push_back(tool_order(picture.settings.tool));
  std::set<std::string> left_out = picture.settings.hidden_user_files;
  for (std::size_t i = 0; scene.mission && i < scene.mission->layers.size(); ++i) {
    if (left_out.insert(scene.mission->layers[i].file).second) {
      orders.push_back(user_order(scene, i));
    }
  }
  std::ranges::stable_sort(orders, {}, height_in_stack);
  return orders;
}

std::shared_ptr<const MapLayer> make_layer(const LayerOrder& order, const JobControl& control) {
  auto layer = std::make_shared<MapLayer>(order.make(control));
  layer->kind = order.kind;
  if (layer->title.isEmpty()) layer->title = info_of(order.kind).title;
  return layer;
}

Picture complete_layers(Picture picture, const JobControl& control) {
  picture.layers.clear();
  for (const LayerOrder& order : layer_orders(picture)) {
    picture.layers.push_back(make_layer(order, control));
  }
  return picture;
}

double opacity_of(const MapLayer& layer, const Picture& picture) {
  if (layer.kind == LayerKind::user && picture.scene.mission) {
    for (const UserLayer& spec : picture.scene.mission->layers) {
      if (spec.file == layer.user_file) return spec.opacity;
    }
  }
  return picture.settings.opacity(layer.kind);
}

}  // namespace sunward

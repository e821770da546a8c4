#include "widgets/layers/layer_recipes.h"

#include <algorithm>
#include <cmath>

#include "planner/mission/mission_file.h"
#include "planner/model/link.h"
#include "widgets/layers/drawn_layers.h"
#include "widgets/layers/layer_images.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// Up to this size a pass over the cells takes a few milliseconds, and is not worth a thread.
constexpr int kQuickCells = 20000;

LayerInputs blockage_inputs(const Mission& mission, const Site& site) {
  LayerInputs inputs{site.worst.terrain ? site.worst.terrain : site.terrain,
                     {mission.rover.max_slope_deg},
                     {},
                     site.rasters};
  for (const KeepOut& keep_out : mission.keep_out) {
    inputs.text += keep_out.raster + '\n' + std::to_string(keep_out.area.size());
    for (const Position& corner : keep_out.area) {
      const MapPoint point = site.terrain->projection.to_map(corner);
      inputs.numbers.insert(inputs.numbers.end(), {point.x_m, point.y_m});
    }
  }
  return inputs;
}

// Results are drawn for the mission that they were made from, not the one being edited.
LayerSource source_of(const LayerInfo& info, const Picture& picture) {
  const Scene& scene = picture.scene;
  const auto& results = scene.results;
  if (!info.is_result() || !results)
    return {scene.mission, scene.site, scene.options, picture.time};
  const double charge_wh = picture.settings.charge_wh.value_or(
      charge_at_cursor(picture).value_or(results->mission.start.energy_wh));
  return {{results, &results->mission}, results->site,     scene.options,       picture.time,
          std::floor(charge_wh),        results->recovery, picture.shown_trials};
}

/// What the layer depends on, and how much work it is, in passes over a cell. Nothing while the
/// source lacks what it needs.
std::optional<std::pair<LayerInputs, double>> needs_of(const LayerInfo& info,
                                                       const LayerSource& from) {
  using Needs = std::pair<LayerInputs, double>;
  const Site& site = from.site;
  const double cells = site.terrain->grid.cell_count();
  // It reads the terrain's file, if there is one.
  if (info.kind == LayerKind::relief) return Needs{{site.terrain}, from.mission ? INFINITY : cells};
  if (info.basis == LayerBasis::terrain && !info.is_slow) return Needs{{site.terrain}, cells};
  if (!from.mission) return std::nullopt;
  const Mission& mission = *from.mission;
  const double sample = site.light ? site.light->sample_at(from.time) : 0;
  switch (info.basis) {
    case LayerBasis::terrain:
      if (info.make != nullptr && !site.light) break;
      return Needs{{site.terrain}, cells};
    case LayerBasis::blockage:
      if (!site.rasters) break;
      return Needs{blockage_inputs(mission, site), cells};
    case LayerBasis::light_span:
      if (!site.light) break;
      return Needs{{site.light, {mission.start.time, mission.end_time, last_time(mission)}},
                   cells * site.light->sample_count() / 50};
    case LayerBasis::light_now:
      if (!site.light) break;
      return Needs{{site.light, {sample}}, INFINITY};
    case LayerBasis::earth_now:
      if (!site.light) break;
      return Needs{{site.light, {sample, double(is_outage(mission, from.time))}, {}, site.earth},
                   site.earth ? 0 : INFINITY};
    case LayerBasis::earth_span:
      if (!site.light) break;
      return Needs{{site.light, {mission.start.time, mission.end_time}, {}, site.earth}, INFINITY};
    case LayerBasis::link_span: {
      if (!site.light) break;
      std::vector times{mission.start.time, mission.end_time};
      for (const Gap& outage : outages_of(mission))
        times.insert(times.end(), {outage.from, outage.to});
      return Needs{{site.light, std::move(times), {}, site.earth}, INFINITY};
    }
    case LayerBasis::drawn_slopes:
      if (!site.rasters) break;
      return Needs{{site.terrain, {mission.rover.max_slope_deg}, {}, site.draws}, INFINITY};
    case LayerBasis::drawn_light_now:
      if (!site.light) break;
      return Needs{{site.light, {sample}, {}, site.draws}, INFINITY};
    case LayerBasis::recovery:
    case LayerBasis::recovery_and_charge:
      if (!from.recovery) break;
      return Needs{{from.recovery,
                    {from.time, info.basis == LayerBasis::recovery ? mission.planner.risk_bound
                                                                   : from.charge_wh}},
                   10 * cells};
    case LayerBasis::recovery_and_waypoints:
      if (!from.recovery) break;
      return Needs{{from.recovery, {from.time}, mission_text(mission)}, INFINITY};
    case LayerBasis::trials:
      if (!from.trials) break;
      return Needs{{from.trials}, 0};
  }
  return std::nullopt;
}

LayerRecipe tool_recipe(const std::shared_ptr<const ToolLayer>& tool) {
  return {LayerKind::tool, {}, {tool}, false, [tool](auto&) {
            MapLayer layer = coloured_layer(tool->grid, tool->values,
                                            scale_over(tool->values, ColourMap::magma_reversed),
                                            one_line(tool->unit));
            layer.title = one_line(tool->title);
            name_infinity(layer, one_line(tool->infinity_name));
            return layer;
          }};
}

LayerRecipe user_recipe(const Scene& scene, std::size_t index) {
  const UserLayer& spec = scene.mission->layers[index];
  return {LayerKind::user,
          spec.file,
          {scene.site.terrain, {double(index), double(scene.options.allow_network)}, spec.name},
          true,
          [index, mission = scene.mission, terrain = scene.site.terrain, options = scene.options](
              auto& control) { return user_layer(*mission, index, *terrain, options, control); }};
}

void add_colour_choice(LayerRecipe& recipe, const LayerSettings& settings) {
  const auto chosen = settings.colours.find(
      recipe.kind == LayerKind::user ? recipe.user_file : info_of(recipe.kind).name);
  if (chosen == settings.colours.end()) return;
  const ColourChoice choice = chosen->second;
  recipe.inputs.numbers.insert(recipe.inputs.numbers.end(),
                               {choice.map ? double(*choice.map) : -1,
                                choice.low.value_or(-INFINITY), choice.high.value_or(INFINITY)});
  recipe.make = [make = std::move(recipe.make), choice](const JobControl& control) {
    MapLayer layer = make(control);
    recolour(layer, choice);
    return layer;
  };
}

}  // namespace

std::vector<LayerRecipe> layer_recipes(const Picture& picture) {
  const Scene& scene = picture.scene;
  std::vector<LayerRecipe> recipes;
  if (!scene.site.terrain) return recipes;
  const bool awaits_first_plan = scene.is_outdated && !scene.results && scene.message.empty();
  for (const LayerKind kind : picture.settings.shown) {
    // Its horizons would take the processor from the plan.
    if (kind == LayerKind::permanent_shadow && awaits_first_plan) continue;
    const LayerInfo& info = info_of(kind);
    const LayerSource source = source_of(info, picture);
    const auto needs = needs_of(info, source);
    if (!needs) continue;
    const auto make = [&info, source](auto& control) { return drawn_layer(info, source, control); };
    recipes.push_back(
        {info.kind, {}, needs->first, info.is_slow || needs->second > kQuickCells, make});
  }
  if (picture.settings.tool) recipes.push_back(tool_recipe(picture.settings.tool));
  std::set<std::string> left_out = picture.settings.hidden_user_files;
  for (std::size_t i = 0; scene.mission && i < scene.mission->layers.size(); ++i) {
    if (left_out.insert(scene.mission->layers[i].file).second) {
      recipes.push_back(user_recipe(scene, i));
    }
  }
  for (LayerRecipe& recipe : recipes) add_colour_choice(recipe, picture.settings);
  std::ranges::stable_sort(recipes, {}, &LayerRecipe::kind);
  return recipes;
}

std::shared_ptr<const MapLayer> make_layer(const LayerRecipe& recipe, const JobControl& control) {
  auto layer = std::make_shared<MapLayer>(recipe.make(control));
  layer->kind = recipe.kind;
  if (layer->title.isEmpty()) layer->title = info_of(recipe.kind).title;
  return layer;
}

Picture complete_layers(Picture picture, const JobControl& control) {
  return with_layers_from(std::move(picture), Picture(), control);
}

Picture with_layers_from(Picture picture, const Picture& earlier, const JobControl& control) {
  const std::vector<LayerRecipe> before = layer_recipes(earlier);
  picture.layers.clear();
  for (const LayerRecipe& recipe : layer_recipes(picture)) {
    const auto is_same = [&](const auto& other) {
      return other.kind == recipe.kind && other.user_file == recipe.user_file;
    };
    const auto old = std::ranges::find_if(before, is_same);
    const auto made =
        std::ranges::find_if(earlier.layers, [&](auto& layer) { return is_same(*layer); });
    const bool holds =
        old != before.end() && old->inputs == recipe.inputs && made != earlier.layers.end();
    picture.layers.push_back(holds ? *made : make_layer(recipe, control));
  }
  return picture;
}

Picture picture_at(const Picture& picture, UnixTime time, const JobControl& control) {
  Picture moved = picture;
  moved.time = time;
  return with_layers_from(std::move(moved), picture, control);
}

const MapLayer* layer_of(const Picture& picture, LayerKind kind) {
  const auto found = std::ranges::find(picture.layers, kind, &MapLayer::kind);
  return found == picture.layers.end() ? nullptr : found->get();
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

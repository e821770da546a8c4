#include "widgets/layers/drawn_layers.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/gis/contours.h"
#include "planner/gis/user_layers.h"
#include "widgets/layers/layer_images.h"
#include "widgets/layers/lit_ground.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

MapLine line_between(const MapProjection& projection, LatLon from, LatLon to, int pieces,
                     const QString& label) {
  MapLine line{.label = label, .width = 0.8};
  for (int i = 0; i <= pieces; ++i) {
    const double share = double(i) / pieces;
    line.points.push_back(projection.to_map(LatLon{std::lerp(from.lat_deg, to.lat_deg, share),
                                                   std::lerp(from.lon_deg, to.lon_deg, share)}));
  }
  return line;
}

void add_shapes(MapLayer& layer, std::vector<MapShape> shapes) {
  for (MapShape& shape : shapes) {
    QString label = one_line(shape.label);
    for (std::vector<MapPoint>& part : shape.parts) {
      if (part.empty()) continue;
      if (shape.kind == MapShape::Kind::point) {
        layer.marks.push_back({part.front(), label});
        continue;
      }
      if (shape.kind == MapShape::Kind::polygon) part.push_back(part.front());
      layer.lines.push_back({std::move(part), std::exchange(label, {}), 1.6});
    }
  }
}

MapLayer contour_layer(const Terrain& terrain, const JobControl& control) {
  const ColourScale range = scale_over(terrain.elevation_m, {});
  const double interval_m = round_step((range.high - range.low) / 18);
  MapLayer layer{.grid = terrain.grid};
  for (Contour& contour : contours_of(terrain, interval_m, control)) {
    const bool is_index = std::lround(contour.elevation_m / interval_m) % 5 == 0;
    layer.lines.push_back({std::move(contour.points),
                           is_index ? short_text(contour.elevation_m) + " m" : QString(),
                           is_index ? 1 : 0.5});
  }
  layer.key = {{"Contours, " + short_text(interval_m) + " m", Symbol::route, {layer.ink, 0.8}}};
  return layer;
}

MapLayer graticule_layer(const Terrain& terrain) {
  const MapProjection& projection = terrain.projection;
  const MapBounds bounds = terrain.grid.bounds();
  const MapPoint middle = {(bounds.x_min_m + bounds.x_max_m) / 2,
                           (bounds.y_min_m + bounds.y_max_m) / 2};
  const LatLon centre = projection.to_lat_lon(middle);
  const double size_m = std::max(terrain.grid.columns, terrain.grid.rows) * terrain.grid.cell_m;
  const double size_deg = size_m / kMoonRadiusM / kRadiansPerDegree;
  const double lon_size_deg =
      size_m / std::max(1.0, std::hypot(middle.x_m, middle.y_m)) / kRadiansPerDegree;
  const double lat_step = round_step(size_deg / 5);
  const double lon_step = lon_size_deg > 100 ? 30 : round_step(lon_size_deg / 5);
  const double lat_low =
      std::max(-90.0, std::floor((centre.lat_deg - 2 * size_deg) / lat_step) * lat_step);
  const double lat_high = std::min(90.0, centre.lat_deg + 2 * size_deg);
  const double lon_reach = std::min(180.0, 3 * lon_size_deg);
  const double lon_low = std::floor((centre.lon_deg - lon_reach) / lon_step) * lon_step;

  MapLayer layer{.grid = terrain.grid, .ink = QColor(0xcfe6ff)};
  for (int i = 0; lat_low + i * lat_step <= lat_high; ++i) {
    const double lat = lat_low + i * lat_step;
    if (std::abs(lat) > 90 - lat_step / 2) continue;
    layer.lines.push_back(line_between(projection, {lat, lon_low}, {lat, lon_low + 2 * lon_reach},
                                       240, degrees_text(lat, "N", "S")));
  }
  for (int i = 0; i * lon_step < 2 * lon_reach; ++i) {
    const double lon = std::remainder(lon_low + i * lon_step, 360);
    layer.lines.push_back(
        line_between(projection, {lat_low, lon}, {lat_high, lon}, 80, degrees_text(lon, "E", "W")));
  }
  layer.key = {{"Latitude, longitude", Symbol::route, {layer.ink, 0.8}}};
  return layer;
}

std::shared_ptr<const Ground> ground_for(const LayerSource& source, const JobControl& control) {
  if (!source.mission) return std::make_shared<Ground>(ground_of(*source.site.terrain));
  return ground_of(*source.mission, source.site.terrain, source.options, control);
}

MapLayer relief_layer(const GridGeometry& grid, const std::shared_ptr<const Ground>& ground) {
  const GroundLevel& level = ground->near();
  MapLayer layer{.unit = "grey level", .grid = grid, .smooth = {lamp_lit(level)}, .ground = ground};
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const MapPoint at = grid.centre(cell);
    const bool is_hole = std::isnan(level.heights_m[level.grid.cell_at(at).value_or(0)]);
    layer.values.push_back(
        is_hole ? NAN : lamp_grey(level.sample(level.rise_x, at), level.sample(level.rise_y, at)));
  }
  return layer;
}

void add_sunlit_ground(MapLayer& layer, const LayerSource& source, const JobControl& control) {
  const Light& light = *source.site.light;
  layer.smooth =
      sunlit_ground(*ground_for(source, control), layer.grid, light, light.sample_at(source.time),
                    source.mission->site.illumination.height_m);
  layer.scale.reset();
  layer.key = {{"Sunlit, shadow", Symbol::two_tones, {QColor(kLevelGrey, kLevelGrey, kLevelGrey)}}};
}

MapLayer value_layer(const LayerInfo& info, const GridGeometry& grid, LayerValues made) {
  MapLayer layer{.unit = info.unit, .grid = grid};
  if (info.colours) {
    ColourScale scale = info.is_chance ? ColourScale{*info.colours, 0.1, 100, true}
                                       : scale_over(made.values, *info.colours);
    scale.low = made.low.value_or(scale.low);
    scale.high = made.high.value_or(scale.high);
    layer = coloured_layer(grid, std::move(made.values), scale, info.unit);
  } else {
    layer.values = std::move(made.values);
    layer.describe = [classes = made.classes](float value) {
      const auto found = std::ranges::find(classes, value, &LayerClass::value);
      return found == classes.end() ? QString() : one_line(found->read_out);
    };
  }
  layer.title = engine_text(made.title);
  if (info.is_chance) layer.describe = [](float percent) { return risk_text(percent / 100.0); };
  if (!made.infinity_name.empty()) name_infinity(layer, one_line(made.infinity_name));
  for (const LayerClass& each : made.classes) {
    if (!each.key.empty()) mark_cells(layer, each.value, QColor(each.rgb), one_line(each.key));
  }
  if (layer.key.empty() && !made.if_none.empty()) {
    layer.key = {{one_line(made.if_none), Symbol::box, {Qt::transparent}}};
  }
  // A result holds for its cell alone, so it keeps the cell's edges.
  if (info.is_result()) return layer;
  if (info.is_colour()) {
    smooth(layer);
  } else if (info.kind == LayerKind::permanent_shadow) {
    const LayerClass& dark = made.classes.back();
    outline_cells(layer, dark.value, QColor(dark.rgb), one_line(dark.key), kFaintTint);
  } else if (!info.colours) {
    smooth_classes(layer, made.classes);
  }
  return layer;
}

void mark_losses(MapLayer& layer, const TrialSummary& trials) {
  const float most = std::ranges::max(layer.values);
  for (CellIndex cell = 0; cell < layer.grid.cell_count(); ++cell) {
    const float count = layer.values[cell];
    if (count == 0) continue;
    layer.marks.push_back({layer.grid.centre(cell),
                           count > 1 && count * 2 > most ? fixed_text(count) + " lost" : "",
                           0.45 + 0.75 * std::sqrt(count / std::max(most, 6.0F))});
  }
  layer.mark_symbol = Symbol::lost;
  layer.describe = [](float count) { return count > 0 ? fixed_text(count) + " lost here" : ""; };
  layer.key = {
      {fixed_text(double(trials.lost)) + " of " + fixed_text(double(trials.trials)) + " lost",
       Symbol::lost}};
}

}  // namespace

MapLayer drawn_layer(const LayerInfo& info, const LayerSource& source, const JobControl& control) {
  using enum LayerKind;
  const Terrain& terrain = *source.site.terrain;
  if (info.kind == context) return {.smooth = {lamp_lit(ground_for(source, control)->around())}};
  if (info.kind == relief) return relief_layer(terrain.grid, ground_for(source, control));
  if (info.kind == cells) {
    return {.grid = terrain.grid,
            .key = {{"Cells of " + short_text(terrain.grid.cell_m) + " m",
                     Symbol::route,
                     {Qt::white, 0.8}}}};
  }
  if (info.kind == contours) return contour_layer(terrain, control);
  if (info.kind == graticule) return graticule_layer(terrain);

  MapLayer layer = value_layer(info, terrain.grid, info.make(source, control));
  if (info.kind == light) add_sunlit_ground(layer, source, control);
  if (info.kind == trial_losses) mark_losses(layer, *source.trials);
  if (info.kind == recovery_direction) {
    layer.key = {{"Drive to safety", Symbol::arrow}, {"Wait", Symbol::dot, {Qt::white}}};
    if (source.mission->rover.sleep) layer.key.push_back({"Sleep", Symbol::dot, {sleep_colour()}});
    layer.key.push_back({"Safe", Symbol::dot, {dark_theme().good}});
  }
  return layer;
}

MapLayer user_layer(const Mission& mission, std::size_t index, const Terrain& terrain,
                    const RunOptions& options, const JobControl& control) {
  static constexpr std::array<QRgb, 4> kInks = {0xfff0e442, 0xff7fffd4, 0xffffb3de, 0xffc3b1ff};
  UserLayerData data = read_user_layer(mission, index, terrain.projection,
                                       surroundings_of(terrain.grid, 0.25), 1500, options, control);
  MapLayer layer{.grid = data.grid};
  if (!data.values.empty()) {
    const ColourScale scale = scale_over(data.values, ColourMap::cividis);
    layer = coloured_layer(data.grid, std::move(data.values), scale, one_line(data.unit));
  } else if (!data.colours.empty()) {
    layer.image = QImage(reinterpret_cast<const uchar*>(data.colours.data()), data.grid.columns,
                         data.grid.rows, QImage::Format_ARGB32)
                      .convertToFormat(QImage::Format_ARGB32_Premultiplied);
    layer.is_smooth = true;
  }
  const UserLayer& spec = mission.layers[index];
  layer.user_file = spec.file;
  layer.title = title_of(spec);
  if (!data.shapes.empty()) {
    layer.ink = QColor(kInks[index % kInks.size()]);
    add_shapes(layer, std::move(data.shapes));
    layer.key = {
        {layer.title, layer.lines.empty() ? Symbol::dot : Symbol::route, {layer.ink, 1.6}}};
  } else if (!layer.scale && !layer.image.isNull()) {
    const QImage mean = layer.image.scaled(1, 1, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    layer.key = {{layer.title, Symbol::box, {with_alpha(mean.pixelColor(0, 0), 1)}}};
  }
  return layer;
}

QString title_of(const UserLayer& layer) {
  return one_line(layer.name.empty() ? std::filesystem::path(layer.file).filename().string()
                                     : layer.name);
}

}  // namespace sunward

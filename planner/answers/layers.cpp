#include "planner/answers/layers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "planner/answers/formats.h"
#include "planner/core/memo.h"
#include "planner/model/link.h"
#include "planner/model/placement.h"
#include "planner/plan/recovery_views.h"
#include "planner/policy/start_worths.h"
#include "planner/site/light_layers.h"
#include "planner/site/terrain_draws.h"

namespace sunward {
namespace {

// While an edit is under way, the mission's times may lie outside its site's light.
UnixTime within_light(const LayerSource& from, UnixTime time) {
  return std::clamp(time, from.site.light->times.front(), from.site.light->until);
}

Layer<float> values_on_ground(const Terrain& terrain, auto value_of) {
  Layer<float> values(terrain.elevation_m.size());
  for (CellIndex cell = 0; cell < CellIndex(values.size()); ++cell) {
    values[cell] = std::isnan(terrain.elevation_m[cell]) ? NAN : float(value_of(cell));
  }
  return values;
}

LayerValues elevation_values(const LayerSource& from, const JobControl& /*control*/) {
  return {from.site.terrain->elevation_m};
}

LayerValues slope_values(const LayerSource& from, const JobControl& /*control*/) {
  float steepest_deg = 1;
  for (const float slope_deg : from.site.terrain->slope_deg) {
    steepest_deg = std::fmax(steepest_deg, slope_deg);
  }
  return {from.site.terrain->slope_deg, "", 0, 5 * std::ceil(steepest_deg / 5)};
}

LayerValues blocked_values(const LayerSource& from, const JobControl& /*control*/) {
  const std::string steeper = (from.site.draws ? "May exceed " : "Steeper than ") +
                              short_words(from.mission->rover.max_slope_deg) + "°";
  LayerValues layer{
      .classes = {{float(Blockage::too_steep), "too steep", steeper, 0xd6453c},
                  {float(Blockage::no_data), "no data", "No data", 0},
                  {float(Blockage::keep_out), "kept out", "Kept-out cell", 0x7a1530}}};
  for (const Blockage blockage : blocked_cells(*from.mission, from.site)) {
    layer.values.push_back(float(blockage));
  }
  return layer;
}

LayerValues light_values(const LayerSource& from, const JobControl& /*control*/) {
  const Light& light = *from.site.light;
  const auto percent_of = [&, sample = light.sample_at(from.time)](CellIndex cell) {
    return float(light.visible.at(cell, sample)) / (Light::kWholeDisk / 100.0F);
  };
  return {values_on_ground(*from.site.terrain, percent_of), "Sun's disk in view", 0, 100};
}

// For a mission that does not use the link, it is kept between moves of the cursor.
std::shared_ptr<const EarthView> earth_view_for(const LayerSource& from,
                                                const JobControl& control) {
  if (from.site.earth) return from.site.earth;
  static std::mutex mutex;
  static std::weak_ptr<const Light> made_for;
  static std::shared_ptr<const EarthView> earth;
  const std::scoped_lock lock(mutex);
  if (made_for.lock() != from.site.light) {
    earth = with_earth_view(*from.mission, from.site, from.options, control).earth;
    made_for = from.site.light;
  }
  return earth;
}

LayerValues earth_values(const LayerSource& from, const JobControl& control) {
  const auto is_seen = [earth = earth_view_for(from, control),
                        sample = from.site.light->sample_at(from.time)](CellIndex cell) {
    return earth->is_visible(cell, sample);
  };
  const bool is_down = is_outage(*from.mission, from.time);
  const char* seen = is_down ? "Earth, but outage" : "Earth in view";
  return {.values = values_on_ground(*from.site.terrain, is_seen),
          .classes = {{0, "Earth hidden"}, {1, seen, seen, is_down ? 0x9aa7b8U : 0x2f8be6U}},
          .if_none = "Earth is hidden"};
}

LayerValues earth_visibility_values(const LayerSource& from, const JobControl& control) {
  Site site = from.site;
  site.earth = earth_view_for(from, control);
  return {earth_visibility_percent(site, within_light(from, from.mission->start.time),
                                   within_light(from, from.mission->end_time), control),
          "", 0, 100};
}

LayerValues link_visibility_values(const LayerSource& from, const JobControl& control) {
  const Mission& mission = *from.mission;
  const auto percent_of = [&, link = Link(mission, earth_view_for(from, control))](CellIndex cell) {
    return 100 * link.share_up(cell, mission.start.time, mission.end_time);
  };
  return {values_on_ground(*from.site.terrain, percent_of), "", 0, 100};
}

// Without a height error there is one terrain, so each chance is 0 or 100 %.
LayerValues chance_values(const LayerSource& from, const auto& over_draws, const auto& on_map) {
  const Layer<float> shares = from.site.draws ? over_draws(*from.site.draws) : Layer<float>();
  const auto percent_of = [&](CellIndex cell) {
    return 100 * (shares.empty() ? float(on_map(cell)) : shares[cell]);
  };
  return {values_on_ground(*from.site.terrain, percent_of), "", 0, 100};
}

LayerValues chance_lit_values(const LayerSource& from, const JobControl& control) {
  const int sample = from.site.light->sample_at(from.time);
  SkyRecipe sky = sky_recipe(*from.mission, from.site);
  // While an edit is under way, the mission's times may differ from its site's.
  sky.times = SampleTimes::of(*from.site.light);
  return chance_values(
      from, [&](const TerrainDraws& draws) { return draws.chance_lit(sky, sample, control); },
      [&](CellIndex cell) { return from.site.light->fraction(cell, sample) >= kLitFraction; });
}

LayerValues chance_passable_values(const LayerSource& from, const JobControl& control) {
  const double limit_deg = from.mission->rover.max_slope_deg;
  return chance_values(
      from, [&](const TerrainDraws& draws) { return draws.chance_passable(limit_deg, control); },
      [&](CellIndex cell) { return from.site.terrain->slope_deg[cell] <= limit_deg; });
}

LayerValues mean_irradiance_values(const LayerSource& from, const JobControl& control) {
  return {mean_irradiance_w_m2(from.site, within_light(from, from.mission->start.time),
                               within_light(from, from.mission->end_time), control),
          "", 0};
}

// Up to the last haven's date, which is what a hibernating rover must outlast.
LayerValues longest_darkness_values(const LayerSource& from, const JobControl& control) {
  return {longest_darkness_h(from.site, within_light(from, from.mission->start.time),
                             within_light(from, last_time(*from.mission)), control),
          "", 0};
}

LayerValues permanent_shadow_values(const LayerSource& from, const JobControl& control) {
  LayerValues layer{permanent_shadow(*from.mission, from.site, from.options, control)};
  layer.classes = {{0, "sunlit at times"}, {1, "permanent shadow", "Permanent shadow", 0xb9a7ff}};
  layer.if_none = "No permanent shadow";
  return layer;
}

// A whole number, as the title states it, and rounded down so as never to flatter.
double stated_charge_wh(const LayerSource& from) {
  return std::min(from.mission->rover.battery_wh, std::floor(from.charge_wh));
}

LayerValues recovery_risk_values(const LayerSource& from, const JobControl& /*control*/) {
  Layer<float> percent = recovery_risk_layer(*from.recovery, from.time, stated_charge_wh(from));
  for (float& value : percent) value *= 100;
  return {std::move(percent), "Upper bound on risk with " + energy_words(stated_charge_wh(from))};
}

LayerValues charge_needed_values(const LayerSource& from, const JobControl& /*control*/) {
  const double bound = from.mission->planner.risk_bound;
  LayerValues layer{charge_needed_layer(*from.recovery, from.time, bound),
                    "Charge that suffices for " + percent_words(bound), 0,
                    from.mission->rover.battery_wh};
  layer.infinity_name = "Beyond the battery";
  return layer;
}

// The tables behind it are kept between moves of the cursor.
LayerValues expected_science_values(const LayerSource& from, const JobControl& control) {
  static Memo<std::pair<SameObject<RecoveryTable>, Mission>, StartWorths> known;
  const auto worths = known.get({{from.recovery}, *from.mission}, [&] {
    return std::make_shared<const StartWorths>(from.recovery->shared_world(), *from.mission,
                                               from.options, control);
  });
  const double charge_wh = from.mission->start.energy_wh;
  return {.values = worths->layer(from.time, charge_wh, control),
          .title = "Science from a start with " + energy_words(charge_wh),
          .low = 0,
          .if_none = "No start is safe"};
}

float advice_value(const GridGeometry& grid, CellIndex cell, const RecoveryAdvice& advice) {
  if (advice.action == ActionKind::lost) return NAN;
  if (advice.action == ActionKind::end) return kAdviceSafe;
  if (advice.risk >= 1) return kAdviceHopeless;
  if (advice.action == ActionKind::wait) return kAdviceWait;
  if (advice.action == ActionKind::sleep) return kAdviceSleep;
  const double azimuth = std::atan2(grid.column_of(advice.to) - grid.column_of(cell),
                                    grid.row_of(cell) - grid.row_of(advice.to));
  return float(std::fmod(std::round(azimuth / kRadiansPerDegree) + 360, 360));
}

LayerValues recovery_direction_values(const LayerSource& from, const JobControl& /*control*/) {
  LayerValues layer{.classes = {{kAdviceSafe, "safe"},
                                {kAdviceWait, "wait"},
                                {kAdviceSleep, "sleep"},
                                {kAdviceHopeless, "no way to safety"}}};
  const std::array<std::string, 8> ways = {"↑", "↗", "→", "↘", "↓", "↙", "←", "↖"};
  for (int way = 0; way < 8; ++way)
    layer.classes.push_back({float(45 * way), "drive " + ways[way]});
  for (const RecoveryAdvice& advice :
       recovery_advice_layer(*from.recovery, from.time, stated_charge_wh(from))) {
    layer.values.push_back(
        advice_value(from.site.terrain->grid, CellIndex(layer.values.size()), advice));
  }
  return layer;
}

LayerValues trial_visit_values(const LayerSource& from, const JobControl& /*control*/) {
  const TrialSummary& trials = *from.trials;
  Layer<float> percent(from.site.terrain->grid.cell_count(), NAN);
  for (std::size_t cell = 0; cell < std::min(percent.size(), trials.visits.size()); ++cell) {
    if (trials.visits[cell] > 0) percent[cell] = 100.0F * trials.visits[cell] / trials.trials;
  }
  return {std::move(percent), "Trials passing"};
}

LayerValues trial_loss_values(const LayerSource& from, const JobControl& /*control*/) {
  Layer<float> counts(from.site.terrain->grid.cell_count());
  for (const TrialOutcome& outcome : from.trials->outcomes) {
    if (outcome.loss != LossCause::none) ++counts[outcome.last.cell];
  }
  return {std::move(counts)};
}

}  // namespace

const std::vector<LayerInfo>& layer_catalogue() {
  using enum LayerKind;
  using enum LayerBasis;
  using enum ColourMap;
  const auto with = [](bool LayerInfo::*trait, LayerInfo info) {
    info.*trait = true;
    return info;
  };
  const auto slow = &LayerInfo::is_slow;
  const auto chance = &LayerInfo::is_chance;
  const auto stated = &LayerInfo::is_always_stated;
  // clang-format off
  static const std::vector<LayerInfo> kCatalogue = {
      with(slow, {context, "context", "Surrounding terrain", 1}),
      {relief, "relief", "Shaded relief", 1},
      with(stated, {light, "light", "Light at the cursor", 1, light_now, "%", light_values, shadow}),
      with(stated, {elevation, "elevation", "Elevation", 0.55, terrain, "m", elevation_values, viridis}),
      with(stated, {slope, "slope", "Slope", 0.85, terrain, "°", slope_values, cividis}),
      {mean_irradiance, "mean-irradiance", "Mean irradiance", 0.9, light_span, "W/m²",
       mean_irradiance_values, inferno},
      {longest_darkness, "longest-darkness", "Longest darkness", 0.9, light_span, "h",
       longest_darkness_values, magma_reversed},
      {earth_visibility, "earth-visibility", "Mean Earth visibility", 0.9, earth_span, "%",
       earth_visibility_values, viridis},
      {link_visibility, "link-visibility", "Time with the link", 0.9, link_span, "%",
       link_visibility_values, viridis},
      with(slow, {chance_lit, "chance-lit", "Chance of light", 0.9, drawn_light_now, "%",
                  chance_lit_values, inferno}),
      with(slow, {chance_passable, "chance-passable", "Chance passable", 0.9, drawn_slopes,
                  "%", chance_passable_values, cividis}),
      with(chance, {recovery_risk, "recovery-risk", "Recovery risk", 0.9, recovery_and_charge, "%",
                    recovery_risk_values, magma_reversed}),
      {charge_needed, "charge-needed", "Charge needed", 0.9, recovery, "Wh", charge_needed_values,
       magma_reversed},
      with(slow, {expected_science, "expected-science", "Expected science", 0.9, recovery_and_waypoints,
                  "value", expected_science_values, viridis}),
      with(chance, {trial_visits, "trial-visits", "Where trials go", 0.9, trials, "%",
                    trial_visit_values, viridis}),
      with(slow, {LayerKind::permanent_shadow, "permanent-shadow", "Permanent shadow", 0.9, terrain,
                  "1 never sunlit", permanent_shadow_values}),
      {earth, "earth", "Earth in view", 0.5, earth_now, "1 in view, 0 hidden", earth_values},
      {blocked, "blocked", "Blocked cells", 0.25, blockage, "1 too steep, 2 no data, 3 kept out",
       blocked_values},
      {cells, "cells", "Planning cells", 0.35},
      with(slow, {contours, "contours", "Contours", 0.5}),
      {graticule, "graticule", "Graticule", 0.7},
      {recovery_direction, "recovery-direction", "Way to safety", 1, recovery_and_charge,
       "map azimuth in degrees; -1 wait, -2 safe, -3 no way to safety, -4 sleep",
       recovery_direction_values},
      {trial_losses, "trial-losses", "Where trials are lost", 1, trials, "trials", trial_loss_values},
  };
  // clang-format on
  return kCatalogue;
}

const LayerInfo& info_of(LayerKind kind) {
  static const LayerInfo kUnlisted = {LayerKind::tool, "", "", 0.85};
  const auto found = std::ranges::find(layer_catalogue(), kind, &LayerInfo::kind);
  return found == layer_catalogue().end() ? kUnlisted : *found;
}

std::optional<LayerKind> layer_named(std::string_view name) {
  for (const LayerInfo& info : layer_catalogue()) {
    if (name == info.name) return info.kind;
  }
  return std::nullopt;
}

std::string layer_names() {
  std::string names;
  for (const LayerInfo& info : layer_catalogue()) names += std::string(", ") + info.name;
  return names.substr(2);
}

bool is_outage(const Mission& mission, UnixTime time) {
  return Link(mission, nullptr).next_gap({}, time).from <= time;
}

}  // namespace sunward

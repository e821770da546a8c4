#include "widgets/layers/result_layers.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/solve/recovery_views.h"
#include "widgets/layers/layer_images.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

float advice_value(const GridGeometry& grid, CellIndex cell, const RecoveryAdvice& advice) {
  if (advice.action == ActionKind::lost) return std::nanf("");
  if (advice.action == ActionKind::end) return kAdviceSafe;
  if (advice.risk >= 1) return kAdviceHopeless;
  if (advice.action == ActionKind::wait) return kAdviceWait;
  if (advice.action == ActionKind::sleep) return kAdviceSleep;
  const double azimuth = std::atan2(grid.column_of(advice.to) - grid.column_of(cell),
                                    grid.row_of(cell) - grid.row_of(advice.to));
  return float(std::fmod(std::round(azimuth / kRadiansPerDegree) + 360, 360));
}

QString advice_text(float value) {
  static constexpr std::array kWays = {"↑", "↗", "→", "↘", "↓", "↙", "←", "↖"};
  if (value == kAdviceSafe) return "safe";
  if (value == kAdviceWait) return "wait";
  if (value == kAdviceSleep) return "sleep";
  if (value == kAdviceHopeless) return "no way to safety";
  return QString("drive ") + kWays.at(std::size_t(value / 45));
}

}  // namespace

MapLayer risk_of_recovery_layer(const Results& results, UnixTime time, double charge_wh) {
  Layer<float> percent = recovery_risk_layer(*results.recovery, time, charge_wh);
  for (float& value : percent) value *= 100;
  MapLayer layer = coloured_layer(results.site.terrain->grid, std::move(percent),
                                  {ColourMap::magma_reversed, 0.1, 100, true}, "%");
  layer.title = "Risk with " + energy_text(charge_wh);
  layer.describe = [](float value) { return risk_text(value / 100.0); };
  return layer;
}

MapLayer needed_charge_layer(const Results& results, UnixTime time) {
  const Mission& mission = results.mission;
  MapLayer layer =
      coloured_layer(results.site.terrain->grid,
                     charge_needed_layer(*results.recovery, time, mission.planner.risk_bound),
                     {ColourMap::magma_reversed, 0, mission.rover.battery_wh}, "Wh");
  layer.title = "Charge for " + percent_text(mission.planner.risk_bound);
  name_infinity(layer, "Beyond the battery");
  return layer;
}

MapLayer way_to_safety_layer(const Results& results, UnixTime time, double charge_wh) {
  MapLayer layer{.unit = "map azimuth in degrees; -1 wait, -2 safe, -3 no way to safety, -4 sleep",
                 .grid = results.site.terrain->grid,
                 .describe = advice_text};
  CellIndex cell = 0;
  for (const RecoveryAdvice& advice : recovery_advice_layer(*results.recovery, time, charge_wh)) {
    layer.values.push_back(advice_value(layer.grid, cell++, advice));
  }
  layer.key = {{"Drive to safety", Symbol::arrow},
               {"Wait", Symbol::dot, {Qt::white}},
               {"Safe", Symbol::dot, {dark_theme().good}}};
  if (results.mission.rover.sleep) {
    layer.key.insert(layer.key.end() - 1, {"Sleep", Symbol::dot, {sleep_colour()}});
  }
  return layer;
}

MapLayer visits_layer(const GridGeometry& grid, const TrialSummary& trials) {
  Layer<float> percent(grid.cell_count(), std::nanf(""));
  for (std::size_t cell = 0; cell < std::min(percent.size(), trials.visits.size()); ++cell) {
    if (trials.visits[cell] > 0) percent[cell] = 100.0F * trials.visits[cell] / trials.trials;
  }
  MapLayer layer =
      coloured_layer(grid, std::move(percent), {ColourMap::viridis, 0.1, 100, true}, "%");
  layer.title = "Trials passing";
  layer.describe = [](float value) { return risk_text(value / 100.0); };
  return layer;
}

MapLayer losses_layer(const GridGeometry& grid, const TrialSummary& trials) {
  MapLayer layer{.unit = "trials",
                 .grid = grid,
                 .values = Layer<float>(grid.cell_count()),
                 .mark_symbol = Symbol::lost};
  for (const TrialOutcome& outcome : trials.outcomes) {
    if (outcome.loss != LossCause::none) ++layer.values[outcome.last.cell];
  }
  const float most = *std::max_element(layer.values.begin(), layer.values.end());
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const float count = layer.values[cell];
    if (count == 0) continue;
    layer.marks.push_back({grid.centre(cell),
                           count > 1 && count * 2 > most ? fixed_text(count) + " lost" : "",
                           0.45 + 0.75 * std::sqrt(count / std::max(most, 6.0F))});
  }
  layer.describe = [](float count) { return count > 0 ? fixed_text(count) + " lost here" : ""; };
  layer.key = {
      {fixed_text(double(trials.lost)) + " of " + fixed_text(double(trials.trials)) + " lost",
       Symbol::lost}};
  return layer;
}

}  // namespace sunward

#include "planner/gis/kept_data.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "planner/core/text_file.h"
#include "planner/gis/data_inventory.h"
#include "planner/site/site_ground.h"
#include "planner/site/wide_map.h"

namespace sunward {

std::map<std::string, std::string> data_checksums(const Mission& mission, const RunOptions& options,
                                                  const JobControl& control) {
  Mission planned = with_wide_map(mission, options);
  planned.layers.clear();
  std::map<std::string, std::string> checksums;
  for (const DataSet& set : data_sets(planned, options))
    checksums[set.key] = data_set_sha256(set, control);
  return checksums;
}

std::vector<Problem> changed_data(const KeptPlan& kept, const RunOptions& options,
                                  const JobControl& control) {
  std::string what;
  try {
    std::map<std::string, std::string> now = data_checksums(kept.mission, options, control);
    std::map<std::string, std::string> then = kept.checksums;
    std::set<std::string> keys;
    for (const auto& [key, checksum] : now) keys.insert(key);
    for (const auto& [key, checksum] : then) keys.insert(key);
    std::erase_if(keys, [&](const std::string& key) { return now[key] == then[key]; });
    if (keys.empty()) return {};
    what = fmt::format("has changed ({})", fmt::join(keys, ", "));
  } catch (const InputError& error) {
    what =
        fmt::format("has changed or is missing ({} cannot be read)", error.problems().front().key);
  }
  return {{Severity::warning, kept.mission.file.string(), "",
           fmt::format("the data of the kept plan {} {}. It shows as it was kept, and its risk may "
                       "no longer hold.",
                       in_quotes(kept.name), what)}};
}

std::shared_ptr<const Terrain> level_ground(const KeptPlan& kept) {
  const auto terrain = std::make_shared<Terrain>();
  terrain->grid = kept.grid;
  const PoleChoice pole = pole_choice(kept.mission);
  terrain->projection.pole = pole.named.value_or(pole.implied.value_or(MapProjection::Pole::south));
  terrain->elevation_m = terrain->slope_deg = Layer<float>(kept.grid.cell_count());
  return terrain;
}

Plan plan_on_grid(const KeptPlan& kept, const GridGeometry& grid) {
  Plan plan = kept.plan;
  if (grid == kept.grid) return plan;
  const auto move = [&](CellIndex& cell) {
    const MapPoint at = kept.grid.centre(cell);
    cell =
        grid.index(int(std::clamp((at.x_m - grid.x_min_m) / grid.cell_m, 0.0, grid.columns - 1.0)),
                   int(std::clamp((grid.y_max_m - at.y_m) / grid.cell_m, 0.0, grid.rows - 1.0)));
  };
  for (PlanStep& step : plan.steps) move(step.state.cell);
  for (Breach& breach : plan.breaches) move(breach.cell);
  for (PlanShadow& shadow : plan.shadows) move(shadow.cell);
  if (plan.expectation) {
    for (Contingency& rule : plan.expectation->contingencies)
      std::ranges::for_each(rule.route, move);
    if (plan.expectation->weakest_hour) move(plan.expectation->weakest_hour->cell);
  }
  if (!plan.flight_rules) return plan;
  std::ranges::for_each(plan.flight_rules->route, move);
  for (Gate& gate : plan.flight_rules->gates) {
    for (WayOut& way : gate.ways) std::ranges::for_each(way.cells, move);
  }
  return plan;
}

}  // namespace sunward

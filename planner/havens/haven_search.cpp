#include "planner/havens/haven_search.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "planner/core/parallel.h"
#include "planner/core/time_text.h"
#include "planner/mission/new_entries.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "planner/site/light_layers.h"

namespace sunward {
namespace {

// A site's light runs from the start to the last haven's date. This mission's covers the two times,
// with the samples that a planner would have in a haven of that date.
Mission lit_between(Mission mission, UnixTime from, UnixTime until) {
  const double step_s = mission.site.illumination.step_s;
  if (mission.site.illumination.index.empty() && from >= mission.end_time) {
    mission.start.time += std::floor((from - mission.start.time) / step_s) * step_s;
  }
  mission.havens = {{.by = until}};
  return mission;
}

// If only the longer light is lacking, the fault is the rule's and not the mission's.
Site site_for_rule(const Mission& later, const Mission& mission, Pipeline& pipeline,
                   const JobControl& control) {
  try {
    return pipeline.site(later, control);
  } catch (const InputError&) {
    if (mission.site.illumination.index.empty()) throw;
    pipeline.site(mission, control);
    throw InputError(
        "", "--until",
        "is " + readable_time(last_time(later)) +
            ", but the ready-made light maps do not reach that far. Choose a sooner date.");
  }
}

Layer<std::uint8_t> with_fit_neighbours(const Layer<std::uint8_t>& is_fit, const GridGeometry& grid,
                                        const HavenRule& rule, const JobControl& control) {
  // A radius of 1.5 cells takes in the eight around.
  const double scale = map_scale(grid.centre(grid.index(grid.columns / 2, grid.rows / 2)));
  const double radius = std::max(1.5, rule.neighbours_m * scale / grid.cell_m);
  const int reach = int(std::min<double>(radius, grid.rows));
  std::vector<int> fit_before(is_fit.size() + 1);
  for (std::size_t cell = 0; cell < is_fit.size(); ++cell) {
    fit_before[cell + 1] = fit_before[cell] + is_fit[cell];
  }
  Layer<std::uint8_t> qualifies(is_fit.size());
  parallel_for(0, grid.cell_count(), [&](CellIndex cell) {
    if (is_fit[cell] == 0) return;
    control.throw_if_cancelled();
    const int row = grid.row_of(cell);
    const int column = grid.column_of(cell);
    int others = -1;
    int fit = -1;
    for (int near = std::max(0, row - reach); near <= std::min(grid.rows - 1, row + reach);
         ++near) {
      const double across = std::sqrt(radius * radius - std::pow(near - row, 2));
      const int half = int(std::min<double>(across, grid.columns));
      const CellIndex first = grid.index(std::max(0, column - half), near);
      const CellIndex last = grid.index(std::min(grid.columns - 1, column + half), near);
      others += last + 1 - first;
      fit += fit_before[last + 1] - fit_before[first];
    }
    qualifies[cell] = fit >= rule.neighbour_share * others;
  });
  return qualifies;
}

}  // namespace

HavenRule usual_haven_rule(const Mission& mission) {
  const Haven like = new_haven(mission);
  return {.arrival = mission.end_time,
          .until = std::max(haven_date(like, mission), haven_date({}, mission)),
          .kept_wh = std::min(like.energy_wh, mission.rover.battery_wh),
          .most_arrival_wh = mission.rover.battery_wh};
}

FoundHavens find_havens(const Mission& mission, const HavenRule& rule, Pipeline& pipeline,
                        const JobControl& control) {
  const Mission later = lit_between(mission, rule.arrival, rule.until);
  const Site site = site_for_rule(later, mission, pipeline, control);
  FoundHavens found{site.terrain->grid};
  Layer<float>& charge_wh = found.charge_wh =
      hibernation_charge_layer(later, site, rule.arrival, rule.until, rule.kept_wh);
  Layer<float> shadow_h(charge_wh.size(), 0);
  if (rule.most_shadow_without_earth_h) {
    shadow_h =
        longest_shadow_without_earth_h(with_earth_view(later, site, pipeline.options(), control),
                                       rule.arrival, rule.until, control);
  }
  Layer<std::uint8_t> qualifies(charge_wh.size());
  for (std::size_t cell = 0; cell < charge_wh.size(); ++cell) {
    qualifies[cell] = charge_wh[cell] <= rule.most_arrival_wh &&
                      shadow_h[cell] <= rule.most_shadow_without_earth_h.value_or(0);
  }
  if (rule.neighbours_m > 0) qualifies = with_fit_neighbours(qualifies, found.grid, rule, control);
  for (std::size_t cell = 0; cell < charge_wh.size(); ++cell) {
    if (qualifies[cell] == 0 && !std::isnan(charge_wh[cell])) charge_wh[cell] = INFINITY;
  }
  control.throw_if_cancelled();
  found.patches = patches_of(found.grid, qualifies);
  std::erase_if(found.patches, [&](const CellPatch& patch) {
    return double(patch.cells.size()) < rule.fewest_cells;
  });
  return found;
}

CellIndex best_cell_of(const CellPatch& patch, const FoundHavens& found) {
  return std::ranges::min(patch.cells, {}, [&](CellIndex cell) { return found.charge_wh[cell]; });
}

Mission with_havens(Mission mission, const HavenRule& rule, const std::vector<CellPatch>& patches,
                    bool replaces) {
  if (replaces) mission.havens.clear();
  for (const CellPatch& patch : patches) {
    Haven haven = new_haven(mission);
    haven.area.assign(patch.outline.begin(), patch.outline.end());
    haven.energy_wh = rule.kept_wh;
    haven.by = rule.until == haven_date({}, mission) ? std::nullopt : std::optional(rule.until);
    mission.havens.push_back(std::move(haven));
  }
  return mission;
}

std::vector<FragileHaven> fragile_havens(const Mission& mission, const Pipeline& pipeline,
                                         const JobControl& control) {
  // Havens that share a date and a charge share their layers.
  std::map<std::pair<UnixTime, double>, std::vector<std::size_t>> alike;
  for (std::size_t i = 0; i < mission.havens.size(); ++i) {
    const UnixTime by = haven_date(mission.havens[i], mission);
    if (by < mission.end_time + kLunarDayS) alike[{by, mission.havens[i].energy_wh}].push_back(i);
  }
  if (alike.empty()) return {};
  const Mission later = lit_between(mission, std::min(alike.begin()->first.first, mission.end_time),
                                    mission.end_time + kLunarDayS);
  Site site;
  try {
    site = Pipeline(pipeline).site(later, control);
  } catch (const InputError&) {
    return {};
  } catch (const LimitError&) {
    return {};
  }
  std::vector<FragileHaven> fragile;
  for (const auto& [terms, indices] : alike) {
    control.throw_if_cancelled();
    const UnixTime arrival = std::min(terms.first, mission.end_time);
    const Layer<float> as_dated =
        hibernation_charge_layer(later, site, arrival, terms.first, terms.second);
    const Layer<float> whole_day = hibernation_charge_layer(
        later, site, arrival, arrival + kLunarDayS, mission.rover.reserve_wh);
    for (const std::size_t index : indices) {
      FragileHaven haven{.index = index, .tested_until = arrival + kLunarDayS};
      haven.is_any_cell_better =
          std::ranges::any_of(whole_day, [](float charge_wh) { return std::isfinite(charge_wh); });
      for (const CellIndex cell : haven_cells(mission.havens[index], site)) {
        haven.safe_cells += std::isfinite(as_dated[cell]);
        haven.fatal_cells += std::isfinite(as_dated[cell]) && std::isinf(whole_day[cell]);
      }
      if (haven.fatal_cells > 0) fragile.push_back(haven);
    }
  }
  std::ranges::sort(fragile, {}, &FragileHaven::index);
  return fragile;
}

}  // namespace sunward

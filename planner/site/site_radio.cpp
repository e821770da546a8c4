#include "planner/site/site_radio.h"

#include <fmt/core.h>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/radio/line_of_sight.h"
#include "planner/radio/orbit_file.h"
#include "planner/radio/passes.h"

namespace sunward {
namespace {

Orbit orbit_from_state(const Orbiter& orbiter) {
  OrbitState state{orbiter.time};
  std::ranges::copy(orbiter.position_km, state.position_km.begin());
  std::ranges::copy(orbiter.velocity_km_s, state.velocity_km_s.begin());
  return {[state](UnixTime time) { return two_body_position_km(state, time); }};
}

Orbit orbit_from_file(const DataSource& file, const Minutes& minutes, FileNotes& notes) {
  notes.watch.add(file.location);
  std::vector<OrbitArc> arcs = naming_file(
      file.location, [&] { return lunar_arcs(parse_orbit_file(read_text_file(file.location))); });
  std::ranges::stable_sort(arcs, {}, &OrbitArc::from);
  const std::string span = fmt::format("{} to {}", iso_time(arcs.front().from),
                                       iso_time(std::ranges::max(arcs, {}, &OrbitArc::to).to));
  notes.add_reading(
      file, {fmt::format("An orbit about the Moon, from {}; blocks: {}.", span, arcs.size())});
  // Of blocks that overlap, the one that begins later counts.
  Orbit orbit{[arcs = std::move(arcs)](UnixTime time) -> std::optional<Celestial> {
    auto arc = std::ranges::upper_bound(arcs, time, {}, &OrbitArc::from);
    while (arc != arcs.begin() && arc[-1].to < time) --arc;
    return arc == arcs.begin() ? std::nullopt : arc[-1].position_km(time);
  }};
  int unknown = 0;
  for (int minute = 1; minute + 1 < minutes.count; ++minute)
    unknown += int(!orbit.position_km(minutes.at(minute)));
  const std::string why = fmt::format(
      "It runs from {}, and counts only within its blocks, where its states lie no more than an "
      "eighth of a turn apart.",
      span);
  if (unknown > 0 && unknown == minutes.count - 2)
    file.refuse("it gives no position during the mission. " + why);
  if (unknown > 0) {
    notes.warnings.push_back(file.warning(fmt::format(
        "it gives no position for {:.3g} % of the mission, and the orbiter then carries "
        "no link. {}",
        100.0 * unknown / minutes.count, why)));
  }
  return orbit;
}

Gaps gaps_of_lander(const Relays::Lander& lander, const SkyRecipe& sky, const RadioGround& ground,
                    const JobControl& control) {
  if (!lander.is_live) return {};
  const Surroundings& around = *ground.around;
  const GridGeometry& pixels = around.region;
  const MapPoint centre = pixels.centre(pixels.cell_at(lander.at).value());
  const GridGeometry one{centre.x_m - pixels.cell_m / 2, centre.y_m + pixels.cell_m / 2,
                         pixels.cell_m, 1, 1};
  const JobControl quiet = control.quiet();
  const std::vector<int> azimuths =
      azimuths_toward(BodyPath(sky.times, earth_position, quiet), around.projection, one);
  return earth_view(highest_horizons(around, one, ground.near, azimuths, lander.height_m, quiet),
                    sky.times, sky.earth_margin_deg + sky.horizon_raised_deg, quiet)
      .gaps.front();
}

}  // namespace

RelayRecipe relay_recipe(const Mission& mission, const Terrain& terrain,
                         const RunOptions& options) {
  RelayRecipe recipe{
      mission.link.value().via, {}, {mission.start.time, mission.end_time}, terrain.projection};
  for (LinkPath& path : recipe.paths) {
    const std::string key = fmt::format("link.via[{}]", recipe.files.size());
    path.name.clear();
    DataSource& file = recipe.files.emplace_back();
    if (path.orbiter && !path.orbiter->file.empty())
      file = find_source(path.orbiter->file, mission.file, key + ".orbiter.file", options);
    if (!path.lander) continue;
    const MapPoint at = terrain.projection.to_map(*path.lander);
    const std::optional<CellIndex> cell = terrain.grid.cell_at(at);
    if (!cell || std::isnan(terrain.elevation_m[*cell])) {
      throw InputError(mission.file.string(), key + ".lander",
                       fmt::format("[{:.0f}, {:.0f}] {}", at.x_m, at.y_m,
                                   cell ? "has no height in the elevation."
                                        : "is outside the planning region, site.bounds_m."));
    }
  }
  return recipe;
}

Relays read_relays(const RelayRecipe& recipe, const RunOptions& options, const JobControl& control,
                   FileNotes& notes) {
  control.report("Finding ways to Earth", 0);
  Relays relays{recipe.minutes};
  std::vector<Orbit> orbits;
  for (std::size_t i = 0; i < recipe.paths.size(); ++i) {
    const LinkPath& path = recipe.paths[i];
    if (path.earth) {
      relays.unheard = in_both(
          relays.unheard,
          path.stations.empty() ? Gaps() : station_gaps(path.stations, recipe.minutes, control));
    } else if (path.lander) {
      relays.landers.push_back({recipe.projection.to_map(*path.lander), path.height_m,
                                path.range_m.value_or(HUGE_VAL), path.live});
    } else if (path.orbiter) {
      orbits.push_back(path.orbiter->file.empty()
                           ? orbit_from_state(*path.orbiter)
                           : orbit_from_file(recipe.files[i], recipe.minutes, notes));
      orbits.back().is_live = path.live;
    }
  }
  require_memory(
      double(orbits.size() + 2) * recipe.minutes.count * sizeof(Relays::Track::value_type), options,
      "The orbiters' tracks", "fewer orbiters or an earlier end_time");
  relays.orbiters = tracks_of(orbits, recipe.minutes, control);
  return relays;
}

EarthView link_view(const SkyRecipe& sky, const RadioGround& ground, const JobControl& control) {
  const double margin_deg = sky.earth_margin_deg + sky.horizon_raised_deg;
  EarthView view = earth_view(ground.horizons, sky.times, margin_deg, control);
  if (!sky.relays) return view;
  const Relays& relays = *sky.relays;
  const auto for_each_cell = [&](const auto& change) {
    parallel_for(0, CellIndex(view.gaps.size()),
                 [&](CellIndex cell) { change(cell, view.gaps[cell]); });
  };
  for_each_cell([&](CellIndex /*cell*/, Gaps& gaps) { gaps = in_either(gaps, relays.unheard); });
  for (const Relays::Lander& lander : relays.landers) {
    const Gaps own = gaps_of_lander(lander, sky, ground, control);
    const Layer<std::uint8_t> seen =
        cells_in_sight(lander, ground.near.each, ground.horizons.grid, sky.antenna_height_m.value(),
                       sky.horizon_raised_deg, control);
    for_each_cell([&](CellIndex cell, Gaps& gaps) {
      if (seen[cell]) gaps = in_both(gaps, own);
    });
  }
  if (relays.orbiters.empty()) return view;
  Layer<Gaps> between_passes =
      orbiter_gaps(relays, ground.horizons, ground.elevation_m, margin_deg, control);
  for_each_cell([&](CellIndex cell, Gaps& gaps) {
    gaps = in_both(gaps, std::exchange(between_passes[cell], {}));
  });
  return view;
}

}  // namespace sunward

#include "planner/model/placement.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/core/time_text.h"
#include "planner/model/safety.h"
#include "planner/site/shape_cells.h"

namespace sunward {
namespace {

constexpr const char* kHoldsNoCell =
    "holds no cell centre of the planning region; enlarge it or move it";

std::vector<CellIndex> cells_at(const Position& at, const Terrain& terrain) {
  const auto cell = terrain.grid.cell_at(terrain.projection.to_map(at));
  return cell ? std::vector{*cell} : std::vector<CellIndex>{};
}

std::vector<MapPoint> on_map(const Area& area, const Terrain& terrain) {
  std::vector<MapPoint> polygon;
  polygon.reserve(area.size());
  for (const Position& corner : area) polygon.push_back(terrain.projection.to_map(corner));
  return polygon;
}

std::vector<CellIndex> cells_in_area(const Area& area, const Terrain& terrain) {
  return terrain.grid.cells_in(on_map(area, terrain));
}

class PlacementCheck {
 public:
  PlacementCheck(const Mission& mission, const Site& site)
      : mission_(worst_case(mission)),
        site_(worst_case(site)),
        blockage_(blocked_cells(mission, site)) {}

  std::vector<Problem> run() {
    check_point(outset_of(mission_).at, mission_.present ? "present.at" : "start.at",
                Severity::error);
    for (std::size_t i = 0; i < mission_.waypoints.size(); ++i) {
      if (!mission_.waypoints[i].done)
        check_waypoint(mission_.waypoints[i], fmt::format("waypoints[{}]", i));
    }
    std::optional<SolarPanel> panel;
    if (site_.light) panel.emplace(mission_, site_);
    for (std::size_t i = 0; i < mission_.havens.size(); ++i) {
      check_haven(mission_.havens[i], fmt::format("havens[{}]", i), panel);
    }
    for (std::size_t i = 0; i < mission_.keep_out.size(); ++i) {
      const Area& area = mission_.keep_out[i].area;
      if (area.empty() || !cells_kept_out_by(area, *site_.terrain).empty()) continue;
      add(Severity::warning, fmt::format("keep_out[{}].area", i),
          "lies outside the planning region, so it forbids nothing");
    }
    return problems_;
  }

 private:
  void add(Severity severity, std::string key, std::string message) {
    problems_.push_back({severity, mission_.file.string(), std::move(key), std::move(message)});
  }

  void check_point(const Position& position, const std::string& key, Severity if_blocked) {
    const Terrain& terrain = *site_.terrain;
    const MapPoint point = terrain.projection.to_map(position);
    const std::optional<CellIndex> cell = terrain.grid.cell_at(point);
    const std::string place = fmt::format("[{:.0f}, {:.0f}]", point.x_m, point.y_m);
    if (!cell) {
      const MapBounds bounds = terrain.grid.bounds();
      add(Severity::error, key,
          fmt::format(
              "{} is outside the planning region, x {:.0f} to {:.0f} and y {:.0f} to {:.0f}", place,
              bounds.x_min_m, bounds.x_max_m, bounds.y_min_m, bounds.y_max_m));
    } else if (blockage_[*cell] == Blockage::too_steep) {
      add(if_blocked, key,
          fmt::format("{} is in a blocked cell: its slope of {}{:.1f}°{} is above "
                      "rover.max_slope_deg ({:g}°)",
                      place, site_.draws ? "up to " : "", terrain.slope_deg[*cell],
                      site_.draws ? ", with site.height_error," : "",
                      mission_.rover.max_slope_deg));
    } else if (blockage_[*cell] != Blockage::open) {
      add(if_blocked, key,
          fmt::format("{} is in a blocked cell: {}", place,
                      blockage_[*cell] == Blockage::no_data ? "it has no data"
                                                            : "a keep-out area reaches into it"));
    }
  }

  void check_waypoint(const Waypoint& waypoint, const std::string& key) {
    if (waypoint.at) return check_point(*waypoint.at, key + ".at", Severity::warning);
    const std::string place = key + (waypoint.raster.empty() ? ".area" : ".raster");
    const std::vector<CellIndex> cells = waypoint_cells(waypoint, site_);
    const auto is_open = [&](CellIndex cell) { return blockage_[cell] == Blockage::open; };
    if (cells.empty()) {
      add(Severity::error, place,
          waypoint.raster.empty() ? kHoldsNoCell
          : waypoint.area.empty() ? "has none of the wanted values in the planning region"
                                  : "has none of the wanted values in the waypoint's area");
    } else if (std::ranges::none_of(cells, is_open)) {
      add(Severity::warning, place, "can never be done: all its cells are blocked");
    }
  }

  void check_haven(const Haven& haven, const std::string& key,
                   const std::optional<SolarPanel>& panel) {
    std::vector<CellIndex> cells = haven_cells(haven, site_);
    if (cells.empty()) {
      add(Severity::error,
          key + (haven.at             ? ".at"
                 : haven.file.empty() ? ".area"
                                      : ".file"),
          haven.at ? "is outside the planning region" : kHoldsNoCell);
      return;
    }
    std::erase_if(cells, [&](CellIndex cell) { return blockage_[cell] != Blockage::open; });
    const auto is_usable = [&](CellIndex cell) {
      return !panel || can_be_safe(hibernation_in(haven, cell, mission_, *site_.light, *panel),
                                   mission_, haven, *site_.light);
    };
    if (cells.empty()) {
      add(Severity::warning, key, "can never be safe: all its cells are blocked");
    } else if (std::none_of(cells.begin(), cells.end(), is_usable)) {
      add(Severity::warning, key,
          fmt::format("can never be safe: in none of its cells does a full battery hibernate to "
                      "{} and leave {:g} Wh",
                      readable_time(haven_date(haven, mission_)), haven.energy_wh));
    }
  }

  Mission mission_;
  Site site_;
  Layer<Blockage> blockage_;
  std::vector<Problem> problems_;
};

}  // namespace

std::vector<CellIndex> cells_kept_out_by(const Area& area, const Terrain& terrain) {
  return cells_forbidden_by({MapShape::Kind::polygon, {on_map(area, terrain)}}, terrain.grid);
}

Layer<Blockage> blocked_cells(const Mission& mission, const Site& site) {
  const Terrain& terrain = site.worst.terrain ? *site.worst.terrain : *site.terrain;
  const SiteRasters& rasters = *site.rasters;
  Layer<Blockage> blockage(terrain.grid.cell_count(), Blockage::open);
  for (CellIndex cell = 0; cell < terrain.grid.cell_count(); ++cell) {
    if (std::isnan(terrain.elevation_m[cell]) || std::isnan(terrain.slope_deg[cell])) {
      blockage[cell] = Blockage::no_data;
    } else if ((!rasters.forbidden.empty() && rasters.forbidden[cell]) ||
               (!rasters.speed_factor.empty() && !(rasters.speed_factor[cell] > 0))) {
      blockage[cell] = Blockage::keep_out;
    } else if (std::max(terrain.slope_deg[cell], site.terrain->slope_deg[cell]) >
               mission.rover.max_slope_deg) {
      blockage[cell] = Blockage::too_steep;
    }
  }
  for (const KeepOut& keep_out : mission.keep_out) {
    if (keep_out.soft) continue;
    for (const CellIndex cell : cells_kept_out_by(keep_out.area, terrain)) {
      blockage[cell] = Blockage::keep_out;
    }
  }
  return blockage;
}

std::vector<CellIndex> haven_cells(const Haven& haven, const Site& site) {
  const Terrain& terrain = *site.terrain;
  if (!haven.file.empty()) {
    const auto found = site.rasters->haven_files.find(haven.file);
    return found == site.rasters->haven_files.end() ? std::vector<CellIndex>()
                                                    : found->second.cells;
  }
  return haven.at ? cells_at(*haven.at, terrain) : cells_in_area(haven.area, terrain);
}

std::vector<CellIndex> waypoint_cells(const Waypoint& waypoint, const Site& site) {
  if (waypoint.at) return cells_at(*waypoint.at, *site.terrain);
  std::vector<CellIndex> inside = cells_in_area(waypoint.area, *site.terrain);
  std::ranges::sort(inside);
  if (waypoint.raster.empty()) return inside;
  const RasterClass wanted(waypoint.raster, waypoint.least, waypoint.most);
  if (!site.rasters || !site.rasters->class_cells.contains(wanted)) return {};
  const std::vector<CellIndex>& of_class = site.rasters->class_cells.at(wanted);
  if (waypoint.area.empty()) return of_class;
  std::vector<CellIndex> both;
  std::ranges::set_intersection(inside, of_class, std::back_inserter(both));
  return both;
}

std::optional<MapPoint> waypoint_marker(const Waypoint& waypoint, const Site& site) {
  const Terrain& terrain = *site.terrain;
  if (waypoint.at) return terrain.projection.to_map(*waypoint.at);
  const std::vector<CellIndex> cells = waypoint_cells(waypoint, site);
  if (cells.empty()) {
    return waypoint.area.empty() ? std::nullopt
                                 : std::optional(terrain.projection.to_map(waypoint.area.front()));
  }
  MapPoint middle;
  for (const CellIndex cell : cells) {
    middle.x_m += terrain.grid.centre(cell).x_m / double(cells.size());
    middle.y_m += terrain.grid.centre(cell).y_m / double(cells.size());
  }
  return terrain.grid.centre(std::ranges::min(cells, {}, [&](CellIndex cell) {
    const MapPoint centre = terrain.grid.centre(cell);
    return std::pow(centre.x_m - middle.x_m, 2) + std::pow(centre.y_m - middle.y_m, 2);
  }));
}

std::vector<Problem> placement_problems(const Mission& mission, const Site& site) {
  return PlacementCheck(mission, site).run();
}

Layer<float> hibernation_charge_layer(const Mission& stated, const Site& stated_site, UnixTime from,
                                      UnixTime by, double energy_wh) {
  const Mission mission = worst_case(stated);
  const Site site = worst_case(stated_site);
  const Light& light = *site.light;
  if (by > light.until || from < light.times.front()) {
    throw InputError(mission.file.string(), "havens",
                     fmt::format("the light is known from {} to {}, not from {} to {}",
                                 readable_time(light.times.front()), readable_time(light.until),
                                 readable_time(from), readable_time(by)));
  }
  const Layer<Blockage> blockage = blocked_cells(mission, site);
  const SolarPanel panel(mission, site);
  Layer<float> charge_wh(blockage.size(), NAN);
  parallel_for(0, int(blockage.size()), [&](CellIndex cell) {
    if (blockage[cell] != Blockage::open) return;
    charge_wh[cell] = float(Hibernation(mission.rover, light, panel, cell, by, energy_wh, from)
                                .need_wh(from, light.sample_at(from)));
  });
  return charge_wh;
}

}  // namespace sunward

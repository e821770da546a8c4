#include "planner/model/drive_map.h"

#include <cmath>
#include <queue>

#include "planner/core/parallel.h"
#include "planner/model/battery.h"
#include "planner/terrain/drive_profile.h"
#include "planner/terrain/tilt.h"

namespace sunward {
namespace {

/// The least and the greatest of a table's factors between two slopes.
std::pair<double, double> factors_between(const SlopeTable& table, double low_deg,
                                          double high_deg) {
  const double at_low = value_at(table, low_deg, 1);
  const double at_high = value_at(table, high_deg, 1);
  double least = std::min(at_low, at_high);
  double most = std::max(at_low, at_high);
  for (const SlopeRow& row : table) {
    if (row.slope_deg <= low_deg || row.slope_deg >= high_deg) continue;
    least = std::min(least, row.value);
    most = std::max(most, row.value);
  }
  return {least, most};
}

/// A drive on ground that slows nobody.
struct Going {
  double length_m = 0;
  std::array<double, 2> half_s{};
  double power_w = 0;  ///< The mean over its time.
};

// Where a rise is in doubt, the drive is the slowest and the hungriest that it can be.
Going going_between(CellIndex from, CellIndex to, const Terrain& terrain, const Rover& rover) {
  const bool minds_slope =
      !rover.speed_factor_by_slope.empty() || !rover.power_factor_by_slope.empty();
  Going going;
  double total_s = 0;
  for_each_piece_of_drive(terrain, from, to, [&](const DrivePiece& piece) {
    const auto [run_m, rise_m, doubt_m, first_share] = piece;
    const auto slope_deg = [&, run = run_m](double rise) {
      return minds_slope ? std::atan2(rise, run) / kRadiansPerDegree : 0;
    };
    const double low_deg = slope_deg(rise_m - doubt_m);
    const double high_deg = doubt_m > 0 ? slope_deg(rise_m + doubt_m) : low_deg;
    const double speed_m_s =
        rover.speed_m_s * factors_between(rover.speed_factor_by_slope, low_deg, high_deg).first;
    const double power_w =
        rover.drive_w * factors_between(rover.power_factor_by_slope, low_deg, high_deg).second;
    const double length_m = piece.length_m();
    const double seconds =
        (doubt_m > 0 ? std::hypot(run_m, std::abs(rise_m) + doubt_m) : length_m) / speed_m_s;
    going.length_m += length_m;
    going.half_s[0] += first_share * seconds;
    going.half_s[1] += (1 - first_share) * seconds;
    total_s += seconds;
    going.power_w += (power_w - going.power_w) * (seconds / total_s);
  });
  return going;
}

}  // namespace

DriveMap::DriveMap(const Mission& mission, const Site& site, bool stands_for_quicker)
    : blockage_(blocked_cells(mission, site)), faults_(mission, cell_count()) {
  add_fault_rates(mission, site);
  parallel_for(0, kDirections, [&](int direction) {
    add_drives(direction, mission.rover, site, stands_for_quicker ? mission.rover.wait_w : 0);
  });
}

void DriveMap::add_fault_rates(const Mission& mission, const Site& site) {
  const Terrain& terrain = *site.terrain;
  const auto& rasters = site.rasters->fault_rate_factor;
  faults_per_m_.assign(cell_count(), 0);
  for (const FaultKind& fault : mission.faults) {
    const std::size_t kind = fault_shares_.size();
    const bool has_raster = kind < rasters.size() && !rasters[kind].empty();
    Layer<double>& rates = fault_shares_.emplace_back(cell_count(), 0.0);
    for (CellIndex cell = 0; cell < cell_count() && !fault.mean_time_s; ++cell) {
      if (!is_open(cell)) continue;
      float most_deg = terrain.slope_deg[cell];
      const float least_deg =
          terrain.least_slope_deg.empty() ? most_deg : terrain.least_slope_deg[cell];
      for (int direction = 0; direction < kDirections; ++direction) {
        const float out_deg = terrain.slope_on_way_out_deg(cell, direction);
        if (out_deg <= mission.rover.max_slope_deg) most_deg = std::max(most_deg, out_deg);
      }
      rates[cell] = factors_between(fault.rate_factor_by_slope, least_deg, most_deg).second *
                    (has_raster ? rasters[kind][cell] : 1.0) / fault.mean_distance_m;
      faults_per_m_[cell] += rates[cell];
    }
  }
  for (Layer<double>& shares : fault_shares_) {
    for (CellIndex cell = 0; cell < cell_count(); ++cell) {
      if (faults_per_m_[cell] > 0) shares[cell] /= faults_per_m_[cell];
    }
  }
}

void DriveMap::add_drives(int direction, const Rover& rover, const Site& site,
                          double least_power_w) {
  const Terrain& terrain = *site.terrain;
  const GridGeometry& grid = terrain.grid;
  const Layer<float>& ground_factor = site.rasters->speed_factor;
  const int column_step = kColumnStep[direction];
  const int row_step = kRowStep[direction];
  const int way_back = (direction + kDirections / 2) % kDirections;
  const double run_in_cells = std::hypot(column_step, row_step);

  const std::size_t size = cell_count();
  Drives& drives = drives_[direction];
  drives.cell_offset = row_step * grid.columns + column_step;
  drives.is_open.assign(size, 0);
  if (rover.max_pitch_deg || rover.max_roll_deg) drives.is_too_tilted.assign(size, 0);
  drives.length_m.assign(size, run_in_cells * terrain.side_of(0));
  drives.first_half_s.assign(size, drives.length_m[0] / rover.speed_m_s / 2);
  drives.second_half_s = drives.first_half_s;
  drives.power_w.assign(size, 0);
  drives.p_nominal.assign(size, 1);
  drives.p_fault.fill(Layer<double>(size, 0));

  for (CellIndex from = 0; from < cell_count(); ++from) {
    const CellIndex to = from + drives.cell_offset;
    if (!grid.holds(grid.column_of(from) + column_step, grid.row_of(from) + row_step)) continue;
    if (!is_open(from) || !is_open(to)) continue;
    if (!is_open(from + column_step) && !is_open(to - column_step)) continue;
    if (std::max(terrain.slope_on_way_out_deg(from, direction),
                 terrain.slope_on_way_out_deg(to, way_back)) > rover.max_slope_deg) {
      continue;
    }
    if (!drives.is_too_tilted.empty()) {
      const Tilt tilt = tilt_of_drive(terrain, from, direction);
      drives.is_too_tilted[from] = tilt.pitch_deg > rover.max_pitch_deg.value_or(90) ||
                                   tilt.roll_deg > rover.max_roll_deg.value_or(90);
      if (drives.is_too_tilted[from]) continue;
    }

    const Going going = going_between(from, to, terrain, rover);
    if (!std::isfinite(going.half_s[0] + going.half_s[1])) continue;
    drives.is_open[from] = 1;
    drives.length_m[from] = going.length_m;
    drives.first_half_s[from] = going.half_s[0] / (ground_factor.empty() ? 1 : ground_factor[from]);
    drives.second_half_s[from] = going.half_s[1] / (ground_factor.empty() ? 1 : ground_factor[to]);
    drives.power_w[from] = std::max(least_power_w, going.power_w);
    set_probabilities(drives, from);
  }
}

// The kinds are competing Poisson processes; each half of a drive has the rates of its own cell.
void DriveMap::set_probabilities(Drives& drives, CellIndex from) const {
  for (const int half : {0, 1}) {
    const double exposure =
        faults_per_m_[from + half * drives.cell_offset] * drives.length_m[from] / 2;
    drives.p_fault[half][from] = drives.p_nominal[from] * -std::expm1(-exposure);
    drives.p_nominal[from] *= std::exp(-exposure);
  }
}

Layer<double> DriveMap::driving_time_s_to(const std::vector<CellIndex>& goals) const {
  return driving_times_s(goals, true);
}

Layer<double> DriveMap::driving_time_s_from(const std::vector<CellIndex>& origins) const {
  return driving_times_s(origins, false);
}

Layer<double> DriveMap::driving_times_s(const std::vector<CellIndex>& ends, bool is_toward) const {
  using Entry = std::pair<double, CellIndex>;
  Layer<double> time_s(cell_count(), kInfinity);
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for (const CellIndex end : ends) {
    if (is_open(end)) open.emplace(time_s[end] = 0, end);
  }
  while (!open.empty()) {
    const auto [reached_s, cell] = open.top();
    open.pop();
    if (reached_s > time_s[cell]) continue;
    for (const Drives& drives : drives_) {
      const CellIndex other = is_toward ? cell - drives.cell_offset : cell + drives.cell_offset;
      const CellIndex from = is_toward ? other : cell;
      if (from < 0 || from >= cell_count() || !drives.is_open[from]) continue;
      const double total_s = reached_s + drives.duration_s(from);
      if (total_s < time_s[other]) open.emplace(time_s[other] = total_s, other);
    }
  }
  return time_s;
}

int DriveMap::quickest_direction(CellIndex cell, const Layer<double>& driving_time_s) const {
  const auto total_s = [&](const Drives& drives) {
    if (!drives.is_open[cell]) return kInfinity;
    return drives.duration_s(cell) + driving_time_s[cell + drives.cell_offset];
  };
  return int(std::ranges::min_element(drives_, {}, total_s) - drives_.begin());
}

std::vector<CellIndex> DriveMap::quickest_way(CellIndex cell,
                                              const Layer<double>& driving_time_s) const {
  std::vector cells{cell};
  while (driving_time_s[cell] > 0 && driving_time_s[cell] < kInfinity)
    cells.push_back(cell += toward(quickest_direction(cell, driving_time_s)).cell_offset);
  return cells;
}

}  // namespace sunward

#include "planner/policy/reach.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/core/tuning.h"
#include "planner/graph/delays.h"

namespace sunward {
namespace {

Band empty_first_band(const PlanProblem& problem) {
  const GridGeometry& grid = problem.world->site().terrain->grid;
  return {grid, int(std::ceil(std::sqrt(grid.cell_count() / tuning::kFirstTiles))),
          problem.last_stage() + 1};
}

}  // namespace

Reach::Reach(PlanProblem problem, From from, const JobControl& control)
    : problem_(std::move(problem)),
      values_left_(problem_.last_stage() + 1),
      most_chances_(problem_.last_stage()),
      band_(empty_first_band(problem_)) {
  for (int stage = problem_.last_stage(); stage-- > 0;) {
    values_left_[stage] = values_left_[stage + 1] + problem_.itinerary[stage].value;
  }
  find_runs();
  walk_forward(from, control);
}

void Reach::find_runs() {
  const Battery& battery = world().battery();
  const double most_wh = tuning::kBatteryInARun * (battery.capacity_wh - battery.reserve_wh);
  const double most_s = tuning::kTimeInARun * (world().end_time() - world().start_time());
  double run_wh = 0;
  double run_s = 0;
  for (int stage = 0; stage < problem_.last_stage(); ++stage) {
    const Science& science = problem_.itinerary[stage];
    run_wh += science.energy_wh;
    run_s += science.duration_s;
    const bool goes_on = stage > problem_.start.waypoints_done &&
                         science.cells == problem_.itinerary[stage - 1].cells &&
                         science.earliest == problem_.itinerary[stage - 1].earliest &&
                         science.latest == problem_.itinerary[stage - 1].latest &&
                         !science.needs_sun && !science.needs_earth && run_wh <= most_wh &&
                         run_s <= most_s;
    runs_.push_back(goes_on ? runs_.back() : stage);
    if (goes_on) continue;
    run_count_ += stage >= problem_.start.waypoints_done;
    run_wh = science.energy_wh;
    run_s = science.duration_s;
  }
  runs_.push_back(problem_.last_stage());
}

void Reach::walk_forward(From from, const JobControl& control) {
  const DrivingTimes& times = world().driving_times();
  const RoverState& start = problem_.start;
  const int last = problem_.last_stage();
  const DrivingTimes::Shared to_haven_s = world().driving_time_s_to_havens();
  DrivingTimes::Shared from_last_s = times.from({start.cell});
  // The earliest time at which a rover of the present stage can be in each cell.
  Layer<UnixTime> arrivals(world().cell_count(), world().start_time());
  for (CellIndex cell = 0; cell < world().cell_count(); ++cell) {
    if (from != From::anywhere) arrivals[cell] = start.time + (*from_last_s)[cell] - kRouteSlackS;
    band_.cover(last, cell, {arrivals[cell], world().end_time()});
  }

  std::vector origins{start.cell};  // The latest is the last.
  for (int stage = start.waypoints_done; stage < last; ++stage) {
    control.throw_if_cancelled();
    const Science& science = problem_.itinerary[stage];
    std::array<DrivingTimes::Shared, 2> to_and_from_s;
    parallel_for(0, 2, [&](int is_from) {
      to_and_from_s[is_from] = is_from ? times.from(science.cells) : times.to(science.cells);
    });
    const auto& [to_s, from_s] = to_and_from_s;
    if (runs_[stage] == stage) {
      add_stage(stage, from, arrivals, from != From::anywhere ? from_last_s.get() : nullptr);
      for (const CellIndex origin : origins) {
        const Way& way = add_way(stage, stage, origin, *to_s);
        for (const CellIndex cell : way.cells) {
          band_.cover(stage, cell,
                      {arrivals[cell], science.is_optional ? world().end_time() : science.latest});
        }
      }
      if (const Way way = ways_.back(); way.driving_s < kInfinity) {
        tour_s_ += way.driving_s;
        direct_routes_.push_back(way.cells);
        if (!science.is_optional) origins.clear();
        if (std::ssize(origins) > tuning::kOriginsOfASkip) origins.erase(origins.begin() + 1);
        origins.push_back(way.cells.back());
        add_way(last, stage, origins.back(), *to_haven_s);
        from_last_s = from_s;
      }
    }

    const UnixTime done =
        world().next_science_time(science, science.least_of(arrivals)) + science.duration_s;
    const bool can_return = done + science.least_of(*to_haven_s) <= world().end_time();
    most_chances_[stage] = done == kInfinity ? 0 : can_return ? 1 : problem_.settings.risk_bound;
    value_upper_bound_ += most_chances_[stage] * science.value;
    for (std::size_t cell = 0; cell < arrivals.size(); ++cell) {
      arrivals[cell] = std::min(done + (*from_s)[cell] - kRouteSlackS,
                                science.is_optional ? arrivals[cell] : kInfinity);
    }
  }
  add_way(last, start.waypoints_done, start.cell, *to_haven_s);
  const Way& home = add_way(last, last, origins.back(), *to_haven_s);
  if (home.driving_s < kInfinity) tour_s_ += home.driving_s;
  direct_routes_.push_back(home.cells);
}

// It takes the tiles with the least detour, as many as there is room for.
void Reach::add_stage(int stage, From from, const Layer<UnixTime>& arrivals,
                      const Layer<double>* from_last_s) {
  const Science& science = problem_.itinerary[stage];
  const DrivingTimes::Shared to_s = world().driving_times().to(science.cells);
  struct Tile {
    double by_way_of_s = kInfinity;
    int index = 0;
    Period times;
  };
  std::vector<Tile> tiles(band_.tile_count());
  for (CellIndex cell = 0; cell < world().cell_count(); ++cell) {
    const int index = band_.tile_of(cell);
    Tile& tile = tiles[index];
    tile.index = index;
    tile.by_way_of_s =
        std::min(tile.by_way_of_s, from_last_s ? (*from_last_s)[cell] + (*to_s)[cell] : 0);
    tile.times.cover({arrivals[cell], science.latest - science.duration_s - (*to_s)[cell]});
  }
  std::ranges::stable_sort(tiles, {}, &Tile::by_way_of_s);
  if (from_last_s)
    tiles.resize(std::min(tiles.size(), 1 + std::size_t(tuning::kFirstTilesInAll / run_count_)));
  const Battery& battery = world().battery();
  double drive_w = 0;
  for (int direction = 0; direction < kDirections; ++direction) {
    drive_w = std::max(drive_w, world().drives().toward(direction).power_w[problem_.start.cell]);
  }
  const double direct_s = tiles.front().by_way_of_s;
  const double battery_s = kSecondsPerHour * (battery.capacity_wh - battery.reserve_wh) / drive_w;
  for (const Tile& tile : tiles) {
    const bool is_usual = tile.by_way_of_s <= direct_s + tuning::kBatteriesOnDetour * battery_s;
    const bool is_long =
        !is_usual && tile.by_way_of_s <= (1 + tuning::kDirectWaysOnDetour) * direct_s;
    lacks_long_detours_ |= is_long && from == From::start;
    if (is_usual || (is_long && from != From::start))
      band_.cover_tile(stage, tile.index, tile.times);
  }
}

const Reach::Way& Reach::add_way(int stage, int leaves_from, CellIndex origin,
                                 const Layer<double>& left_s) {
  const DriveMap& drives = world().drives();
  return ways_.emplace_back(
      Way{stage, leaves_from, drives.quickest_way(origin, left_s), left_s[origin]});
}

void Reach::add_skips(int stage_before, const RoverState& state, double chance,
                      Footprint& visited) const {
  for (int stage = stage_before; stage < state.waypoints_done; ++stage) {
    if (stage == stage_before || runs_[stage] == stage)
      visited.add(runs_[stage], state.cell, {state.time, state.time}, chance);
    if (state.waypoints_done == problem_.last_stage()) return;
  }
}

// The direct routes belong to every band, for a finer pass may find time for what a coarser one
// left out.
Band Reach::band_around(const Footprint& visited, const Surroundings& around) const {
  Band band(world().site().terrain->grid, std::max(1, around.cells / 4), band_.stage_count());
  visited.add_to(band, around.least_chance);
  std::vector<Period> times;
  for (int stage = 0; stage <= problem_.last_stage(); ++stage) {
    const Period seen = band.times_of(stage);
    times.push_back(seen.is_empty() ? band_.times_of(stage) : seen);
  }
  for (const Way& way : ways_) {
    Period span = times[way.leaves_from];
    if (way.stage != way.leaves_from && way.driving_s < kInfinity) span.to += way.driving_s;
    for (const CellIndex cell : way.cells) band.cover(way.stage, cell, span);
  }
  band.widen(around.cells, around.margin_s);
  band.keep_within_times_of(band_);
  band.let_last_cover_all(2 * world().faults().usual_longest_halt_s());
  band.keep_within_times_of(band_);
  return band;
}

}  // namespace sunward

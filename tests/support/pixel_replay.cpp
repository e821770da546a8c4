#include "tests/support/pixel_replay.h"

#include <fmt/core.h>

#include <cmath>

namespace sunward::test {
namespace {

Mission on_own_pixels(Mission mission, const GridGeometry& cells) {
  mission.site.bounds_m = cells.bounds();
  mission.site.cell_m.reset();
  mission.site.height_error.reset();
  mission.site.true_sun_distance = true;
  mission.site.illumination.step_s = 120;
  mission.site.illumination.between = Between::held;
  mission.margins = {};
  return mission;
}

double load_at_rest_w(const TrialStep& step, const Mission& mission) {
  const Rover& rover = mission.rover;
  switch (step.action) {
    case ActionKind::science: {
      const Waypoint& waypoint = mission.waypoints[step.state.waypoints_done];
      return waypoint.energy_wh / waypoint.duration_s * 3600;
    }
    case ActionKind::fault:
      return mission.faults[step.fault_kind].power_w;
    case ActionKind::wake:
      return rover.sleep->wake_wh / rover.sleep->wake_s * 3600;
    default:
      return step.action == ActionKind::wait ? rover.wait_w : rover.hibernate_w;
  }
}

}  // namespace

PixelReplay::PixelReplay(const Mission& mission, const Site& planned_on)
    : cells_(planned_on.terrain->grid),
      of_cells_(mission, planned_on),
      fine_(on_own_pixels(mission, cells_)),
      pixels_(load_site(fine_, {}, {})),
      of_pixels_(fine_, pixels_) {}

std::string PixelReplay::objection_to(const TrialLog& flight) const {
  for (const MapPoint nudge : {MapPoint{1e-4, 2e-4}, {-1e-4, -2e-4}}) {
    if (std::string objection = objection_to(flight, nudge); !objection.empty()) return objection;
  }
  return {};
}

std::string PixelReplay::objection_to(const TrialLog& flight, MapPoint nudge) const {
  const Terrain& ground = *pixels_.terrain;
  const auto pixel_at = [&](CellIndex from, CellIndex to, double share) {
    const MapPoint a = cells_.centre(from);
    const MapPoint b = cells_.centre(to);
    return ground.grid
        .cell_at({std::lerp(a.x_m, b.x_m, share) + nudge.x_m,
                  std::lerp(a.y_m, b.y_m, share) + nudge.y_m})
        .value();
  };
  Referee::Result state = flight.steps.front().state;
  for (std::size_t i = 0; i + 1 < flight.steps.size(); ++i) {
    const TrialStep& step = flight.steps[i];
    const RoverState& next = flight.steps[i + 1].state;
    const bool drives = step.action == ActionKind::drive;
    const Referee::DriveFacts facts =
        drives ? of_cells_.facts_of(step.state.cell, next.cell) : Referee::DriveFacts{};
    const int pieces = drives ? 8 * int(std::ceil(cells_.cell_m / ground.grid.cell_m)) : 1;
    const double seconds = (next.time - step.state.time) / pieces;
    const bool needs_link = drives ? fine_.rover.drive_needs_earth
                                   : step.action == ActionKind::science &&
                                         fine_.waypoints[step.state.waypoints_done].needs_earth;
    for (int piece = 0; piece < pieces; ++piece) {
      state->cell = pixel_at(step.state.cell, next.cell, (piece + 0.5) / pieces);
      if (!(ground.slope_deg[state->cell] <= fine_.rover.max_slope_deg)) {
        return fmt::format("step {} is on a slope of {}°", i, ground.slope_deg[state->cell]);
      }
      if (needs_link && !of_pixels_.has_link(state->cell, state->time, state->time + seconds)) {
        return fmt::format("step {} lacks the link", i);
      }
      state = drives ? of_pixels_.spend(state, seconds, facts.load_w, facts.heading_deg)
                     : of_pixels_.spend(state, seconds, load_at_rest_w(step, fine_));
      if (!state) return fmt::format("the battery runs flat in step {}", i);
    }
  }
  const CellIndex last = flight.steps.back().state.cell;
  state->cell = pixel_at(last, last, 0);
  for (const Haven& haven : fine_.havens) {
    const UnixTime by = haven.by.value_or(fine_.end_time + 2551443);
    const Referee::Result later =
        of_pixels_.spend(state, by - state->time, fine_.rover.hibernate_w);
    if (later && later->energy_wh >= haven.energy_wh - 1e-5) return {};
  }
  return "it does not survive in its haven";
}

}  // namespace sunward::test

#include "tests/support/referee.h"

#include <fmt/core.h>

#include <Eigen/Geometry>
#include <cmath>
#include <tuple>

namespace sunward::test {
namespace {

constexpr double kSlackWh = 1e-5;

bool polygon_holds(const Area& area, MapPoint point, const MapProjection& projection) {
  bool is_inside = false;
  for (std::size_t i = 0; i < area.size(); ++i) {
    const MapPoint a = projection.to_map(area[i]);
    const MapPoint b = projection.to_map(area[(i + 1) % area.size()]);
    if ((a.y_m > point.y_m) != (b.y_m > point.y_m) &&
        point.x_m < a.x_m + (b.x_m - a.x_m) * (point.y_m - a.y_m) / (b.y_m - a.y_m)) {
      is_inside = !is_inside;
    }
  }
  return is_inside;
}

// Whether a side of the polygon passes through the open square around `centre`.
bool enters_square(const Area& area, MapPoint centre, double side_m,
                   const MapProjection& projection) {
  const double half_m = side_m / 2 - 0.001;
  for (std::size_t i = 0; i < area.size(); ++i) {
    const MapPoint a = projection.to_map(area[i]);
    const MapPoint b = projection.to_map(area[(i + 1) % area.size()]);
    double enters = 0;
    double leaves = 1;
    for (const auto axis : {&MapPoint::x_m, &MapPoint::y_m}) {
      const double one = (centre.*axis - half_m - a.*axis) / (b.*axis - a.*axis);
      const double other = (centre.*axis + half_m - a.*axis) / (b.*axis - a.*axis);
      enters = std::max(enters, std::min(one, other));
      leaves = std::min(leaves, std::max(one, other));
    }
    if (enters < leaves) return true;
  }
  return false;
}

double lit_faces(const Rover& rover, double sun_deg, double heading_deg) {
  double faces = 0;
  for (const double face_deg : rover.panel_faces_deg) {
    faces += std::max(0.0, std::cos((heading_deg + face_deg - sun_deg) * kRadiansPerDegree));
  }
  return faces;
}

}  // namespace

Referee::Referee(Mission mission, Site site)
    : mission_(std::move(mission)), site_(std::move(site)), grid_(site_.terrain->grid) {
  for (int tenths = 0; tenths < 3600; ++tenths) {
    const double faces = lit_faces(mission_.rover, 0, tenths / 10.0);
    if (faces > best_faces_)
      std::tie(best_faces_, best_bearing_deg_) = std::pair(faces, tenths / 10.0);
  }
}

CellIndex Referee::cell_of(const Position& position) const {
  return grid_.cell_at(site_.terrain->projection.to_map(position)).value();
}

RoverState Referee::start() const {
  return {cell_of(mission_.start.at), mission_.start.time, mission_.start.energy_wh, 0};
}

bool Referee::is_open(int column, int row) const {
  if (!grid_.holds(column, row)) return false;
  const CellIndex cell = grid_.index(column, row);
  for (const KeepOut& keep_out : mission_.keep_out) {
    const MapProjection& projection = site_.terrain->projection;
    if (polygon_holds(keep_out.area, grid_.centre(cell), projection) ||
        enters_square(keep_out.area, grid_.centre(cell), grid_.cell_m, projection)) {
      return false;
    }
  }
  if (!site_.rasters->forbidden.empty() && site_.rasters->forbidden[cell]) return false;
  return site_.terrain->slope_deg[cell] <= mission_.rover.max_slope_deg;
}

double Referee::solar_w(CellIndex cell, int sample, UnixTime time,
                        std::optional<double> heading_deg) const {
  const Rover& rover = mission_.rover;
  const Light& light = *site_.light;
  const double disk_w_m2 =
      mission_.site.true_sun_distance ? 1361 / std::pow(light.sun_distance_au[sample], 2) : 1367;
  const double watts =
      disk_w_m2 * rover.panel_area_m2 * rover.panel_efficiency * light.fraction(cell, sample);
  if (rover.panel_mount == PanelMount::tracking) return watts;

  // The least light of a step comes with the worse of the Sun's first and last direction.
  SkyDirection first = light.sun[sample];
  SkyDirection last = light.sun_after.empty() ? first : light.sun_after[sample];
  if (follows_sun_) {
    const double share =
        (time - light.times[sample]) / (light.end_of(sample) - light.times[sample]);
    first.map_azimuth_deg +=
        share * std::remainder(last.map_azimuth_deg - first.map_azimuth_deg, 360);
    first.elevation_deg = std::lerp(first.elevation_deg, last.elevation_deg, share);
    last = first;
  }
  return watts * on_fixed_panels(cell, {first, last}, heading_deg);
}

double Referee::on_fixed_panels(CellIndex cell, const std::array<SkyDirection, 2>& suns,
                                std::optional<double> heading_deg) const {
  using Eigen::Vector3d;
  const MapBounds bounds = grid_.bounds();
  const MapPoint middle{(bounds.x_min_m + bounds.x_max_m) / 2,
                        (bounds.y_min_m + bounds.y_max_m) / 2};
  // A stereographic map draws the ground too large.
  const double radius_m =
      kMoonRadiusM * map_scale(grid_.centre(grid_.index(grid_.columns / 2, grid_.rows / 2)));
  const Gradient ground =
      site_.terrain->gradient.empty() ? Gradient() : site_.terrain->gradient[cell];
  const Vector3d deck =
      Vector3d(std::tan((grid_.centre(cell).x_m - middle.x_m) / radius_m) - ground.x,
               std::tan((grid_.centre(cell).y_m - middle.y_m) / radius_m) - ground.y, 1)
          .normalized();
  const auto least_on = [&](const Vector3d& normal) {
    double least = 1;
    for (const auto& [azimuth_deg, elevation_deg] : suns) {
      const Vector3d sun = Eigen::AngleAxisd(-azimuth_deg * kRadiansPerDegree, Vector3d::UnitZ()) *
                           Eigen::AngleAxisd(elevation_deg * kRadiansPerDegree, Vector3d::UnitX()) *
                           Vector3d::UnitY();
      least = std::min(least, normal.dot(sun));
    }
    return least;
  };
  if (mission_.rover.panel_mount == PanelMount::horizontal)
    return std::max(0.0, least_on(deck) - ground.doubt);
  const double steepest = -std::min(least_on(deck), least_on(-deck));
  const double loss = ground.doubt * (steepest + deck.head<2>().norm() + ground.doubt);
  if (!heading_deg) return best_faces_ * std::max(0.0, std::cos(std::asin(steepest)) - loss);
  const double heading = *heading_deg * kRadiansPerDegree;
  const Vector3d ahead =
      deck.cross(Vector3d(std::cos(heading), -std::sin(heading), 0)).normalized();
  double faces = 0;
  for (const double face_deg : mission_.rover.panel_faces_deg)
    faces += std::max(
        0.0, least_on(Eigen::AngleAxisd(-face_deg * kRadiansPerDegree, deck) * ahead) - loss);
  return faces;
}

double Referee::best_heading_deg(UnixTime time) const {
  return site_.light->sun[site_.light->sample_at(time)].map_azimuth_deg + best_bearing_deg_;
}

double Referee::survival(double seconds) const {
  double chance = 1;
  for (const FaultKind& fault : mission_.faults) {
    if (fault.fatal && fault.mean_time_s) chance *= std::exp(-seconds / *fault.mean_time_s);
  }
  return chance;
}

// The site's own gaps and the outages, in order, and joined where they meet.
std::vector<Gap> Referee::gaps_in(CellIndex cell) const {
  std::vector<Gap> all = site_.earth->gaps[cell];
  for (const Outage& outage : mission_.link.value_or(LinkSpec{}).outages) {
    double later_s = 0;
    do {
      all.push_back({outage.from + later_s, outage.to + later_s});
      later_s += outage.every_s.value_or(HUGE_VAL);
    } while (outage.from + later_s <= mission_.end_time);
  }
  std::ranges::sort(all, {}, &Gap::from);
  std::vector<Gap> joined;
  for (const Gap& gap : all) {
    if (joined.empty() || joined.back().to < gap.from) joined.push_back(gap);
    joined.back().to = std::max(joined.back().to, gap.to);
  }
  return joined;
}

double Referee::halted_s(const RoverState& state, const FaultKind& fault, double seconds) const {
  for (const Gap& gap : fault.needs_link ? gaps_in(state.cell) : std::vector<Gap>()) {
    if (gap.to > state.time && gap.from < state.time + seconds)
      seconds += gap.to - std::max(gap.from, state.time);
  }
  return std::min(seconds, std::max(0.0, mission_.end_time - state.time) + 1);
}

bool Referee::breaks_blackout_rule(CellIndex cell, int sample) const {
  if (!mission_.link || !mission_.link->haven_in_blackouts_s) return false;
  const auto shelters = [&](const Haven& haven) { return is_in(haven, cell); };
  return std::ranges::none_of(mission_.havens, shelters) &&
         std::ranges::any_of(gaps_in(cell), [&](const Gap& gap) {
           return gap.to - gap.from > *mission_.link->haven_in_blackouts_s &&
                  gap.from < site_.light->end_of(sample) && gap.to > site_.light->times[sample];
         });
}

// Only on cells that are the raster's pixels, without a height error.
bool Referee::tilts_too_far(CellIndex from, CellIndex to) const {
  const Rover& rover = mission_.rover;
  if (!rover.max_pitch_deg && !rover.max_roll_deg) return false;
  return std::ranges::any_of(std::array{from, to}, [&](CellIndex cell) {
    const Gradient& ground = site_.terrain->gradient[cell];
    const double slope = std::atan(std::hypot(double(ground.x), double(ground.y)));
    const double from_uphill =
        facts_of(from, to).heading_deg * kRadiansPerDegree - std::atan2(ground.x, ground.y);
    return std::abs(std::atan(std::tan(slope) * std::cos(from_uphill))) >
               rover.max_pitch_deg.value_or(90) * kRadiansPerDegree ||
           std::abs(std::asin(std::sin(slope) * std::sin(from_uphill))) >
               rover.max_roll_deg.value_or(90) * kRadiansPerDegree;
  });
}

Referee::Result Referee::spend(Result state, double seconds, double load_w,
                               std::optional<double> heading_deg) const {
  if (!state) return state;
  const Light& light = *site_.light;
  const Rover& rover = mission_.rover;
  for (const UnixTime end = state->time + seconds; state->time < end;) {
    const int sample = light.sample_at(state->time);
    UnixTime until =
        sample + 1 < light.sample_count() ? std::min(end, light.times[sample + 1]) : end;
    if (follows_sun_) until = std::min(until, state->time + 300);
    if (breaks_blackout_rule(state->cell, sample)) return std::nullopt;
    double net_w = solar_w(state->cell, sample, (state->time + until) / 2, heading_deg) +
                   rover.steady_w - load_w;
    if (light.fraction(state->cell, sample) < 0.3) net_w -= rover.heater_w;
    if (net_w > 0) net_w *= rover.charge_efficiency;
    state->energy_wh =
        std::min(rover.battery_wh, state->energy_wh + net_w * (until - state->time) / 3600);
    state->time = until;
    if (state->energy_wh < rover.reserve_wh - kSlackWh) return std::nullopt;
  }
  return state;
}

Referee::Result Referee::in_time(Result state) const {
  return state && state->time <= mission_.end_time ? state : std::nullopt;
}

bool Referee::has_link(CellIndex cell, UnixTime from, UnixTime to) const {
  if (mission_.link && (!mission_.link->via.empty() ||
                        std::ranges::any_of(mission_.link->outages, [](const Outage& outage) {
                          return outage.every_s.has_value();
                        }))) {
    return std::ranges::none_of(
        gaps_in(cell), [&](const Gap& gap) { return gap.from < to - 1e-5 && gap.to > from; });
  }
  for (const Outage& outage : mission_.link.value_or(LinkSpec{}).outages) {
    if (std::max(from, outage.from) < std::min(to, outage.to)) return false;
  }
  for (int sample = site_.light->sample_at(from); sample <= site_.light->sample_at(to - 1e-5);
       ++sample) {
    if (!site_.earth->is_visible(cell, sample)) return false;
  }
  return true;
}

Referee::DriveFacts Referee::facts_of(CellIndex from, CellIndex to) const {
  const Rover& rover = mission_.rover;
  const double to_ground =
      (site_.terrain->side_of(from) + site_.terrain->side_of(to)) / 2 / grid_.cell_m;
  const double dx = to_ground * (grid_.centre(to).x_m - grid_.centre(from).x_m);
  const double dy = to_ground * (grid_.centre(to).y_m - grid_.centre(from).y_m);
  const std::vector<double> heights_m = heights_along(from, to);
  const int pieces = int(heights_m.size()) - 1;
  DriveFacts facts{0, std::atan2(dx, dy) / kRadiansPerDegree, 0, 0, 0};
  for (int piece = 0; piece < pieces; ++piece) {
    const double dz = heights_m[piece + 1] - heights_m[piece];
    const double length_m = std::sqrt((dx * dx + dy * dy) / (pieces * pieces) + dz * dz);
    const double slope_deg = std::asin(dz / length_m) / kRadiansPerDegree;
    const double seconds =
        length_m / (rover.speed_m_s * value_at(rover.speed_factor_by_slope, slope_deg, 1));
    facts.length_m += length_m;
    facts.load_w += seconds * rover.drive_w * value_at(rover.power_factor_by_slope, slope_deg, 1);
    (2 * piece < pieces ? facts.first_s : facts.second_s) += seconds;
  }
  facts.load_w /= facts.first_s + facts.second_s;
  if (const Layer<float>& ground = site_.rasters->speed_factor; !ground.empty()) {
    facts.first_s /= ground[from];
    facts.second_s /= ground[to];
  }
  return facts;
}

// Evenly spaced, with one at the drive's middle. Each pixel pulls by a tent around its centre.
std::vector<double> Referee::heights_along(CellIndex from, CellIndex to) const {
  const Terrain& terrain = *site_.terrain;
  const double first_m = terrain.elevation_m[from];
  const double last_m = terrain.elevation_m[to];
  if (!terrain.pixels) return {first_m, (first_m + last_m) / 2, last_m};
  const GridGeometry& pixels = terrain.pixels->grid;
  std::vector<double> heights_m(2 * std::size_t(std::ceil(grid_.cell_m / pixels.cell_m)) + 1);
  for (std::size_t i = 0; i < heights_m.size(); ++i) {
    const double share = double(i) / double(heights_m.size() - 1);
    const MapPoint at{std::lerp(grid_.centre(from).x_m, grid_.centre(to).x_m, share),
                      std::lerp(grid_.centre(from).y_m, grid_.centre(to).y_m, share)};
    for (int near = 0; near < 9; ++near) {
      const auto pixel =
          pixels.cell_at({at.x_m + pixels.cell_m * kColumnStep[near % 8] * (near < 8),
                          at.y_m + pixels.cell_m * kRowStep[near % 8] * (near < 8)});
      if (!pixel) continue;
      const auto tent = [&](double apart_m) {
        return std::max(0.0, 1 - std::abs(apart_m) / pixels.cell_m);
      };
      heights_m[i] += tent(pixels.centre(*pixel).x_m - at.x_m) *
                      tent(pixels.centre(*pixel).y_m - at.y_m) *
                      terrain.pixels->elevation_m[*pixel];
    }
  }
  return heights_m;
}

// Of the site's own figures for its pixels, which `PixelReplay` checks against the raster.
double Referee::steepest_between(CellIndex from, CellIndex to) const {
  if (!site_.terrain->pixels) return 0;
  const int way = int(std::lround(facts_of(from, to).heading_deg / 45)) + 8;
  return std::max(site_.terrain->way_out_deg[way % 8][from],
                  site_.terrain->way_out_deg[(way + 4) % 8][to]);
}

std::vector<CellIndex> Referee::ways_from(CellIndex cell) const {
  const int column = grid_.column_of(cell);
  const int row = grid_.row_of(cell);
  std::vector<CellIndex> cells;
  for (int to_row = row - 1; to_row <= row + 1; ++to_row) {
    for (int to_column = column - 1; to_column <= column + 1; ++to_column) {
      if ((to_row == row && to_column == column) || !is_open(to_column, to_row)) continue;
      if (to_row != row && to_column != column && !is_open(to_column, row) &&
          !is_open(column, to_row))
        continue;
      const CellIndex to = grid_.index(to_column, to_row);
      if (!(steepest_between(cell, to) > mission_.rover.max_slope_deg) && !tilts_too_far(cell, to))
        cells.push_back(to);
    }
  }
  return cells;
}

std::vector<CellIndex> Referee::drives_from(const RoverState& state) const {
  std::vector<CellIndex> cells = ways_from(state.cell);
  std::erase_if(cells, [&](CellIndex to) {
    const DriveFacts facts = facts_of(state.cell, to);
    const UnixTime halfway = state.time + facts.first_s;
    return mission_.rover.drive_needs_earth && !(has_link(state.cell, state.time, halfway) &&
                                                 has_link(to, halfway, halfway + facts.second_s));
  });
  return cells;
}

double Referee::fault_rate(std::size_t kind, CellIndex cell) const {
  const FaultKind& fault = mission_.faults[kind];
  if (fault.mean_time_s) return 0;
  const auto& rasters = site_.rasters->fault_rate_factor;
  const double factor = kind < rasters.size() && !rasters[kind].empty() ? rasters[kind][cell] : 1;
  return factor * value_at(fault.rate_factor_by_slope, site_.terrain->slope_deg[cell], 1) /
         fault.mean_distance_m;
}

std::vector<Referee::Outcome> Referee::drive(const RoverState& state, CellIndex to) const {
  const DriveFacts facts = facts_of(state.cell, to);
  Result arrival = spend(state, facts.first_s, facts.load_w, facts.heading_deg);
  if (arrival) arrival->cell = to;
  arrival = in_time(spend(arrival, facts.second_s, facts.load_w, facts.heading_deg));

  std::vector<Outcome> outcomes{{1, arrival}};
  for (const auto& [cell, halted] :
       {std::pair(state.cell, Result(state)), std::pair(to, arrival)}) {
    double total_rate = 0;
    for (std::size_t kind = 0; kind < mission_.faults.size(); ++kind)
      total_rate += fault_rate(kind, cell);
    if (total_rate == 0) continue;
    const double p_fault =
        outcomes[0].probability * (1 - std::exp(-total_rate * facts.length_m / 2));
    outcomes[0].probability -= p_fault;
    for (std::size_t kind = 0; kind < mission_.faults.size(); ++kind) {
      const FaultKind& fault = mission_.faults[kind];
      outcomes.push_back({p_fault * fault_rate(kind, cell) / total_rate,
                          fault.fatal || !halted
                              ? std::nullopt
                              : in_time(spend(halted, halted_s(*halted, fault, fault.recovery_s),
                                              fault.power_w, facts.heading_deg))});
    }
  }
  return outcomes;
}

Referee::Result Referee::wait(const RoverState& state, double seconds) const {
  return in_time(spend(state, seconds, mission_.rover.wait_w));
}

Referee::Result Referee::wake(const Result& state) const {
  const Sleep& sleep = mission_.rover.sleep.value();
  return in_time(spend(state, sleep.wake_s, sleep.wake_wh / (sleep.wake_s / 3600)));
}

Referee::Result Referee::sleep(const RoverState& state, double seconds) const {
  return wake(spend(state, seconds, mission_.rover.hibernate_w));
}

std::vector<RoverState> Referee::with_skips(RoverState state) const {
  std::vector<RoverState> states{state};
  while (state.waypoints_done + 1 < int(mission_.waypoints.size()) &&
         mission_.waypoints[state.waypoints_done++].optional) {
    states.push_back(state);
  }
  return states;
}

// A point is in a polygon if a ray from it crosses an odd number of sides.
bool Referee::is_at(const Waypoint& waypoint, CellIndex cell) const {
  if (waypoint.at) return cell_of(*waypoint.at) == cell;
  const MapPoint centre = grid_.centre(cell);
  bool is_inside = false;
  for (std::size_t i = 0; i < waypoint.area.size(); ++i) {
    const MapPoint a = std::get<MapPoint>(waypoint.area[i]);
    const MapPoint b = std::get<MapPoint>(waypoint.area[(i + 1) % waypoint.area.size()]);
    if ((a.y_m > centre.y_m) == (b.y_m > centre.y_m)) continue;
    is_inside ^= centre.x_m < std::lerp(a.x_m, b.x_m, (centre.y_m - a.y_m) / (b.y_m - a.y_m));
  }
  return is_inside;
}

bool Referee::may_do_science(const RoverState& state) const {
  if (state.waypoints_done >= int(mission_.waypoints.size())) return false;
  const Waypoint& waypoint = mission_.waypoints[state.waypoints_done];
  const UnixTime end = state.time + waypoint.duration_s;
  if (!is_at(waypoint, state.cell) || state.time < waypoint.earliest.value_or(0) ||
      end > waypoint.latest.value_or(end)) {
    return false;
  }
  for (int sample = site_.light->sample_at(state.time);
       sample <= site_.light->sample_at(end - 1e-5); ++sample) {
    if (waypoint.needs_sun && site_.light->fraction(state.cell, sample) < 0.3) return false;
  }
  return !waypoint.needs_earth || has_link(state.cell, state.time, end);
}

Referee::Result Referee::science(const RoverState& state) const {
  const Waypoint& waypoint = mission_.waypoints[state.waypoints_done];
  Result next =
      in_time(spend(state, waypoint.duration_s, waypoint.energy_wh / (waypoint.duration_s / 3600)));
  if (next) ++next->waypoints_done;
  return next;
}

bool Referee::is_in(const Haven& haven, CellIndex cell) const {
  return haven.at ? cell_of(*haven.at) == cell
                  : polygon_holds(haven.area, grid_.centre(cell), site_.terrain->projection);
}

bool Referee::is_safe(const RoverState& state) const {
  for (const Haven& haven : mission_.havens) {
    const UnixTime by = haven.by.value_or(mission_.end_time + 2551443);
    if (!is_in(haven, state.cell) || state.time > std::min(by, mission_.end_time)) continue;
    const Result later = spend(state, by - state.time, mission_.rover.hibernate_w);
    if (later && later->energy_wh >= haven.energy_wh - kSlackWh) return true;
  }
  return false;
}

std::string Referee::objection_to_step(
    const PlanStep& step, const PlanStep& next,
    const std::function<double(const RoverState&)>& recovery_risk) const {
  std::vector<Outcome> outcomes;
  if (step.action == ActionKind::drive) {
    const std::vector<CellIndex> allowed = drives_from(step.state);
    if (std::count(allowed.begin(), allowed.end(), next.state.cell) == 0) return "an illegal drive";
    outcomes = drive(step.state, next.state.cell);
  } else if (step.action == ActionKind::science) {
    if (!may_do_science(step.state) || step.phase != Phase::science) return "illegal science";
    outcomes = {{1, science(step.state)}};
  } else if (step.action == ActionKind::wait && next.state.time > step.state.time) {
    outcomes = {{1, wait(step.state, next.state.time - step.state.time)}};
  } else if (step.action == ActionKind::sleep && next.state.time > step.state.time) {
    if (!mission_.rover.sleep) return "this rover cannot sleep";
    outcomes = {
        {1, spend(step.state, next.state.time - step.state.time, mission_.rover.hibernate_w)}};
  } else if (step.action == ActionKind::wake) {
    outcomes = {{1, wake(step.state)}};
  } else {
    return "not an action";
  }

  if ((step.action == ActionKind::sleep) != (next.action == ActionKind::wake)) {
    return "a sleep and a waking must come together";
  }

  const Result& nominal = outcomes[0].state;
  if (!nominal) return "the rover is lost";
  const int skips = next.state.waypoints_done - nominal->waypoints_done;
  const auto most_skips =
      next.action == ActionKind::science ? std::ssize(with_skips(*nominal)) - 1 : 0;
  if (nominal->cell != next.state.cell || skips < 0 || skips > most_skips ||
      std::abs(nominal->time - next.state.time) > 1e-4 ||
      std::abs(nominal->energy_wh - next.state.energy_wh) > 1e-4) {
    return fmt::format("it leads to {} Wh at {}, not {} Wh at {}", nominal->energy_wh,
                       nominal->time, next.state.energy_wh, next.state.time);
  }
  // Such faults have no finite list of outcomes here; refereed flights check their risks.
  if (std::ranges::any_of(mission_.faults, [](const FaultKind& fault) {
        return fault.mean_time_s || fault.recovery_p90_s;
      }))
    return {};
  double risk = outcomes[0].probability * next.risk;
  for (std::size_t i = 1; i < outcomes.size(); ++i) {
    risk += outcomes[i].probability * (outcomes[i].state ? recovery_risk(*outcomes[i].state) : 1);
  }
  if (std::abs(risk - step.risk) > 1e-9)
    return fmt::format("its risk is {}, not {}", risk, step.risk);
  return {};
}

std::string Referee::objection_to(
    const Plan& plan, const std::function<double(const RoverState&)>& recovery_risk) const {
  const std::vector<PlanStep>& steps = plan.steps;
  if (steps.empty()) return plan.status == PlanStatus::infeasible ? "" : "no steps";
  if (std::ranges::count(with_skips(start()), steps.front().state) == 0)
    return "it does not begin at the start";
  if (steps.back().action != ActionKind::end || !is_safe(steps.back().state))
    return "it does not end safe";

  double peak_risk = steps.back().risk;
  double distance_m = 0;
  double distance_to_last_science_m = 0;
  UnixTime end_of_science = mission_.start.time;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const PlanStep& step = steps[i];
    std::string objection = objection_to_step(step, steps[i + 1], recovery_risk);
    if (step.min_energy_wh > step.state.energy_wh ||
        step.min_energy_wh < mission_.rover.reserve_wh - kSlackWh) {
      objection = "its least energy is not between the reserve and its charge";
    }
    if (!objection.empty()) return fmt::format("step {}: {}", i, objection);
    peak_risk = std::max(peak_risk, step.risk);
    if (step.action == ActionKind::drive)
      distance_m += facts_of(step.state.cell, steps[i + 1].state.cell).length_m;
    if (step.action == ActionKind::science) {
      distance_to_last_science_m = distance_m;
      end_of_science = steps[i + 1].state.time;
    }
  }

  if (plan.risk != steps.front().risk || plan.peak_risk != peak_risk)
    return "wrong summary of risk";
  if (plan.waypoints_visited != std::ranges::count(steps, ActionKind::science, &PlanStep::action))
    return "wrong count of waypoints";
  if (std::abs(plan.distance_m - distance_to_last_science_m) > 1e-6) return "wrong distance";
  if (std::abs(plan.total_distance_m - distance_m) > 1e-6) return "wrong distance to the haven";
  if (plan.duration_s != end_of_science - mission_.start.time) return "wrong duration";
  const bool is_complete = plan.status == PlanStatus::complete;
  if (is_complete && plan.waypoints_visited != int(mission_.waypoints.size()))
    return "not complete";
  if (is_complete != (plan.obstacle == Obstacle::none && !plan.retreat_breaks_bound))
    return "its reason does not fit its status";
  if (plan.method == PlanMethod::risk_bounded && plan.status != PlanStatus::recovery_only &&
      peak_risk > mission_.planner.risk_bound) {
    return "it breaks the bound";
  }
  return {};
}

}  // namespace sunward::test

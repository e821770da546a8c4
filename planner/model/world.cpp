#include "planner/model/world.h"

#include <cmath>

namespace sunward {
namespace {

bool has_worst_case(const Mission& mission, const Site& site) {
  return mission.margins.any() || site.worst != SiteVariant();
}

}  // namespace

World::World(const Mission& mission, const Site& site)
    : World(worst_case(mission), worst_case(site),
            mission.margins.speed > 0 || site.worst.terrain != nullptr) {
  if (!has_worst_case(mission, site)) return;
  stated_ = std::make_shared<const World>(sunward::as_stated(mission), with_variant(site, {}));
}

World::World(const World& exact, double step_s) : World(exact) {
  PowerTimeline joined(fixed_->power, step_s);
  if (joined.sample_count() < power_.sample_count()) power_ = std::move(joined);
}

World::Fixed::Fixed(const Mission& mission, const Site& of_site, bool stands_for_quicker)
    : site(of_site),
      drives(mission, site, stands_for_quicker),
      link(mission, site.earth),
      power(mission, site, forbidden_by_blackouts(mission, site, link)),
      safety(mission, site, drives, power.panel()) {}

World::World(const Mission& mission, const Site& site, bool stands_for_quicker)
    : fixed_(std::make_shared<const Fixed>(mission, site, stands_for_quicker)),
      battery_{mission.rover.reserve_wh, mission.rover.battery_wh},
      start_time_(mission.start.time),
      end_time_(mission.end_time),
      wait_w_(mission.rover.wait_w),
      hibernate_w_(mission.rover.hibernate_w),
      wake_s_(mission.rover.sleep ? mission.rover.sleep->wake_s : 0),
      wake_w_(mission.rover.sleep ? mission.rover.sleep->wake_wh * kSecondsPerHour / wake_s_ : 0),
      drive_needs_earth_(mission.rover.drive_needs_earth) {}

Layer<float> World::light_shares() const {
  const int samples = fixed_->power.sample_count();
  Layer<float> shares = *fixed_->light_sums.get(samples, [&] {
    return std::make_shared<const Layer<float>>(site().light->visible.sums(samples));
  });
  for (float& share : shares) share /= float(samples);
  return shares;
}

DrivingTimes::Shared World::driving_time_s_to_havens() const {
  std::vector<CellIndex> cells;
  for (int haven = 0; haven < safety_.haven_count(); ++haven) {
    cells.insert(cells.end(), safety_.usable_cells(haven).begin(),
                 safety_.usable_cells(haven).end());
  }
  return driving_times().to(cells);
}

UnixTime World::end_of_shadow(CellIndex cell, UnixTime from, UnixTime to) const {
  UnixTime end = from;
  for (int sample = power_.sample_at(from); power_.sample_start(sample) < to; ++sample) {
    if (!power_.panel().is_lit(cell, sample)) end = power_.sample_end(sample);
  }
  return end;
}

bool World::has_link_throughout(const std::array<Spell, 2>& halves) const {
  return std::ranges::all_of(
      halves, [&](const Spell& half) { return link_.holds(half.cell, half.from, half.to); });
}

PacedDrive World::paced_drive(CellIndex cell, UnixTime time, int direction,
                              const std::array<Spell, 2>& schedule) const {
  // Rounding must not make a rover late whose speed is just the schedule's.
  constexpr double kSameTimeS = 1e-5;
  const Drives& drives = drives_.toward(direction);
  PacedDrive spells;
  for (const std::size_t half : {0, 1}) {
    const UnixTime due = schedule[half].to;
    UnixTime end = time + (half == 0 ? drives.first_half_s : drives.second_half_s)[cell];
    if (std::abs(end - due) < kSameTimeS) end = due;
    spells[2 * half] = {schedule[half].cell, direction, time, end, drives.power_w[cell]};
    time = std::max(end, due);
    spells[2 * half + 1] = wait_spell(schedule[half].cell, end, time);
  }
  return spells;
}

UnixTime World::next_science_time(const Science& science, UnixTime time) const {
  time = std::max(time, science.earliest);
  if (time + science.duration_s > science.latest) return kInfinity;
  if (science.cells.size() > kFewCells) return time;
  UnixTime first = kInfinity;
  for (auto cell = science.cells.begin(); cell != science.cells.end() && first > time; ++cell) {
    first = std::min(first, next_science_time(science, *cell, time));
  }
  return first;
}

UnixTime World::next_science_time(const Science& science, CellIndex cell, UnixTime time) const {
  time = std::max(time, science.earliest);
  while (time + science.duration_s <= science.latest) {
    const UnixTime end = time + science.duration_s;
    UnixTime clear = time;
    if (science.needs_sun) clear = end_of_shadow(cell, time, end);
    if (science.needs_earth) clear = link_.next_clear_time({&cell, 1}, clear, science.duration_s);
    if (clear == time) return time;
    time = clear;
  }
  return kInfinity;
}

bool World::is_allowed(const RoverState& state, const Action& action,
                       const Itinerary& itinerary) const {
  switch (action.kind) {
    case ActionKind::drive:
      return can_drive(state.cell, state.time, action.direction);
    case ActionKind::wait:
      return action.until > state.time;
    case ActionKind::sleep:
      return has_time_to_sleep(state.time, action.until);
    case ActionKind::science: {
      if (action.waypoint < state.waypoints_done ||
          action.waypoint >= end_of_choice(itinerary, state.waypoints_done)) {
        return false;
      }
      const Science& science = itinerary[action.waypoint];
      return science.holds(state.cell) &&
             next_science_time(science, state.cell, state.time) == state.time;
    }
    default:
      return is_safe(state);
  }
}

std::vector<Spell> World::spells_of(const RoverState& state, const Action& action,
                                    const Itinerary& itinerary) const {
  switch (action.kind) {
    case ActionKind::drive: {
      const auto halves = drive_spells(state.cell, state.time, action.direction);
      return {halves.begin(), halves.end()};
    }
    case ActionKind::wait:
      return {wait_spell(state.cell, state.time, action.until)};
    case ActionKind::sleep: {
      const auto spells = sleep_spells(state.cell, state.time, action.until);
      return {spells.begin(), spells.end()};
    }
    case ActionKind::science:
      return {science_spell(itinerary[action.waypoint], state.cell, state.time)};
    default:
      return {};
  }
}

Leg World::leg_of(const RoverState& state, const Action& action, const Itinerary& itinerary) const {
  Leg leg = begin(state.cell, state.time);
  for (const Spell& spell : spells_of(state, action, itinerary)) append(leg, spell);
  return leg;
}

RoverState World::after_science(const RoverState& state, const Itinerary& itinerary,
                                int waypoint) const {
  RoverState next = after(state, science_spell(itinerary[waypoint], state.cell, state.time));
  if (!is_lost(next)) next.waypoints_done = waypoint + 1;
  return next;
}

RoverState World::after(const RoverState& state, const Action& action,
                        const Itinerary& itinerary) const {
  switch (action.kind) {
    case ActionKind::drive:
      return after_drive(state, action.direction);
    case ActionKind::wait:
      return after_wait(state, action.until);
    case ActionKind::sleep:
      return after_sleep(state, action.until);
    case ActionKind::science:
      return after_science(state, itinerary, action.waypoint);
    default:
      return state;
  }
}

Action World::best_rest(const RoverState& state, UnixTime until) const {
  const bool sleeps = has_time_to_sleep(state.time, until) &&
                      after_sleep(state, until).energy_wh > after_wait(state, until).energy_wh;
  return sleeps ? Action::sleep(until) : Action::wait(until);
}

RoverState World::trace(const RoverState& state, Spell spell,
                        std::vector<EnergySample>& curve) const {
  RoverState now = state;
  now.cell = spell.cell;
  bool is_flat = false;
  const auto piece = [&](UnixTime from, UnixTime to, double net_w) {
    if (is_flat) return;
    is_flat = is_forbidden({spell.cell, from});
    if (is_flat) return;
    const double free_wh = now.energy_wh + net_w * ((to - from) * kHoursPerSecond);
    const double held_wh = std::clamp(free_wh, battery_.reserve_wh, battery_.capacity_wh);
    is_flat = free_wh < battery_.reserve_wh - kEnergyToleranceWh;
    now.time = to;
    if (is_flat || (free_wh > held_wh && now.energy_wh < held_wh)) {
      const UnixTime bend =
          std::lerp(from, to, (held_wh - now.energy_wh) / (free_wh - now.energy_wh));
      if (is_flat) now.time = std::max(from, bend);
      if (!is_flat) curve.push_back({bend, held_wh});
    }
    now.energy_wh = held_wh;
    curve.push_back({now.time, held_wh});
  };
  spell.to = std::min(spell.to, end_time_);
  power_.for_each_piece(spell, piece);
  return now;
}

double world_bytes(const Mission& mission, const Site& site) {
  const double checkpoints =
      double(site.light->sample_at(mission.end_time)) / Hibernation::kSamplesPerCheckpoint + 1;
  const double per_cell = 7 * kDirections + 2 + double(mission.faults.size());
  double haven_cell_count = 0;
  for (const Haven& haven : mission.havens) {
    haven_cell_count += double(haven_cells(haven, site).size());
  }
  return (has_worst_case(mission, site) ? 2.0 : 1.0) * sizeof(double) *
         (site.terrain->grid.cell_count() * per_cell + haven_cell_count * checkpoints);
}

}  // namespace sunward

#include "planner/advice/levers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/number_text.h"
#include "planner/model/start.h"
#include "planner/model/world.h"
#include "planner/trade/variants.h"

namespace sunward {
namespace {

// Beyond these, a suggestion would describe another mission.
constexpr double kHighestRiskBound = 0.5;
constexpr double kSteepestSlopeDeg = 40;
constexpr double kLargestGrowth = 2;
constexpr double kSmallestShare = 0.25;
constexpr std::size_t kNearestPlaces = 16;
constexpr std::size_t kMostKeepOuts = 8;

/// Round values after `from`, on the way to `to` and ending with it if it is round too.
std::vector<double> round_values(double from, double to, double step) {
  std::vector<double> values;
  const double sign = to > from ? 1 : -1;
  for (double count = std::floor(sign * from / step + 1e-9) + 1;
       count * step <= sign * to + 1e-9 * step; ++count) {
    values.push_back(tidy(sign * count * step));
  }
  return values;
}

/// Whole hours up to a day, then quarters of a day, then days.
std::vector<double> round_hours(double most_s) {
  std::vector<double> hours;
  for (int count = 1; hours.empty() || hours.back() * kSecondsPerHour < most_s;
       count += count < 24   ? 1
                : count < 96 ? 6
                             : 24) {
    hours.push_back(count);
  }
  return hours;
}

template <typename Make>
Lever lever_of(const std::vector<double>& values, Make notch_at) {
  Lever lever;
  for (const double value : values) lever.notches.push_back(notch_at(value));
  return lever;
}

Lever lever_for_key(Change::Kind kind, const std::string& key, const std::vector<double>& values,
                    int index = -1) {
  return lever_of(values, [&](double value) {
    return Change{kind, value, {number_setting(key, value)}, index};
  });
}

Lever one_change(Change::Kind kind, const std::string& setting, int index = -1) {
  return {{{kind, 0, {setting}, index}}};
}

class LeverMaker {
  using Kind = Change::Kind;

 public:
  LeverMaker(const Advice& advice, const Mission& mission, const World& world)
      : mission_(mission), rover_(mission.rover), world_(world), dropped_(advice.waypoint) {}

  Lever risk_bound() const {
    const double bound = mission_.planner.risk_bound;
    std::vector<double> values;
    for (const double top : {0.001, 0.01, 0.1, 1.0}) {
      const double from = values.empty() ? bound : values.back();
      const double to = std::min(top, kHighestRiskBound);
      if (from >= to) continue;
      for (const double value : round_values(from, to, top / 100)) values.push_back(value);
    }
    return lever_for_key(Kind::risk_bound, "planner.risk_bound", values);
  }

  Lever start_charge() const {
    const double now_wh = mission_.start.energy_wh;
    if (now_wh >= rover_.battery_wh || mission_.present) return {};
    std::vector<double> values = round_values(now_wh, rover_.battery_wh, energy_step_wh());
    if (values.empty() || values.back() < rover_.battery_wh) values.push_back(rover_.battery_wh);
    return lever_of(values, [&](double value) {
      return Change{Kind::start_charge, value - now_wh, {number_setting("start.energy_wh", value)}};
    });
  }

  Lever battery() const {
    const bool starts_full = mission_.start.energy_wh >= rover_.battery_wh;
    return lever_of(grown(rover_.battery_wh), [&](double value) {
      Change notch{Kind::battery, value, {number_setting("rover.battery_wh", value)}};
      if (starts_full) notch.settings.push_back(number_setting("start.energy_wh", value));
      return notch;
    });
  }

  Lever panel() const {
    return lever_for_key(Kind::panel, "rover.panel_area_m2", grown(rover_.panel_area_m2));
  }

  Lever speed() const {
    return lever_for_key(Kind::speed, "rover.speed_m_s", grown(rover_.speed_m_s));
  }

  Lever sleep() const {
    if (rover_.sleep || rover_.wait_w <= rover_.hibernate_w) return {};
    return {{{Kind::sleep,
              0,
              {number_setting("rover.sleep.wake_s", Sleep().wake_s),
               number_setting("rover.sleep.wake_wh", Sleep().wake_wh)}}}};
  }

  Lever idle_power() const {
    if (rover_.wait_w <= rover_.hibernate_w) return {};
    const double step_w = round_step_within((rover_.wait_w - rover_.hibernate_w) / 8);
    return lever_for_key(Kind::idle_power, "rover.wait_w",
                         round_values(rover_.wait_w, rover_.hibernate_w, step_w));
  }

  Lever slope_limit() const {
    if (rover_.max_slope_deg >= kSteepestSlopeDeg) return {};
    return lever_for_key(Kind::slope_limit, "rover.max_slope_deg",
                         round_values(rover_.max_slope_deg, kSteepestSlopeDeg, 1));
  }

  Lever deadline() const {
    Lever lever = lever_of(round_hours(std::max(span_s(), 2 * kSecondsPerDay)), [&](double hours) {
      const double later_s = hours * kSecondsPerHour;
      Change notch{Kind::deadline, hours, {time_setting("end_time", mission_.end_time + later_s)}};
      for (std::size_t i = 0; i < mission_.havens.size(); ++i) {
        const std::optional<UnixTime>& by = mission_.havens[i].by;
        if (!by || *by >= mission_.end_time + later_s) continue;
        notch.settings.push_back(time_setting(fmt::format("havens[{}].by", i),
                                              std::min(*by, mission_.end_time) + later_s));
      }
      return notch;
    });
    lever.can_overshoot = true;
    return lever;
  }

  Lever haven_charge() const {
    double most_wh = 0;
    for (const Haven& haven : mission_.havens) most_wh = std::max(most_wh, haven.energy_wh);
    if (most_wh <= rover_.reserve_wh) return {};
    return lever_of(round_values(most_wh, rover_.reserve_wh, energy_step_wh()), [&](double value) {
      Change notch{Kind::haven_charge, value};
      for (std::size_t i = 0; i < mission_.havens.size(); ++i) {
        if (mission_.havens[i].energy_wh <= value) continue;
        notch.settings.push_back(number_setting(fmt::format("havens[{}].energy_wh", i), value));
      }
      return notch;
    });
  }

  Lever science_energy() const {
    if (!dropped_ || mission_.waypoints[*dropped_].energy_wh <= 0) return {};
    const double now_wh = mission_.waypoints[*dropped_].energy_wh;
    const double step_wh = round_step_within(now_wh / 20);
    return lever_for_key(Kind::science_energy, waypoint_key(*dropped_, "energy_wh"),
                         round_values(now_wh, kSmallestShare * now_wh, step_wh), *dropped_);
  }

  Lever science_time() const {
    if (!dropped_ || mission_.waypoints[*dropped_].via) return {};
    const double now_min = mission_.waypoints[*dropped_].duration_s / 60;
    const double step_min = now_min > 480 ? 60 : now_min > 90 ? 15 : 5;
    return lever_of(round_values(now_min, kSmallestShare * now_min, step_min), [&](double value) {
      return Change{Kind::science_time,
                    value,
                    {number_setting(waypoint_key(*dropped_, "duration_s"), 60 * value)},
                    *dropped_};
    });
  }

  /// Those of the dropped waypoint, then of the ones before it, which may hold the rover up.
  std::vector<Lever> windows() const {
    std::vector<Lever> levers;
    for (int index = dropped_.value_or(-1); index >= 0; --index) {
      const Waypoint& waypoint = mission_.waypoints[index];
      if (waypoint.latest && *waypoint.latest < mission_.end_time) {
        levers.push_back(window_edge(index, "latest", *waypoint.latest, mission_.end_time));
      }
      if (waypoint.earliest && *waypoint.earliest > mission_.start.time) {
        levers.push_back(window_edge(index, "earliest", *waypoint.earliest, mission_.start.time));
      }
      const auto waive = [&](Kind kind, const char* key) {
        levers.push_back(one_change(kind, waypoint_key(index, key) + "=false", index));
      };
      if (waypoint.needs_sun) waive(Kind::without_sun, "needs_sun");
      if (waypoint.needs_earth) waive(Kind::without_earth, "needs_earth");
    }
    if (rover_.drive_needs_earth) {
      levers.push_back(one_change(Kind::without_earth, "rover.drive_needs_earth=false"));
    }
    return levers;
  }

  std::vector<Lever> keep_outs() const {
    std::vector<Lever> levers;
    for (std::size_t i = 0; i < std::min(mission_.keep_out.size(), kMostKeepOuts); ++i) {
      levers.push_back(
          one_change(Kind::without_keep_out, fmt::format("keep_out[{}]=null", i), int(i)));
    }
    return levers;
  }

  /// To the nearest cells that have a route.
  Lever nearby_place() const {
    if (!dropped_ || !mission_.waypoints[*dropped_].at) return {};
    const Site& site = world_.site();
    const GridGeometry& grid = site.terrain->grid;
    const MapPoint here = site.terrain->projection.to_map(*mission_.waypoints[*dropped_].at);
    const Layer<double> driving_s =
        world_.drives().driving_time_s_to({start_state(mission_, site).cell});
    std::vector<std::pair<double, CellIndex>> places;
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      if (driving_s[cell] == kInfinity) continue;
      places.emplace_back(ground_distance_m(here, grid.centre(cell)), cell);
    }
    std::sort(places.begin(), places.end());
    places.resize(std::min(places.size(), kNearestPlaces));

    Lever lever{.can_overshoot = true};
    for (const auto& [distance_m, cell] : places) {
      const MapPoint centre = grid.centre(cell);
      lever.notches.push_back({Kind::place,
                               distance_m,
                               {fmt::format("{}=[{},{}]", waypoint_key(*dropped_, "at"),
                                            number_text(centre.x_m), number_text(centre.y_m))},
                               *dropped_});
    }
    return lever;
  }

 private:
  static std::string waypoint_key(int index, const char* name) {
    return fmt::format("waypoints[{}].{}", index, name);
  }
  static std::vector<double> grown(double value) {
    if (value <= 0) return {};
    return round_values(value, kLargestGrowth * value, round_step_within(value / 14));
  }
  double energy_step_wh() const { return round_step_within(rover_.battery_wh / 50); }
  double span_s() const { return mission_.end_time - mission_.start.time; }

  static Lever window_edge(int index, const char* key, UnixTime edge, UnixTime limit) {
    const bool is_end = limit > edge;
    return lever_of(round_hours(std::abs(limit - edge)), [&](double hours) {
      return Change{is_end ? Kind::window_closes : Kind::window_opens,
                    hours,
                    {time_setting(waypoint_key(index, key),
                                  edge + (is_end ? hours : -hours) * kSecondsPerHour)},
                    index};
    });
  }

  const Mission& mission_;
  const Rover& rover_;
  const World& world_;
  std::optional<int> dropped_;
};

}  // namespace

std::vector<Lever> levers_for(const Advice& advice, const Mission& mission, const World& world) {
  const LeverMaker make(advice, mission, world);
  std::vector<Lever> levers;
  const auto add = [&](const std::vector<Lever>& more) {
    for (const Lever& lever : more) {
      if (!lever.notches.empty()) levers.push_back(lever);
    }
  };
  switch (advice.cause) {
    case Cause::no_route:
      add({make.slope_limit(), make.nearby_place()});
      add(make.keep_outs());
      break;
    case Cause::time_window:
      add(make.windows());
      add({make.start_charge(), make.science_time(), make.deadline(), make.speed(), make.sleep()});
      break;
    case Cause::energy:
      add({make.start_charge(), make.science_energy(), make.battery(), make.panel(),
           make.deadline(), make.haven_charge(), make.speed(), make.slope_limit(), make.sleep()});
      break;
    case Cause::idle_power:
      add({make.sleep(), make.idle_power(), make.battery(), make.start_charge()});
      add(make.windows());
      break;
    case Cause::deadline:
      add({make.deadline(), make.science_time(), make.speed(), make.slope_limit()});
      add(make.keep_outs());
      break;
    case Cause::risk:
      add({make.risk_bound(), make.start_charge(), make.science_energy(), make.deadline(),
           make.battery(), make.panel(), make.speed(), make.slope_limit()});
      add(make.windows());
      break;
    case Cause::height_error:
      add({make.slope_limit(), make.start_charge(), make.battery(), make.panel(), make.deadline(),
           make.haven_charge(), make.risk_bound()});
      break;
    case Cause::none:
    case Cause::no_haven:
      break;
  }
  return levers;
}

}  // namespace sunward

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <concepts>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/ground_stations.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_keys.h"
#include "planner/mission/success.h"

namespace sunward {
namespace {

constexpr std::size_t kMostBrokenRules = 200;
constexpr double kFarthestPositionM = 1e7;
// The years 1900 to 2099, which the ephemeris covers.
constexpr UnixTime kEarliestTime = -2208988800;
constexpr UnixTime kLatestTime = 4102444799;

bool is_valid_time(UnixTime time) {
  return time >= kEarliestTime && time <= kLatestTime;
}

/// Checks each value against its key's description, and then the rules that relate keys.
class Validator {
 public:
  explicit Validator(const Mission& mission) : mission_(mission) {}

  std::vector<Problem> broken_rules() {
    walk_keys(mission_, "", {}, [&](const std::string& path, const Key& key, const auto& value) {
      if constexpr (requires { this->relate(path, value); }) relate(path, value);
      if constexpr (requires { this->check(path, key, value); }) return check(path, key, value);
      return true;
    });
    return std::move(problems_);
  }

 private:
  void refuse(const std::string& key, const std::string& message) {
    if (problems_.size() >= kMostBrokenRules) return;
    problems_.push_back({Severity::error, mission_.file.string(), key, message});
  }
  template <typename... Values>
  bool require(bool holds, const std::string& key, fmt::format_string<Values...> message,
               Values&&... values) {
    if (!holds) refuse(key, fmt::format(message, std::forward<Values>(values)...));
    return holds;
  }

  bool between(const std::string& key, double value, double low, double high) {
    if (value >= low && value <= high) return true;
    const std::string rule = high >= kLargestQuantity && value < low
                                 ? "at least " + number_text(low)
                                 : fmt::format("between {} and {}", low, high);
    refuse(key, fmt::format("is {}, but must be {}.", number_text(value), rule));
    return false;
  }
  bool in_range(const std::string& key, double value, const KeyValue& rule) {
    if (rule.is_above_zero() && !(value > 0)) {
      refuse(key, fmt::format("is {}, but must be above 0.", number_text(value)));
    } else if (rule.is_fraction() && value > 1 && value <= 100) {
      refuse(key,
             fmt::format("is {0}, but must be a fraction between 0 and 1. For {0} %, write {1:g}.",
                         value, value / 100));
    } else {
      return between(key, value, rule.least, rule.most);
    }
    return false;
  }

  bool after(const std::string& key, UnixTime time, const std::string& other_key, UnixTime other) {
    return require(time > other, key, "is {}, but must be after {}, {}.", iso_time(time), other_key,
                   iso_time(other));
  }
  void within_span(const std::string& key, UnixTime time) {
    const UnixTime start = mission_.start.time;
    if (!is_valid_time(time) || !is_valid_time(start)) return;
    const double days = (time - start) / kSecondsPerDay;
    after(key, time, "start.time", start);
    require(days <= kMaxSpanDays, key, "is {:.0f} days after start.time; the limit is {}.", days,
            kMaxSpanDays);
  }

  void exactly_one(const std::string& key,
                   std::initializer_list<std::pair<const char*, bool>> choices) {
    std::vector<std::string> names;
    std::vector<std::string> given;
    for (const auto& [name, is_given] : choices) {
      names.push_back(key + '.' + name);
      if (is_given) given.push_back(names.back());
    }
    if (given.empty()) refuse(key, fmt::format("needs either {}.", fmt::join(names, " or ")));
    if (given.size() > 1)
      refuse(key, fmt::format("takes either {} or {}, not both.", given[0], given[1]));
  }

  // One value against its key's description. Each returns whether to look inside the value.

  template <std::same_as<double> Number>
  bool check(const std::string& path, const Key& key, Number value) {
    if (key.need == KeyNeed::unused) return true;
    if (key.value.kind != KeyValue::Kind::time) return in_range(path, value, key.value);
    return require(is_valid_time(value), path, "is {}, but must lie in the years 1900 to 2099.",
                   iso_time(value));
  }

  bool check(const std::string& path, const Key& key, const std::string& name) {
    if (key.value.kind != KeyValue::Kind::file) return true;
    if (name.empty() && (key.need == KeyNeed::required || path.ends_with(']'))) {
      refuse(path, "must name a file.");
    }
    if (std::any_of(name.begin(), name.end(), [](unsigned char byte) { return byte < 0x20; })) {
      refuse(path, in_quotes(name) + " holds a control character. Write / between folders.");
    }
    return true;
  }

  template <typename Entry>
  bool check(const std::string& path, const Key& key, const std::vector<Entry>& list) {
    return require(list.size() <= key.value.most_entries, path, "has {} entries; the limit is {}.",
                   list.size(), key.value.most_entries);
  }

  bool check(const std::string& path, const Key& key, const SlopeRow& row) {
    between(path + ".slope_deg", row.slope_deg, key.value.least_slope_deg, 90);
    return in_range(path + ".factor", row.value, key.value);
  }

  bool check(const std::string& path, const Key& /*key*/, const Position& position) {
    if (const auto* point = std::get_if<MapPoint>(&position)) {
      const bool is_on_map =
          std::abs(point->x_m) <= kFarthestPositionM && std::abs(point->y_m) <= kFarthestPositionM;
      return require(is_on_map, path,
                     "[{}, {}] is not on the map: x and y are metres from the pole.", point->x_m,
                     point->y_m);
    }
    const auto& place = std::get<LatLon>(position);
    return require(
        std::abs(place.lat_deg) <= 90 && std::abs(place.lon_deg) <= 360, path,
        "has lat {} and lon {}, but lat must be between -90 and 90, and lon between -360 and "
        "360.{}",
        place.lat_deg, place.lon_deg, std::abs(place.lon_deg) <= 90 ? " Are they swapped?" : "");
  }

  // The rules that relate keys. Each is silent about a value that breaks its own range.

  void relate(const std::string& key, const Area& area) {
    require(area.empty() || area.size() >= 3, key, "needs at least 3 corners, but has {}.",
            area.size());
  }

  void relate(const std::string& key, const FigureSpec& figure) {
    if (!figure.extent_m) return;
    const auto [x_min, y_min, x_max, y_max] = *figure.extent_m;
    if (x_min < x_max && y_min < y_max && std::isfinite(x_max - x_min + y_max - y_min)) return;
    refuse(key + ".extent_m",
           "must be [x_min, y_min, x_max, y_max], each least below its greatest.");
  }

  void relate(const std::string& key, const SlopeTable& table) {
    for (std::size_t i = 1; i < table.size(); ++i) {
      require(table[i].slope_deg > table[i - 1].slope_deg, element_key(key, i) + ".slope_deg",
              "is {}, but must be above {}.slope_deg, {}: rows ascend by slope.",
              table[i].slope_deg, element_key(key, i - 1), table[i - 1].slope_deg);
    }
  }

  void relate(const std::string& /*key*/, const SiteSpec& site) {
    if (!site.pole.empty() && site.pole != "south" && site.pole != "north") {
      refuse("site.pole", fmt::format("is {}, but must be south or north.", in_quotes(site.pole)));
    }
    const auto [x_min, y_min, x_max, y_max] = site.bounds_m;
    if (!(x_min < x_max && y_min < y_max)) {
      return refuse("site.bounds_m",
                    fmt::format("is [{}, {}, {}, {}], but must be [x_min, y_min, x_max, y_max], "
                                "each minimum below its maximum.",
                                x_min, y_min, x_max, y_max));
    }
    if (std::max({-x_min, -y_min, x_max, y_max}) > kMaxRegionReachM) {
      return refuse("site.bounds_m",
                    fmt::format("reaches more than {} km from the pole along an axis, the limit.",
                                kMaxRegionReachM / 1000));
    }
    const double cell_m = site.cell_m.value_or(0);
    if (!(cell_m >= kSmallestQuantity)) return;
    const double cells = (x_max - x_min) / cell_m * (y_max - y_min) / cell_m;
    require(cells <= kMaxRegionCells, "site.cell_m",
            "is {}, which cuts site.bounds_m into {:.3g} cells; the limit is {}.", cell_m, cells,
            kMaxRegionCells);
  }

  void relate(const std::string& key, const IlluminationSpec& light) {
    const IlluminationSpec defaults;
    const auto only_computed = [&](const char* name, bool is_default) {
      require(light.index.empty() || is_default, key + name,
              "is for computed light, but {}.index reads maps. Remove one.", key);
    };
    only_computed(".step_s", light.step_s == defaults.step_s);
    only_computed(".height_m", light.height_m == defaults.height_m);
    require(!light.index.empty() || light.full_sun == defaults.full_sun, key + ".full_sun",
            "describes ready-made maps, but there is no {}.index.", key);
  }

  void relate(const std::string& key, const HeightError& error) {
    require(mission_.site.illumination.index.empty(), key,
            "needs computed light, but site.illumination.index reads ready-made maps, which have "
            "no horizon to change. Remove one.");
    const bool has_own_rms = error.rms_m != HeightError().rms_m;
    const bool has_files = !error.clones.empty() || !error.rms_raster.empty();
    exactly_one(key, {{"rms_m", has_own_rms || !has_files},
                      {"rms_raster", !error.rms_raster.empty()},
                      {"clones", !error.clones.empty()}});
    if (error.clones.size() == 1) {
      refuse(key + ".clones", "needs at least 2: one to plan on, and one to check the plan on.");
    }
  }

  void relate(const std::string& key, const Rover& rover) {
    require(!(rover.battery_wh > 0 && rover.reserve_wh >= rover.battery_wh), key + ".reserve_wh",
            "is {}, but must be below rover.battery_wh, {}.", rover.reserve_wh, rover.battery_wh);
    require(!(rover.steady_w > 0 && rover.panel_area_m2 > 0 && rover.panel_efficiency == 0),
            key + ".panel_efficiency", "is missing or 0, but {}.panel_area_m2 gives a panel.", key);
    const bool is_vertical = rover.panel_mount == PanelMount::vertical;
    if (is_vertical == rover.panel_faces_deg.empty()) {
      refuse(key + ".panel_faces_deg",
             is_vertical ? "must list a face, since rover.panel_mount is vertical: for "
                           "example [90, 180, 270] for the right, rear and left."
                         : "lists vertical faces, but rover.panel_mount is not vertical.");
    }
  }

  void relate(const std::string& key, const FaultKind& fault) {
    constexpr const char* kMessage = "describes a recovery, but {}.fatal is true. Remove one.";
    require(!fault.fatal || fault.recovery_s == 0, key + ".recovery_s", kMessage, key);
    require(!fault.fatal || fault.power_w == 0, key + ".power_w", kMessage, key);
    require(!fault.fatal || !fault.recovery_p90_s, key + ".recovery_p90_s", kMessage, key);
    require(!fault.fatal || !fault.needs_link, key + ".needs_link", kMessage, key);
    require(fault.fatal || fault.recovery_p90_s.value_or(fault.recovery_s) >= fault.recovery_s,
            key + ".recovery_p90_s", "is {}, but must be at least the median, {}.recovery_s, {}.",
            fault.recovery_p90_s.value_or(0), key, fault.recovery_s);
    if (!fault.mean_time_s) return;
    exactly_one(key, {{"mean_distance_m", fault.mean_distance_m != 0}, {"mean_time_s", true}});
    constexpr const char* kByGround =
        "is for a fault by distance, but {}.mean_time_s strikes alike on any ground. Remove one.";
    require(fault.rate_factor_by_slope.empty(), key + ".rate_factor_by_slope", kByGround, key);
    require(fault.rate_raster.empty(), key + ".rate_raster", kByGround, key);
  }

  void relate(const std::string& key, const Outage& outage) {
    if (!is_valid_time(outage.from) || !is_valid_time(outage.to)) return;
    if (!after(key + ".to", outage.to, key + ".from", outage.from) || !outage.every_s) return;
    require(*outage.every_s > outage.to - outage.from, key + ".every_s",
            "is {}, but must be longer than the outage itself, {} s.", *outage.every_s,
            outage.to - outage.from);
  }

  void relate(const std::string& key, const LinkSpec& link) {
    double repeats = 0;
    for (const Outage& outage : link.outages) {
      if (outage.every_s > 0)
        repeats += (mission_.end_time - mission_.start.time) / *outage.every_s;
    }
    require(!(repeats > kMaxOutageRepeats), key + ".outages",
            "repeat {:.3g} times within the mission; the limit is {}.", repeats, kMaxOutageRepeats);
  }

  void relate(const std::string& key, const GroundStation& station) {
    const GroundStation known = completed(station);
    require(known.lat_deg && known.lon_deg, key,
            "needs lat_deg and lon_deg, since {} is not Goldstone, Canberra or Madrid.",
            in_quotes(station.name));
  }

  void relate(const std::string& key, const Orbiter& orbiter) {
    const std::vector<double>& at = orbiter.position_km;
    const std::vector<double>& moving = orbiter.velocity_km_s;
    if (!orbiter.file.empty()) {
      return exactly_one(
          key,
          {{"file", true}, {"position_km", !at.empty() || !moving.empty() || orbiter.time != 0}});
    }
    constexpr const char* kThree = "must be three numbers, x, y and z, but has {}.";
    const bool has_place = require(at.size() == 3, key + ".position_km", kThree, at.size());
    if (!require(moving.size() == 3, key + ".velocity_km_s", kThree, moving.size()) || !has_place)
      return;
    const double radius_km = std::hypot(at[0], at[1], at[2]);
    const double speed = std::hypot(moving[0], moving[1], moving[2]);
    const double outward = at[0] * moving[0] + at[1] * moving[1] + at[2] * moving[2];
    const double axis_km = 1 / (2 / radius_km - speed * speed / kMoonGravityKm3S2);
    constexpr const char* kUnits = "Both are in kilometres, from the Moon's centre.";
    if (!require(axis_km > 0 && std::isfinite(axis_km), key,
                 "is no orbit of the Moon: at {:.6g} km from its centre, {:.6g} km/s escapes. {}",
                 radius_km, speed, kUnits))
      return;
    const double lowest_km =
        axis_km *
        (1 - std::hypot(1 - radius_km / axis_km, outward / std::sqrt(kMoonGravityKm3S2 * axis_km)));
    require(lowest_km > kMoonRadiusM / 1000, key,
            "would hit the Moon: it comes within {:.0f} km of the centre. {}", lowest_km, kUnits);
  }

  void relate(const std::string& key, const LinkPath& path) {
    exactly_one(key, {{"earth", path.earth},
                      {"lander", path.lander.has_value()},
                      {"orbiter", path.orbiter.has_value()}});
    require(path.earth || path.stations.empty(), key + ".stations",
            "is for the way straight to Earth. Use link.outages for a relay's stations.");
    constexpr const char* kNoLander = "is for a lander, and there is no {}.lander.";
    require(path.lander || path.height_m == LinkPath().height_m, key + ".height_m", kNoLander, key);
    require(path.lander || !path.range_m, key + ".range_m", kNoLander, key);
  }

  void relate(const std::string& key, const Start& start) {
    const Rover& rover = mission_.rover;
    if (!(start.energy_wh >= 0 && rover.reserve_wh < rover.battery_wh && rover.battery_wh > 0)) {
      return;
    }
    require(start.energy_wh <= rover.battery_wh, key + ".energy_wh",
            "is {}, but must be at most rover.battery_wh, {}.", start.energy_wh, rover.battery_wh);
    require(start.energy_wh >= rover.reserve_wh, key + ".energy_wh",
            "is {}, but must be at least rover.reserve_wh, {}.", start.energy_wh, rover.reserve_wh);
  }

  void relate(const std::string& key, const Present& present) {
    require(!(present.energy_wh > mission_.rover.battery_wh), key + ".energy_wh",
            "is {}, but must be at most rover.battery_wh, {}.", present.energy_wh,
            mission_.rover.battery_wh);
    if (!is_valid_time(present.time) || !is_valid_time(mission_.start.time)) return;
    require(present.time >= mission_.start.time, key + ".time",
            "is {}, but must not be before start.time, {}.", iso_time(present.time),
            iso_time(mission_.start.time));
    if (present.halted_until && is_valid_time(*present.halted_until))
      after(key + ".halted_until", *present.halted_until, key + ".time", present.time);
  }

  void relate(const std::string& key, const RoutePoints& route) {
    UnixTime latest = kEarliestTime;
    for (std::size_t i = 0; i < route.size(); ++i) {
      const UnixTime time = route[i].time.value_or(latest);
      if (!is_valid_time(time)) continue;
      if (time < latest) {
        return refuse(element_key(key, i) + ".time",
                      fmt::format("is {}, but an earlier place of the route has {}.",
                                  iso_time(time), iso_time(latest)));
      }
      latest = time;
    }
  }

  void relate(const std::string& /*key*/, const Mission& mission) {
    within_span("end_time", mission.end_time);
    const double span_s = last_time(mission) - mission.start.time;
    const double step_s = mission.site.illumination.step_s;
    if (step_s < kSmallestQuantity || span_s > kMaxSpanDays * kSecondsPerDay) return;
    require(!(span_s / step_s > kMaxLightSamples), "site.illumination.step_s",
            "is {}, which needs {:.3g} light maps; the limit is {}.", step_s, span_s / step_s,
            kMaxLightSamples);
  }

  void relate_place(const std::string& key, const Waypoint& waypoint) {
    const bool has_raster = !waypoint.raster.empty();
    if (!waypoint.at && waypoint.area.empty() && !has_raster) {
      refuse(key + ".at", "is missing. A waypoint needs that, or else an area or a raster.");
    } else if (waypoint.at) {
      exactly_one(key, {{"at", true}, {"area", !waypoint.area.empty()}, {"raster", has_raster}});
    }
    if (!has_raster && (waypoint.least || waypoint.most)) {
      refuse(key + (waypoint.least ? ".least" : ".most"), kLimitWithoutRaster);
    }
    if (waypoint.least && waypoint.most && *waypoint.least > *waypoint.most) {
      refuse(key + ".least", fmt::format("is more than {}.most, so no value would do.", key));
    }
  }

  void relate(const std::string& key, const Waypoint& waypoint) {
    relate_place(key, waypoint);
    if (waypoint.via) return;
    const UnixTime earliest = waypoint.earliest.value_or(NAN);
    const UnixTime latest = waypoint.latest.value_or(NAN);
    if (!is_valid_time(earliest) || !is_valid_time(latest)) return;
    if (!after(key + ".latest", latest, key + ".earliest", earliest)) return;
    require(!(latest - earliest < waypoint.duration_s), key + ".latest",
            "is {1} s after {0}.earliest, too soon for {0}.duration_s, {2}.", key,
            latest - earliest, waypoint.duration_s);
  }

  void relate(const std::string& key, const Criterion& criterion) {
    if (!require(!criterion.of.empty(), key + ".of", "must name a waypoint.")) return;
    const double any = criterion.any.value_or(1);
    require(any == std::floor(any), key + ".any", "is {}, but must be a whole number.", any);
    require(!(any > double(criterion.of.size())), key + ".any", "is {}, but {}.of lists only {}.",
            any, key, criterion.of.size());
    for (std::size_t i = 0; i < std::min(criterion.of.size(), kMaxWaypoints); ++i) {
      const std::string& name = criterion.of[i];
      const std::size_t count = waypoints_named(mission_, name).size();
      if (count != 1 || std::ranges::count(criterion.of, name) > 1) {
        refuse(key + ".of", fmt::format("lists {}, {}.", in_quotes(name),
                                        count == 0  ? "but no waypoint with science has that name"
                                        : count > 1 ? "but several waypoints have that name"
                                                    : "and lists it again"));
      }
    }
  }

  void relate(const std::string& key, const Haven& haven) {
    exactly_one(key, {{"at", haven.at.has_value()},
                      {"area", !haven.area.empty()},
                      {"file", !haven.file.empty()}});
    if (haven.by) within_span(key + ".by", *haven.by);
  }

  void relate(const std::string& key, const KeepOut& keep_out) {
    exactly_one(key, {{"area", !keep_out.area.empty()},
                      {"raster", !keep_out.raster.empty()},
                      {"file", !keep_out.file.empty()}});
    require(!keep_out.soft || !keep_out.area.empty(), key + ".soft",
            "needs an area: a raster or a file always forbids.");
    if (keep_out.raster.empty() && (keep_out.below || keep_out.above)) {
      refuse(key + (keep_out.below ? ".below" : ".above"), kLimitWithoutRaster);
    }
    if (keep_out.below && keep_out.above && *keep_out.below > *keep_out.above) {
      refuse(key + ".below",
             fmt::format("is more than {}.above, so every value would be forbidden.", key));
    }
  }

  static constexpr const char* kLimitWithoutRaster =
      "is a limit on a raster's values, and there is no raster.";

  const Mission& mission_;
  std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> validate(const Mission& mission) {
  return Validator(mission).broken_rules();
}

}  // namespace sunward

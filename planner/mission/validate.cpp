#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/json_text.h"
#include "planner/mission/limits.h"
#include "planner/mission/mission_file.h"

namespace sunward {
namespace {

constexpr std::size_t kMostBrokenRules = 200;
// Far beyond any rover, and small enough that no product of values overflows.
constexpr double kLargestQuantity = 1e9;
constexpr double kSmallestQuantity = 1e-6;
constexpr double kFarthestPositionM = 1e7;
// The years 1900 to 2099, which the ephemeris covers.
constexpr UnixTime kEarliestTime = -2208988800;
constexpr UnixTime kLatestTime = 4102444799;

class Validator {
 public:
  explicit Validator(const Mission& mission) : mission_(mission) {}

  std::vector<Problem> broken_rules() {
    check("site", mission_.site);
    check("rover", mission_.rover);
    check_each("faults", mission_.faults, kMaxFaultKinds);
    if (mission_.link) check("link", *mission_.link);
    check("start", mission_.start);
    check_span();
    check_each("waypoints", mission_.waypoints, kMaxWaypoints);
    check_each("havens", mission_.havens, kMaxListLength);
    check_each("keep_out", mission_.keep_out, kMaxListLength);
    check_each("layers", mission_.layers, kMaxListLength);
    check("planner", mission_.planner);
    return std::move(problems_);
  }

 private:
  bool require(bool holds, const std::string& key, const auto& message) {
    if (!holds && problems_.size() < kMostBrokenRules) {
      problems_.push_back({Severity::error, mission_.file.string(), key, message()});
    }
    return holds;
  }
  void refuse(const std::string& key, const std::string& message) {
    require(false, key, [&] { return message; });
  }

  bool between(const std::string& key, double value, double low, double high) {
    return require(value >= low && value <= high, key, [&] {
      const std::string rule = high >= kLargestQuantity && value < low
                                   ? "at least " + number_text(low)
                                   : fmt::format("between {} and {}", low, high);
      return fmt::format("is {}, but must be {}.", number_text(value), rule);
    });
  }
  bool not_negative(const std::string& key, double value) {
    return between(key, value, 0, kLargestQuantity);
  }
  bool positive(const std::string& key, double value, double high = kLargestQuantity) {
    return require(
               value > 0, key,
               [&] { return fmt::format("is {}, but must be above 0.", number_text(value)); }) &&
           between(key, value, kSmallestQuantity, high);
  }
  void fraction(const std::string& key, double value, double low = 0) {
    if (!(value > 1 && value <= 100)) {
      between(key, value, low, 1);
      return;
    }
    refuse(key,
           fmt::format("is {0}, but must be a fraction between 0 and 1. For {0} %, write {1:g}.",
                       value, value / 100));
  }

  bool valid_time(const std::string& key, UnixTime time) {
    return require(time >= kEarliestTime && time <= kLatestTime, key, [&] {
      return fmt::format("is {}, but must lie in the years 1900 to 2099.", iso_time(time));
    });
  }
  bool after(const std::string& key, UnixTime time, const std::string& other_key, UnixTime other) {
    return require(time > other, key, [&] {
      return fmt::format("is {}, but must be after {}, {}.", iso_time(time), other_key,
                         iso_time(other));
    });
  }
  void within_span(const std::string& key, UnixTime time) {
    const UnixTime start = mission_.start.time;
    if (!valid_time(key, time) || !(start >= kEarliestTime && start <= kLatestTime)) return;
    const double days = (time - start) / kSecondsPerDay;
    after(key, time, "start.time", start);
    require(days <= kMaxSpanDays, key, [&] {
      return fmt::format("is {:.0f} days after start.time; the limit is {}.", days, kMaxSpanDays);
    });
  }

  bool short_enough(const std::string& key, std::size_t size, std::size_t limit) {
    return require(size <= limit, key,
                   [&] { return fmt::format("has {} entries; the limit is {}.", size, limit); });
  }
  template <typename Item>
  void check_each(const std::string& key, const std::vector<Item>& list, std::size_t limit) {
    if (!short_enough(key, list.size(), limit)) return;
    for (std::size_t i = 0; i < list.size(); ++i) check(element_key(key, i), list[i]);
  }
  void exactly_one(const std::string& key, const char* first, bool has_first, const char* second,
                   bool has_second) {
    require(has_first != has_second, key, [&] {
      return fmt::format("{} either {}.{} or {}.{}{}.", has_first ? "takes" : "needs", key, first,
                         key, second, has_first ? ", not both" : "");
    });
  }

  // A file's name.
  void check(const std::string& key, const std::string& name) {
    if (name.empty()) return refuse(key, "must name a file.");
    if (std::any_of(name.begin(), name.end(), [](unsigned char byte) { return byte < 0x20; })) {
      refuse(key, in_quotes(name) + " holds a control character. Write / between folders.");
    }
  }
  void check_optional_file(const std::string& key, const std::string& name) {
    if (!name.empty()) check(key, name);
  }

  void check(const std::string& key, const Position& position) {
    if (const auto* point = std::get_if<MapPoint>(&position)) {
      if (std::abs(point->x_m) <= kFarthestPositionM &&
          std::abs(point->y_m) <= kFarthestPositionM) {
        return;
      }
      return refuse(key,
                    fmt::format("[{}, {}] is not on the map: x and y are metres from the pole.",
                                point->x_m, point->y_m));
    }
    const auto [lat_deg, lon_deg] = std::get<LatLon>(position);
    if (std::abs(lat_deg) <= 90 && std::abs(lon_deg) <= 360) return;
    refuse(key, fmt::format("has lat {} and lon {}, but lat must be between -90 and 90, and lon "
                            "between -360 and 360.{}",
                            lat_deg, lon_deg, std::abs(lon_deg) <= 90 ? " Are they swapped?" : ""));
  }

  void check_area(const std::string& key, const Area& area) {
    require(area.empty() || area.size() >= 3, key,
            [&] { return fmt::format("needs at least 3 corners, but has {}.", area.size()); });
    check_each(key, area, kMaxPolygonCorners);
  }

  void check_table(const std::string& key, const SlopeTable& table, double least_slope_deg,
                   bool may_be_zero) {
    if (!short_enough(key, table.size(), kMaxListLength)) return;
    for (std::size_t i = 0; i < table.size(); ++i) {
      const std::string row = element_key(key, i);
      between(row + ".slope_deg", table[i].slope_deg, least_slope_deg, 90);
      may_be_zero ? not_negative(row + ".factor", table[i].value)
                  : positive(row + ".factor", table[i].value);
      require(i == 0 || table[i].slope_deg > table[i - 1].slope_deg, row + ".slope_deg", [&] {
        return fmt::format("is {}, but must be above {}.slope_deg, {}: rows ascend by slope.",
                           table[i].slope_deg, element_key(key, i - 1), table[i - 1].slope_deg);
      });
    }
  }

  void check(const std::string& key, const SiteSpec& site) {
    check(key + ".elevation", site.elevation);
    check_each(key + ".horizon_elevation", site.horizon_elevation, kMaxListLength);
    check_region(site);
    check(key + ".illumination", site.illumination);
    check_optional_file(key + ".speed_raster", site.speed_raster);
  }

  void check_region(const SiteSpec& site) {
    const auto [x_min, y_min, x_max, y_max] = site.bounds_m;
    const bool has_cell = site.cell_m && positive("site.cell_m", *site.cell_m);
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
    if (!has_cell) return;
    const double cells = (x_max - x_min) / *site.cell_m * (y_max - y_min) / *site.cell_m;
    require(cells <= kMaxRegionCells, "site.cell_m", [&] {
      return fmt::format("is {}, which cuts site.bounds_m into {:.3g} cells; the limit is {}.",
                         *site.cell_m, cells, kMaxRegionCells);
    });
  }

  void check(const std::string& key, const IlluminationSpec& light) {
    const IlluminationSpec defaults;
    const auto only_computed = [&](const char* name, bool is_default) {
      require(light.index.empty() || is_default, key + name, [&] {
        return fmt::format("is for computed light, but {}.index reads maps. Remove one.", key);
      });
    };
    check_optional_file(key + ".index", light.index);
    positive(key + ".step_s", light.step_s);
    between(key + ".height_m", light.height_m, 0, 1000);
    positive(key + ".full_sun", light.full_sun);
    only_computed(".step_s", light.step_s == defaults.step_s);
    only_computed(".height_m", light.height_m == defaults.height_m);
    require(!light.index.empty() || light.full_sun == defaults.full_sun, key + ".full_sun", [&] {
      return fmt::format("describes ready-made maps, but there is no {}.index.", key);
    });
  }

  void check(const std::string& key, const Rover& rover) {
    not_negative(key + ".panel_area_m2", rover.panel_area_m2);
    fraction(key + ".panel_efficiency", rover.panel_efficiency);
    positive(key + ".speed_m_s", rover.speed_m_s, 100);
    between(key + ".max_slope_deg", rover.max_slope_deg, 0, 90);
    const bool has_battery = positive(key + ".battery_wh", rover.battery_wh);
    if (not_negative(key + ".reserve_wh", rover.reserve_wh) && has_battery) {
      require(rover.reserve_wh < rover.battery_wh, key + ".reserve_wh", [&] {
        return fmt::format("is {}, but must be below rover.battery_wh, {}.", rover.reserve_wh,
                           rover.battery_wh);
      });
    }
    not_negative(key + ".drive_w", rover.drive_w);
    not_negative(key + ".wait_w", rover.wait_w);
    not_negative(key + ".hibernate_w", rover.hibernate_w);
    if (rover.sleep) {
      positive(key + ".sleep.wake_s", rover.sleep->wake_s);
      not_negative(key + ".sleep.wake_wh", rover.sleep->wake_wh);
    }
    check_panel_faces(key + ".panel_faces_deg", rover);
    fraction(key + ".charge_efficiency", rover.charge_efficiency, 0.01);
    not_negative(key + ".heater_w", rover.heater_w);
    check_table(key + ".speed_factor_by_slope", rover.speed_factor_by_slope, -90, false);
    check_table(key + ".power_factor_by_slope", rover.power_factor_by_slope, -90, true);
  }

  void check_panel_faces(const std::string& key, const Rover& rover) {
    const bool is_vertical = rover.panel_mount == PanelMount::vertical;
    if (is_vertical == rover.panel_faces_deg.empty()) {
      refuse(key, is_vertical ? "must list a face, since rover.panel_mount is vertical: for "
                                "example [90, 180, 270] for the right, rear and left."
                              : "lists vertical faces, but rover.panel_mount is not vertical.");
    }
    if (!short_enough(key, rover.panel_faces_deg.size(), kMaxPanelFaces)) return;
    for (std::size_t i = 0; i < rover.panel_faces_deg.size(); ++i) {
      between(element_key(key, i), rover.panel_faces_deg[i], -360, 360);
    }
  }

  void check(const std::string& key, const FaultKind& fault) {
    positive(key + ".mean_distance_m", fault.mean_distance_m, 1e15);
    if (fault.fatal) {
      const auto message = [&] {
        return fmt::format("describes a recovery, but {}.fatal is true. Remove one.", key);
      };
      require(fault.recovery_s == 0, key + ".recovery_s", message);
      require(fault.power_w == 0, key + ".power_w", message);
    } else {
      positive(key + ".recovery_s", fault.recovery_s);
      not_negative(key + ".power_w", fault.power_w);
    }
    check_table(key + ".rate_factor_by_slope", fault.rate_factor_by_slope, 0, true);
    check_optional_file(key + ".rate_raster", fault.rate_raster);
  }

  void check(const std::string& key, const LinkSpec& link) {
    between(key + ".antenna_height_m", link.antenna_height_m, 0, 1000);
    between(key + ".elevation_margin_deg", link.elevation_margin_deg, -90, 90);
    check_each(key + ".outages", link.outages, kMaxListLength);
  }

  void check(const std::string& key, const Outage& outage) {
    if (valid_time(key + ".from", outage.from) && valid_time(key + ".to", outage.to)) {
      after(key + ".to", outage.to, key + ".from", outage.from);
    }
  }

  void check(const std::string& key, const Start& start) {
    const Rover& rover = mission_.rover;
    check(key + ".at", start.at);
    valid_time(key + ".time", start.time);
    if (!not_negative(key + ".energy_wh", start.energy_wh)) return;
    if (!(rover.reserve_wh < rover.battery_wh) || rover.battery_wh <= 0) return;
    require(start.energy_wh <= rover.battery_wh, key + ".energy_wh", [&] {
      return fmt::format("is {}, but must be at most rover.battery_wh, {}.", start.energy_wh,
                         rover.battery_wh);
    });
    require(start.energy_wh >= rover.reserve_wh, key + ".energy_wh", [&] {
      return fmt::format("is {}, but must be at least rover.reserve_wh, {}.", start.energy_wh,
                         rover.reserve_wh);
    });
  }

  void check_span() {
    within_span("end_time", mission_.end_time);
    const double span_s = last_time(mission_) - mission_.start.time;
    const double step_s = mission_.site.illumination.step_s;
    if (step_s < kSmallestQuantity || span_s > kMaxSpanDays * kSecondsPerDay) return;
    require(!(span_s / step_s > kMaxLightSamples), "site.illumination.step_s", [&] {
      return fmt::format("is {}, which needs {:.3g} light maps; the limit is {}.", step_s,
                         span_s / step_s, kMaxLightSamples);
    });
  }

  void check(const std::string& key, const Waypoint& waypoint) {
    check(key + ".at", waypoint.at);
    positive(key + ".duration_s", waypoint.duration_s);
    not_negative(key + ".energy_wh", waypoint.energy_wh);
    not_negative(key + ".value", waypoint.value);
    const bool opens = waypoint.earliest && valid_time(key + ".earliest", *waypoint.earliest);
    const bool closes = waypoint.latest && valid_time(key + ".latest", *waypoint.latest);
    if (!opens || !closes) return;
    const UnixTime earliest = waypoint.earliest.value_or(0);
    const UnixTime latest = waypoint.latest.value_or(0);
    if (!after(key + ".latest", latest, key + ".earliest", earliest)) return;
    require(!(latest - earliest < waypoint.duration_s), key + ".latest", [&] {
      return fmt::format("is {1} s after {0}.earliest, too soon for {0}.duration_s, {2}.", key,
                         latest - earliest, waypoint.duration_s);
    });
  }

  void check(const std::string& key, const Haven& haven) {
    exactly_one(key, "at", haven.at.has_value(), "area", !haven.area.empty());
    if (haven.at) check(key + ".at", *haven.at);
    check_area(key + ".area", haven.area);
    not_negative(key + ".energy_wh", haven.energy_wh);
    if (haven.by) within_span(key + ".by", *haven.by);
  }

  void check(const std::string& key, const KeepOut& keep_out) {
    exactly_one(key, "area", !keep_out.area.empty(), "raster", !keep_out.raster.empty());
    check_area(key + ".area", keep_out.area);
    check_optional_file(key + ".raster", keep_out.raster);
  }

  void check(const std::string& key, const UserLayer& layer) {
    check(key + ".file", layer.file);
    fraction(key + ".opacity", layer.opacity);
  }

  void check(const std::string& key, const PlannerSettings& planner) {
    fraction(key + ".risk_bound", planner.risk_bound);
    positive(key + ".wait_s", planner.wait_s);
    if (planner.node_spacing_m) positive(key + ".node_spacing_m", *planner.node_spacing_m);
    if (planner.time_step_s) positive(key + ".time_step_s", *planner.time_step_s);
    if (planner.energy_step_wh) positive(key + ".energy_step_wh", *planner.energy_step_wh);
    if (planner.time_class_s) positive(key + ".time_class_s", *planner.time_class_s);
    if (planner.energy_class_wh) positive(key + ".energy_class_wh", *planner.energy_class_wh);
  }

  const Mission& mission_;
  std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> validate(const Mission& mission) {
  return Validator(mission).broken_rules();
}

}  // namespace sunward

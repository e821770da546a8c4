#include "planner/trade/sweep_axis.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/trade/variants.h"

namespace sunward {
namespace {

// Commas within brackets or quotes belong to a value, such as a position.
std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool is_quoted = false;
  for (const char character : text) {
    if (character == '"') is_quoted = !is_quoted;
    if (!is_quoted && (character == '[' || character == '{')) ++depth;
    if (!is_quoted && (character == ']' || character == '}')) --depth;
    if (character == ',' && depth == 0 && !is_quoted) {
      values.emplace_back();
    } else {
      values.back() += character;
    }
  }
  for (std::string& value : values) {
    value = std::string(trimmed(value));
    if (value.empty()) refuse_text(text, "lacks a value. Write A,B,C or FROM..TO:STEP.");
    if (std::ranges::any_of(value, [](unsigned char byte) { return byte < ' '; })) {
      refuse_text(text, "holds a control character.");
    }
  }
  return values;
}

double parse_step_s(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 4> kUnits{
      {{"min", 60}, {"s", 1}, {"h", kSecondsPerHour}, {"d", kSecondsPerDay}}};
  for (const auto& [unit, seconds] : kUnits) {
    if (!text.ends_with(unit)) continue;
    return seconds * parse_number(text.substr(0, text.size() - unit.size()), DecimalMark::point);
  }
  refuse_text(text, "is no step between times. End the range like :6h, in s, min, h or d.");
}

std::vector<std::string> range_values(std::string_view text, bool are_times) {
  const std::size_t dots = text.find("..");
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || colon < dots) {
    refuse_text(text, "needs a step: write FROM..TO:STEP.");
  }
  const auto read = [&](std::string_view end) {
    return are_times ? parse_time(end) : parse_number(end, DecimalMark::point);
  };
  const std::string_view step_text = trimmed(text.substr(colon + 1));
  const double step = are_times ? parse_step_s(step_text) : read(step_text);
  const double from = read(text.substr(0, dots));
  const double to = read(text.substr(dots + 2, colon - dots - 2));
  if (!(step > 0)) refuse_text(text, "needs a step above 0.");
  const double count = std::floor(std::abs(to - from) / step + 1e-9) + 1;
  if (count > kMaxSweepPoints) {
    refuse_text(text, fmt::format("has {:.3g} values; the limit is {}.", count, kMaxSweepPoints));
  }
  std::vector<std::string> values;
  for (int i = 0; i < int(count); ++i) {
    const double value = from + i * std::copysign(step, to - from);
    values.push_back(are_times ? exact_iso_time(value)
                               : number_text(std::abs(value) < 1e-9 * step ? 0 : tidy(value)));
  }
  return values;
}

// `waypoints.0.at` and `waypoints[0].at` are one key.
std::string with_brackets(std::string_view key) {
  std::string result;
  for (std::size_t from = 0; from <= key.size();) {
    const std::string_view part = key.substr(from, key.find('.', from) - from);
    const bool is_index = !part.empty() && part.find_first_not_of("0123456789") == part.npos;
    result += is_index ? fmt::format("[{}]", part) : (from > 0 ? "." : "") + std::string(part);
    from += part.size() + 1;
  }
  return result;
}

// Outages stay where they are: the ground stations' calendar does not wait for the rover.
std::vector<std::string> departure_settings(const Mission& mission, UnixTime departure) {
  if (mission.present || !mission.locked.empty()) {
    throw InputError(mission.file.string(), mission.present ? "present" : "locked",
                     "fixes where and when the rover sets out. Remove it to study other starts.");
  }
  std::vector<std::string> settings;
  const auto shift = [&](const std::string& key, std::optional<UnixTime> time) {
    if (time) settings.push_back(time_setting(key, departure + (*time - mission.start.time)));
  };
  shift("start.time", mission.start.time);
  shift("end_time", mission.end_time);
  for (std::size_t i = 0; i < mission.waypoints.size(); ++i) {
    shift(fmt::format("waypoints[{}].earliest", i), mission.waypoints[i].earliest);
    shift(fmt::format("waypoints[{}].latest", i), mission.waypoints[i].latest);
  }
  for (std::size_t i = 0; i < mission.havens.size(); ++i) {
    shift(fmt::format("havens[{}].by", i), mission.havens[i].by);
  }
  return settings;
}

}  // namespace

bool is_time_key(std::string_view key) {
  static constexpr std::array<std::string_view, 8> kNames{
      kDepartureKey, "time", "end_time", "earliest", "latest", "by", "from", "to"};
  return std::ranges::count(kNames, key.substr(key.rfind('.') + 1)) > 0;
}

SweepAxis parse_axis(std::string_view key, std::string_view values) {
  SweepAxis axis{with_brackets(trimmed(key)), {}};
  if (axis.key.empty()) throw InputError("", "", "a key to vary is missing.");
  const bool are_times = is_time_key(axis.key);
  for (const std::string& value : split_list(values)) {
    const bool is_range = value.find("..") != std::string::npos &&
                          value.find_first_of(are_times ? "\"" : "\"/\\") == std::string::npos;
    if (is_range) {
      for (std::string& each : range_values(value, are_times)) {
        axis.values.push_back(std::move(each));
      }
    } else if (are_times && (value != "null" || axis.key == kDepartureKey)) {
      axis.values.push_back(exact_iso_time(parse_time(value)));
    } else if (value.find_first_not_of("0123456789.:-") == value.npos &&
               value.find(':') != value.npos) {
      refuse_text(value, "is not a value. Write a range as FROM..TO:STEP.");
    } else {
      axis.values.push_back(value);
    }
    if (axis.values.size() > kMaxSweepPoints) {
      refuse_text(values, fmt::format("has more values than the limit, {}.", kMaxSweepPoints));
    }
  }
  return axis;
}

SweepAxis parse_axis(std::string_view setting) {
  const std::string text = decode_text(setting);
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) {
    refuse_text(text, "must be KEY=VALUES, such as rover.battery_wh=5000..9000:500.");
  }
  return parse_axis(text.substr(0, equals), text.substr(equals + 1));
}

std::string range_around(double value) {
  if (value < 1e-100) return "0..10:2";
  if (value > 1e100) return number_text(value);
  const double step = round_step_within(value / 5);
  const double steps = std::ceil(value / 2 / step - 1e-9);
  return fmt::format("{}..{}:{}", number_text(tidy(value - steps * step)),
                     number_text(tidy(value + steps * step)), number_text(step));
}

const char* name_of(SweepPreset preset) {
  static constexpr std::array kNames{"risk-bound", "departure", "battery-panel"};
  return kNames.at(std::size_t(preset));
}

std::vector<std::string> preset_axes(SweepPreset preset, const Mission& mission) {
  if (preset == SweepPreset::battery_panel) {
    return {"rover.battery_wh=" + range_around(mission.rover.battery_wh),
            "rover.panel_area_m2=" + range_around(mission.rover.panel_area_m2)};
  }
  if (preset == SweepPreset::departure) {
    // A lunar day, after which the light nearly repeats.
    const UnixTime start = mission.start.time;
    return {fmt::format("{}={}..{}:12h", kDepartureKey, exact_iso_time(start - 15 * kSecondsPerDay),
                        exact_iso_time(start + 15 * kSecondsPerDay))};
  }
  std::vector<double> bounds{0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5};
  if (std::ranges::count(bounds, mission.planner.risk_bound) == 0) {
    bounds.insert(std::ranges::upper_bound(bounds, mission.planner.risk_bound),
                  mission.planner.risk_bound);
  }
  std::string axis = "planner.risk_bound";
  for (const double& bound : bounds)
    axis += (&bound == &bounds[0] ? "=" : ",") + number_text(bound);
  return {axis};
}

std::vector<std::string> settings_for(const Mission& mission, const std::string& key,
                                      const std::string& value) {
  if (key == kDepartureKey) return departure_settings(mission, parse_time(value));
  std::vector<std::string> settings{key + '=' + value};
  // Only vertical panels have faces, and they cannot do without.
  const bool has_faces = !mission.rover.panel_faces_deg.empty();
  if (key == "rover.panel_mount" && has_faces != (value == "vertical")) {
    settings.emplace_back(has_faces ? "rover.panel_faces_deg=null"
                                    : "rover.panel_faces_deg=[90,180,270]");
  }
  return settings;
}

}  // namespace sunward

#include "planner/mission/numeric_times.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "planner/core/time_number.h"
#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"

namespace sunward {
namespace {

// Counted from J2000, these are the years 2003 to 2050.
bool may_count_from_j2000(double seconds) {
  return seconds >= 1e8 && seconds < 1.6e9;
}

struct WrittenTime {
  std::string key;
  Json* value;
};

// `*` stands for each entry of a list.
void find_times(Json& node, std::string_view path, const std::string& key,
                std::vector<WrittenTime>& times) {
  if (path.empty()) return times.push_back({key, &node});
  const std::string step(path.substr(0, path.find('.')));
  path.remove_prefix(std::min(path.size(), step.size() + 1));
  if (node.is_object() && node.contains(step))
    find_times(node[step], path, member_key(key, step), times);
  for (std::size_t i = 0; step == "*" && node.is_array() && i < node.size(); ++i) {
    find_times(node[i], path, element_key(key, i), times);
  }
}

std::vector<WrittenTime> times_in(Json& mission) {
  std::vector<WrittenTime> times;
  for (const char* path :
       {"start.time", "end_time", "waypoints.*.earliest", "waypoints.*.latest", "havens.*.by",
        "link.outages.*.from", "link.outages.*.to", "link.via.*.orbiter.time", "present.time",
        "present.halted_until", "present.track.*.time", "own_route.*.time", "locked.*.time"}) {
    find_times(mission, path, "", times);
  }
  return times;
}

std::optional<double> number_in(const Json& value) {
  if (value.is_number()) return value.get<double>();
  if (!value.is_string()) return std::nullopt;
  return number_in_time_cell(value.get_ref<const std::string&>(), DecimalMark::point);
}

// Of the times that are written out. The reader reports those that are bad.
std::optional<DateRange> written_dates(const std::vector<WrittenTime>& times) {
  std::optional<DateRange> range;
  for (const auto& [key, value] : times) {
    try {
      if (!value->is_string() || number_in(*value)) continue;
      const UnixTime time = parse_time(value->get_ref<const std::string&>());
      range = range ? DateRange{std::min(range->from, time), std::max(range->to, time)}
                    : DateRange{time, time};
    } catch (const InputError&) {
      continue;
    }
  }
  return range;
}

Mission with_epoch(const Mission& mission, UnixTime (*time_of)(double)) {
  Json json = mission_to_json(mission);
  std::vector<std::string> settings;
  for (const auto& [key, value] : times_in(json)) {
    if (!value->is_number()) continue;
    const double seconds = value->get<double>();
    settings.push_back(key + '=' +
                       exact_iso_time(may_count_from_j2000(seconds) ? time_of(seconds) : seconds));
  }
  return with_settings(mission, settings);
}

}  // namespace

NumericTimes settle_numeric_times(Json& mission) {
  const std::vector<WrittenTime> times = times_in(mission);
  const std::optional<DateRange> dates = written_dates(times);
  NumericTimes found;
  std::set<std::string> said;
  for (const auto& [key, value] : times) {
    try {
      const std::optional<double> number = number_in(*value);
      if (!number) continue;
      const std::optional<NumberTime> meaning = time_of_number(*number, dates);
      if (meaning && !meaning->convention.empty()) {
        *value = exact_iso_time(meaning->time);
        if (!said.insert(meaning->convention).second) continue;
        found.warnings.push_back({Severity::warning, "", key,
                                  fmt::format("{} is read as {}: {}.", number_text(*number),
                                              meaning->convention, iso_time(meaning->time))});
      } else if (!dates && may_count_from_j2000(*number)) {
        found.has_doubtful_epoch = true;
      }
    } catch (const InputError&) {
      continue;  // The reader refuses it.
    }
  }
  return found;
}

void restore_doubtful_seconds(const Mission& mission, Json& json) {
  if (!mission.has_doubtful_epoch) return;
  const std::vector<WrittenTime> times = times_in(json);
  const auto seconds_of = [](const WrittenTime& time) {
    return parse_time(time.value->get<std::string>());
  };
  if (std::ranges::none_of(times, may_count_from_j2000, seconds_of)) return;
  for (const WrittenTime& time : times) *time.value = seconds_of(time);
}

std::optional<Doubt> doubtful_epoch(const Mission& mission) {
  if (!mission.has_doubtful_epoch) return std::nullopt;
  Json json = mission_to_json(mission);
  for (const auto& [key, value] : times_in(json)) {
    if (!value->is_number() || !may_count_from_j2000(value->get<double>())) continue;
    const double seconds = value->get<double>();
    const std::string from_j2000 = iso_time(time_past_j2000(seconds));
    const std::string message = fmt::format(
        "{} is {} as seconds past J2000, which SPICE gives, but {} as Unix seconds. Write the "
        "mission's times out as dates, such as \"{}\".",
        number_text(seconds), from_j2000, iso_time(seconds), from_j2000);
    Doubt doubt{{Severity::error, "", key, message}};
    doubt.remedies.push_back(
        {"Count from J2000", [](const Mission& one) { return with_epoch(one, time_past_j2000); }});
    doubt.remedies.push_back({"Count from 1970", [](const Mission& one) {
                                return with_epoch(one, [](double unix_s) { return unix_s; });
                              }});
    return doubt;
  }
  return std::nullopt;
}

}  // namespace sunward

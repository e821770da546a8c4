#include "planner/mission/numeric_times.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "planner/core/time_number.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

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

}  // namespace

std::vector<Problem> settle_numeric_times(Json& mission) {
  // Counted from J2000, these are the years 2003 to 2050.
  constexpr DateRange kDoubtfulSeconds{1e8, 1.6e9};
  std::vector<WrittenTime> times;
  for (const char* path : {"start.time", "end_time", "waypoints.*.earliest", "waypoints.*.latest",
                           "havens.*.by", "link.outages.*.from", "link.outages.*.to"}) {
    find_times(mission, path, "", times);
  }
  const std::optional<DateRange> dates = written_dates(times);
  std::vector<Problem> problems;
  std::set<std::string> said;
  for (const auto& [key, value] : times) {
    try {
      const std::optional<double> number = number_in(*value);
      if (!number) continue;
      const std::optional<NumberTime> meaning = time_of_number(*number, dates);
      if (meaning && !meaning->convention.empty()) {
        *value = exact_iso_time(meaning->time);
        if (!said.insert(meaning->convention).second) continue;
        problems.push_back({Severity::warning, "", key,
                            fmt::format("{} is read as {}: {}.", number_text(*number),
                                        meaning->convention, iso_time(meaning->time))});
      } else if (!dates && *number >= kDoubtfulSeconds.from && *number < kDoubtfulSeconds.to &&
                 said.insert("").second) {
        problems.push_back(
            {Severity::warning, "", key,
             fmt::format(
                 "{} is read as Unix seconds: {}. The mission's times may be seconds past "
                 "J2000, as SPICE gives them; this one is then {}. If so, write the dates out.",
                 number_text(*number), iso_time(*number), iso_time(time_past_j2000(*number)))});
      }
    } catch (const InputError&) {
      continue;  // The reader refuses it.
    }
  }
  return problems;
}

}  // namespace sunward

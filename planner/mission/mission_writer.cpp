#include <nlohmann/json.hpp>

#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"
#include "planner/mission/mission_keys.h"
#include "planner/mission/numeric_times.h"

namespace sunward {
namespace {

// A struct, so that the overloads can call each other in any order.
struct MissionWriter {
  static Json write(double number) { return number; }
  static Json write(bool flag) { return flag; }
  static Json write(const std::string& text) { return text; }
  static Json write(IsChoice auto choice) { return choice_of(choice).name; }
  static Json write(const SlopeRow& row) {
    return {{"slope_deg", row.slope_deg}, {"factor", row.value}};
  }
  static Json write(const MapBounds& bounds) {
    return Json::array({bounds.x_min_m, bounds.y_min_m, bounds.x_max_m, bounds.y_max_m});
  }

  static Json write(const Position& position) {
    if (const auto* point = std::get_if<MapPoint>(&position)) {
      return Json::array({point->x_m, point->y_m});
    }
    const auto& angles = std::get<LatLon>(position);
    return {{"lat", angles.lat_deg}, {"lon", angles.lon_deg}};
  }

  template <typename Value>
  static Json write(const std::optional<Value>& value) {
    return value ? write(*value) : Json();
  }

  template <typename Value>
  static Json write(const std::vector<Value>& list) {
    Json array = Json::array();
    for (const Value& value : list) array.push_back(write(value));
    return array;
  }

  template <HasKeys Part>
  static Json write(const Part& part, Json object = Json::object()) {
    const Part defaults;
    for_each_key(part, [&](auto member, const Key& key) {
      const bool is_always_saved = key.need == KeyNeed::required || key.need == KeyNeed::shown;
      if (!is_always_saved && part.*member == defaults.*member) return;
      object[key.name] = write(part.*member);
      if (key.value.kind == KeyValue::Kind::time) {
        object[key.name] = exact_iso_time(object[key.name].template get<double>());
      }
    });
    for (const auto& [name, value] : part.unknown_keys) {
      if (!object.contains(name)) object[name] = parse_json(value);
    }
    return object;
  }
};

}  // namespace

Json mission_to_json(const Mission& mission) {
  Json json = MissionWriter::write(
      mission, {{"format", kMissionFormatName}, {"version", kMissionFormatVersion}});
  restore_doubtful_seconds(mission, json);
  return json;
}

}  // namespace sunward

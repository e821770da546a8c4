#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/core/version.h"
#include "planner/mission/key_suggestion.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"
#include "planner/mission/mission_keys.h"

namespace sunward {
namespace {

constexpr std::size_t kMostReadingErrors = 200;

std::string shown_value(const Json& value) {
  if (value.is_string()) return in_quotes(value.get_ref<const std::string&>());
  std::string text = one_line_json(value);
  if (text.size() <= 60) return text;
  return value.is_array() ? "a long list" : "an object";
}

[[noreturn]] void refuse_kind(const Json& value, std::string_view expected) {
  throw InputError("", "", fmt::format("must be {}, not {}.", expected, shown_value(value)));
}

std::string text_from(const Json& value) {
  if (value.is_number()) return one_line_json(value);
  if (!value.is_string()) refuse_kind(value, "text in double quotes");
  return value.get<std::string>();
}

double number_from(const Json& value) {
  if (value.is_string()) return parse_number(text_from(value));
  if (!value.is_number()) refuse_kind(value, "a number");
  return value.get<double>();
}

UnixTime time_from(const Json& value) {
  if (!value.is_string() && !value.is_number()) {
    refuse_kind(value, "a time such as \"2029-08-30T12:33:20Z\"");
  }
  return parse_time(text_from(value));
}

bool flag_from(const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  const std::string word = value.is_string() ? lower_case(trimmed(text_from(value))) : "";
  if (word != "true" && word != "false") refuse_kind(value, "true or false");
  return word == "true";
}

bool has_only(const Json& value, const char* first, const char* second) {
  return value.is_object() && value.size() == 2 && value.contains(first) && value.contains(second);
}

Position position_from(const Json& value) {
  if (value.is_string()) return parse_position(text_from(value));
  if (value.is_array() && value.size() == 2) {
    return MapPoint{number_from(value[0]), number_from(value[1])};
  }
  if (!has_only(value, "lat", "lon")) {
    refuse_kind(value, R"([x, y] in map metres or {"lat": …, "lon": …})");
  }
  const Json& lat = value["lat"];
  const Json& lon = value["lon"];
  return LatLon{lat.is_string() ? parse_latitude(text_from(lat)) : number_from(lat),
                lon.is_string() ? parse_longitude(text_from(lon)) : number_from(lon)};
}

void check_format(const Json& root) {
  if (!root.is_object() || !root.contains("format") || root["format"] != kMissionFormatName) {
    throw InputError(
        "", "format",
        fmt::format("must be \"{}\". This is not a Sunward mission.", kMissionFormatName));
  }
  if (!root.contains("version")) throw InputError("", "version", "is missing. Add \"version\": 1.");
  const Json& version = root["version"];
  if (version.is_number() && version.get<double>() > kMissionFormatVersion) {
    throw InputError("", "version",
                     fmt::format("the mission has format version {}, and Sunward {} reads up to "
                                 "version {}. Open it with a newer Sunward.",
                                 shown_value(version), program_version(), kMissionFormatVersion));
  }
  if (version != kMissionFormatVersion && version != std::to_string(kMissionFormatVersion)) {
    throw InputError(
        "", "version",
        fmt::format("must be {}, not {}.", kMissionFormatVersion, shown_value(version)));
  }
}

/// Reads on after a bad value, so that one run lists every problem.
class MissionReader {
 public:
  explicit MissionReader(const std::vector<std::string>& set_keys) : set_keys_(set_keys) {}

  MissionReading read_mission(const Json& root) {
    Mission mission;
    read(root, "", mission);
    // Version 0.1 saved this to choose the recommended plan, which a figure now shows anyway.
    std::erase(mission.figure.hide, "risk-bounded-plan");
    return {std::move(mission), std::move(problems_), std::move(unread_keys_)};
  }

 private:
  void add_error(const std::string& key, std::string message) {
    if (++error_count_ > kMostReadingErrors) return;
    problems_.push_back({Severity::error, "", key, std::move(message)});
    unread_keys_.push_back(key);
  }

  template <typename Value>
  void attempt(const Json& json, const std::string& key, Value& value, bool is_time = false) {
    if (error_count_ > kMostReadingErrors) return;
    try {
      if constexpr (std::is_assignable_v<Value&, double> && !std::is_same_v<Value, bool> &&
                    !std::is_same_v<Value, std::string>) {
        value = is_time ? time_from(json) : number_from(json);
      } else {
        read(json, key, value);
      }
    } catch (const InputError& error) {
      add_error(key, error.what());
    }
  }

  static void read(const Json& json, const std::string& /*key*/, std::string& text) {
    text = text_from(json);
  }
  static void read(const Json& json, const std::string& /*key*/, bool& flag) {
    flag = flag_from(json);
  }
  static void read(const Json& json, const std::string& /*key*/, Position& position) {
    position = position_from(json);
  }

  static void read(const Json& json, const std::string& /*key*/, MapBounds& bounds) {
    if (!json.is_array() || json.size() != 4) refuse_kind(json, "[x_min, y_min, x_max, y_max]");
    bounds = {number_from(json[0]), number_from(json[1]), number_from(json[2]),
              number_from(json[3])};
  }

  static void read(const Json& json, const std::string& /*key*/, SlopeRow& row) {
    if (!has_only(json, "slope_deg", "factor")) {
      refuse_kind(json, R"({"slope_deg": …, "factor": …})");
    }
    row = {number_from(json["slope_deg"]), number_from(json["factor"])};
  }

  template <IsChoice Choice>
  static void read(const Json& json, const std::string& /*key*/, Choice& choice) {
    std::vector<std::string> names;
    for (const KeyChoice& each : choices_of(choice)) names.emplace_back(each.name);
    const auto found = std::ranges::find(names, lower_case(trimmed(text_from(json))));
    if (found == names.end()) {
      refuse_kind(json, fmt::format("{} or {}", fmt::join(names.begin(), names.end() - 1, ", "),
                                    names.back()));
    }
    choice = Choice(found - names.begin());
  }

  template <typename Value>
  void read(const Json& json, const std::string& key, std::optional<Value>& value) {
    read(json, key, value.emplace());
  }

  template <typename Value>
  void read(const Json& json, const std::string& key, std::vector<Value>& list) {
    if (!json.is_array()) refuse_kind(json, "a list in [ ]");
    for (const Json& item : json) {
      const std::string item_key = element_key(key, list.size());
      attempt(item, item_key, list.emplace_back());
    }
  }

  template <HasKeys Part>
  void read(const Json& json, const std::string& key, Part& part) {
    if (std::is_same_v<Part, GroundStation> && json.is_string())
      return read({{"name", json}}, key, part);
    if (!json.is_object()) refuse_kind(json, "an object in { }");
    std::vector<std::string_view> known;
    if (key.empty()) known = {"format", "version"};
    for_each_key(part, [&](auto /*member*/, const Key& inner) { known.emplace_back(inner.name); });
    part.unknown_keys = other_keys(json, key, known);
    for_each_key(part, [&](auto member, const Key& inner) {
      if (const Json* value = value_of(inner, json, key, known)) {
        attempt(*value, member_key(key, inner.name), part.*member,
                inner.value.kind == KeyValue::Kind::time);
      }
    });
  }

  // Keeps them all for `unknown_keys.h` to judge, unless one was just set.
  UnknownKeys other_keys(const Json& object, const std::string& key,
                         const std::vector<std::string_view>& known) {
    UnknownKeys unknown;
    for (auto item = object.begin(); item != object.end(); ++item) {
      if (std::ranges::count(known, item.key()) > 0) continue;
      const std::string item_key = member_key(key, item.key());
      const auto is_set = [&](const std::string& set_key) {
        return is_within_key(set_key, item_key);
      };
      if (std::ranges::none_of(set_keys_, is_set)) {
        unknown.emplace_back(item.key(), one_line_json(*item));
        continue;
      }
      const std::optional<KeySuggestion> suggestion = suggest_key(item.key(), known, known);
      add_error(item_key, "is not a key of a mission, so setting it would change nothing." +
                              (suggestion ? ' ' + suggestion->advice : ""));
    }
    return unknown;
  }

  // A required key that is misspelt lends its value, so that the mission opens to be mended.
  const Json* value_of(const Key& wanted, const Json& object, const std::string& key,
                       const std::vector<std::string_view>& known) {
    const std::string_view name = wanted.name;
    if (const auto found = object.find(wanted.name); found != object.end() && !found->is_null())
      return &*found;
    if (wanted.need != KeyNeed::required) return nullptr;
    for (auto item = object.begin(); item != object.end(); ++item) {
      if (std::ranges::count(known, item.key()) > 0) continue;
      const std::optional<KeySuggestion> suggestion = suggest_key(item.key(), known);
      if (!suggestion || suggestion->key != name) continue;
      if (suggestion->takes_same_value) return &*item;
      add_error(member_key(key, item.key()), "is not a key here. " + suggestion->advice);
      unread_keys_.push_back(member_key(key, name));
      return nullptr;
    }
    add_error(member_key(key, name), name == "faults"
                                         ? "is missing. For a rover without faults, write []."
                                         : "is missing.");
    return nullptr;
  }

  const std::vector<std::string>& set_keys_;
  std::vector<Problem> problems_;
  std::vector<std::string> unread_keys_;
  std::size_t error_count_ = 0;
};

}  // namespace

bool is_within_key(const std::string& key, const std::string& parent) {
  return key.starts_with(parent) &&
         (key.size() == parent.size() || key[parent.size()] == '.' || key[parent.size()] == '[');
}

MissionReading mission_from_json(const Json& root, const std::vector<std::string>& set_keys) {
  check_format(root);
  return MissionReader(set_keys).read_mission(root);
}

}  // namespace sunward

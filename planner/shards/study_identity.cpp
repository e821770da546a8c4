#include "planner/shards/study_identity.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "planner/core/text_file.h"
#include "planner/core/version.h"
#include "planner/gis/data_inventory.h"
#include "planner/mission/data_files.h"
#include "planner/mission/limits.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"
#include "planner/site/height_errors.h"

namespace sunward {
namespace {

constexpr int kShardFormatVersion = 2;

Json json_or_null(const std::optional<double>& value) {
  return value ? Json(*value) : Json();
}

std::optional<double> number_or_none(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

Json study_json(const SweepSpec& spec) {
  Json json{{"command", "sweep"}, {"vary", Json::array()}, {"trials", spec.trials}};
  for (const SweepAxis& axis : spec.axes) {
    json["vary"].push_back({{"key", axis.key}, {"values", axis.values}});
  }
  json["policy"] = name_of(spec.policy);
  json["method"] = name_of(spec.method);
  json["seed"] = spec.seed;
  return json;
}

Json study_json(const TrialStudy& study) {
  const PolicyForecast& forecast = study.forecast;
  return {{"command", "simulate"},
          {"trials", study.trials},
          {"policy", name_of(forecast.kind)},
          {"seed", study.seed},
          {"waypoints", study.waypoint_count},
          {"terrains", study.terrains},
          {"feasible", forecast.is_feasible},
          {"predicted_risk", json_or_null(forecast.predicted_risk)},
          {"expected_reward", json_or_null(forecast.expected_reward)},
          {"optimality_gap", json_or_null(forecast.optimality_gap)}};
}

std::optional<Study> study_in(const Json& json) {
  const std::optional<PolicyKind> policy = policy_named(json.at("policy").get<std::string>());
  const std::int64_t trials = json.at("trials");
  if (!policy || trials < 0) return std::nullopt;
  if (json.at("command") == "simulate") {
    const PolicyForecast forecast{
        *policy, json.at("feasible"), number_or_none(json.at("predicted_risk")),
        number_or_none(json.at("expected_reward")), number_or_none(json.at("optimality_gap"))};
    const std::size_t waypoints = json.at("waypoints");
    if (waypoints > kMaxWaypoints) return std::nullopt;
    const int terrains = json.value("terrains", 0);
    if (terrains < 0 || terrains > HeightErrors::kMostForChecking) return std::nullopt;
    return TrialStudy{forecast, trials, json.at("seed"), int(waypoints), terrains};
  }
  SweepSpec spec{{}, trials, *policy, json.at("seed"), PlanMethod::risk_bounded};
  for (const PlanMethod method : {PlanMethod::optimal, PlanMethod::risk_agnostic}) {
    if (json.value("method", "") == name_of(method)) spec.method = method;
  }
  double points = 1;
  for (const Json& axis : json.at("vary")) {
    spec.axes.push_back({axis.at("key"), axis.at("values")});
    points *= double(spec.axes.back().values.size());
  }
  if (spec.axes.empty() || spec.axes.size() > 2 || points < 1 || points > kMaxSweepPoints) {
    return std::nullopt;
  }
  return spec;
}

/// The checksum of each data file, by the name that the mission gives it.
Json data_checksums(const Study& study, const Mission& mission, const RunOptions& options,
                    const JobControl& control) {
  Json json = Json::object();
  std::set<std::string> seen;
  const auto add = [&](Mission variant) {
    variant.layers.clear();
    variant.figure = {};
    bool is_new = false;
    for (const DataFileName& file : data_file_names(variant)) {
      is_new = seen.insert(*file.name).second || is_new;
    }
    if (!is_new) return;
    for (const DataSet& set : data_sets(variant, options)) {
      if (!json.contains(set.name)) json[set.name] = data_set_sha256(set, control);
    }
  };
  add(mission);

  // A sweep may vary a file's name.
  const auto* spec = std::get_if<SweepSpec>(&study);
  if (!spec) return json;
  for (const SweepAxis& axis : spec->axes) {
    for (const std::string& value : axis.values) {
      if (is_time_key(axis.key) || plain_number(value)) continue;
      std::optional<Mission> variant;
      try {
        variant = with_setting(mission, axis.key, value);
      } catch (const InputError&) {
        continue;  // The sweep reports it as an invalid point.
      }
      add(*variant);
    }
  }
  return json;
}

// The key of the first difference between two values that differ.
std::string differing_key(const Json& one, const Json& other, const std::string& key = "") {
  if (one.is_object() && other.is_object()) {
    for (const auto& [name, value] : one.items()) {
      if (!other.contains(name)) return member_key(key, name);
      if (value != other[name]) return differing_key(value, other[name], member_key(key, name));
    }
    for (const auto& [name, value] : other.items()) {
      if (!one.contains(name)) return member_key(key, name);
    }
  } else if (one.is_array() && other.is_array() && one.size() == other.size()) {
    for (std::size_t i = 0; i < one.size(); ++i) {
      if (one[i] != other[i]) return differing_key(one[i], other[i], element_key(key, i));
    }
  }
  return key;
}

}  // namespace

std::string describe_shard(const Study& study, Shard shard, const Mission& mission,
                           const std::vector<std::string>& warnings, const RunOptions& options,
                           const JobControl& control) {
  const Json data = data_checksums(study, mission, options, control);
  const Json json{{"version", kShardFormatVersion},
                  {"shard", fmt::format("{}/{}", shard.index, shard.count)},
                  {"program", program_version()},
                  {"study", std::visit([](const auto& each) { return study_json(each); }, study)},
                  {"data", data},
                  {"mission", mission_to_json(mission)},
                  {"warnings", warnings}};
  return json.dump(-1, ' ', true, Json::error_handler_t::replace);
}

ShardIdentity identity_in(const std::string& description) {
  try {
    const Json json = parse_json(description);
    const int format = json.at("version");
    if (format > kShardFormatVersion) {
      throw InputError("", "", "is a shard in the format of a newer Sunward.");
    }
    if (const std::optional<Study> study = study_in(json.at("study"))) {
      const Shard shard = parse_shard(json.at("shard").get<std::string>());
      const auto warnings = json.value("warnings", std::vector<std::string>());
      return {*study, shard, warnings, format};
    }
  } catch (const Json::exception&) {
    // Refused below, like any other description that makes no sense.
  }
  throw InputError("", "", "does not say which study it belongs to.");
}

std::string other_origin(const std::string& description, const std::string& other) {
  Json mine = parse_json(description);
  Json theirs = parse_json(other);
  const auto differs = [&](const char* part) { return mine[part] != theirs[part]; };
  const auto where = [&](const char* part) { return differing_key(mine[part], theirs[part]); };
  if (differs("mission"))
    return fmt::format("another mission (it differs at {})", where("mission"));
  if (differs("data")) return fmt::format("other data (the checksum of {} differs)", where("data"));
  if (differs("program")) return "another version of Sunward";
  if (differs("study")) return fmt::format("another study (it differs in {})", where("study"));
  return {};
}

}  // namespace sunward

#include "planner/mission/mission_file.h"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/mission/data_files.h"
#include "planner/mission/doubts.h"
#include "planner/mission/json_comments.h"
#include "planner/mission/mission_json.h"
#include "planner/mission/numeric_times.h"
#include "planner/mission/success.h"
#include "planner/mission/unknown_keys.h"

namespace sunward {
namespace {

// A value that could not be read has had its message, and its default must not cause a second.
bool follows_from_unread_key(const Problem& problem, const std::vector<std::string>& unread_keys) {
  return std::any_of(unread_keys.begin(), unread_keys.end(), [&](const std::string& key) {
    return is_within_key(problem.key, key) || is_within_key(key, problem.key) ||
           problem.message.find(key) != std::string::npos;
  });
}

MissionReading read_with_settings(Json root, const std::vector<std::string>& settings) {
  std::vector<std::string> set_keys;
  for (const std::string& bytes : settings) {
    const std::string setting = decode_text(bytes);
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) {
      throw InputError("", "--set",
                       in_quotes(setting) + " must be KEY=VALUE, such as planner.risk_bound=0.05.");
    }
    set_keys.push_back(set_json_value(root, setting.substr(0, equals), setting.substr(equals + 1)));
  }
  const NumericTimes times = settle_numeric_times(root);
  MissionReading reading = mission_from_json(root, set_keys);
  reading.mission.has_doubtful_epoch = times.has_doubtful_epoch;
  for (const auto& warnings : {own_key_warnings(reading.mission), times.warnings}) {
    reading.problems.insert(reading.problems.end(), warnings.begin(), warnings.end());
  }
  return reading;
}

void add_broken_rules(MissionReading& reading) {
  for (Problem& problem : validate(reading.mission)) {
    if (follows_from_unread_key(problem, reading.unread_keys)) continue;
    reading.problems.push_back(std::move(problem));
  }
}

LoadedMission load_from(const std::filesystem::path& file,
                        const std::function<MissionReading()>& read) {
  MissionReading reading = naming_file(file, read);
  std::vector<Problem> problems = in_file(std::move(reading.problems), file);
  reading.mission.file = file;
  if (has_error(problems)) {
    // A misspelt key often explains another problem.
    for (Problem& doubt : doubt_problems(reading.mission)) {
      if (std::ranges::count(problems, doubt.key, &Problem::key) == 0)
        problems.push_back(std::move(doubt));
    }
    throw InputError(std::move(problems));
  }
  return {std::move(reading.mission), std::move(problems)};
}

}  // namespace

LoadedMission load_mission(const std::filesystem::path& file,
                           const std::vector<std::string>& settings) {
  return parse_mission(read_text_bytes(file), file, settings);
}

LoadedMission parse_mission(std::string_view bytes, const std::filesystem::path& file,
                            const std::vector<std::string>& settings) {
  return load_from(file, [&] {
    std::vector<Problem> warnings;
    MissionReading reading =
        read_with_settings(parse_json(decode_text(bytes, &warnings)), settings);
    reading.problems.insert(reading.problems.end(), warnings.begin(), warnings.end());
    add_broken_rules(reading);
    return reading;
  });
}

LoadedMission parse_unvalidated_mission(std::string_view bytes, const std::filesystem::path& file,
                                        const std::vector<std::string>& settings) {
  return load_from(file,
                   [&] { return read_with_settings(parse_json(decode_text(bytes)), settings); });
}

std::string mission_text(const Mission& mission) {
  return indented_json(mission_to_json(mission));
}

std::string mission_text(const Mission& mission, const std::filesystem::path& commented) {
  std::string text = mission_text(mission);
  try {
    return with_comments_of(read_text_file(commented), text);
  } catch (const InputError&) {
    return text;  // There is no such file yet, or it is no mission any more.
  }
}

Mission save_mission(const Mission& mission, const std::filesystem::path& file) {
  Mission saved = moved_to(mission, file);
  write_atomically(file, mission_text(saved, mission.file));
  return saved;
}

Mission with_setting(const Mission& mission, std::string_view key, std::string_view value) {
  return with_settings(mission, {std::string(key) + '=' + std::string(value)});
}

Mission with_settings(const Mission& mission, const std::vector<std::string>& settings) {
  const auto read = [&] {
    MissionReading reading = read_with_settings(mission_to_json(mission), settings);
    follow_waypoints(mission, reading.mission);
    add_broken_rules(reading);
    return reading;
  };
  return load_from(mission.file, read).mission;
}

}  // namespace sunward

#include "planner/kept/kept_files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <fstream>

#include "planner/core/atomic_file.h"
#include "planner/core/sha256.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/kept/plain_json.h"
#include "planner/kept/plan_fields.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFormatName = "sunward-plan";
constexpr int kFormatVersion = 1;
constexpr const char* kExtension = ".jsonl";
constexpr std::size_t kLongestName = 200;

std::string line_of(const fs::path& file, int number) {
  std::ifstream in(file, std::ios::binary);
  std::string line;
  while (number-- > 0) {
    if (!std::getline(in, line))
      throw InputError(file.string(), "", "is no whole kept plan, or cannot be read.");
  }
  if (line.ends_with('\r')) line.pop_back();
  return line;
}

std::string text_of(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// The plan's figures are what a team signs, and its numbers index the mission and the grid. So a
// file that was damaged or edited must not pass.
std::string seal_of(const Json& plan, const Json& grid, const Mission& mission) {
  return Sha256()
      .add(text_of(plan))
      .add(text_of(grid))
      .add(fmt::format("{} {} {}", mission.waypoints.size(), mission.havens.size(),
                       mission.faults.size()))
      .finish();
}

fs::path file_named(const std::string& name, const fs::path& mission_file) {
  std::string stem;
  for (const char letter : name.substr(0, 40))
    stem += std::isalnum(static_cast<unsigned char>(letter)) != 0 && letter > 0 ? letter : '_';
  // Names may differ only in what a file system cannot tell apart.
  return kept_folder(mission_file) /
         (stem + '-' + Sha256().add(name).finish().substr(0, 8) + kExtension);
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code no_folder;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, no_folder)) {
    if (entry.path().extension() == kExtension &&
        !entry.path().filename().string().starts_with('.'))
      files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

fs::path kept_folder(const fs::path& mission_file) {
  return fs::path(mission_file).replace_extension(".plans");
}

KeptPlan read_kept_plan(const fs::path& file, const fs::path& mission_file) {
  const std::string line = line_of(file, 1);
  return naming_file(file.string(), [&] {
    try {
      const Json json = Json::parse(line);
      if (json.at("format") != kFormatName) throw InputError("", "", "is no kept plan.");
      if (json.at("version") > kFormatVersion)
        throw InputError("", "", "is a kept plan of a newer Sunward.");
      KeptPlan kept{json.at("name"), json.at("note"),
                    parse_time(json.at("date").get<std::string>()), json.at("program")};
      kept.mission = parse_unvalidated_mission(text_of(json.at("mission")), mission_file).mission;
      if (json.at("seal") != seal_of(json.at("plan"), json.at("grid"), kept.mission))
        throw InputError("", "", "has been changed or damaged since the plan was kept.");
      json.at("checksums").get_to(kept.checksums);
      json.at("warnings").get_to(kept.warnings);
      plain::read(json.at("grid"), kept.grid);
      plain::read(json.at("plan"), kept.plan);
      kept.file = file;
      return kept;
    } catch (const Json::exception&) {
      throw InputError("", "", "is no whole kept plan: it is damaged, or was cut short.");
    }
  });
}

std::string read_kept_policy(const KeptPlan& kept) {
  std::string line = line_of(kept.file, 2);
  // The name may have gone to another plan since this one was read.
  const KeptPlan now = read_kept_plan(kept.file, kept.mission.file);
  const Json head = Json::parse(line_of(kept.file, 1));
  if (now.date != kept.date || now.plan.mission_risk() != kept.plan.mission_risk() ||
      head.value("policy_seal", "") != Sha256().add(line).finish())
    throw InputError(kept.file.string(), "",
                     "has been changed or damaged, so its policy cannot be flown.");
  return line;
}

std::vector<KeptPlan> kept_plans(const fs::path& mission_file, std::vector<Problem>& problems) {
  std::vector<KeptPlan> plans;
  if (mission_file.empty()) return plans;
  for (const fs::path& file : files_in(kept_folder(mission_file))) {
    try {
      plans.push_back(read_kept_plan(file, mission_file));
    } catch (const InputError& error) {
      problems.push_back(error.problems().front());
      problems.back().severity = Severity::warning;
    }
  }
  std::ranges::stable_sort(plans, {}, &KeptPlan::date);
  return plans;
}

KeptPlan kept_plan_named(const std::string& name, const fs::path& mission_file) {
  std::error_code ignored;
  if (const fs::path file = file_named(name, mission_file); fs::exists(file, ignored))
    return read_kept_plan(file, mission_file);
  std::vector<Problem> problems;
  std::vector<std::string> names;
  for (KeptPlan& kept : kept_plans(mission_file, problems)) {
    if (kept.name == name) return std::move(kept);
    names.push_back(in_quotes(kept.name));
  }
  throw InputError(
      mission_file.string(), "",
      fmt::format("it keeps no plan named {}. {}", in_quotes(name),
                  names.empty() ? "Keep one with `plan --keep NAME`."
                                : fmt::format("It keeps {}.", fmt::join(names, ", "))));
}

fs::path file_to_keep(const std::string& name, const fs::path& mission_file, bool replaces) {
  std::error_code ignored;
  if (!fs::is_regular_file(mission_file, ignored))
    throw InputError("", "",
                     "Plans are kept beside the mission's file, so save the mission first.");
  if (trimmed(name).empty() || name.size() > kLongestName || printable(name) != name)
    throw InputError(
        "", "",
        fmt::format("A kept plan needs a name of one line and up to {} letters.", kLongestName));
  fs::path file = file_named(name, mission_file);
  if (!replaces && fs::exists(file, ignored))
    throw InputError(
        mission_file.string(), "",
        fmt::format("it already keeps a plan named {}. Choose another name, or add --overwrite.",
                    in_quotes(name)));
  return file;
}

void write_kept_plan(const KeptPlan& kept, const std::string& policy) {
  const Json plan = plain::written(kept.plan);
  const Json grid = plain::written(kept.grid);
  const Json json{{"format", kFormatName},
                  {"version", kFormatVersion},
                  {"name", kept.name},
                  {"note", kept.note},
                  {"date", exact_iso_time(kept.date)},
                  {"program", kept.program},
                  {"checksums", kept.checksums},
                  {"warnings", kept.warnings},
                  {"seal", seal_of(plan, grid, kept.mission)},
                  {"policy_seal", Sha256().add(policy).finish()},
                  {"mission", mission_to_json(kept.mission)},
                  {"grid", grid},
                  {"plan", plan}};
  std::error_code told_below;
  fs::create_directories(kept.file.parent_path(), told_below);
  write_atomically(kept.file, text_of(json) + '\n' + policy + '\n');
}

void forget_kept_plan(const KeptPlan& kept) {
  std::error_code error;
  fs::remove(kept.file, error);
  if (error)
    throw InputError(kept.file.string(), "", "cannot be deleted: " + error.message() + '.');
}

void copy_kept_plans(const fs::path& from_mission, const fs::path& to_mission,
                     const std::function<Mission(const Mission&)>& changed) {
  std::error_code ignored;
  if (from_mission.empty() ||
      fs::equivalent(kept_folder(from_mission), kept_folder(to_mission), ignored))
    return;
  for (const fs::path& file : files_in(kept_folder(from_mission))) {
    const fs::path copy = kept_folder(to_mission) / file.filename();
    if (fs::exists(copy, ignored)) continue;
    std::optional<KeptPlan> kept;
    std::string policy;
    try {
      kept = read_kept_plan(file, from_mission);
      policy = read_kept_policy(*kept);
    } catch (const InputError&) {
      // Someone else may be able to read it.
      fs::create_directories(copy.parent_path(), ignored);
      fs::copy_file(file, copy, ignored);
      continue;
    }
    kept->mission = changed(kept->mission);
    kept->file = copy;
    write_kept_plan(*kept, policy);
  }
}

Mission save_with_plans(const Mission& mission, const fs::path& file) {
  Mission saved = save_mission(mission, file);
  copy_kept_plans(mission.file, file, [&](const Mission& kept) { return moved_to(kept, file); });
  return saved;
}

}  // namespace sunward

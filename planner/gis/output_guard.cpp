#include "planner/gis/output_guard.h"

#include <fmt/core.h>

#include <array>

#include "planner/core/archive_path.h"
#include "planner/core/atomic_file.h"
#include "planner/core/export_marks.h"
#include "planner/core/operating_system.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "planner/kept/kept_files.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/site/wide_map.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

// Marks depend on these words.
const char* words_for(OutputKind kind) {
  static constexpr std::array kWords{"mission",         "plan",       "layer",  "set of light maps",
                                     "figure",          "animation",  "report", "sweep",
                                     "table of trials", "day's sheet"};
  return kWords.at(std::size_t(kind));
}

std::filesystem::path real_place_of(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(file, ignored), ignored);
}

bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code ignored;
  return std::filesystem::equivalent(one, other, ignored);
}

}  // namespace

OutputGuard::OutputGuard(Overwrite consent, const RunOptions& options)
    : consent_(std::move(consent)), options_(options) {}

OutputGuard::OutputGuard(const Mission& mission, Overwrite consent, const RunOptions& options)
    : consent_(std::move(consent)), options_(options), own_mission_(mission.file) {
  protect(mission);
}

OutputGuard::FileIdentity OutputGuard::identity_of(const std::filesystem::path& file) {
  const FileStamp stamp = file_stamp(file);
  return {stamp[0], stamp[1]};
}

void OutputGuard::protect(const Mission& mission) {
  inputs_.emplace(identity_of(mission.file), "the mission");
  std::vector<Mission> versions{mission};
  try {
    // What `--set` or an unsaved edit has put aside is still the file's data.
    versions.push_back(
        parse_unvalidated_mission(read_text_bytes(mission.file), mission.file).mission);
  } catch (const InputError&) {
    // The mission has no file yet, or only the changes make it one.
  }
  for (Mission& version : versions) {
    const FileLister light_maps =
        [dates = DateRange{version.start.time, last_time(version)}](const DataSource& index) {
          return readable_light_files(index, dates);
        };
    for (const auto& [key, name] : data_file_names(version)) {
      protect_data(*name, mission.file, key,
                   name == &version.site.illumination.index ? light_maps : readable_files);
    }
  }
  for (const char* name : {kSouthWideMapName, kNorthWideMapName}) {
    protect_data(name, mission.file, "the wide map");
    protect(user_data_folder() / name, "the wide map");
  }
}

void OutputGuard::protect(const std::filesystem::path& file, const std::string& key) {
  if (!file.empty()) protect_data(std::filesystem::absolute(file), {}, key);
}

void OutputGuard::protect_data(const std::string& name, const std::filesystem::path& mission_file,
                               const std::string& key, const FileLister& files_of) {
  if (name.empty() || is_synthetic_name(name) || is_network_name(name)) return;
  try {
    const DataSource source = find_source(name, mission_file, key, options_);
    inputs_.emplace(identity_of(file_on_disk(source.location)), key);
    unopened_.emplace_back(source, files_of);
    // Data is looked for beside the mission first.
    names_that_would_hide_.emplace(real_place_of(mission_file.parent_path() / name),
                                   fmt::format("{} ({})", source.location, key));
  } catch (const MissingFileError&) {
    // There is nothing to lose.
  }
}

void OutputGuard::refuse_input(const std::filesystem::path& file) {
  const FileIdentity identity = identity_of(file);
  if (!inputs_.contains(identity)) {
    for (const auto& [source, files_of] : std::exchange(unopened_, {})) {
      for (const std::filesystem::path& input : files_of(source)) {
        inputs_.emplace(identity_of(input), "part of " + source.key);
      }
    }
  }
  if (const auto input = inputs_.find(identity); input != inputs_.end()) {
    throw InputError(
        file.string(), "",
        fmt::format("is an input ({}), and those are never overwritten. Choose another name.",
                    input->second));
  }
}

void OutputGuard::check(const std::filesystem::path& file, OutputKind kind) {
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) {
    const auto hidden = names_that_would_hide_.find(real_place_of(file));
    if (hidden == names_that_would_hide_.end()) return;
    throw InputError(file.string(), "",
                     fmt::format("would from now on be read in place of the input {}. Choose "
                                 "another name.",
                                 hidden->second));
  }
  if (kind == OutputKind::mission && is_same_file(file, own_mission_)) return;
  refuse_input(file);
  require_replaceable(file);
  if (consent_.is_for_all || is_same_file(file, consent_.file)) return;
  if (std::filesystem::is_empty(file, ignored)) return;
  if (kind == OutputKind::mission) {
    throw InputError(file.string(), "",
                     "exists already, and is not this mission's own file. " + consent_.remedy);
  }
  if (is_unchanged_export(file, words_for(kind))) return;
  throw InputError(
      file.string(), "",
      fmt::format("exists already, and is no {} that Sunward wrote, or has changed since. {}",
                  words_for(kind), consent_.remedy));
}

void OutputGuard::watch(OutputKind kind, const std::function<void()>& work) {
  const WriteWatch watching([&](const std::filesystem::path& file) { check(file, kind); },
                            [&](const std::filesystem::path& file, std::string_view bytes) {
                              if (kind != OutputKind::mission)
                                mark_export(file, words_for(kind), bytes);
                            });
  work();
}

void OutputGuard::write(const std::filesystem::path& file, OutputKind kind,
                        const std::function<void()>& work) {
  check(file, kind);
  watch(kind, work);
}

Mission save_guarded(const Mission& mission, const std::filesystem::path& file, Overwrite consent,
                     const RunOptions& options) {
  OutputGuard(mission, std::move(consent), options).check(file, OutputKind::mission);
  return save_with_plans(mission, file);
}

}  // namespace sunward

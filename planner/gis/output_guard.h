#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "planner/core/run_options.h"
#include "planner/gis/data_inventory.h"
#include "planner/mission/mission.h"

namespace sunward {

enum class OutputKind {
  mission,
  plan,
  layer,
  light,
  figure,
  animation,
  report,
  sweep,
  trials,
  sheet
};

/// Which files the user has agreed to lose.
struct Overwrite {
  bool is_for_all = false;     ///< `--overwrite`.
  std::filesystem::path file;  ///< Or the one about which a dialog has asked.
  std::string remedy = "Choose another name, or add --overwrite.";

  static Overwrite after_asking(std::filesystem::path about) {
    return {false, std::move(about), "Choose another name, or remove that file."};
  }
};

/// The rule for all that is written for the user. An input is never replaced, by whatever name or
/// link it is reached, except that a mission may be saved to its own file. Without consent, any
/// other file is replaced only if it is an unchanged export of the same kind, which no mission is.
/// One thread at a time may use it. Refusals are `InputError`s.
class OutputGuard {
 public:
  using FileLister = std::function<std::vector<std::filesystem::path>(const DataSource&)>;

  OutputGuard(Overwrite consent, const RunOptions& options);
  /// For the work on one mission, which is protected but may itself be saved.
  OutputGuard(const Mission& mission, Overwrite consent, const RunOptions& options);

  /// Its file, all the data that it or its file names, and the installed wide maps.
  void protect(const Mission& mission);
  /// With its sidecars and members. `key` is the option or the mission's key that names it.
  void protect(const std::filesystem::path& file, const std::string& key);
  /// The same for a name that is looked for as a mission's data is.
  void protect_data(const std::string& name, const std::filesystem::path& mission_file,
                    const std::string& key, const FileLister& files_of = readable_files);

  /// To call before any long work.
  void check(const std::filesystem::path& file, OutputKind kind);

  /// Checks each file that `work` writes on this thread once more, and marks it as an export.
  void watch(OutputKind kind, const std::function<void()>& work);

  /// Both, for work that is short.
  void write(const std::filesystem::path& file, OutputKind kind, const std::function<void()>& work);

 private:
  using FileIdentity = std::pair<std::int64_t, std::int64_t>;
  static FileIdentity identity_of(const std::filesystem::path& file);

  void refuse_input(const std::filesystem::path& file);

  Overwrite consent_;
  RunOptions options_;
  std::filesystem::path own_mission_;
  /// Data is opened only once an output proves to exist: a mission may have thousands of maps.
  std::vector<std::pair<DataSource, FileLister>> unopened_;
  /// Both give what a refusal calls the input.
  std::map<FileIdentity, std::string> inputs_;
  std::map<std::filesystem::path, std::string> names_that_would_hide_;
};

/// `save_with_plans` under that rule.
Mission save_guarded(const Mission& mission, const std::filesystem::path& file, Overwrite consent,
                     const RunOptions& options);

}  // namespace sunward

#include "planner/core/user_folders.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <vector>

#include "planner/core/archive_path.h"
#include "planner/core/errors.h"

namespace sunward {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

std::filesystem::path xdg_folder(const char* variable, const char* below_home) {
  const std::filesystem::path chosen = environment(variable);
  if (chosen.is_absolute()) return chosen / "sunward";
  const std::filesystem::path home = environment("HOME");
  return (home.empty() ? std::filesystem::temp_directory_path() : home) / below_home / "sunward";
}

std::vector<std::filesystem::path> data_folders(const std::filesystem::path& mission_file) {
  std::vector<std::filesystem::path> folders{
      mission_file.has_parent_path() ? mission_file.parent_path() : "."};
  std::istringstream listed(environment("SUNWARD_DATA"));
  for (std::string folder; std::getline(listed, folder, ':');) {
    if (!folder.empty()) folders.emplace_back(folder);
  }
  folders.push_back(user_data_folder());
  return folders;
}

}  // namespace

std::filesystem::path user_data_folder() {
  return xdg_folder("XDG_DATA_HOME", ".local/share");
}

std::filesystem::path user_cache_folder() {
  return xdg_folder("XDG_CACHE_HOME", ".cache");
}

std::filesystem::path user_state_folder() {
  return xdg_folder("XDG_STATE_HOME", ".local/state");
}

std::filesystem::path find_data_file(const std::string& name,
                                     const std::filesystem::path& mission_file,
                                     const std::string& key) {
  // A mission written on Windows separates folders with backslashes.
  std::string with_slashes = without_archive_prefix(name);
  std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');

  std::string tried;
  for (const std::filesystem::path& folder : data_folders(mission_file)) {
    for (const std::string& spelling : {name, with_slashes}) {
      std::error_code ignored;
      if (!name.empty() && std::filesystem::exists(file_on_disk(folder / spelling), ignored)) {
        return std::filesystem::absolute(folder / spelling);
      }
    }
    tried += (tried.empty() ? "" : ", ") + folder.string();
  }
  throw MissingFileError(
      mission_file.string(), key,
      std::filesystem::path(with_slashes).is_absolute()
          ? fmt::format("\"{}\" does not exist.", name)
          : fmt::format("\"{}\" was not found. It was looked for in {}. Put it in one of these, or "
                        "add its folder to SUNWARD_DATA.",
                        name, tried),
      name);
}

}  // namespace sunward

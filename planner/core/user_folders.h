#pragma once

#include <filesystem>
#include <string>

namespace sunward {

/// Downloaded terrain. May not exist yet.
std::filesystem::path user_data_folder();

/// What can be computed again. May not exist yet.
std::filesystem::path user_cache_folder();

/// What Sunward remembers of its own work. May not exist yet.
std::filesystem::path user_state_folder();

/// Looks for `name` beside the mission, then in the folders of `SUNWARD_DATA`, then in the user's
/// data folder. Throws `MissingFileError`, naming `key` and the places tried.
std::filesystem::path find_data_file(const std::string& name,
                                     const std::filesystem::path& mission_file,
                                     const std::string& key);

}  // namespace sunward

#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/terrain/gdal_access.h"

// Files within .zip, .tar and .gz files, as GDAL reaches them. All this needs a `GdalScope`.
namespace sunward {

inline constexpr int kMostArchiveEntries = 10'000;

/// The name by which GDAL opens the source. An archive alone stands for the one file of that kind
/// in it. Throws `InputError`.
std::string gdal_name_of(const DataSource& source, DataKind kind);

/// The first `most_bytes` of a file, by GDAL's name for it. Absent if it cannot be opened.
std::optional<std::string> first_bytes(const std::string& name, std::size_t most_bytes);

/// All of it. Throws `InputError` if it is damaged or unpacks to more than `most_bytes`.
std::string unpacked_bytes(const DataSource& source, const std::string& name,
                           std::size_t most_bytes);

/// A VRT's text, with the path of each local member that lies in an archive changed by `change`.
std::string with_archive_paths(std::string vrt,
                               const std::function<std::string(const std::string&)>& change);

}  // namespace sunward

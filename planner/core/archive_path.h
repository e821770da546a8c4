#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// A file inside an archive is named as if the archive were a folder: maps.zip/dem.tif.
namespace sunward {

/// The same file, if GDAL's spelling was used: /vsizip/maps.zip/dem.tif.
std::string without_archive_prefix(std::string_view name);

/// The archive that holds the file, or else the file itself.
std::filesystem::path file_on_disk(const std::filesystem::path& file);

bool is_zip_name(std::string_view name);
bool is_tar_name(std::string_view name);

}  // namespace sunward

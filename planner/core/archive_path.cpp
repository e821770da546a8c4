#include "planner/core/archive_path.h"

#include "planner/core/text_file.h"

namespace sunward {

std::string without_archive_prefix(std::string_view name) {
  std::string plain(name);
  for (const std::string_view prefix : {"/vsigzip/", "/vsizip/", "/vsitar/"}) {
    if (!plain.starts_with(prefix)) continue;
    plain.erase(0, prefix.size());
    if (const std::size_t close = plain.find('}'); plain.starts_with('{') && close != plain.npos) {
      plain.erase(close, 1).erase(0, 1);
    }
  }
  return plain;
}

std::filesystem::path file_on_disk(const std::filesystem::path& file) {
  std::error_code ignored;
  for (std::filesystem::path part = file.parent_path(); part.has_relative_path();
       part = part.parent_path()) {
    const bool is_archive = is_zip_name(part.native()) || is_tar_name(part.native());
    if (is_archive && std::filesystem::is_regular_file(part, ignored)) return part;
  }
  return file;
}

bool is_zip_name(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.ends_with(".zip") || lower.ends_with(".kmz");
}

bool is_tar_name(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.ends_with(".tar") || lower.ends_with(".tgz") || lower.ends_with(".tar.gz");
}

}  // namespace sunward

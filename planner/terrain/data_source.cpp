#include "planner/terrain/data_source.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "planner/core/operating_system.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "planner/terrain/data_names.h"

namespace sunward {

void DataSource::refuse(const std::string& message) const {
  throw InputError(location, key, message);
}

Problem DataSource::warning(const std::string& message) const {
  return {Severity::warning, location, key, message};
}

DataSource find_source(const std::string& name, const std::filesystem::path& mission_file,
                       const std::string& key, const RunOptions& options) {
  DataSource source{key, name, options.allow_network};
  if (is_synthetic_name(name)) return source;
  if (!is_network_name(name)) {
    source.location = find_data_file(name, mission_file, key).string();
  } else if (!options.allow_network) {
    refuse_network({key, mission_file.string()}, name);
  }
  return source;
}

void refuse_network(const DataSource& source, const std::string& address) {
  throw NetworkRefusedError(
      source.location, source.key,
      fmt::format("reading it would reach the network, for {}, and that needs your consent.",
                  in_quotes(address)));
}

FileWatch::Stamp FileWatch::stamp_of(const std::string& file) {
  return file_stamp(file_on_disk(file));
}

void FileWatch::add(const std::string& file) {
  files_.emplace_back(file, stamp_of(file));
}

bool FileWatch::has_changed() const {
  return std::any_of(files_.begin(), files_.end(),
                     [](const auto& file) { return stamp_of(file.first) != file.second; });
}

std::string FileWatch::fingerprint() const {
  std::string text;
  for (const auto& [file, stamp] : files_) {
    if (is_network_name(file)) return "";
    text += fmt::format("{} {}\n", file, fmt::join(stamp, " "));
  }
  return text;
}

}  // namespace sunward

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "planner/mission/light_index.h"
#include "planner/site/site.h"
#include "planner/terrain/data_source.h"

namespace sunward {

/// One file name in a mission, and all that it stands for.
struct DataSet {
  std::string key;   ///< As in `data_file_names`.
  std::string name;  ///< As the mission spells it.
  /// Absolute. The named file first; then its sidecars, a VRT's members or an index's maps.
  /// Empty for synthetic terrain and for addresses on the network.
  std::vector<std::filesystem::path> files;
  std::filesystem::path member;  ///< The name within the first file, if that is an archive.
};

/// Throws `InputError` if a file is missing or unreadable.
std::vector<DataSet> data_sets(const Mission& mission, const RunOptions& options);

/// The files of one source, or of an index's maps, as far as they can be read.
std::vector<std::filesystem::path> readable_files(const DataSource& source);
std::vector<std::filesystem::path> readable_light_files(const DataSource& index, DateRange dates);

/// In lower-case hexadecimal, as `sha256sum` prints it.
std::string file_sha256(const std::filesystem::path& file, const JobControl& control = {});

/// Of a set's only file; of several, the SHA-256 of their checksums, one a line, in order.
/// Statistics and overviews do not count, and a VRT or .aux.xml counts by what it says.
/// Empty if it has no files.
std::string data_set_sha256(const DataSet& set, const JobControl& control = {});

}  // namespace sunward

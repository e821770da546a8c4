#include "planner/gis/gather.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <utility>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/gis/data_inventory.h"
#include "planner/kept/kept_files.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/site/wide_map.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

/// For each file of the new folder, where it comes from.
using CopyList = std::map<fs::path, fs::path>;

bool lies_within(const fs::path& file, const fs::path& folder) {
  return std::mismatch(folder.begin(), folder.end(), file.begin(), file.end()).first ==
         folder.end();
}

// The files of a set refer to each other by relative names, so they keep their arrangement.
// Returns the new name of the first.
fs::path add_copies(std::vector<fs::path> files, CopyList& copies) {
  for (fs::path& file : files) file = fs::weakly_canonical(file.parent_path()) / file.filename();
  fs::path common = files.front().parent_path();
  for (const fs::path& file : files) {
    while (!lies_within(file, common)) common = common.parent_path();
  }
  for (int number = 1;; ++number) {
    const fs::path folder = number == 1 ? "data" : fmt::format("data_{}", number);
    const auto is_free = [&](const fs::path& file) {
      const auto taken = copies.find(folder / file.lexically_relative(common));
      return taken == copies.end() || taken->second == file;
    };
    if (!std::all_of(files.begin(), files.end(), is_free)) continue;
    for (const fs::path& file : files) copies[folder / file.lexically_relative(common)] = file;
    return folder / files.front().lexically_relative(common);
  }
}

// Block by block, so that the copy of a large raster can be cancelled.
void copy_files(const CopyList& copies, const fs::path& folder, const JobControl& control) {
  double total_bytes = 1;
  for (const auto& [name, source] : copies) total_bytes += double(fs::file_size(source));
  double copied_bytes = 0;
  std::vector<char> block(1 << 20);
  for (const auto& [name, source] : copies) {
    fs::create_directories((folder / name).parent_path());
    std::ifstream in(source, std::ios::binary);
    std::ofstream out(folder / name, std::ios::binary);
    while (out && (in.read(block.data(), std::ssize(block)) || in.gcount() > 0)) {
      out.write(block.data(), in.gcount());
      copied_bytes += double(in.gcount());
      control.report("Copying data", copied_bytes / total_bytes);
    }
    out.close();
    if (!out || !in.eof()) {
      throw InputError(source.string(), "",
                       "could not be copied: " + std::generic_category().message(errno) + '.');
    }
  }
}

// GDAL gives a VRT no relative name for what is in an archive. Sunward looks for one beside the
// VRT.
void point_vrts_at_copied_archives(const CopyList& copies, const fs::path& folder) {
  for (const auto& [name, source] : copies) {
    if (lower_case(name.extension().string()) != ".vrt") continue;
    const std::string written = read_text_bytes(source);
    const std::string mended = with_archive_paths(written, [vrt = source](const fs::path& path) {
      return path.is_absolute() ? fs::weakly_canonical(path).lexically_relative(vrt.parent_path())
                                : path;
    });
    if (mended != written) write_atomically(folder / name, mended);
  }
}

// A copy that still leads to the original would work here, and fail for the colleague.
void require_self_contained(const Mission& copy, const RunOptions& options) {
  const fs::path folder = fs::canonical(copy.file.parent_path());
  for (const DataSet& set : data_sets(copy, options)) {
    for (const fs::path& file : set.files) {
      if (lies_within(fs::weakly_canonical(file), folder)) continue;
      throw InputError("", set.key,
                       fmt::format("{} refers to {} by a name that a copy cannot follow. Make that "
                                   "name relative, and gather again.",
                                   set.files.front().filename().string(), file.string()));
    }
  }
}

// The mission with the names that its data will have beside `file`.
Mission with_copies(Mission mission, const fs::path& file, const RunOptions& options,
                    CopyList& copies, std::vector<Problem>& warnings) {
  std::map<std::string, std::string> new_names;
  for (const DataSet& set : data_sets(mission, options)) {
    new_names[set.key] = set.files.empty() ? set.name : add_copies(set.files, copies).string();
    if (!set.member.empty()) new_names[set.key] += '/' + set.member.string();
    if (!is_network_name(set.name)) continue;
    warnings.push_back({Severity::warning, mission.file.string(), set.key,
                        "is on the network, and was not copied."});
  }
  for (const DataFileName& data : data_file_names(mission)) *data.name = new_names.at(data.key);
  mission.file = file;
  return mission;
}

std::vector<Problem> fill_folder(const Mission& original, const fs::path& file,
                                 const RunOptions& options, const JobControl& control) {
  std::vector<Problem> warnings;
  CopyList copies;
  const Mission mission =
      with_copies(with_wide_map(original, options), file, options, copies, warnings);
  copy_kept_plans(original.file, file, [&](const Mission& kept) {
    try {
      return with_copies(with_wide_map(kept, options), file, options, copies, warnings);
    } catch (const InputError& error) {
      warnings.push_back({Severity::warning, original.file.string(), "",
                          std::string("a kept plan was copied without its data: ") + error.what()});
      return kept;
    }
  });
  copy_files(copies, file.parent_path(), control);
  point_vrts_at_copied_archives(copies, file.parent_path());
  require_self_contained(mission, options);
  write_atomically(file, mission_text(mission, original.file));
  return warnings;
}

}  // namespace

GatheredMission gather_mission(const Mission& mission, const fs::path& folder,
                               const RunOptions& options, const JobControl& control) {
  const fs::path name = mission.file.has_filename() ? mission.file.filename() : "mission.json";
  fs::path temporary;
  std::error_code ignored;
  try {
    fs::path target = fs::weakly_canonical(fs::absolute(folder));
    if (!target.has_filename()) target = target.parent_path();
    if (fs::exists(target) && !(fs::is_directory(target) && fs::is_empty(target))) {
      throw InputError(folder.string(), "", "is in use. Choose a new or empty folder.");
    }
    temporary = temporary_name_for(target);
    fs::remove_all(temporary);
    fs::create_directories(temporary);
    GatheredMission gathered{folder / name,
                             fill_folder(mission, temporary / name, options, control)};
    fs::rename(temporary, target);
    return gathered;
  } catch (const fs::filesystem_error& error) {
    fs::remove_all(temporary, ignored);
    throw InputError(folder.string(), "", "cannot be written: " + error.code().message() + '.');
  } catch (...) {
    fs::remove_all(temporary, ignored);
    throw;
  }
}

}  // namespace sunward

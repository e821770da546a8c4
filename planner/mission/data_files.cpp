#include "planner/mission/data_files.h"

#include <fmt/core.h>

#include <functional>

#include "planner/core/archive_path.h"
#include "planner/core/errors.h"
#include "planner/core/user_folders.h"

namespace sunward {
namespace {

// Empty if it is nowhere.
std::filesystem::path found_file(const std::string& name, const std::filesystem::path& mission) {
  try {
    return find_data_file(name, mission, "");
  } catch (const MissingFileError&) {
    return {};
  }
}

// `..` must be counted from the folder's real place, not from a link to it.
std::filesystem::path real_folder_of(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(file).parent_path(), ignored);
}

std::string name_from(const std::filesystem::path& mission, const std::filesystem::path& data) {
  return (real_folder_of(data) / data.filename()).lexically_proximate(real_folder_of(mission));
}

}  // namespace

std::vector<DataFileName> data_file_names(Mission& mission) {
  std::vector<DataFileName> names;
  const auto add = [&](std::string key, std::string& name) {
    if (!name.empty()) names.push_back({std::move(key), &name});
  };
  const auto add_each = [&](fmt::format_string<std::size_t&> key, auto& list, auto name_in) {
    for (std::size_t i = 0; i < list.size(); ++i)
      add(fmt::format(key, i), std::invoke(name_in, list[i]));
  };
  add("site.elevation", mission.site.elevation);
  add_each("site.horizon_elevation[{}]", mission.site.horizon_elevation, std::identity());
  add("site.illumination.index", mission.site.illumination.index);
  add("site.speed_raster", mission.site.speed_raster);
  if (std::optional<HeightError>& error = mission.site.height_error) {
    add("site.height_error.rms_raster", error->rms_raster);
    add_each("site.height_error.clones[{}]", error->clones, std::identity());
  }
  add_each("faults[{}].rate_raster", mission.faults, &FaultKind::rate_raster);
  for (std::size_t i = 0; mission.link && i < mission.link->via.size(); ++i) {
    if (std::optional<Orbiter>& orbiter = mission.link->via[i].orbiter)
      add(fmt::format("link.via[{}].orbiter.file", i), orbiter->file);
  }
  for (std::size_t i = 0; i < mission.keep_out.size(); ++i) {
    add(fmt::format("keep_out[{}].raster", i), mission.keep_out[i].raster);
    add(fmt::format("keep_out[{}].file", i), mission.keep_out[i].file);
  }
  add_each("waypoints[{}].raster", mission.waypoints, &Waypoint::raster);
  add_each("havens[{}].file", mission.havens, &Haven::file);
  add_each("layers[{}].file", mission.layers, &UserLayer::file);
  return names;
}

Mission moved_to(Mission mission, const std::filesystem::path& file) {
  for (const DataFileName& data : data_file_names(mission)) {
    const std::filesystem::path before = found_file(*data.name, mission.file);
    if (before.empty()) continue;
    std::error_code ignored;
    const std::filesystem::path after = found_file(*data.name, file);
    if (std::filesystem::equivalent(file_on_disk(before), file_on_disk(after), ignored)) continue;
    *data.name = name_from(file, before);
  }
  mission.file = file;
  return mission;
}

Mission with_nearby_names_relative(Mission mission) {
  for (const DataFileName& data : data_file_names(mission)) {
    const std::filesystem::path file = without_archive_prefix(*data.name);
    if (!file.is_absolute()) continue;
    const std::string relative = name_from(mission.file, file);
    if (!relative.starts_with("../")) *data.name = relative;
  }
  return mission;
}

}  // namespace sunward

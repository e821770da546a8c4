#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/gis/nasa_terrain.h"
#include "planner/terrain/byte_source.h"

namespace sunward {

/// Makes `file` in the user's data folder from NASA's GeoTIFF in `source`, of which it reads only
/// the blocks that it needs. The file appears whole and checked, or not at all, and replaces none.
/// Fine heights must agree with the wide map, as `mission_file` finds it. Returns warnings. Throws
/// `InputError`.
std::vector<std::string> install_terrain(const TerrainFile& file, ByteSource& source,
                                         const std::filesystem::path& mission_file,
                                         const JobControl& control);

/// The same for the southern wide map, from its raw image. A different file that has its name is
/// kept under another.
std::vector<std::string> install_south_image(ByteSource& source, const std::string& sha256,
                                             const JobControl& control);

}  // namespace sunward

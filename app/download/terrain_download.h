#pragma once

#include <QUrl>
#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/gis/nasa_terrain.h"

namespace sunward {

/// Where terrain comes from: web servers, or files on this machine. The defaults are NASA's.
struct TerrainSource {
  /// A copy of NASA's data folder, with the raw image at its top.
  static TerrainSource mirror(const QString& address);
  /// The mirror that `SUNWARD_MIRROR` names, or else NASA.
  static TerrainSource usual();

  QUrl url_of(const TerrainFile& file) const;

  QUrl folder{"https://pgda.gsfc.nasa.gov/data/"};
  /// The raw image of LDEM_75S_240M, and its checksum.
  QUrl image{
      "https://pds-geosciences.wustl.edu/lro/lro-l-lola-3-rdr-v1/lrolol_1xxx/data/lola_gdr/polar/"
      "img/ldem_75s_240m.img"};
  std::string sha256 = "d031efe2611b17dfbf3c158f5e15dc04cd5719349dcbf6384bb21fd97697c490";
  std::chrono::milliseconds first_pause{500};
};

/// An address, or the name of a file or folder.
QUrl typed_url(const QString& text);

/// What would be fetched from where, and how much that is: for the user to agree to. Asks no
/// server.
std::string download_offer(const std::vector<TerrainFile>& files, const TerrainSource& source);

/// Fetches, checks and writes each file to the user's data folder, where it appears whole or not at
/// all. Returns warnings; throws `InputError`.
std::vector<std::string> download_terrain(const std::vector<TerrainFile>& files,
                                          const TerrainSource& source,
                                          const std::filesystem::path& mission_file,
                                          const JobControl& control);

}  // namespace sunward

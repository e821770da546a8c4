#include "planner/terrain/archives.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "planner/core/text_file.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

constexpr double kMostUnpackedBytes = 16e9;

// An earlier list outranks a later: a mosaic stands for the images beside it.
std::vector<std::vector<std::string>> data_endings(DataKind kind) {
  const std::vector<std::string> vectors{".shp", ".gpkg", ".geojson", ".kml"};
  if (kind == DataKind::vector) return {vectors};
  std::vector<std::vector<std::string>> endings{
      {".vrt"}, {".tif", ".tiff", ".jp2", ".img", ".cub", ".asc", ".bil", ".dat", ".grd", ".nc"}};
  if (kind == DataKind::either) endings.push_back(vectors);
  return endings;
}

// Shallow first, and without what a Mac adds.
std::vector<std::string> archive_members(const DataSource& source, const std::string& root) {
  std::vector<std::string> members;
  std::vector<std::string> folders{""};
  int count = 0;
  for (std::size_t next = 0; next < folders.size(); ++next) {
    const std::string folder = folders[next];
    const CPLStringList entries(VSIReadDirEx((root + folder).c_str(), kMostArchiveEntries + 1));
    if ((count += entries.size()) > kMostArchiveEntries) {
      source.refuse(fmt::format("it holds more than {} files, the limit.", kMostArchiveEntries));
    }
    for (int i = 0; i < entries.size(); ++i) {
      const std::string_view entry = entries[i];
      if (entry.empty() || entry.starts_with('.') || entry == "__MACOSX") continue;
      const std::string name = folder + '/' + entries[i];
      VSIStatBufL status{};
      if (VSIStatL((root + name).c_str(), &status) != 0) continue;
      (VSI_ISDIR(status.st_mode) ? folders : members).push_back(name);
    }
  }
  return members;
}

std::string only_member(const DataSource& source, const std::string& root, DataKind kind) {
  const std::vector<std::string> members = archive_members(source, root);
  if (members.empty()) source.refuse("the archive is empty, cut short or damaged.");
  for (const std::vector<std::string>& rank : data_endings(kind)) {
    std::vector<std::string> found = members;
    std::erase_if(found, [&](const std::string& member) {
      const std::string name = lower_case(member);
      return name.ends_with(".aux.xml") || std::ranges::none_of(rank, [&](const std::string& end) {
               return name.ends_with(end);
             });
    });
    if (found.size() == 1) return found.front();
    if (found.empty()) continue;
    const std::string archive = std::filesystem::path(source.location).filename();
    source.refuse(
        fmt::format("it holds several data files. Name the one that is meant, such as {} or {}.",
                    in_quotes(archive + found[0]), in_quotes(archive + found[1])));
  }
  source.refuse("the archive holds no file of a kind that can be read here.");
}

}  // namespace

std::string gdal_name_of(const DataSource& source, DataKind kind) {
  std::string name = source.location;
  if (is_network_name(name)) return name.starts_with("/vsi") ? name : "/vsicurl/" + name;
  const std::string disk = file_on_disk(name);
  std::error_code ignored;
  if (std::filesystem::is_other(disk, ignored))
    source.refuse("it is a device or a pipe, not a file.");
  if (!std::filesystem::is_regular_file(disk, ignored)) return name;
  if (is_zip_name(disk) || is_tar_name(disk)) {
    const bool is_whole_archive = name == disk;
    name = (is_zip_name(disk) ? "/vsizip/" : "/vsitar/") + name;
    if (is_whole_archive) name += only_member(source, name, kind);
    VSIStatBufL status{};
    if (VSIStatL(name.c_str(), &status) != 0) {
      source.refuse("the archive has no such file, or is cut short.");
    }
    if (double(status.st_size) > kMostUnpackedBytes) {
      source.refuse(fmt::format("it unpacks to more than {:g} GB, the limit. Unpack it first.",
                                kMostUnpackedBytes / 1e9));
    }
  }
  return lower_case(name).ends_with(".gz") ? "/vsigzip/" + name : name;
}

std::optional<std::string> first_bytes(const std::string& name, std::size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_other(name, ignored)) return std::nullopt;
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(name.c_str(), "rb"),
                                                           VSIFCloseL);
  if (!file) return std::nullopt;
  std::string bytes;
  std::string block(std::min<std::size_t>(most_bytes, 1 << 16), '\0');
  while (bytes.size() < most_bytes) {
    const std::size_t wanted = std::min(block.size(), most_bytes - bytes.size());
    const std::size_t count = VSIFReadL(block.data(), 1, wanted, file.get());
    bytes.append(block, 0, count);
    if (count < wanted) break;
  }
  return bytes;
}

std::string unpacked_bytes(const DataSource& source, const std::string& name,
                           std::size_t most_bytes) {
  const GdalScope scope(source);
  std::optional<std::string> bytes = first_bytes(name, most_bytes + 1);
  if (!bytes) scope.fail("it cannot be opened");
  if (bytes->size() > most_bytes) {
    source.refuse(fmt::format("it holds more than {} MB, the limit.", most_bytes / 1'000'000));
  }
  scope.check("it is cut short or damaged");
  return std::move(*bytes);
}

std::string with_archive_paths(std::string vrt,
                               const std::function<std::string(const std::string&)>& change) {
  for (std::size_t at = 0; (at = vrt.find(">/vsi", at)) != std::string::npos;) {
    ++at;
    const std::size_t length = vrt.find('<', at) - at;
    const std::unique_ptr<char, void (*)(void*)> unescaped(
        CPLUnescapeString(vrt.substr(at, length).c_str(), nullptr, CPLES_XML), VSIFree);
    std::string name = unescaped.get();
    const std::string path = without_archive_prefix(name);
    if (is_network_name(name) || !name.ends_with(path)) continue;
    name.replace(name.size() - path.size(), path.size(), change(path));
    const std::unique_ptr<char, void (*)(void*)> escaped(
        CPLEscapeString(name.c_str(), -1, CPLES_XML), VSIFree);
    vrt.replace(at, length, escaped.get());
  }
  return vrt;
}

}  // namespace sunward

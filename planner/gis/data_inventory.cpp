#include "planner/gis/data_inventory.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <fstream>
#include <set>

#include <algorithm>
#include <iterator>
#include "planner/core/sha256.h"
#include "planner/core/text_file.h"
#include "planner/mission/data_files.h"
#include "planner/site/ready_light.h"
#include "planner/site/wide_map.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/vector_file.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

void add_files_of(const DataSource& source, std::vector<std::filesystem::path>& files) {
  const bool is_text = source.key.ends_with(".orbiter.file") || is_vector_text(source);
  const std::vector<std::string> names =
      is_text ? std::vector{source.location}
              : dataset_files(source, *open_dataset(source, DataKind::either));
  std::set<std::filesystem::path> seen;
  for (const std::string& name : names) {
    const std::filesystem::path file = file_on_disk(name);
    std::error_code ignored;
    if (!is_network_name(name) && is_regular_file(file, ignored) && seen.insert(file).second) {
      files.push_back(file);
    }
  }
}

// Gathering changes where an archive lies.
std::string without_folder(const std::string& text) {
  if (!text.starts_with("/vsi") || is_network_name(text)) return text;
  const std::filesystem::path path = without_archive_prefix(text);
  return path.lexically_relative(file_on_disk(path).parent_path());
}

// All of a VRT or a sidecar that bears on the values and their places.
std::string xml_essence(const CPLXMLNode* first) {
  static const std::set<std::string> kIdle{"Histograms", "SourceProperties", "Description",
                                           "blockXSize", "blockYSize",       "OverviewList"};
  std::string text;
  for (const CPLXMLNode* node = first; node; node = node->psNext) {
    const std::string name = node->pszValue;
    if (node->eType == CXT_Text) text += without_folder(name);
    if (node->eType == CXT_Text || kIdle.contains(name)) continue;
    if (name == "MDI" && !EQUAL(CPLGetXMLValue(node, "key", ""), "NODATA_VALUES")) continue;
    const std::string inner = xml_essence(node->psChild);
    const bool is_wrapper = name == "PAMDataset" || name == "PAMRasterBand" || name == "Metadata";
    if (!is_wrapper || inner.find('<') != std::string::npos) {
      text += node->eType == CXT_Attribute ? fmt::format("{}={} ", name, inner)
                                           : fmt::format("<{} {}>", name, inner);
    }
  }
  return text;
}

// A GIS notes statistics and builds overviews merely by showing a raster, and to do so writes a
// VRT anew. Empty for a file that holds nothing else.
std::string data_sha256(const std::filesystem::path& file, const JobControl& control) {
  const std::string name = lower_case(file.filename().string());
  if (name.ends_with(".ovr") || name.ends_with(".stx")) return "";
  if (!name.ends_with(".aux.xml") && !name.ends_with(".vrt")) return file_sha256(file, control);
  const DataSource source{.location = file.string()};
  const GdalScope scope(source);
  std::string text;
  if (name.ends_with(".aux.xml")) {
    text = first_bytes(file, kMaxTextFileBytes).value_or("");
  } else if (const Dataset vrt{GDALDataset::Open(file.c_str(), GDAL_OF_RASTER)}) {
    const auto xml = vrt->GetMetadata("xml:VRT");
    text = xml && xml[0] ? xml[0] : "";
  }
  const CPLXMLTreeCloser tree = parse_xml(text);
  if (!tree) return file_sha256(file, control);
  const std::string essence = xml_essence(tree.get());
  return essence.empty() ? "" : Sha256().add(essence).finish();
}

// All that are listed and there, so that a colleague can change the dates. Those that the mission
// needs must be there.
std::vector<std::filesystem::path> light_files(const Mission& mission, const RunOptions& options) {
  const LightSpan span = light_span(mission, options);
  const DataSource& index = span.index;
  const std::vector<LightIndexRow> rows =
      read_light_index(index.location, DateRange{span.from, span.to});
  for (const NeededLightMap& map : needed_light_maps(span)) light_map_source(index, map.row);
  std::vector<std::filesystem::path> files{index.location};
  std::set<std::string> seen;
  for (const LightIndexRow& row : rows) {
    const std::optional<DataSource> map = find_light_map(index, row);
    if (map && seen.insert(map->location).second) add_files_of(*map, files);
  }
  return files;
}

}  // namespace

std::vector<DataSet> data_sets(const Mission& mission, const RunOptions& options) {
  Mission named = with_wide_map(mission, options);
  std::vector<DataSet> sets;
  for (const auto& [key, name] : data_file_names(named)) {
    DataSet& set = sets.emplace_back(DataSet{key, *name});
    if (is_synthetic_name(*name) || is_network_name(*name)) continue;
    if (name == &named.site.illumination.index) {
      set.files = light_files(mission, options);
    } else {
      const DataSource source = find_source(*name, mission.file, key, options);
      add_files_of(source, set.files);
      const std::filesystem::path file = source.location;
      if (file_on_disk(file) != file) set.member = file.lexically_relative(file_on_disk(file));
    }
  }
  return sets;
}

std::vector<std::filesystem::path> readable_files(const DataSource& source) {
  std::vector<std::filesystem::path> files{file_on_disk(source.location)};
  try {
    add_files_of(source, files);
  } catch (const InputError&) {
    // Whatever needs the file says what is wrong with it.
  }
  return files;
}

std::vector<std::filesystem::path> readable_light_files(const DataSource& index, DateRange dates) {
  std::vector<std::filesystem::path> files;
  try {
    for (const LightIndexRow& row : read_light_index(index.location, dates)) {
      const std::optional<DataSource> map = find_light_map(index, row);
      if (map) std::ranges::copy(readable_files(*map), std::back_inserter(files));
    }
  } catch (const InputError&) {
    // The same.
  }
  return files;
}

std::string file_sha256(const std::filesystem::path& file, const JobControl& control) {
  std::ifstream in(file, std::ios::binary);
  std::string piece(1 << 20, '\0');
  Sha256 sum;
  while (in) {
    control.throw_if_cancelled();
    in.read(piece.data(), std::ssize(piece));
    sum.add(std::string_view(piece.data(), in.gcount()));
  }
  if (!in.eof()) throw InputError(file.string(), "", "cannot be read.");
  return sum.finish();
}

std::string data_set_sha256(const DataSet& set, const JobControl& control) {
  std::vector<std::string> sums;
  for (const std::filesystem::path& file : set.files) sums.push_back(data_sha256(file, control));
  std::erase(sums, "");
  if (sums.size() < 2) return sums.empty() ? "" : sums.front();
  Sha256 sum;
  for (const std::string& one : sums) sum.add(one + "\n");
  return sum.finish();
}

}  // namespace sunward

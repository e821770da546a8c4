#include "planner/terrain/gdal_access.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <set>

#include "planner/core/text_file.h"
#include "planner/terrain/advice.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/pds_label.h"

namespace sunward {
namespace {

bool is_placed(GDALDataset& dataset) {
  std::array<double, 6> transform{};
  return dataset.GetSpatialRef() && GDALGetGeoTransform(&dataset, transform.data()) == CE_None;
}

// A raw image says nothing about itself, and a JPEG 2000 one perhaps not where it lies.
Dataset open_with_label(const std::string& name, unsigned flags) {
  const auto open = [flags](const std::string& file) {
    return Dataset(GDALDataset::Open(file.c_str(), flags));
  };
  if (is_network_name(name)) return open(name);
  const std::string ending = lower_case(std::filesystem::path(name).extension().string());
  if (ending == ".img") {
    for (const std::string& label : files_like_labels_of(name)) {
      if (GDALIdentifyDriver(label.c_str(), nullptr)) return open(label);
    }
  }
  Dataset dataset = open(name);
  if (ending == ".jp2" && dataset && !is_placed(*dataset)) {
    const std::optional<PdsLabel> label = label_of_image(name);
    if (Dataset labelled = label ? open(label->file) : nullptr) return labelled;
  }
  if (ending == ".lbl" && !dataset) {
    const std::optional<PdsLabel> label = read_pds_label(name);
    if (label && !label->compressed_image.empty()) return open(label->compressed_image);
  }
  return dataset;
}

void add_files(GDALDataset& dataset, std::vector<std::string>& files, std::set<std::string>& seen) {
  const auto add = [&](const std::string& name) {
    const std::string file =
        is_network_name(name)
            ? name
            : std::filesystem::absolute(without_archive_prefix(name)).lexically_normal().string();
    const bool is_new = seen.insert(file).second;
    if (is_new) files.push_back(file);
    return is_new;
  };
  const std::vector<std::string> members = member_names(dataset);
  const CPLStringList listed(dataset.GetFileList());
  for (int i = 0; i < listed.size(); ++i) {
    if (!add(listed[i]) || std::ranges::count(members, listed[i]) == 0) continue;
    const Dataset member(GDALDataset::Open(listed[i], GDAL_OF_RASTER));
    if (member) add_files(*member, files, seen);
  }
  if (const auto label = label_of_image(dataset.GetDescription())) add(label->file);
}

}  // namespace

void DatasetCloser::operator()(GDALDataset* dataset) const {
  const GdalScope scope({});
  GDALClose(dataset);
}

Dataset open_dataset(const DataSource& source, DataKind kind) {
  const GdalScope scope(source);
  const std::filesystem::path name = gdal_name_of(source, kind);
  const unsigned flags = (kind == DataKind::vector ? 0 : GDAL_OF_RASTER) |
                         (kind == DataKind::raster ? 0 : GDAL_OF_VECTOR) | GDAL_OF_VERBOSE_ERROR;
  Dataset dataset = open_with_label(name, flags);
  if (scope.has_refused_an_address()) scope.fail("");
  if (dataset) return dataset;
  if (lower_case(name.extension().string()) == ".img" && !is_network_name(name.native()) &&
      files_like_labels_of(name).empty() && !GDALIdentifyDriver(name.c_str(), nullptr)) {
    source.refuse(fmt::format(
        "its label is missing, and the image alone does not give its size or place. Put {0}.LBL "
        "or {0}.xml, from the same archive, beside it.",
        printable(name.stem().string())));
  }
  scope.fail(kind == DataKind::vector
                 ? "it cannot be read as a GeoPackage, GeoJSON, KML or Shapefile"
                 : "it cannot be read as a map. It may be cut short, or not be GeoTIFF, PDS, ISIS, "
                   "VRT or another plain file format, to which " +
                       quoted_command(copy_command(source, "")) + " converts the rest");
}

std::vector<std::string> member_names(GDALDataset& dataset) {
  std::vector<std::string> names;
  if (!dataset.GetDriver() || !EQUAL(dataset.GetDriverName(), "VRT")) return names;
  const CPLStringList listed(dataset.GetFileList());
  const std::string own = dataset.GetDescription();
  for (int i = 0; i < listed.size(); ++i) {
    const std::string name = listed[i];
    if (name != own && !name.starts_with(own + '.')) names.push_back(name);
  }
  return names;
}

std::vector<std::string> dataset_files(const DataSource& source, GDALDataset& dataset) {
  const GdalScope scope(source);
  std::vector<std::string> files{source.location};
  std::set<std::string> seen{std::filesystem::path(source.location).lexically_normal().string()};
  add_files(dataset, files, seen);
  if (scope.has_refused_an_address()) scope.fail("");
  return files;
}

}  // namespace sunward

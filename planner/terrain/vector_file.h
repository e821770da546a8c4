#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/terrain/gdal_access.h"
#include "planner/terrain/lunar_crs.h"
#include "planner/terrain/map_shape.h"

class OGRFeature;
class OGRLayer;

namespace sunward {

/// KML and GeoJSON, whose text is read here and not by GDAL.
bool is_vector_text(const DataSource& source);

/// A GeoPackage, Shapefile, GeoJSON or KML file, perhaps in an archive, with its features in their
/// written order. Belongs to one thread. Failures are `InputError`s.
class VectorFile {
 public:
  /// Names and values as they were written; none is empty.
  using Attributes = std::vector<std::pair<std::string, std::string>>;

  explicit VectorFile(const DataSource& source);

  GDALDataset& dataset() const { return *dataset_; }
  std::vector<std::string> files() const;
  /// These two need a `GdalScope`.
  std::unique_ptr<LunarCrs> crs_of(OGRLayer& layer) const;
  Attributes attributes_of(OGRLayer& layer, const OGRFeature& feature) const;

  /// Every layer's features. Adds to `facts`. One without a shape draws a warning, and in the file
  /// of a keep-out is refused.
  std::vector<MapShape> shapes(const MapProjection& projection, const JobControl& control,
                               std::vector<std::string>& facts);

  std::vector<Problem> warnings;

 private:
  void open_text(const std::string& name);

  DataSource source_;
  Dataset dataset_;
  std::string format_;
  bool is_text_ = false;
  bool states_crs_ = true;
  std::vector<Attributes> text_attributes_;
};

}  // namespace sunward

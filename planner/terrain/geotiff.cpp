#include "planner/terrain/geotiff.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <array>
#include <atomic>
#include <cmath>

#include "planner/core/atomic_file.h"
#include "planner/core/operating_system.h"
#include "planner/core/warning_log.h"
#include "planner/terrain/archives.h"

namespace sunward {
namespace {

class MemoryFolder {
 public:
  MemoryFolder() {
    static std::atomic<std::uint64_t> count = 0;
    name_ = fmt::format("/vsimem/sunward-{}", ++count);
    VSIMkdir(name_.c_str(), 0700);
  }
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;
  ~MemoryFolder() { VSIRmdirRecursive(name_.c_str()); }

  const std::string& name() const { return name_; }

 private:
  std::string name_;
};

// What a GIS noted for the old file would override the new one's statistics, pixels or features.
void remove_sidecars(const std::filesystem::path& file) {
  std::error_code ignored;
  for (const std::filesystem::path& name :
       {file, std::filesystem::weakly_canonical(file, ignored)}) {
    for (const char* ending : {".aux.xml", ".aux", ".ovr", ".OVR", ".ovr.aux.xml", ".msk", ".MSK",
                               ".msk.ovr", ".msk.aux.xml", "-wal", "-shm", "-journal"}) {
      std::filesystem::remove(name.string() + ending, ignored);
    }
    // Overviews in the ERDAS format take the place of the extension, and name their raster.
    const std::string erdas = std::filesystem::path(name).replace_extension(".aux");
    if (first_bytes(erdas, 1 << 20).value_or("").find(name.filename().string()) !=
        std::string::npos) {
      std::filesystem::remove(erdas, ignored);
    }
  }
}

}  // namespace

OGRSpatialReference registered_crs(const MapProjection& projection) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const bool is_south = projection.pole == MapProjection::Pole::south;
  // By its short name, GDAL would first list all authorities, which takes milliseconds.
  const char* urn =
      is_south ? "urn:ogc:def:crs:IAU_2015::30135" : "urn:ogc:def:crs:IAU_2015::30130";
  OGRSpatialReference crs;
  if (crs.importFromURN(urn) != OGRERR_NONE) {
    crs.importFromWkt(projection.wkt().c_str());
  }
  crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

// SQLite keeps a program's latest edits in a log beside the file, and lays them over whatever then
// has the file's name. It holds a lock for as long as it does so.
void require_not_being_edited(const std::filesystem::path& file) {
  std::error_code ignored;
  const std::string real = std::filesystem::weakly_canonical(file, ignored);
  if (!std::filesystem::exists(real + "-wal", ignored) &&
      !std::filesystem::exists(real + "-journal", ignored))
    return;
  const SystemFile database(real, SystemFile::Purpose::inspect);
  if (!database.is_open() || !database.has_locked_bytes()) return;
  throw InputError(
      file.string(), "",
      "cannot be replaced while another program, such as a GIS, has it open for editing: "
      "the two versions would mix. Close it there, or choose another name. The old file is whole.");
}

void set_warnings(GDALDataset& dataset, const std::vector<std::string>& warnings) {
  dataset.SetMetadataItem("WARNINGS", warnings.empty() ? nullptr : in_one_line(warnings).c_str());
}

void write_through_gdal(const std::filesystem::path& file,
                        const std::function<void(const std::string&)>& fill) {
  const GdalScope scope({.location = file.string()});
  const MemoryFolder folder;
  const std::string name = folder.name() + "/sunward" + file.extension().string();
  fill(name);
  scope.check("cannot be written");
  vsi_l_offset size = 0;
  const GByte* bytes = VSIGetMemFileBuffer(name.c_str(), &size, FALSE);
  if (!bytes) scope.fail("cannot be written");
  require_not_being_edited(file);
  write_atomically(file, {reinterpret_cast<const char*>(bytes), std::size_t(size)});
  remove_sidecars(file);
}

void write_geotiff(const std::filesystem::path& file, const MapProjection& projection,
                   const GridGeometry& grid, const Layer<float>& values,
                   const GeoTiffLabel& label) {
  if (values.size() != std::size_t(grid.cell_count())) {
    throw std::invalid_argument("The layer is not on the grid.");
  }
  write_through_gdal(file, [&](const std::string& name) {
    const bool is_large = std::min(grid.columns, grid.rows) > 512;
    const std::array<const char*, 6> options{"COMPRESS=DEFLATE",
                                             "ZLEVEL=1",
                                             "PREDICTOR=3",
                                             "BIGTIFF=IF_SAFER",
                                             is_large ? "TILED=YES" : "TILED=NO",
                                             nullptr};
    const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        name.c_str(), grid.columns, grid.rows, 1, GDT_Float32, const_cast<char**>(options.data())));
    if (!dataset) return;
    std::array<double, 6> transform{grid.x_min_m, grid.cell_m, 0, grid.y_max_m, 0, -grid.cell_m};
    dataset->SetGeoTransform(transform.data());
    const OGRSpatialReference crs = registered_crs(projection);
    dataset->SetSpatialRef(&crs);
    set_warnings(*dataset, label.warnings);
    for (const auto& [item, text] : label.metadata) {
      dataset->SetMetadataItem(item.c_str(), text.c_str());
    }
    GDALRasterBand& band = *dataset->GetRasterBand(1);
    band.SetNoDataValue(NAN);
    band.SetDescription(label.title.c_str());
    band.SetUnitType(label.unit.c_str());
    if (band.RasterIO(GF_Write, 0, 0, grid.columns, grid.rows, const_cast<float*>(values.data()),
                      grid.columns, grid.rows, GDT_Float32, 0, 0) != CE_None) {
      CPLError(CE_Failure, CPLE_FileIO, "the pixels were not taken");
    }
  });
}

}  // namespace sunward

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "planner/terrain/data_source.h"

class GDALDataset;

// Missions are not trusted, and a file that GDAL opens can name others: a VRT's members, a label's
// image, overviews. So the rules are enforced inside GDAL, where every such path ends.
namespace sunward {

/// Must surround every call to GDAL. While it lives, on its thread, GDAL prints nothing, runs no
/// script, opens only plain file formats, and reaches the network only if the source allows it.
class GdalScope {
 public:
  explicit GdalScope(const DataSource& source);
  GdalScope(const GdalScope&) = delete;
  GdalScope& operator=(const GdalScope&) = delete;
  ~GdalScope();

  /// Throws `InputError` with `what` and GDAL's cause, or `NetworkRefusedError`.
  [[noreturn]] void fail(const std::string& what) const;
  /// The same, if GDAL has reported a failure or tried to reach the network.
  void check(const std::string& what) const;
  bool has_refused_an_address() const;

  struct State;

 private:
  std::unique_ptr<State> state_;
};

struct DatasetCloser {
  void operator()(GDALDataset* dataset) const;
};
/// Belongs to one thread.
using Dataset = std::unique_ptr<GDALDataset, DatasetCloser>;

enum class DataKind { raster, vector, either };

/// Read-only, also from within an archive. A PDS image is opened through its label. Throws
/// `InputError`.
Dataset open_dataset(const DataSource& source, DataKind kind);

/// The rasters that a VRT is made of, by GDAL's names; none for another format.
std::vector<std::string> member_names(GDALDataset& dataset);

/// The source's own file first; then sidecars and labels, and a VRT's members with theirs.
/// What lies in an archive is named as by `without_archive_prefix`.
std::vector<std::string> dataset_files(const DataSource& source, GDALDataset& dataset);

}  // namespace sunward

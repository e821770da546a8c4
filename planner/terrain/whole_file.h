#pragma once

#include <optional>
#include <string_view>

#include "planner/terrain/gdal_access.h"

namespace sunward {

/// Refuses a file that is cut short, in the formats for which GDAL would give zeros or a wrong
/// number for what is missing. The others fail when they are read. Needs a `GdalScope`.
void require_whole_file(GDALDataset& dataset, const DataSource& source);

/// Where the data of a classic netCDF file ends, by its header. Absent if it is no such file.
std::optional<double> netcdf_length(std::string_view header);

}  // namespace sunward

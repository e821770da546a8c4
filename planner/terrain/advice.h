#pragma once

#include <string>

#include "planner/terrain/data_source.h"

// Commands that mend a data file, written so that they can be pasted into a shell.
namespace sunward {

std::string shell_word(const std::string& text);
std::string quoted_command(const std::string& command);

/// The source as GDAL's programs take it. Needs a `GdalScope`.
std::string shell_name(const DataSource& source);

/// Where a mended copy goes: beside the source, as NAME_mended with this extension.
std::string mended_name(const DataSource& source, const std::string& extension);

/// Makes the GeoTIFF `mended_name`, with these options of gdal_translate.
std::string copy_command(const DataSource& source, const std::string& options);

}  // namespace sunward

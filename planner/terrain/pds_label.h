#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a PDS3 or PDS4 label says about its image's values. GDAL drops some of it, and all of it for
// a compressed image. Files go by GDAL's names, so this needs a `GdalScope`.
namespace sunward {

struct PdsLabel {
  std::string file;
  double scale = 1;
  double offset = 0;
  std::string unit;
  std::vector<double> fills;     ///< Stored values that stand for no measurement.
  std::string compressed_image;  ///< The JPEG 2000 file that it names, if that is there.
};

/// Absent if the text is no label.
std::optional<PdsLabel> parse_pds_label(std::string_view text);
std::optional<PdsLabel> read_pds_label(const std::string& file);

/// Those that exist, in either letter case: archives change it.
std::vector<std::string> files_like_labels_of(const std::string& image);

/// The label beside the image that names it.
std::optional<PdsLabel> label_of_image(const std::string& image);

}  // namespace sunward

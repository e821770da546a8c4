#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/terrain/gdal_access.h"

namespace sunward {

/// How a stored number becomes a value.
struct ValueRule {
  int band = 1;
  double scale = 1;
  double offset = 0;
  std::optional<double> no_data;
  std::vector<double> fills;  ///< Further stored values that mean no data.
  bool negative_is_no_data = false;
  /// Customary fill values become no data, and what no lunar height can be is refused.
  bool is_height = false;
  std::string unit;  ///< As the file declares it.
  /// If either is given, the value becomes 1 below the first or above the second, and else 0.
  std::optional<double> least_allowed;
  std::optional<double> most_allowed;
};

struct DeclaredValues {
  ValueRule rule;
  /// A mosaic, perhaps one within this, whose gaps read as 0. Empty if there is none.
  std::string mosaic_with_gaps;
  /// A member whose mask some VRT within this leaves behind. Empty if there is none.
  std::string member_with_lost_mask;
  /// Missing pixels would read as 0, and only the values can tell whether there are any.
  bool zeros_may_be_gaps = false;
};

/// What the file, its label and, through any depth of VRTs, its members declare for a band.
/// Throws `InputError` if one of them is cut short, or if they contradict each other.
DeclaredValues declared_values(GDALDataset& dataset, int band, const DataSource& source);

}  // namespace sunward

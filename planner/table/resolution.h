#pragma once

namespace sunward {

/// How finely a table, and the paper's search, resolve a mission.
struct Resolution {
  double time_step_s = 0;
  double energy_step_wh = 0;
  double time_class_s = 0;
  double energy_class_wh = 0;
  double wait_s = 0;
  double node_spacing_m = 0;  ///< Between the places at which the table holds values.
  /// The share of faults between nodes that may simply count as losses.
  double fault_tolerance = 0;
  /// The table joins shorter steps of light into ones of up to this length, with their least light.
  double light_step_s = 0;
  bool operator==(const Resolution&) const = default;
};

}  // namespace sunward

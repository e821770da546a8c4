#pragma once

#include <optional>

#include "planner/core/job_control.h"
#include "planner/havens/cell_outlines.h"
#include "planner/mission/mission.h"

namespace sunward {

class Pipeline;

/// What a cell must offer to be a haven.
struct HavenRule {
  UnixTime arrival = 0;
  UnixTime until = 0;
  double kept_wh = 0;          ///< At `until`.
  double most_arrival_wh = 0;  ///< The rover may be asked to bring this much.
  /// VIPER's kind of rule: the longest unbroken shadow while Earth is down.
  std::optional<double> most_shadow_without_earth_h;
  /// Above 0: `neighbour_share` of the region's other cells within this distance, and always the
  /// eight around it among them, must meet the rules above too.
  double neighbours_m = 0;
  double neighbour_share = 1;
  double fewest_cells = 1;
  bool operator==(const HavenRule&) const = default;
};

/// Hibernation for a whole lunar day from the mission's end, or longer if its last haven asks that.
HavenRule usual_haven_rule(const Mission& mission);

struct FoundHavens {
  GridGeometry grid;
  /// The charge that a cell needs on arrival; infinity where it does not qualify, NaN if blocked.
  Layer<float> charge_wh;
  std::vector<CellPatch> patches;
};

/// Throws as the pipeline does.
FoundHavens find_havens(const Mission& mission, const HavenRule& rule, Pipeline& pipeline,
                        const JobControl& control);

/// The one that needs the least charge.
CellIndex best_cell_of(const CellPatch& patch, const FoundHavens& found);

Mission with_havens(Mission mission, const HavenRule& rule, const std::vector<CellPatch>& patches,
                    bool replaces);

/// A haven whose date lies less than a lunar day after the rover's last arrival, and in some of
/// whose cells a rover that is safe by that date would not last the whole day.
struct FragileHaven {
  std::size_t index = 0;
  int safe_cells = 0;
  int fatal_cells = 0;
  UnixTime tested_until = 0;
  bool is_any_cell_better = false;  ///< Of the whole region.
};

/// None is found if the light of that day cannot be had, as with ready-made maps that end sooner.
std::vector<FragileHaven> fragile_havens(const Mission& mission, const Pipeline& pipeline,
                                         const JobControl& control);

}  // namespace sunward

#pragma once

#include "planner/mission/mission.h"
#include "planner/terrain/map_projection.h"
#include "widgets/results/text_table.h"

namespace sunward {

/// The mission in the editor's names and units, a row for each part. It follows the list of keys
/// that reading and saving use, so a new key cannot be left out.
TextTable assumptions_table(const Mission& mission, const MapProjection& projection);
/// The rover, which that leaves out, in two columns of values.
TextTable rover_table(const Mission& mission);

/// A value's name, what it was and what it is, wherever they differ.
std::vector<QStringList> changed_assumptions(const Mission& before, const Mission& after,
                                             const MapProjection& projection);

}  // namespace sunward

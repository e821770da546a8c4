#pragma once

#include <QString>
#include <functional>
#include <vector>

#include "planner/mission/mission.h"

namespace sunward {

struct RoverPreset {
  QString name;
  Rover rover;
  std::vector<FaultKind> faults;
  Margins margins = with_modest_margins({}).margins;
  /// Only its antenna, margin and rule for blackouts count.
  std::optional<LinkSpec> link;
  bool talks_through_lander = false;  ///< A mission without one gets it at its start.
};

/// The built-in ones, then the user's.
std::vector<RoverPreset> rover_presets();

/// Keeps the mission's rover, faults, margins and radio. If the user has a preset of that name, it
/// first asks `may_replace`, and returns false on a no. Throws `InputError`.
bool save_rover_preset(const QString& name, const Mission& mission,
                       const std::function<bool()>& may_replace);

/// The battery starts as full as it did, in proportion.
void use_preset(Mission& mission, const RoverPreset& preset);

}  // namespace sunward

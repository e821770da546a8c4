#pragma once

#include <QString>
#include <vector>

#include "planner/mission/mission.h"

namespace sunward {

struct RoverPreset {
  QString name;
  Rover rover;
  std::vector<FaultKind> faults;
  Margins margins = with_modest_margins({}).margins;
};

/// The built-in ones, then the user's.
std::vector<RoverPreset> rover_presets();

/// Keeps the mission's rover, faults and margins, in place of any preset of the user's with that
/// name. Throws `InputError`.
void save_rover_preset(const QString& name, const Mission& mission);

/// The battery starts as full as it did, in proportion.
void use_preset(Mission& mission, const RoverPreset& preset);

}  // namespace sunward

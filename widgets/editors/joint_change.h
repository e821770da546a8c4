#pragma once

#include <QString>
#include <optional>

#include "planner/mission/mission.h"

namespace sunward {

/// A refused edit, together with what must change elsewhere for it to be taken.
struct JointChange {
  QString offer;  ///< "Lower the starting charge to 2,000 Wh too".
  Mission mission;
};

/// `refused` is the mission after the edit of `key`. Nothing unless the two together keep every
/// rule.
std::optional<JointChange> joint_change(Mission refused, const QString& key);

}  // namespace sunward

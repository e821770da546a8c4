#pragma once

#include <QString>
#include <optional>

#include "planner/mission/mission.h"
#include "widgets/editors/fields.h"

namespace sunward {

/// A refused edit, together with what must change elsewhere for it to be taken.
struct JointChange {
  QString offer;  ///< "Lower the starting charge to 2,000 Wh too".
  Mission mission;
};

/// For typing `text` into `field`. Nothing unless the two changes together keep every rule.
std::optional<JointChange> joint_change(const Mission& mission, const Field& field,
                                        const QString& text);

}  // namespace sunward

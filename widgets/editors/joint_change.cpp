#include "widgets/editors/joint_change.h"

#include <QStringList>

#include "planner/mission/mission_file.h"
#include "widgets/theme/wording.h"

namespace sunward {

std::optional<JointChange> joint_change(const Mission& mission, const Field& field,
                                        const QString& text) {
  Mission refused = mission;
  try {
    field.write(refused, text);
  } catch (const InputError&) {
    return std::nullopt;
  }
  double& capacity_wh = refused.rover.battery_wh;
  QString offer;
  if (field.key == "rover.battery_wh") {
    const auto lower = [&](double& charge_wh) {
      return std::exchange(charge_wh, std::min(charge_wh, capacity_wh)) > capacity_wh;
    };
    QStringList lowered;
    if (lower(refused.start.energy_wh)) lowered << "the starting charge";
    for (Haven& haven : refused.havens) {
      if (lower(haven.energy_wh)) lowered << "the havens' charge";
    }
    lowered.removeDuplicates();
    if (!lowered.isEmpty())
      offer = "Lower " + lowered.join(" and ") + " to " + energy_text(capacity_wh) + " too";
  } else if (field.key == "start.energy_wh" && refused.start.energy_wh > capacity_wh) {
    capacity_wh = refused.start.energy_wh;
    offer = "Raise the capacity to " + energy_text(capacity_wh) + " too";
  }
  if (offer.isEmpty() || has_error(validate(refused))) return std::nullopt;
  return JointChange{offer, std::move(refused)};
}

}  // namespace sunward

#include "widgets/trials/fault_choice.h"

#include <QLineF>
#include <algorithm>
#include <cmath>

#include "widgets/map/map_items.h"

namespace sunward {
namespace {

constexpr double kRouteReach = 9;

}  // namespace

std::optional<UnixTime> drive_time_near(std::span<const TrialStep> steps, const GridGeometry& grid,
                                        const MapTransform& transform, QPointF pixel,
                                        UnixTime around) {
  std::optional<UnixTime> chosen;
  double least = kRouteReach;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    if (steps[i].action != ActionKind::drive) continue;
    const QLineF drive(transform.to_pixel(grid.centre(steps[i].state.cell)),
                       transform.to_pixel(grid.centre(steps[i + 1].state.cell)));
    const double distance = distance_to(drive, pixel);
    if (drive.isNull() || distance > least + 0.01) continue;
    const double share = inside_drive(QLineF(drive.p1(), pixel).length() / drive.length());
    const UnixTime time = std::lerp(steps[i].state.time, steps[i + 1].state.time, share);
    if (!chosen || distance < least - 0.01 ||
        std::abs(time - around) < std::abs(*chosen - around)) {
      chosen = time;
      least = distance;
    }
  }
  return chosen;
}

}  // namespace sunward

#pragma once

#include <span>

#include "planner/answers/flight_answer.h"
#include "widgets/map/map_transform.h"

// From a drive that the user points at to a fault that a trial can meet.
namespace sunward {

/// When the rover passes `pixel`, if a drive runs close by. Of several passes, the one nearest to
/// the time `around`.
std::optional<UnixTime> drive_time_near(std::span<const TrialStep> steps, const GridGeometry& grid,
                                        const MapTransform& transform, QPointF pixel,
                                        UnixTime around);

}  // namespace sunward

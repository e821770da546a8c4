#pragma once

#include "planner/mission/mission.h"

namespace sunward {

/// With what its name implies. One that is not known by name may still lack its place.
GroundStation completed(GroundStation station);

}  // namespace sunward

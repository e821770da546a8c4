#pragma once

#include "planner/radio/relays.h"
#include "planner/sky/horizons.h"

namespace sunward {

/// When no orbiter stands `margin_deg` above each cell's skyline. The horizons have every azimuth.
Layer<Gaps> orbiter_gaps(const Relays& relays, const Horizons& horizons,
                         const Layer<float>& elevation_m, double margin_deg,
                         const JobControl& control);

}  // namespace sunward

#pragma once

#include "widgets/results/text_table.h"
#include "widgets/scene/picture.h"

// What a board asks first: the science to expect, and the chance of losing the rover.
namespace sunward {

/// "In 1,000 trials … the rover does 4.6 of 5 waypoints on average, and is lost in 1.2 %."
QString expectation_text(const TrialSummary& trials, const Mission& mission);

/// Each risk that a report states, with what it is the risk of.
TextTable risks_table(const Picture& picture);

}  // namespace sunward

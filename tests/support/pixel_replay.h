#pragma once

#include <string>

#include "planner/trials/trials.h"
#include "tests/support/referee.h"

namespace sunward::test {

/// Flies a trial's steps again on the raster's own pixels, in the light of every second minute and
/// at the Sun's true distance, whatever the mission's cells and light.
class PixelReplay {
 public:
  PixelReplay(const Mission& mission, const Site& planned_on);

  /// What loses or stops the rover on a flight that ended safe; or nothing.
  std::string objection_to(const TrialLog& flight) const;

 private:
  /// On the border between pixels, a rover is tried on each side in turn.
  std::string objection_to(const TrialLog& flight, MapPoint nudge) const;

  GridGeometry cells_;
  Referee of_cells_;
  Mission fine_;
  Site pixels_;
  Referee of_pixels_;
};

}  // namespace sunward::test

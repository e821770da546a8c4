#pragma once

#include "planner/answers/sweep_answer.h"
#include "widgets/results/text_table.h"
#include "widgets/trades/sweep_keys.h"

namespace sunward {

/// A sweep as far as it has come.
struct ShownSweep {
  SweepResult result;
  std::vector<SweepKey> keys;  ///< One for each axis.
  std::optional<int> present;  ///< The point that the open mission is.

  /// Null until it is planned.
  const SweepPoint* point(int number) const;
  /// "Risk bound 5 %".
  QString values_text(int number) const;
  /// In the editor's names and units.
  Answer answer() const;
  /// One point's row of that, for a tooltip.
  QString point_story(const SweepPoint& point) const;
};

}  // namespace sunward

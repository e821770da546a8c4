#pragma once

#include <QString>

#include "widgets/scene/scene.h"
#include "widgets/theme/theme.h"

namespace sunward {

/// The answer in words, as plain text.
struct Verdict {
  enum class Tone { good, warning, bad };
  Tone tone = Tone::bad;
  QString headline;  ///< "All 5 waypoints in 55.6 h, 8.0 km."
  QString detail;    ///< The risk, why the plan is not complete, and what the fastest would do.
};

QColor colour_of(Verdict::Tone tone, const Theme& theme);

Verdict verdict_of(const Results& results);

}  // namespace sunward

#pragma once

#include <QStringList>

#include "widgets/scene/scene.h"
#include "widgets/theme/theme.h"

namespace sunward {

/// The answer in words, as plain text.
struct Verdict {
  enum class Tone { good, warning, bad, asking };
  Tone tone = Tone::bad;
  QString headline;  ///< "All 5 waypoints in 55.6 h, 8.0 km."
  QString outcome;   ///< The second sentence.
  QString success;   ///< Each criterion with its chance.
  QString cautions;  ///< What nobody should miss, such as why the plan is not complete.
  QStringList notes;

  /// All but the headline.
  QString detail() const;
};

QColor colour_of(Verdict::Tone tone, const Theme& theme);

Verdict verdict_of(const Results& results);

}  // namespace sunward

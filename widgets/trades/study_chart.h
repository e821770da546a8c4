#pragma once

#include "planner/answers/answer.h"
#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"

// The charts of trade studies, for the window, files and the report alike.
namespace sunward {

/// Of a stress test's answer. Its cursor belongs at the bound, in percent.
ChartSpec ranking_chart(const Answer& answer, double risk_bound, const Theme& theme);

struct StudyChart {
  ChartSpec spec;
  std::optional<double> cursor_x;
  int height = 0;
  QString caption;
  Answer answer;  ///< In the editor's names and units.
};

/// On white. Nothing for an answer that has no chart.
std::optional<StudyChart> study_chart(const Answer& answer, const Mission& mission);

}  // namespace sunward

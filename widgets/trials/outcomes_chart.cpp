#include "widgets/trials/outcomes_chart.h"

#include "widgets/theme/colour_scale.h"

namespace sunward {

ChartSpec outcomes_chart(TrialSummaries trials, const Theme& theme) {
  ChartSpec spec{.x = {"Trials (%) by waypoints done", 0, 100}};
  for (const auto& summary : trials) {
    ChartStrip strip{policy_title(summary->forecast.kind)};
    const int most = int(summary->successes_by_waypoints.size()) - 1;
    double from = 0;
    for (int done = most; done >= 0 && summary->trials > 0; --done) {
      const double to = from + 100.0 * summary->successes_by_waypoints[done] / summary->trials;
      const int level = 240 - (most > 0 ? 215 * done / most : 0);
      strip.spans.push_back(
          {from, to, QColor(colours_of(ColourMap::cividis)[level]), QString::number(done)});
      from = to;
    }
    if (summary->lost > 0) strip.spans.push_back({from, 100, theme.danger, "lost"});
    spec.strips.push_back(std::move(strip));
  }
  return spec;
}

}  // namespace sunward

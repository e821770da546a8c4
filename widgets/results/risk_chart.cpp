#include "widgets/results/risk_chart.h"

#include <QFontMetricsF>
#include <algorithm>

#include "widgets/theme/wording.h"

namespace sunward {

ChartSpec risk_chart(const std::vector<NamedRisk>& risks, const Theme& theme) {
  constexpr double kWidestName = 190;
  ChartSpec chart{.x = {"Risk (%)", 0, 1e-9}};
  for (const auto& [name, risk_share] : risks) {
    const QColor colour = &name == &risks.back().name ? theme.faint_text : theme.danger;
    chart.strips.push_back(
        {QFontMetricsF(picture_font()).elidedText(one_line(name), Qt::ElideMiddle, kWidestName),
         {{0, 100 * risk_share, colour, risk_text(risk_share)}}});
    chart.x.high = std::max(chart.x.high, 105 * risk_share);
  }
  return chart;
}

int risk_chart_height(const std::vector<NamedRisk>& risks) {
  return 48 + 19 * int(risks.size());
}

}  // namespace sunward

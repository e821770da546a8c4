#include "widgets/trades/study_chart.h"

#include <algorithm>

#include "planner/trade/stress.h"
#include "widgets/trades/sweep_chart.h"

namespace sunward {
namespace {

StudyChart chart_of_sweep(const SweepResult& result, const Mission& mission) {
  ShownSweep sweep{result};
  const std::vector<SweepKey> known = sweep_keys(mission);
  for (const SweepAxis& axis : result.spec.axes) {
    const auto key = std::ranges::find(known, axis.key, &SweepKey::key);
    sweep.keys.push_back(key != known.end() ? *key : SweepKey{axis.key, one_line(axis.key)});
  }
  StudyChart chart{sweep_chart(sweep, measures_of(result.spec).front(), light_theme())};
  const int rows = int(chart.spec.strips.size());
  chart.height = rows == 0 ? 300 : 70 + rows * (rows > 12 ? 17 : 28);
  chart.answer = sweep.answer();
  if (rows > 0)
    chart.caption = "Each row is a value of “" + sweep.keys[row_axis(result.spec)].title() + "”.";
  return chart;
}

}  // namespace

ChartSpec ranking_chart(const Answer& answer, double risk_bound, const Theme& theme) {
  const auto& result = std::any_cast<const StressResult&>(answer.detail);
  const double assumed = 100 * result.baseline.risk;
  ChartSpec chart{.x = {"Trials lost (%)", 0, std::max({100 * risk_bound, assumed, 0.1})},
                  .strips = {{"As assumed", {{0, assumed, theme.plan}}}},
                  .strip_key = {{"As assumed", Symbol::box, {theme.plan}},
                                {"Added", Symbol::box, {theme.warning}},
                                {"Bound", Symbol::line, {theme.text, 1.2}}}};
  for (const StressCase& stressed : result.cases()) {
    const double lost = 100 * stressed.summary.risk;
    const double kept = std::min(lost, assumed);
    chart.strips.push_back({one_line(answer.tables.front().rows[chart.strips.size()].front()),
                            {{0, kept, theme.plan}, {kept, lost, theme.warning}}});
    chart.x.high = std::max(chart.x.high, lost);
  }
  chart.x.high *= 1.05;
  return chart;
}

std::optional<StudyChart> study_chart(const Answer& answer, const Mission& mission) {
  if (const auto* sweep = std::any_cast<SweepResult>(&answer.detail)) {
    if (!sweep->points.empty()) return chart_of_sweep(*sweep, mission);
  }
  if (std::any_cast<StressResult>(&answer.detail) == nullptr) return std::nullopt;
  const ChartSpec spec = ranking_chart(answer, mission.planner.risk_bound, light_theme());
  return StudyChart{
      spec, 100 * mission.planner.risk_bound, 70 + 22 * int(spec.strips.size()), {}, answer};
}

}  // namespace sunward

#include "widgets/trades/sweep_chart.h"

#include <QDateTime>
#include <QLocale>
#include <QTimeZone>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "planner/core/time_text.h"
#include "widgets/theme/colour_scale.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// About the width of the plot in the narrowest panel.
constexpr double kRoomForTicksPx = 290;

/// NaN where the point has none.
double measure_of(const SweepPoint& point, Measure measure) {
  if (const auto& trials = point.trials) {
    if (measure == Measure::mean_waypoints) return trials->mean_waypoints;
    if (measure == Measure::lost) return 100 * trials->risk;
  }
  if (!point.plan || point.plan->status == PlanStatus::infeasible) return NAN;
  if (measure == Measure::expected_value) return point.plan->expected_value.value_or(NAN);
  if (measure == Measure::waypoints) return point.plan->waypoints_visited;
  if (measure == Measure::risk) return 100 * point.plan->mission_risk;
  if (measure == Measure::duration) return point.plan->duration_s / kSecondsPerHour;
  return measure == Measure::distance ? point.plan->distance_m / 1000 : NAN;
}

QString measure_text(double value, Measure measure) {
  if (measure == Measure::risk || measure == Measure::lost) {
    return risk_text(value / 100).chopped(2);
  }
  return fixed_text(value,
                    measure == Measure::waypoints                                              ? 0
                    : measure == Measure::mean_waypoints || measure == Measure::expected_value ? 2
                                                                                               : 1);
}

const char* unit_of(Measure measure) {
  static constexpr std::array kUnits{" waypoints",           " % risk", " h",       " km",
                                     " waypoints in trials", " % lost", " expected"};
  return kUnits.at(std::size_t(measure));
}

QString tick_text(const SweepKey& key, const std::string& value, bool with_hour) {
  if (!is_time_key(key.key) || value == "null") return key.text_of(value);
  return QLocale::c().toString(
      QDateTime::fromSecsSinceEpoch(qint64(parse_time(value)), QTimeZone::utc()),
      with_hour ? "MMM d hh:mm" : "MMM d");
}

// As many as have room, and dates without the hour if they still differ.
std::vector<ChartTick> value_ticks(const SweepKey& key, const SweepAxis& axis, bool with_hour) {
  const int count = int(axis.values.size());
  double widest = 0;
  for (const std::string& value : axis.values) {
    widest = std::max(widest, text_width(picture_font(10), tick_text(key, value, with_hour)));
  }
  const int stride = int(std::ceil(count * (widest + 10) / kRoomForTicksPx));
  std::vector<ChartTick> ticks;
  for (int i = 0; i < count; i += stride) {
    ticks.push_back({double(i), tick_text(key, axis.values[i], with_hour)});
  }
  const bool has_twins = std::ranges::adjacent_find(ticks, {}, &ChartTick::text) != ticks.end();
  return has_twins && !with_hour ? value_ticks(key, axis, true) : ticks;
}

ChartAxis value_axis(const ShownSweep& sweep, std::size_t index) {
  const SweepAxis& axis = sweep.result.spec.axes[index];
  const SweepKey& key = sweep.keys[index];
  const auto count = double(axis.values.size());
  const double margin = sweep.keys.size() == 1 ? std::max(0.5, 0.03 * count) : 0.5;
  return {key.title(), -margin, count - 1 + margin, value_ticks(key, axis, false)};
}

// A line is broken where a point is missing, so that it claims nothing there.
QList<QPointF> curve_of(const ShownSweep& sweep, const auto& value_of) {
  QList<QPointF> points;
  for (int number = 0; number < sweep.result.spec.point_count(); ++number) {
    const SweepPoint* point = sweep.point(number);
    points << QPointF(number, point ? value_of(*point) : NAN);
  }
  return points;
}

Series measure_series(const ShownSweep& sweep, Measure measure, const KeyEntry& key) {
  return {key, Series::Shape::marked_line,
          curve_of(sweep, [&](const SweepPoint& point) { return measure_of(point, measure); })};
}

void add_trial_series(ChartPanel& panel, const ShownSweep& sweep, Measure measure,
                      const Theme& theme) {
  if (sweep.result.spec.trials == 0) return;
  const auto edge = [&](double Interval::*end) {
    return curve_of(sweep, [&](const SweepPoint& point) {
      if (!point.trials) return double(NAN);
      return measure == Measure::lost ? 100 * (point.trials->risk_interval.*end)
                                      : point.trials->mean_waypoints_interval.*end;
    });
  };
  panel.series.push_back({{"95 % interval", Symbol::box, {with_alpha(theme.flight, 0.25)}},
                          Series::Shape::area,
                          edge(&Interval::high),
                          edge(&Interval::low)});
  panel.series.push_back(
      measure_series(sweep, measure, {"Trials", Symbol::line, {theme.flight, 2, Qt::DashLine}}));
}

ChartPanel curve_panel(const ShownSweep& sweep, Measure measure, const Theme& theme) {
  ChartPanel panel;
  if (measure == Measure::waypoints) add_trial_series(panel, sweep, Measure::mean_waypoints, theme);
  if (measure == Measure::risk) add_trial_series(panel, sweep, Measure::lost, theme);
  panel.series.push_back(measure_series(sweep, measure, {"Plan", Symbol::line, {theme.plan}}));
  panel.y = axis_over(title_of(measure), panel.series);
  if (measure == Measure::risk) panel.y.low = -0.06 * panel.y.high;
  if (measure != Measure::waypoints) return panel;

  int top = 1;
  for (const SweepPoint& point : sweep.result.points) {
    for (const Measure each : {Measure::waypoints, Measure::mean_waypoints}) {
      const double value = measure_of(point, each);
      if (value > top) top = int(std::ceil(value));
    }
  }
  panel.y.low = -0.1 * top;
  panel.y.high = 1.1 * top;
  for (int done = 0; done <= top; done += (top + 4) / 5) {
    panel.y.ticks.push_back({double(done), QString::number(done)});
  }
  const QList<QPointF> failures = curve_of(sweep, [](const SweepPoint& point) {
    return point.plan && point.plan->status == PlanStatus::infeasible ? 0.0 : NAN;
  });
  if (std::ranges::any_of(failures, [](QPointF point) { return point.y() == 0; })) {
    panel.series.insert(
        panel.series.begin(),
        {{"No safe plan", Symbol::dot, {theme.danger}}, Series::Shape::dots, failures});
  }
  return panel;
}

ChartSpec grid_chart(const ShownSweep& sweep, Measure measure, const Theme& theme) {
  const SweepSpec& spec = sweep.result.spec;
  const std::size_t rows = row_axis(spec);
  ColourScale scale{.low = HUGE_VAL, .high = -HUGE_VAL};
  for (const SweepPoint& point : sweep.result.points) {
    scale.low = std::fmin(scale.low, measure_of(point, measure));
    scale.high = std::fmax(scale.high, measure_of(point, measure));
  }
  const auto colour_of = [&](double value) {
    const double share = scale.high > scale.low ? scale.share_of(value) : 1;
    return QColor(colours_of(scale.map)[std::size_t(20 + 225 * share)]);
  };
  const QColor no_plan = mixed(theme.background, theme.danger, 0.45);

  ChartSpec chart{.x = value_axis(sweep, 1 - rows)};
  const std::vector<std::string>& values = spec.axes[rows].values;
  for (auto value = values.rbegin(); value != values.rend(); ++value) {
    const SweepKey& key = sweep.keys[rows];
    const QString unit = is_time_key(key.key) ? "" : key.unit;
    chart.strips.push_back({(tick_text(key, *value, true) + ' ' + unit).trimmed()});
  }
  bool has_failure = false;
  for (const SweepPoint& point : sweep.result.points) {
    if (!point.plan) continue;
    const double value = measure_of(point, measure);
    const bool is_failure = std::isnan(value);
    const double x = spec.value_index(point.number, 1 - rows);
    const QString text = is_failure ? "×" : measure_text(value, measure);
    chart.strips[values.size() - 1 - spec.value_index(point.number, rows)].spans.push_back(
        {x - 0.47, x + 0.47, is_failure ? no_plan : colour_of(value),
         point.number == sweep.present ? '[' + text + ']' : text});
    has_failure = has_failure || is_failure;
  }
  for (const double value : {scale.low, std::midpoint(scale.low, scale.high), scale.high}) {
    if (!std::isfinite(value)) continue;
    const double shown = measure == Measure::waypoints ? std::round(value) : value;
    const QString text = measure_text(shown, measure);
    if (!chart.strip_key.empty() && chart.strip_key.back().label == text) continue;
    chart.strip_key.push_back({text, Symbol::box, {colour_of(shown)}});
  }
  if (!chart.strip_key.empty()) chart.strip_key.back().label += unit_of(measure);
  if (has_failure) chart.strip_key.push_back({"No safe plan", Symbol::box, {no_plan}});
  return chart;
}

}  // namespace

std::vector<Measure> measures_of(const SweepSpec& spec) {
  std::vector measures{Measure::risk, Measure::waypoints, Measure::duration, Measure::distance};
  if (spec.axes.size() == 1) return measures;
  measures.insert(measures.begin(), Measure::expected_value);
  if (spec.trials > 0) measures.insert(measures.end(), {Measure::mean_waypoints, Measure::lost});
  return measures;
}

QString title_of(Measure measure) {
  static constexpr std::array kTitles{
      "Waypoints",       "Risk (%)",      "Duration (h)", "Distance (km)", "Mean waypoints, trials",
      "Trials lost (%)", "Expected value"};
  return kTitles.at(std::size_t(measure));
}

ChartSpec sweep_chart(const ShownSweep& sweep, Measure measure, const Theme& theme) {
  if (sweep.keys.size() == 2) return grid_chart(sweep, measure, theme);
  return {.x = value_axis(sweep, 0),
          .panels = {
              curve_panel(sweep,
                          sweep.result.spec.method == PlanMethod::optimal ? Measure::expected_value
                                                                          : Measure::waypoints,
                          theme),
              curve_panel(sweep, measure, theme)}};
}

std::size_t row_axis(const SweepSpec& spec) {
  return spec.axes.front().values.size() < spec.axes.back().values.size() ? 0 : 1;
}

std::optional<int> point_at(const SweepSpec& spec, double x, int strip) {
  const std::size_t rows = row_axis(spec);
  const bool is_grid = spec.axes.size() == 2;
  const int last_column = int(spec.axes[is_grid ? 1 - rows : 0].values.size()) - 1;
  const int column = std::clamp(int(std::lround(x)), 0, last_column);
  if (!is_grid) return column;
  const int row = int(spec.axes[rows].values.size()) - 1 - strip;
  if (strip < 0 || row < 0) return std::nullopt;
  const int second_count = int(spec.axes[1].values.size());
  return rows == 1 ? column * second_count + row : row * second_count + column;
}

}  // namespace sunward

#pragma once

#include <QList>
#include <QPointF>
#include <optional>
#include <vector>

#include "planner/core/units.h"
#include "widgets/theme/symbols.h"

// A chart as a plain value: strips of coloured spans above panels of curves, on one x axis.
namespace sunward {

struct ChartTick {
  double value = 0;
  QString text;
};

struct ChartAxis {
  QString title;  ///< With the unit.
  double low = 0;
  double high = 1;
  std::vector<ChartTick> ticks;  ///< Empty: round numbers.
  bool is_hours = false;         ///< Round numbers are then parts of a day, or whole days.
  /// If given, values are hours from this time, and the ticks are dates and times of day.
  std::optional<UnixTime> calendar_zero;
};

struct Series {
  enum class Shape {
    line,
    steps,  ///< Each value holds until the next point.
    area,   ///< Filled from the points down to `lows`, or else to the axis.
    dots,
    marked_line,
  };
  KeyEntry key;  ///< It is left out of the key if its label is empty or already there.
  Shape shape = Shape::line;
  QList<QPointF> points;  ///< By ascending x, and within the axes. NaN leaves a gap.
  QList<QPointF> lows;
};

struct ChartMark {
  QPointF at;
  Symbol symbol = Symbol::dot;
  QString text;
};

struct ChartPanel {
  ChartAxis y;
  std::vector<Series> series;  ///< Bottom first; the key lists them top first.
  std::vector<ChartMark> marks;
};

struct ChartSpan {
  double from = 0;
  double to = 0;
  QColor colour;
  QString text;           ///< Shown if it fits.
  bool is_event = false;  ///< It stays in sight, however short.
};

struct ChartStrip {
  QString title;
  std::vector<ChartSpan> spans;
};

struct ChartSpec {
  ChartAxis x;
  std::vector<ChartStrip> strips;
  std::vector<ChartPanel> panels;
  std::vector<KeyEntry> strip_key;
  /// The curves' key stands in a column on the right; otherwise it runs along the top.
  bool has_key_beside = false;
  /// The room that the chart's owner keeps for itself at the left of the first line.
  double heading_width = 0;
  bool is_outdated = false;
};

/// From the least to the greatest y of the series, with a little room at both ends.
ChartAxis axis_over(const QString& title, const std::vector<Series>& series);

}  // namespace sunward

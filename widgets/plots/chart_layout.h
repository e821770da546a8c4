#pragma once

#include <QRectF>

#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"

namespace sunward {

/// Where a chart's parts lie, and the painting of all that is not a curve or an axis.
class ChartLayout {
 public:
  ChartLayout() = default;
  ChartLayout(const ChartSpec& spec, QSize size);

  /// One for each panel; a chart of strips alone has a flat one, for its x axis.
  const std::vector<QRect>& panels() const { return panels_; }

  /// All strips and panels.
  const QRect& body() const { return body_; }
  /// Counted from the top; past the last below them.
  int strip_at(double y) const { return int(y - body_.top()) / std::max(1, strip_height_); }

  /// With the unit on a line of its own, if the panels are too low for both. Empty if they are
  /// lower still: it then stands level, among the annotations.
  QString title_of(const ChartAxis& y) const;
  /// It then has no room for the title of its x axis.
  bool is_low() const { return is_low_; }
  double pixel_of(double x) const;
  double x_at(double pixel) const;

  /// Strips, marks, keys and the veil over an outdated chart.
  void paint_annotations(QPainter& painter, const ChartSpec& spec, const Theme& theme) const;
  void paint_cursor(QPainter& painter, double x, const Theme& theme) const;

 private:
  struct PlacedKey {
    KeyEntry entry;
    QRectF box;
  };

  double place_keys_on_top(const std::vector<KeyEntry>& entries, double heading_width);
  void place_keys_in_heading(const std::vector<KeyEntry>& entries, double heading_width);
  void place_keys_beside(const std::vector<KeyEntry>& entries);
  void paint_strip(QPainter& painter, const ChartStrip& strip, const QRectF& box,
                   const Theme& theme) const;

  QSize size_;
  double low_ = 0;
  double high_ = 1;
  bool is_low_ = false;
  bool has_split_titles_ = false;
  QRect body_;
  int strip_height_ = 0;
  std::vector<QRect> panels_;
  std::vector<PlacedKey> keys_;
};

}  // namespace sunward

#pragma once

#include <QWidget>
#include <functional>
#include <memory>

#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"

class QPicture;

namespace sunward {

/// Shows a `ChartSpec` with QCustomPlot, in the colours of its palette.
class Chart : public QWidget {
  Q_OBJECT

 public:
  /// It is kept, and asked again when the theme changes.
  using Source = std::function<ChartSpec(const Theme&)>;

  explicit Chart(QWidget* parent = nullptr);

  void show_chart(Source source);
  const ChartSpec& spec() const;
  /// For an export, which takes its title from the accessible name.
  ChartSpec spec_in(const Theme& theme) const { return source_(theme); }
  std::optional<double> cursor_x() const;

  /// Cheap: the curves are not drawn again.
  void set_cursor_x(std::optional<double> x);
  double pixel_of(double x) const;
  double x_at(double pixel) const;
  /// In pixels, of each panel of curves.
  int panel_height() const;

  QSize sizeHint() const override { return {320, 180}; }

 signals:
  /// The left button went down or was dragged there.
  void picked(double x);

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  class Surface;

  Source source_;
  Surface* surface_;
};

/// The axes and curves of a chart of that size, to be replayed. Only on the GUI thread.
QPicture recorded_curves(const ChartSpec& spec, QSize size, const Theme& theme);

}  // namespace sunward

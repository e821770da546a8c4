#include "widgets/trades/sweep_plot.h"

#include <QMouseEvent>
#include <QToolTip>

#include "widgets/plots/chart_layout.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

constexpr int kCurvesHeightPx = 205;
constexpr int kGridFrameHeightPx = 66;

}  // namespace

SweepPlot::SweepPlot(QWidget* parent) : Chart(parent) {
  setObjectName("sweep_chart");
  setCursor(Qt::PointingHandCursor);
}

void SweepPlot::show_sweep(const ShownSweep& sweep, Measure measure) {
  sweep_ = sweep;
  measure_ = measure;
  show_chart([this](const Theme& theme) {
    ChartSpec chart = sweep_chart(sweep_, measure_, theme);
    chart.is_outdated = !isEnabled();
    return chart;
  });
  const int rows = int(spec().strips.size());
  setFixedHeight(rows == 0 ? kCurvesHeightPx : kGridFrameHeightPx + rows * (rows > 6 ? 17 : 25));
  set_cursor_x(rows == 0 ? std::optional<double>(sweep.present) : std::nullopt);
}

const SweepPoint* SweepPlot::point_under(QPointF pixel) const {
  const ChartLayout layout(spec(), size());
  if (sweep_.keys.empty() || !layout.body().contains(pixel.toPoint())) return nullptr;
  const auto number = point_at(sweep_.result.spec, x_at(pixel.x()), layout.strip_at(pixel.y()));
  return number ? sweep_.point(*number) : nullptr;
}

bool SweepPlot::event(QEvent* event) {
  if (event->type() == QEvent::EnabledChange && !sweep_.keys.empty()) show_sweep(sweep_, measure_);
  if (event->type() != QEvent::ToolTip) return Chart::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  const SweepPoint* point = point_under(help->pos());
  QToolTip::showText(help->globalPos(),
                     point ? plain_tooltip(sweep_.point_story(*point)) : QString(), this);
  return true;
}

void SweepPlot::mousePressEvent(QMouseEvent* event) {
  const SweepPoint* point = point_under(event->position());
  if (point && event->button() == Qt::LeftButton) emit point_clicked(point->number);
}

}  // namespace sunward

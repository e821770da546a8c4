#include "widgets/plots/chart.h"

#include <qcustomplot.h>

#include <QPicture>

#include "widgets/plots/chart_layout.h"
#include "widgets/plots/time_axis.h"
#include "widgets/theme/colour_scale.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

double tick_step(const ChartAxis& axis, double most_ticks) {
  const double at_least = (axis.high - axis.low) / std::max(2.0, most_ticks);
  if (!axis.is_hours || at_least < 1) return round_step(at_least);
  for (const double hours : {1, 2, 3, 6, 12}) {
    if (hours >= at_least) return hours;
  }
  return 24 * round_step(at_least / 24);
}

// Stated ticks are thinned until they have room, counting from the last.
QSharedPointer<QCPAxisTicker> ticker_for(const ChartAxis& axis, double most_ticks) {
  const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
  if (axis.calendar_zero) {
    // Dates are wider than numbers.
    for (const ChartTick& tick : calendar_ticks(axis, 0.8 * most_ticks)) {
      ticker->addTick(tick.value, tick.text);
    }
    return ticker;
  }
  const int count = int(axis.ticks.size());
  const int stride = std::max(1, int(std::ceil((count - 1) / std::max(1.0, 1.5 * most_ticks))));
  for (int i = count - 1; i >= 0; i -= stride) {
    ticker->addTick(axis.ticks[i].value, axis.ticks[i].text);
  }
  const double step = tick_step(axis, most_ticks);
  const double first = std::ceil(axis.low / step - 1e-9);
  for (int i = 0; count == 0 && i < 100 && (first + i) * step <= axis.high + 1e-9 * step; ++i) {
    ticker->addTick((first + i) * step, short_text((first + i) * step));
  }
  return ticker;
}

void style_axis(QCPAxis& axis, const ChartAxis& spec, double most_ticks, const Theme& theme) {
  axis.setRange(spec.low, spec.high);
  axis.setTicker(ticker_for(spec, most_ticks));
  axis.setSubTicks(false);
  axis.setTickLength(0, 3);
  axis.setBasePen(QPen(theme.faint_text, 1));
  axis.setTickPen(QPen(theme.faint_text, 1));
  axis.setTickLabelFont(picture_font(10));
  axis.setTickLabelColor(theme.faint_text);
  axis.setTickLabelPadding(2);
  axis.setLabelFont(picture_font());
  axis.setLabelColor(theme.text);
  axis.setLabelPadding(3);
  axis.setLayer("axes");
  axis.grid()->setLayer("grid");
  axis.grid()->setPen(QPen(theme.grid, 1));
  axis.grid()->setZeroLinePen(Qt::NoPen);
}

QCPGraph* add_graph(QCPAxisRect& frame, const QList<QPointF>& points) {
  QCPGraph* graph =
      frame.parentPlot()->addGraph(frame.axis(QCPAxis::atBottom), frame.axis(QCPAxis::atLeft));
  QList<QCPGraphData> data;
  data.reserve(points.size());
  for (const QPointF point : points) data.append({point.x(), point.y()});
  graph->data()->set(data, true);
  graph->setPen(Qt::NoPen);
  return graph;
}

void add_series(QCPAxisRect& frame, const Series& series) {
  if (series.points.isEmpty()) return;
  QCPGraph* graph = add_graph(frame, series.points);
  const Stroke& stroke = series.key.stroke;
  if (series.shape == Series::Shape::area) {
    const double floor = frame.axis(QCPAxis::atLeft)->range().lower;
    const QList<QPointF> axis_line = {{series.points.front().x(), floor},
                                      {series.points.back().x(), floor}};
    graph->setBrush(stroke.colour);
    graph->setChannelFillGraph(add_graph(frame, series.lows.isEmpty() ? axis_line : series.lows));
    return;
  }
  if (series.shape != Series::Shape::dots) graph->setPen(stroke.pen());
  if (series.shape == Series::Shape::steps) graph->setLineStyle(QCPGraph::lsStepLeft);
  if (series.shape == Series::Shape::dots || series.shape == Series::Shape::marked_line) {
    graph->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, QPen(stroke.colour),
                                           stroke.colour, 2 * stroke.width));
  }
}

// The layout places the panels, so that it knows where to paint the strips and the cursor.
QCPAxisRect& add_panel(QCustomPlot& plot, const QRect& box, int top, QSize size, bool is_last) {
  auto* frame = new QCPAxisRect(&plot);
  plot.plotLayout()->addElement(plot.plotLayout()->rowCount(), 0, frame);
  frame->setAutoMargins(QCP::msNone);
  frame->setMargins({box.left(), box.top() - top, size.width() - 1 - box.right(),
                     is_last ? size.height() - 1 - box.bottom() : 0});
  frame->setMinimumSize(box.size());
  frame->setMaximumSize(box.size());
  return *frame;
}

void build_plot(QCustomPlot& plot, const ChartSpec& spec, const ChartLayout& layout, QSize size,
                const Theme& theme) {
  plot.clearPlottables();
  plot.plotLayout()->clear();
  plot.plotLayout()->setRowSpacing(0);
  plot.setBackground(theme.background);
  int top = 0;
  for (std::size_t i = 0; i < layout.panels().size(); ++i) {
    const QRect& box = layout.panels()[i];
    const bool is_last = i + 1 == layout.panels().size();
    QCPAxisRect& frame = add_panel(plot, box, top, size, is_last);
    top = box.bottom() + 1;
    QCPAxis& x = *frame.axis(QCPAxis::atBottom);
    QCPAxis& y = *frame.axis(QCPAxis::atLeft);
    style_axis(x, spec.x, box.width() / 44.0, theme);
    x.setTickLabels(is_last);
    if (is_last && !layout.is_low()) x.setLabel(spec.x.title);
    y.setVisible(!spec.panels.empty());
    if (spec.panels.empty()) continue;
    style_axis(y, spec.panels[i].y, std::min(6.0, box.height() / 14.0), theme);
    y.setLabel(layout.title_of(spec.panels[i].y));
    for (const Series& series : spec.panels[i].series) add_series(frame, series);
  }
}

}  // namespace

class Chart::Surface : public QCustomPlot {
 public:
  explicit Surface(QWidget* parent) : QCustomPlot(parent) {
    setAttribute(Qt::WA_TransparentForMouseEvents);
    setFocusPolicy(Qt::NoFocus);
    setPlottingHint(QCP::phCacheLabels, false);
  }

  void rebuild() {
    layout = ChartLayout(spec, size());
    is_built_ = false;
    update();
  }

  ChartSpec spec;
  ChartLayout layout;
  Theme theme = light_theme();
  std::optional<double> cursor_x;

 protected:
  // Curves are drawn when they are first seen, however often they changed before.
  void paintEvent(QPaintEvent* event) override {
    if (!std::exchange(is_built_, true) || bufferDevicePixelRatio() != devicePixelRatioF()) {
      setBufferDevicePixelRatio(devicePixelRatioF());
      setViewport(rect());
      build_plot(*this, spec, layout, size(), theme);
      replot(rpQueuedRefresh);
    }
    QCustomPlot::paintEvent(event);
    QPainter painter(this);
    layout.paint_annotations(painter, spec, theme);
    if (cursor_x) layout.paint_cursor(painter, *cursor_x, theme);
  }

  void resizeEvent(QResizeEvent* /*event*/) override {}

 private:
  bool is_built_ = false;
};

Chart::Chart(QWidget* parent) : QWidget(parent), surface_(new Surface(this)) {
  setMinimumSize(200, 110);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  show_chart([](const Theme&) { return ChartSpec(); });
}

void Chart::show_chart(Source source) {
  source_ = std::move(source);
  surface_->theme = theme_of(palette());
  surface_->spec = source_(surface_->theme);
  surface_->rebuild();
}

const ChartSpec& Chart::spec() const {
  return surface_->spec;
}

std::optional<double> Chart::cursor_x() const {
  return surface_->cursor_x;
}

void Chart::set_cursor_x(std::optional<double> x) {
  surface_->cursor_x = x;
  surface_->update();
}

double Chart::pixel_of(double x) const {
  return surface_->layout.pixel_of(x);
}

double Chart::x_at(double pixel) const {
  return surface_->layout.x_at(pixel);
}

int Chart::panel_height() const {
  return surface_->layout.panels().front().height();
}

void Chart::resizeEvent(QResizeEvent* /*event*/) {
  surface_->setGeometry(rect());
  surface_->rebuild();
}

void Chart::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange && source_) show_chart(source_);
}

void Chart::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void Chart::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons().testFlag(Qt::LeftButton)) emit picked(x_at(event->position().x()));
}

QPicture recorded_curves(const ChartSpec& spec, QSize size, const Theme& theme) {
  QCustomPlot plot;
  build_plot(plot, spec, ChartLayout(spec, size), size, theme);
  QPicture picture;
  QCPPainter painter(&picture);
  painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNoCaching | QCPPainter::pmNonCosmetic);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
  plot.toPainter(&painter, size.width(), size.height());
  painter.end();
  return picture;
}

}  // namespace sunward

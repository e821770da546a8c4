#include "widgets/dialogs/date_strip.h"

#include <QDateTime>
#include <QGuiApplication>
#include <QMouseEvent>
#include <QPainter>
#include <QTimeZone>
#include <QWheelEvent>
#include <cmath>
#include <numeric>

#include "widgets/theme/colour_scale.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr double kClosestViewS = 4 * kSecondsPerDay;
constexpr QColor kSunlitColour(0xf0, 0xc8, 0x50);
constexpr QColor kEarthColour(0x56, 0xb4, 0xe9);
constexpr QColor kNightColour(0x1c, 0x20, 0x2c);

}  // namespace

DateStrip::DateStrip(QWidget* parent) : QWidget(parent) {
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::PointingHandCursor);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setAccessibleName(tr("Light through the year"));
}

void DateStrip::set_span(UnixTime from, UnixTime to) {
  if (from == first_ && to == last_) return;
  first_ = from;
  last_ = to;
  show_from(from, to - from);
}

void DateStrip::show_from(UnixTime from, double length_s) {
  from_ = std::max(first_, std::min(from, last_ - length_s));
  to_ = from_ + length_s;
  update();
}

void DateStrip::zoom_by(double factor, std::optional<UnixTime> fixed) {
  const double length_s = std::min(std::max((to_ - from_) / factor, kClosestViewS), last_ - first_);
  const double share = fixed ? (*fixed - from_) / (to_ - from_) : 0.5;
  show_from(fixed.value_or((start_ + end_) / 2) - share * length_s, length_s);
}

UnixTime DateStrip::time_at(double x) const {
  return std::lerp(from_, to_, (x - chart().left()) / chart().width());
}

void DateStrip::wheelEvent(QWheelEvent* event) {
  const QPointF notches = QPointF(event->angleDelta()) / 120;
  if (notches.x() == 0 && !event->modifiers().testFlag(Qt::ShiftModifier)) {
    return zoom_by(std::pow(1.5, notches.y()), time_at(event->position().x()));
  }
  show_from(from_ - 0.15 * (notches.x() + notches.y()) * (to_ - from_), to_ - from_);
}

void DateStrip::set_calendar(LightCalendar calendar, const QString& note) {
  calendar_ = std::move(calendar);
  note_ = note;
  update();
}

void DateStrip::set_dates(UnixTime start, UnixTime end) {
  const bool has_left_view = start != start_ && (start < from_ || end > to_) &&
                             QGuiApplication::mouseButtons() == Qt::NoButton;
  start_ = start;
  end_ = end;
  if (has_left_view) zoom_by(1);
  update();
}

QRectF DateStrip::chart() const {
  const int line = fontMetrics().height() + 2;
  return QRectF(rect()).adjusted(fontMetrics().horizontalAdvance("100 %") + 4, line, -1, -line);
}

double DateStrip::x_of(UnixTime time) const {
  return chart().left() + chart().width() * (time - from_) / (to_ - from_);
}

QPolygonF DateStrip::curve(const std::vector<float>& shares) const {
  const QRectF area = chart();
  QPolygonF line;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    line << QPointF(x_of(calendar_.times[i]), area.bottom() - shares[i] * (area.height() - 1));
  }
  return line;
}

void DateStrip::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const QRectF area = chart();
  painter.fillRect(area, kNightColour);
  draw_dates(painter);
  draw_legend(painter);
  painter.setClipRect(area.adjusted(0, -2, 0, 2));
  if (calendar_.times.empty() || !note_.isEmpty()) {
    painter.setPen(Qt::white);
    return painter.drawText(area, Qt::AlignCenter | Qt::TextWordWrap, note_);
  }
  QPolygonF lit = curve(calendar_.lit_share);
  lit << QPointF(lit.back().x(), area.bottom()) << QPointF(lit.front().x(), area.bottom());
  painter.setPen(Qt::NoPen);
  painter.setBrush(kSunlitColour);
  painter.drawPolygon(lit);
  painter.setPen(QPen(kEarthColour, 1));
  painter.drawPolyline(curve(calendar_.earth_share));

  const QRectF dates(x_of(start_), area.top(), std::max(2.0, x_of(end_) - x_of(start_)),
                     area.height());
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {QPen(Qt::black, 4), QPen(Qt::white, 2)}) {
    painter.setPen(pen);
    painter.drawRect(dates);
  }
}

void DateStrip::draw_dates(QPainter& painter) const {
  const QRectF area = chart();
  const QDate first = QDateTime::fromSecsSinceEpoch(qint64(from_), QTimeZone::utc()).date();
  painter.setPen(theme_of(palette()).faint_text);
  const QRectF axis(0, area.top(), area.left() - 4, area.height());
  painter.drawText(axis, Qt::AlignRight | Qt::AlignTop, "100 %");
  painter.drawText(axis, Qt::AlignRight | Qt::AlignBottom, "0 %");
  // Every day, every few days or every month, as room allows.
  const double day_px = area.width() * kSecondsPerDay / (to_ - from_);
  const double label_px = fontMetrics().horizontalAdvance("May 00") + 10;
  const int days = int(round_step(std::max(1.0, label_px / day_px)));
  for (QDate day = first;; day = day.addDays(1)) {
    const double x = x_of(double(day.startOfDay(QTimeZone::utc()).toSecsSinceEpoch()));
    if (x >= area.right() - 1) break;
    const bool is_named = day.day() == 1 || (days <= 10 && (day.day() - 1) % days == 0 &&
                                             day.daysInMonth() - day.day() + 1 >= 0.8 * days);
    if (x < area.left() || (!is_named && day_px < 6)) continue;
    painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + (is_named ? 7 : 2)));
    const QString name = QLocale::c().toString(day, days <= 10 ? "MMM d" : "MMM");
    if (!is_named || x + 3 + fontMetrics().horizontalAdvance(name) > width()) continue;
    painter.drawText(QRectF(x + 3, area.bottom() + 1, width(), height() - area.bottom()),
                     Qt::AlignVCenter, name);
  }
}

void DateStrip::draw_legend(QPainter& painter) const {
  const QRectF line(chart().left(), 0, chart().width(), chart().top());
  const int year = QDateTime::fromSecsSinceEpoch(qint64(from_), QTimeZone::utc()).date().year();
  double x = line.left();
  const auto write = [&](const QString& text) {
    painter.drawText(line.translated(x - line.left(), 0), Qt::AlignVCenter, text);
    x += fontMetrics().horizontalAdvance(text) + 12;
  };
  const auto swatch = [&](const QColor& colour, double thickness) {
    painter.fillRect(QRectF(x, line.center().y() - thickness / 2, 14, thickness), colour);
    x += 18;
  };
  painter.setPen(palette().color(QPalette::WindowText));
  write(tr("Share of the region in %1 that").arg(year));
  swatch(kSunlitColour, 9);
  write(tr("is lit"));
  swatch(kEarthColour, 2);
  write(tr("sees Earth"));
}

void DateStrip::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

// The pointer holds the middle of the dates.
void DateStrip::mouseMoveEvent(QMouseEvent* event) {
  if (!event->buttons().testFlag(Qt::LeftButton)) return;
  const UnixTime start = std::clamp(time_at(event->position().x()) - (end_ - start_) / 2, first_,
                                    last_ - kSecondsPerHour);
  emit start_chosen(std::round(start / kSecondsPerHour) * kSecondsPerHour);
}

void DateStrip::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Plus || event->key() == Qt::Key_Equal) return zoom_by(2);
  if (event->key() == Qt::Key_Minus) return zoom_by(0.5);
  const int days = int(event->key() == Qt::Key_Right) - int(event->key() == Qt::Key_Left);
  days == 0 ? QWidget::keyPressEvent(event) : emit start_chosen(start_ + days * kSecondsPerDay);
}

UnixTime best_start(const LightCalendar& calendar, double duration_s, bool needs_earth) {
  constexpr double kEarthStaysS = 13 * kSecondsPerDay;
  const std::vector<UnixTime>& times = calendar.times;
  const auto sum_over = [&](std::size_t first, double span_s, const auto& share) {
    double sum = 0;
    for (std::size_t i = first; i < times.size() && times[i] <= times[first] + span_s; ++i)
      sum += share(i);
    return sum;
  };
  std::pair<double, double> most;
  UnixTime best = times.front();
  for (std::size_t first = 0; first < times.size(); ++first) {
    const auto earth = [&](std::size_t i) { return needs_earth ? calendar.earth_share[i] : 0; };
    const auto lit = [&](std::size_t i) { return calendar.lit_share[i]; };
    const double useful =
        sum_over(first, duration_s, [&](std::size_t i) { return lit(i) * earth(i); });
    const std::pair merit(useful * std::pow(sum_over(first, kEarthStaysS, earth), 2),
                          sum_over(first, duration_s, lit));
    if (merit > std::exchange(most, std::max(merit, most))) best = times[first];
  }
  return best;
}

}  // namespace sunward

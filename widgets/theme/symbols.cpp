#include "widgets/theme/symbols.h"

#include <QFontMetricsF>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <vector>

namespace sunward {
namespace {

constexpr double kSampleWidth = 22;
constexpr double kSampleGap = 6;

// Along the lines x + slant × y = constant, by the even-odd rule.
void add_hatch_lines(const QPolygonF& area, double slant, QList<QLineF>& lines) {
  constexpr double kSpacing = 9;
  const auto level_of = [&](QPointF point) { return point.x() + slant * point.y(); };
  const auto [lowest, highest] = std::minmax_element(
      area.begin(), area.end(), [&](QPointF a, QPointF b) { return level_of(a) < level_of(b); });
  for (int i = int(std::ceil(level_of(*lowest) / kSpacing)); i * kSpacing < level_of(*highest);
       ++i) {
    std::vector<QPointF> crossings;
    for (qsizetype corner = 0; corner < area.size(); ++corner) {
      const QPointF from = area[corner];
      const QPointF to = area[(corner + 1) % area.size()];
      const double before = level_of(from) - i * kSpacing;
      const double after = level_of(to) - i * kSpacing;
      if ((before < 0) != (after < 0)) {
        crossings.push_back(from + (to - from) * (before / (before - after)));
      }
    }
    std::sort(crossings.begin(), crossings.end(),
              [](QPointF a, QPointF b) { return a.x() < b.x(); });
    for (std::size_t k = 0; k + 1 < crossings.size(); k += 2) {
      lines.append({crossings[k], crossings[k + 1]});
    }
  }
}

void paint_cased(QPainter& painter, const QList<QLineF>& lines, const QColor& colour,
                 double width) {
  for (const QPen& pen : {QPen(casing_colour(), width + 2, Qt::SolidLine, Qt::RoundCap),
                          QPen(colour, width, Qt::SolidLine, Qt::RoundCap)}) {
    painter.setPen(pen);
    painter.drawLines(lines);
  }
}

void paint_inner_text(QPainter& painter, const QString& text, double drop = 0) {
  const int size_px = text.size() > 2 ? 8 : text.size() > 1 ? 10 : 11;
  set_lettering(painter, casing_colour(), picture_font(size_px, true));
  paint_text(painter, QRectF(-15, drop - 10, 30, 20), text, Qt::AlignHCenter);
}

void paint_rover(QPainter& painter) {
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {QPen(casing_colour(), 4), QPen(QColor(0xffe14d), 2.2)}) {
    painter.setPen(pen);
    painter.drawEllipse(QPointF(), 12.5, 12.5);
  }
  painter.setPen(QPen(casing_colour(), 1));
  painter.setBrush(QColor(0xffe14d));
  painter.drawRect(QRectF(-1.2, -7, 2.4, 6));
  painter.drawRoundedRect(QRectF(-6.5, -3, 13, 6), 1.5, 1.5);
  for (const double x : {-4.0, 4.0}) painter.drawEllipse(QPointF(x, 4.5), 2.6, 2.6);
}

void paint_sun(QPainter& painter) {
  painter.setPen(QPen(QColor(0xffc71f), 1.3, Qt::SolidLine, Qt::RoundCap));
  for (int ray = 0; ray < 8; ++ray) {
    painter.drawLine(QPointF(0, 5.8), QPointF(0, 7.6));
    painter.rotate(45);
  }
  painter.setBrush(QColor(0xffc71f));
  painter.drawEllipse(QPointF(), 3.2, 3.2);
}

void paint_key_sample(QPainter& painter, const KeyEntry& entry, const QRectF& box) {
  const QPolygonF line(
      {QPointF(box.left() + 1, box.center().y()), QPointF(box.right() - 1, box.center().y())});
  const QColor& colour = entry.stroke.colour;
  switch (entry.symbol) {
    case Symbol::line:
      painter.setPen(entry.stroke.pen());
      painter.drawPolyline(line);
      break;
    case Symbol::route:
      paint_route(painter, line, entry.stroke);
      break;
    case Symbol::hollow_route:
      paint_hollow_route(painter, line, entry.stroke);
      break;
    case Symbol::percent:
      paint_text(painter, box, "%", Qt::AlignHCenter);
      break;
    case Symbol::two_tones:
      painter.fillRect(box, QColor(0x28282f));
      painter.fillRect(box.adjusted(0, 0, -box.width() / 2, 0), colour);
      break;
    case Symbol::outline:
      painter.fillRect(box, mixed(QColor(0x28282f), colour, 0.14));
      painter.setPen(QPen(colour, 1.2));
      painter.setBrush(Qt::NoBrush);
      painter.drawRect(box.adjusted(1.5, 1.5, -1.5, -1.5));
      break;
    case Symbol::box:
      painter.fillRect(box.adjusted(3, 0, -3, 0), colour);
      break;
    case Symbol::hatch:
    case Symbol::cross_hatch:
      painter.fillRect(box, QColor(0x4a505a));
      paint_hatching(painter, box, colour, entry.symbol == Symbol::cross_hatch);
      painter.setPen(QPen(colour, 1.2));
      painter.setBrush(Qt::NoBrush);
      painter.drawRect(box);
      break;
    case Symbol::dot:
    case Symbol::tick:
      paint_symbol(painter, entry.symbol, box.center(), colour);
      break;
    default:
      paint_symbol(painter, entry.symbol, box.center(), colour, "1",
                   entry.symbol == Symbol::rover ? 0.55 : 0.75);
  }
}

}  // namespace

QPen Stroke::pen() const {
  QPen pen(colour, width, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
  if (style == Qt::DashLine) pen.setDashPattern({6 / width, 3.5 / width});
  if (style == Qt::DotLine) pen.setDashPattern({2 / width, 2.5 / width});
  if (style == Qt::DashDotLine) pen.setDashPattern({8 / width, 3 / width, 2 / width, 3 / width});
  return pen;
}

QColor casing_colour() {
  return {0x10, 0x14, 0x1c};
}

void paint_route(QPainter& painter, const QPolygonF& line, const Stroke& stroke) {
  painter.setPen(
      QPen(casing_colour(), stroke.width + 2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.drawPolyline(line);
  painter.setPen(stroke.pen());
  painter.drawPolyline(line);
}

void paint_hollow_route(QPainter& painter, const QPolygonF& line, const Stroke& stroke) {
  paint_route(painter, line, {stroke.colour, stroke.width + 1.2});
  painter.setPen(Stroke{casing_colour(), stroke.width - 1.4}.pen());
  painter.drawPolyline(line);
}

void paint_hatching(QPainter& painter, const QPolygonF& area, const QColor& colour,
                    bool is_crossed) {
  if (area.size() < 3) return;
  QList<QLineF> lines;
  add_hatch_lines(area, 1, lines);
  if (is_crossed) add_hatch_lines(area, -1, lines);
  // A dark edge, for bright ground.
  painter.setPen(QPen(with_alpha(casing_colour(), 0.3), 2.6, Qt::SolidLine, Qt::FlatCap));
  painter.drawLines(lines);
  painter.setPen(QPen(colour, 1));
  painter.drawLines(lines);
}

void paint_symbol(QPainter& painter, Symbol symbol, QPointF centre, const QColor& colour,
                  const QString& text, double scale, double turn_deg) {
  painter.save();
  painter.translate(centre);
  painter.scale(scale, scale);
  painter.rotate(turn_deg);
  painter.setPen(QPen(casing_colour(), 1.4, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.setBrush(colour.isValid() ? colour : Qt::white);
  switch (symbol) {
    case Symbol::wait:
      painter.drawEllipse(QPointF(), 6.5, 6.5);
      painter.setPen(QPen(casing_colour(), 1.7, Qt::SolidLine, Qt::FlatCap));
      painter.drawLines({QLineF(-1.7, -3, -1.7, 3), QLineF(1.7, -3, 1.7, 3)});
      break;
    case Symbol::sleep:
      painter.setPen(QPen(Qt::white, 1.2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
      painter.setBrush(sleep_colour());
      painter.drawEllipse(QPointF(), 7, 7);
      painter.drawPolyline(QPolygonF({{-2.5, -2.8}, {2.5, -2.8}, {-2.5, 2.8}, {2.5, 2.8}}));
      break;
    case Symbol::tick:
      painter.setPen(QPen(casing_colour(), 1.2));
      painter.drawPolygon(QPolygonF({{0, -4.2}, {4.2, 0}, {0, 4.2}, {-4.2, 0}}));
      break;
    case Symbol::start:
    case Symbol::end:
      painter.drawRoundedRect(QRectF(-8, -8, 16, 16), 2.5, 2.5);
      paint_inner_text(painter, symbol == Symbol::start ? "S" : "E");
      break;
    case Symbol::waypoint:
      painter.drawEllipse(QPointF(), kMarkerRadius, kMarkerRadius);
      paint_inner_text(painter, text);
      break;
    case Symbol::lander:
      painter.drawPolygon(QPolygonF({{-5.5, -8}, {5.5, -8}, {10, 8}, {-10, 8}}));
      paint_inner_text(painter, "L");
      break;
    case Symbol::via:
      painter.drawPolygon(QPolygonF({{0, -6.5}, {6.5, 0}, {0, 6.5}, {-6.5, 0}}));
      break;
    case Symbol::rover:
      paint_rover(painter);
      break;
    case Symbol::fault:
      painter.setBrush(dark_theme().danger);
      painter.drawPolygon(QPolygonF({{0, -9}, {9, 7}, {-9, 7}}));
      paint_inner_text(painter, "!", 1.5);
      break;
    case Symbol::new_plan:
      painter.setBrush(dark_theme().flight);
      painter.drawPolygon(QPolygonF({{0, -7}, {7, 0}, {0, 7}, {-7, 0}}));
      break;
    case Symbol::lost:
      paint_cased(painter, {{-6, -6, 6, 6}, {-6, 6, 6, -6}}, dark_theme().danger, 3.2);
      break;
    case Symbol::arrow:
      paint_cased(painter, {{0, 6, 0, -6}, {0, -6, -3, -2}, {0, -6, 3, -2}}, Qt::white, 1.3);
      break;
    case Symbol::sun:
      paint_sun(painter);
      break;
    case Symbol::earth:
      painter.setPen(QPen(Qt::white, 1));
      painter.setBrush(QColor(0x2f8be6));
      painter.drawEllipse(QPointF(), 5, 5);
      painter.drawLines({QLineF(-5, 0, 5, 0), QLineF(0, -5, 0, 5)});
      break;
    default:
      painter.drawEllipse(QPointF(), 3.5, 3.5);
  }
  painter.restore();
}

void paint_key_entry(QPainter& painter, const KeyEntry& entry, const QRectF& row,
                     const QColor& text_colour) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  set_lettering(painter, text_colour);
  paint_text(painter, row.adjusted(kSampleWidth + kSampleGap, 0, 0, 0), entry.label);
  paint_key_sample(painter, entry, QRectF(row.left(), row.center().y() - 5, kSampleWidth, 10));
  painter.restore();
}

double key_entry_width(const KeyEntry& entry) {
  return kSampleWidth + kSampleGap + text_width(picture_font(), entry.label);
}

void set_lettering(QPainter& painter, const QColor& colour, const QFont& font) {
  painter.setPen(colour);
  painter.setFont(font);
}

void paint_text(QPainter& painter, const QRectF& box, const QString& text,
                Qt::Alignment alignment) {
  const QFontMetricsF metrics(painter.font());
  const bool fits = metrics.horizontalAdvance(text) <= box.width() + 0.5;
  const QString line = fits ? text : metrics.elidedText(text, Qt::ElideRight, box.width());
  const double spare = box.width() - metrics.horizontalAdvance(line);
  const double indent = alignment.testFlag(Qt::AlignRight)     ? spare
                        : alignment.testFlag(Qt::AlignHCenter) ? spare / 2
                                                               : 0;
  painter.drawText(QPointF(box.left() + indent, box.center().y() + metrics.capHeight() / 2), line);
}

void paint_text_rows(QPainter& painter, QRectF row, const QStringList& lines,
                     Qt::Alignment alignment) {
  for (const QString& line : lines) {
    paint_text(painter, row, line, alignment);
    row.translate(0, row.height());
  }
}

double text_width(const QFont& font, const QString& text) {
  return QFontMetricsF(font).horizontalAdvance(text);
}

}  // namespace sunward

#include "widgets/tools/tool_icons.h"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>

namespace sunward {
namespace {

constexpr double kGlyphSide = 18;

void draw_glyph(QPainter& painter, ToolGlyph glyph) {
  const QColor ink = painter.pen().color();
  switch (glyph) {
    case ToolGlyph::select:
      painter.drawPolygon(QPolygonF(
          {{4, 2}, {14, 10}, {9.5, 10.5}, {12, 15.5}, {10, 16.5}, {7.5, 11.5}, {4, 14.5}}));
      break;
    case ToolGlyph::start:
      painter.drawLine(QLineF(4.5, 2, 4.5, 16));
      painter.setBrush(ink);
      painter.drawPolygon(QPolygonF({{4.5, 2.5}, {14, 6}, {4.5, 9.5}}));
      break;
    case ToolGlyph::waypoint:
      painter.drawEllipse(QPointF(9, 9), 6.5, 6.5);
      painter.drawPolyline(QPolygonF({{7, 7}, {9.5, 5.5}, {9.5, 12.5}}));
      break;
    case ToolGlyph::haven:
      painter.drawPolygon(QPolygonF({{2.5, 8}, {9, 2.5}, {15.5, 8}, {15.5, 15.5}, {2.5, 15.5}}));
      painter.drawLines({QLineF(2.5, 13, 11, 4.5), QLineF(6, 15.5, 14.5, 7)});
      break;
    case ToolGlyph::keep_out:
      painter.drawRect(QRectF(2.5, 2.5, 13, 13));
      painter.drawLines({QLineF(6, 6, 12, 12), QLineF(6, 12, 12, 6)});
      break;
    case ToolGlyph::science_area:
      painter.drawPolygon(QPolygonF({{2, 6}, {9, 1.5}, {16.5, 6}, {14, 16}, {4, 15}}));
      painter.drawPolyline(QPolygonF({{7, 7.5}, {9.5, 6}, {9.5, 12.5}}));
      break;
    case ToolGlyph::avoid:
      painter.drawRect(QRectF(6.5, 8.5, 5, 7));
      painter.drawPolyline(QPolygonF({{2, 15.5}, {2.5, 7}, {9, 2.5}, {15.5, 7}, {16, 15.5}}));
      break;
    case ToolGlyph::route:
      painter.drawPolyline(QPolygonF({{3, 14.5}, {7, 6}, {11, 11.5}, {15, 3.5}}));
      painter.setBrush(ink);
      for (const QPointF end : {QPointF(3, 14.5), QPointF(15, 3.5)})
        painter.drawEllipse(end, 1.5, 1.5);
      break;
    case ToolGlyph::measure:
      painter.drawRect(QRectF(1.5, 5.5, 15, 7));
      for (const double x : {5.0, 9.0, 13.0}) painter.drawLine(QLineF(x, 5.5, x, 9));
      break;
  }
}

class GlyphEngine : public QIconEngine {
 public:
  explicit GlyphEngine(ToolGlyph glyph) : glyph_(glyph) {}

  QIconEngine* clone() const override { return new GlyphEngine(glyph_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State) override {
    const auto group = mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active;
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(rect.topLeft());
    painter->scale(rect.width() / kGlyphSide, rect.height() / kGlyphSide);
    painter->setPen(QPen(QGuiApplication::palette().color(group, QPalette::WindowText), 1.3,
                         Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    draw_glyph(*painter, glyph_);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap image(size);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    paint(&painter, image.rect(), mode, state);
    return image;
  }

 private:
  ToolGlyph glyph_;
};

}  // namespace

QIcon tool_icon(ToolGlyph glyph) {
  return QIcon(new GlyphEngine(glyph));
}

}  // namespace sunward

#pragma once

#include <QColor>
#include <QPen>
#include <QPolygonF>
#include <QString>
#include <QStringList>

#include "widgets/theme/theme.h"

class QPainter;

// The marks that the map, the plots and their keys share.
namespace sunward {

enum class Symbol {
  line,
  route,  ///< A line with a dark edge, which shows on any ground.
  hollow_route,
  box,
  two_tones,  ///< The colour beside the grey of shadow.
  outline,
  percent,
  hatch,
  cross_hatch,
  dot,
  arrow,
  start,
  end,
  wait,
  sleep,
  tick,
  waypoint,
  via,
  lander,
  rover,
  fault,
  new_plan,
  lost,
  sun,
  earth,
};

struct Stroke {
  QColor colour;
  double width = 2;
  Qt::PenStyle style = Qt::SolidLine;

  QPen pen() const;
};

struct KeyEntry {
  QString label;
  Symbol symbol = Symbol::line;
  Stroke stroke;
};

inline constexpr double kMarkerRadius = 9;
inline constexpr double kKeyRowHeight = 17;

/// The dark edge of whatever lies on the map.
QColor casing_colour();

void paint_route(QPainter& painter, const QPolygonF& line, const Stroke& stroke);

/// Two rails with a dark middle.
void paint_hollow_route(QPainter& painter, const QPolygonF& line, const Stroke& stroke);

/// Lines, not a brush, so that they stay sharp in print and in SVG.
void paint_hatching(QPainter& painter, const QPolygonF& area, const QColor& colour,
                    bool is_crossed);

/// For the symbols from `dot` on. `text` goes inside a waypoint. An arrow points up.
void paint_symbol(QPainter& painter, Symbol symbol, QPointF centre, const QColor& colour = {},
                  const QString& text = {}, double scale = 1, double turn_deg = 0);

/// The symbol, then its label, shortened to fit.
void paint_key_entry(QPainter& painter, const KeyEntry& entry, const QRectF& row,
                     const QColor& text_colour);
double key_entry_width(const KeyEntry& entry);

void set_lettering(QPainter& painter, const QColor& colour, const QFont& font = picture_font());
/// One line of plain text in the painter's font, shortened to fit and centred in height.
void paint_text(QPainter& painter, const QRectF& box, const QString& text,
                Qt::Alignment alignment = Qt::AlignLeft);
/// The first line in `row`, and each of the others in a row as high below it.
void paint_text_rows(QPainter& painter, QRectF row, const QStringList& lines,
                     Qt::Alignment alignment = Qt::AlignLeft);
double text_width(const QFont& font, const QString& text);

}  // namespace sunward

#pragma once

#include "widgets/figure/canvas.h"
#include "widgets/scene/picture.h"

// What figures and the report are put together from. Sizes are in pixels at 96 to the inch.
namespace sunward {

/// The timeline. Its key goes on top if the box is narrow.
void draw_plots(Canvas& canvas, const Picture& picture, const QRect& box, bool has_cursor);

/// Height and slope along the plan.
void draw_profile(Canvas& canvas, const Results& results, const QRect& box);

/// Plain text, wrapped at words.
void draw_wrapped(QPainter& painter, const QRectF& box, const QString& text);
QStringList wrapped_lines(const QFont& font, const QString& text, double width);
double line_height_of(const QFont& font);

/// The mission's name, or else its file's.
QString mission_title(const Picture& picture);

}  // namespace sunward

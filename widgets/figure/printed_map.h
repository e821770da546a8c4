#pragma once

#include "widgets/figure/canvas.h"
#include "widgets/figure/figure_options.h"

// A finished map, flat or oblique: its frame, key, locator and credit.
namespace sunward {

/// The extent's width over its height, kept within what a page can show well.
double map_aspect(const Picture& picture, const FigureOptions& options);

/// The width that suits it on a slide, and the height that suits a width.
int printed_map_width(const Picture& picture, const FigureOptions& options);
int printed_map_height(const Picture& picture, const FigureOptions& options, int width);

/// The key stands on the right, or below if the box is narrow. Throws `InputError` if the box
/// leaves no room for the map.
void draw_map(Canvas& canvas, const Picture& picture, const FigureOptions& options,
              const QRect& box);

}  // namespace sunward

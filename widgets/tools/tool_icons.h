#pragma once

#include <QIcon>

namespace sunward {

enum class ToolGlyph {
  select,
  start,
  waypoint,
  science_area,
  haven,
  keep_out,
  avoid,
  route,
  measure
};

/// Drawn on demand, so it is sharp at any scale and follows the theme.
QIcon tool_icon(ToolGlyph glyph);

}  // namespace sunward

#pragma once

#include <QColor>
#include <QFont>
#include <QPalette>

namespace sunward {

/// The colours of everything drawn. Hues follow Okabe and Ito, and lines also differ in their
/// dashes, so nothing depends on colour vision.
struct Theme {
  QColor background;
  QColor text;
  QColor faint_text;
  QColor grid;
  QColor plan;
  QColor fastest;
  QColor pinned;
  QColor flight;
  QColor good;
  QColor warning;
  QColor danger;
};

/// On white: also for figures and the report.
const Theme& light_theme();
/// Also for what lies on the map, whatever the window's theme.
const Theme& dark_theme();
Theme theme_of(const QPalette& palette);

QPalette light_palette();
QPalette dark_palette();

/// Sized in pixels and unhinted, so that a layout is the same on every device and at every scale.
QFont picture_font(int size_px = 11, bool is_bold = false);

/// The same in every theme and on the map.
inline QColor sleep_colour() {
  return {0x7a, 0x52, 0xb3};
}

QColor with_alpha(QColor colour, double alpha);
/// `share` of the way from `from` to `to`.
QColor mixed(const QColor& from, const QColor& to, double share);

/// How strongly an outdated result is drawn.
inline constexpr double kOutdatedOpacity = 0.35;

}  // namespace sunward

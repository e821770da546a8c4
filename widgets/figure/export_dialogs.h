#pragma once

#include "widgets/figure/figure.h"

class QWidget;

// Whole menu actions: each asks what it needs, does the work and shows any failure itself.
namespace sunward {

class Chart;

/// What the window has to give a figure.
struct FigureStart {
  Picture picture;
  FigureSpec spec;
  MapBounds in_window;  ///< The extent of its map.
};

struct ExportedFigure {
  FigureSpec spec;  ///< For the mission to remember.
  QString remark;
};

/// A preview with all the figure's choices; then a file, an animation or the clipboard. Nothing if
/// the user gives up.
std::optional<ExportedFigure> export_figure(const FigureStart& start, QWidget* parent);

/// True if the clipboard has it.
bool copy_figure(const Picture& picture, const FigureSpec& spec, QWidget* parent);

/// As it is shown, but on white.
void export_chart(const Chart& chart, const Scene& scene, QWidget* parent);

/// The PDF report, with the trials that have been run. It needs results that are not outdated.
void export_report(const Picture& picture, const FigureSpec& spec, QWidget* parent);

}  // namespace sunward

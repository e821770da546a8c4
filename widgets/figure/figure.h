#pragma once

#include "widgets/figure/drawing_file.h"
#include "widgets/figure/figure_options.h"

// Figures need a QApplication; the "offscreen" platform will do. They are always drawn on white.
// `complete_layers` makes a picture's layers ready without a `ViewState`.
namespace sunward {

/// It refers to `picture`. Throws `InputError` if the picture or the size does not allow it.
Drawing figure_drawing(const Picture& picture, const FigureOptions& options);

/// One chart under a title, and over a caption if there is one.
Drawing chart_drawing(const QString& title, const ChartSpec& spec, std::optional<double> cursor_x,
                      int height, const QString& caption = {});

QImage figure_image(const Picture& picture, const FigureOptions& options,
                    const JobControl& control);

/// PNG, SVG or PDF, by the file's extension. Atomic. Throws `InputError`.
void write_figure(const Picture& picture, const FigureOptions& options,
                  const std::filesystem::path& file, const JobControl& control);

}  // namespace sunward

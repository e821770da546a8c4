#pragma once

#include <QImage>
#include <filesystem>

#include <string>
#include <vector>
#include "widgets/figure/canvas.h"

class QPagedPaintDevice;

// Anything drawn, as an image or a file.
namespace sunward {

/// Its units are those in which a label is 11 high.
struct Drawing {
  QSize size;
  QString title;
  std::function<void(Canvas&)> draw;
  double type_pt = 8;                 ///< A label's size on the page, which sets the page's own.
  std::vector<std::string> warnings;  ///< For the file's metadata.
};

/// How many of a drawing's units go to a millimetre.
double units_per_mm(double type_pt);

QImage image_of_drawing(const Drawing& drawing, int width_px, const JobControl& control);
QByteArray png_bytes(const QImage& image);

/// PNG, SVG or PDF, by the file's extension. Atomic. Throws `InputError`.
void write_drawing(const Drawing& drawing, int width_px, const std::filesystem::path& file,
                   const JobControl& control);

/// `page` is in pixels at 96 to the inch.
QByteArray pdf_bytes(QSizeF page, const QString& title, const std::vector<std::string>& warnings,
                     const JobControl& control,
                     const std::function<void(Canvas&, QPagedPaintDevice&)>& draw);

}  // namespace sunward

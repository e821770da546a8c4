#include "widgets/figure/drawing_file.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/version.h"

namespace sunward {
namespace {

constexpr double kMmPerInch = 25.4;

// At 96 to the inch.
double pixels_per_unit(const Drawing& drawing) {
  return 96 / kMmPerInch / units_per_mm(drawing.type_pt);
}

void draw_on_white(Canvas& canvas, const Drawing& drawing, double scale) {
  canvas.painter().scale(scale, scale);
  canvas.painter().fillRect(QRect(QPoint(), drawing.size), Qt::white);
  drawing.draw(canvas);
}

QByteArray svg_bytes(const Drawing& drawing, const JobControl& control) {
  QBuffer buffer;
  QSvgGenerator generator;
  generator.setOutputDevice(&buffer);
  generator.setResolution(96);
  generator.setSize(drawing.size * pixels_per_unit(drawing));
  generator.setViewBox(QRect(QPoint(), drawing.size));
  generator.setTitle("Sunward figure");
  {
    Canvas canvas(generator, control);
    draw_on_white(canvas, drawing, 1);
  }
  return buffer.data();
}

QByteArray bytes_of_drawing(const Drawing& drawing, int width_px, const std::filesystem::path& file,
                            const JobControl& control) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".png") return png_bytes(image_of_drawing(drawing, width_px, control));
  if (extension == ".svg") return svg_bytes(drawing, control);
  if (extension != ".pdf") {
    throw InputError(file.string(), {}, "a figure's name must end in .png, .svg or .pdf");
  }
  const double scale = pixels_per_unit(drawing);
  return pdf_bytes(
      QSizeF(drawing.size) * scale, drawing.title, control,
      [&](Canvas& canvas, QPagedPaintDevice&) { draw_on_white(canvas, drawing, scale); });
}

}  // namespace

double units_per_mm(double type_pt) {
  return 11 / (type_pt * kMmPerInch / 72);
}

QImage image_of_drawing(const Drawing& drawing, int width_px, const JobControl& control) {
  const double scale = double(width_px) / drawing.size.width();
  QImage image(width_px, qRound(scale * drawing.size.height()), QImage::Format_RGB32);
  if (image.isNull())
    throw LimitError("The figure is too large for memory. Choose a smaller width.");
  image.fill(Qt::white);
  {
    Canvas canvas(image, control);
    draw_on_white(canvas, drawing, scale);
  }
  // So that a page or a slide gives it the same size at every resolution.
  const int dots_per_metre = qRound(1000 * scale * units_per_mm(drawing.type_pt));
  image.setDotsPerMeterX(dots_per_metre);
  image.setDotsPerMeterY(dots_per_metre);
  return image;
}

QByteArray png_bytes(const QImage& image) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  if (!image.save(&buffer, "PNG"))
    throw LimitError("The figure could not be encoded. Choose a smaller width.");
  return buffer.data();
}

void write_drawing(const Drawing& drawing, int width_px, const std::filesystem::path& file,
                   const JobControl& control) {
  const QByteArray bytes = bytes_of_drawing(drawing, width_px, file, control);
  control.throw_if_cancelled();
  write_atomically(file, std::string_view(bytes.constData(), bytes.size()));
}

QByteArray pdf_bytes(QSizeF page, const QString& title, const JobControl& control,
                     const std::function<void(Canvas&, QPagedPaintDevice&)>& draw) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setResolution(96);
  writer.setPageSize(QPageSize(page * 0.75, QPageSize::Point, {}, QPageSize::ExactMatch));
  writer.setPageMargins({});
  writer.setTitle(title);
  writer.setCreator("Sunward " + QString::fromStdString(std::string(program_version())));
  {
    Canvas canvas(writer, control);
    draw(canvas, writer);
  }
  return buffer.data();
}

}  // namespace sunward

#include "widgets/figure/drawing_file.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/version.h"
#include "planner/core/warning_log.h"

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

QByteArray warnings_as_xml(const std::vector<std::string>& warnings) {
  return QString::fromStdString(in_one_line(warnings)).toHtmlEscaped().toUtf8();
}

QByteArray xmp_with(const std::vector<std::string>& warnings) {
  return R"(<x:xmpmeta xmlns:x="adobe:ns:meta/">)"
         R"(<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
         R"(<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">)"
         R"(<dc:description><rdf:Alt><rdf:li xml:lang="x-default">Warnings: )" +
         warnings_as_xml(warnings) +
         "</rdf:li></rdf:Alt></dc:description></rdf:Description></rdf:RDF></x:xmpmeta>\n";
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
  QByteArray bytes = buffer.data();
  if (drawing.warnings.empty()) return bytes;
  // Some versions of Qt escape a description, and some do not.
  return bytes.insert(bytes.indexOf("<defs"),
                      "<metadata>Warnings: " + warnings_as_xml(drawing.warnings) + "</metadata>\n");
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
      QSizeF(drawing.size) * scale, drawing.title, drawing.warnings, control,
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
  if (!drawing.warnings.empty()) {
    image.setText("Warning", QString::fromStdString(in_one_line(drawing.warnings)));
  }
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

QByteArray pdf_bytes(QSizeF page, const QString& title, const std::vector<std::string>& warnings,
                     const JobControl& control,
                     const std::function<void(Canvas&, QPagedPaintDevice&)>& draw) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setResolution(96);
  writer.setPageSize(QPageSize(page * 0.75, QPageSize::Point, {}, QPageSize::ExactMatch));
  writer.setPageMargins({});
  writer.setTitle(title);
  if (!warnings.empty()) writer.setDocumentXmpMetadata(xmp_with(warnings));
  writer.setCreator("Sunward " + QString::fromStdString(std::string(program_version())));
  {
    Canvas canvas(writer, control);
    draw(canvas, writer);
  }
  return buffer.data();
}

}  // namespace sunward

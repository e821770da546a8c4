#include "widgets/figure/figure.h"

#include <QBuffer>
#include <QPainter>
#include <QSvgGenerator>

#include "planner/answers/flight_answer.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "widgets/figure/figure_parts.h"
#include "widgets/figure/frame_sheet.h"
#include "widgets/map/map_furniture.h"
#include "widgets/results/verdict.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kFigureMargin = 18;
constexpr int kTitleHeight = 26;

QFont subtitle_font() {
  return picture_font(13);
}

QString subtitle_of(const Picture& picture) {
  const auto& results = picture.scene.results;
  if (!results) return {};
  const QString prefix = picture.scene.is_outdated ? "Outdated: " : "";
  if (const auto& flight = picture.flight; flight && !flight->plan) {
    return prefix + one_line(flight->title) + ". " +
           engine_text(ending_words(flight->log.outcome, results->mission));
  }
  const Verdict verdict = picture.flight && picture.flight->plan
                              ? verdict_of({results->mission, {}, *picture.flight->plan})
                              : verdict_of(*results);
  return prefix + verdict.headline + ' ' + verdict.detail;
}

struct FigureLayout {
  QSize size;
  QRect heading;
  QRect map;
  QRect plots;
  QRect frames;
};

// The parts, from the origin. The map stands beside its plots, in the shape of a slide.
FigureLayout parts_layout(const Picture& picture, const FigureOptions& options) {
  const double aspect = map_aspect(picture);
  const int height = std::clamp(int(720 / aspect), 440, 560);
  const QRect map(0, 0, int(height * aspect + kMapKeyWidth), height);
  switch (options.part) {
    case FigurePart::map:
      return {.map = map};
    case FigurePart::plots:
      return {.plots = QRect(0, 0, 960, 420)};
    case FigurePart::frames:
      return {.frames = QRect(0, 0, 1240, frame_sheet_height(picture, options.frame_count, 1240))};
    case FigurePart::both:
      break;
  }
  return {.map = map, .plots = QRect(map.width() + 4, 0, 520, height)};
}

FigureLayout figure_layout(const Picture& picture, const FigureOptions& options) {
  if (options.part == FigurePart::frames && followed_steps(picture).empty()) {
    throw InputError({}, {}, "there is no plan, so there are no frames to draw");
  }
  FigureLayout layout = parts_layout(picture, options);
  const QSize body = (layout.map | layout.plots | layout.frames).size();
  const auto lines = wrapped_lines(subtitle_font(), subtitle_of(picture), body.width()).size();
  layout.heading = QRect(kFigureMargin, kFigureMargin - 4, body.width(),
                         kTitleHeight + int(double(lines) * line_height_of(subtitle_font())) + 10);
  for (QRect* part : {&layout.map, &layout.plots, &layout.frames}) {
    part->translate(kFigureMargin, layout.heading.bottom());
  }
  layout.size = body + QSize(2 * kFigureMargin, layout.heading.bottom() + kFigureMargin);
  return layout;
}

void draw_heading(QPainter& painter, const Picture& picture, const FigureLayout& layout) {
  QRectF title(layout.heading.topLeft(), QSizeF(layout.heading.width(), kTitleHeight));
  if (!layout.map.isEmpty() && picture.scene.mission) {
    const QString clock = "Map at " + utc_text(picture.time);
    painter.setPen(light_theme().faint_text);
    painter.setFont(picture_font());
    paint_text(painter, title, clock, Qt::AlignRight);
    title.setWidth(title.width() - text_width(painter.font(), clock) - 16);
  }
  painter.setPen(light_theme().text);
  painter.setFont(picture_font(18, true));
  paint_text(painter, title, mission_title(picture));
  painter.setFont(subtitle_font());
  draw_wrapped(painter, layout.heading.adjusted(0, kTitleHeight, 0, 0), subtitle_of(picture));
}

void draw_figure(Canvas& canvas, const Picture& picture, const FigureOptions& options,
                 const FigureLayout& layout) {
  canvas.painter().fillRect(QRect(QPoint(), layout.size), Qt::white);
  draw_heading(canvas.painter(), picture, layout);
  if (!layout.map.isEmpty()) draw_map(canvas, picture, layout.map);
  if (!layout.plots.isEmpty()) draw_plots(canvas, picture, layout.plots, !layout.map.isEmpty());
  if (!layout.frames.isEmpty())
    draw_frame_sheet(canvas, picture, options.frame_count, layout.frames);
}

QByteArray png_bytes(const Picture& picture, const FigureOptions& options,
                     const JobControl& control) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  if (!figure_image(picture, options, control).save(&buffer, "PNG")) {
    throw LimitError("The figure could not be encoded. Choose a smaller width.");
  }
  return buffer.data();
}

QByteArray svg_bytes(const Picture& picture, const FigureOptions& options,
                     const JobControl& control) {
  const FigureLayout layout = figure_layout(picture, options);
  QBuffer buffer;
  QSvgGenerator generator;
  generator.setOutputDevice(&buffer);
  generator.setResolution(96);
  generator.setSize(layout.size);
  generator.setViewBox(QRect(QPoint(), layout.size));
  generator.setTitle("Sunward figure");
  {
    Canvas canvas(generator, control);
    draw_figure(canvas, picture, options, layout);
  }
  return buffer.data();
}

QByteArray figure_bytes(const Picture& picture, const FigureOptions& options,
                        const std::filesystem::path& file, const JobControl& control) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".png") return png_bytes(picture, options, control);
  if (extension == ".svg") return svg_bytes(picture, options, control);
  if (extension != ".pdf") {
    throw InputError(file.string(), {}, "a figure's name must end in .png, .svg or .pdf");
  }
  const FigureLayout layout = figure_layout(picture, options);
  return pdf_bytes(
      layout.size, mission_title(picture), control,
      [&](Canvas& canvas, QPagedPaintDevice&) { draw_figure(canvas, picture, options, layout); });
}

}  // namespace

QSize figure_size_px(const Picture& picture, const FigureOptions& options) {
  const QSize size = figure_layout(picture, options).size;
  return {options.width_px, qRound(double(options.width_px) * size.height() / size.width())};
}

QImage figure_image(const Picture& picture, const FigureOptions& options,
                    const JobControl& control) {
  const FigureLayout layout = figure_layout(picture, options);
  const double scale = double(options.width_px) / layout.size.width();
  QImage image(figure_size_px(picture, options), QImage::Format_RGB32);
  if (image.isNull())
    throw LimitError("The figure is too large for memory. Choose a smaller width.");
  image.fill(Qt::white);
  {
    Canvas canvas(image, control);
    canvas.painter().scale(scale, scale);
    draw_figure(canvas, picture, options, layout);
  }
  // So that a page or a slide gives it the same size at every resolution.
  const int dots_per_metre = qRound(96 * scale / 0.0254);
  image.setDotsPerMeterX(dots_per_metre);
  image.setDotsPerMeterY(dots_per_metre);
  return image;
}

void write_figure(const Picture& picture, const FigureOptions& options,
                  const std::filesystem::path& file, const JobControl& control) {
  const QByteArray bytes = figure_bytes(picture, options, file, control);
  control.throw_if_cancelled();
  write_atomically(file, std::string_view(bytes.constData(), bytes.size()));
}

}  // namespace sunward

#include "widgets/figure/figure.h"

#include <QPainter>

#include "planner/answers/flight_answer.h"
#include "planner/answers/verdict.h"
#include "widgets/figure/figure_parts.h"
#include "widgets/figure/frame_sheet.h"
#include "widgets/figure/printed_map.h"
#include "widgets/results/verdict.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kFigureMargin = 12;
constexpr int kPlotsBesideMap = 520;
constexpr int kPlotsHeight = 340;
constexpr QSize kLeastBody = {220, 140};
constexpr int kTitleHeight = 26;

QFont subtitle_font() {
  return picture_font(12);
}

QString subtitle_of(const Picture& picture) {
  const auto& results = picture.scene.results;
  if (!results) return {};
  const QString prefix = picture.scene.is_outdated ? "Outdated: " : "";
  if (const auto& flight = picture.flight) {
    return prefix + one_line(flight->title) + ". " +
           engine_text(ending_words(flight->log.outcome, results->mission));
  }
  const Verdict verdict = verdict_of(*results);
  QStringList parts{prefix + verdict.headline, verdict.outcome, verdict.cautions};
  if (const Plan* fastest = shown_fastest(picture))
    parts << engine_text(fastest_sentence(results->plan, *fastest));
  parts.removeAll(QString());
  return parts.join(' ');
}

struct FigureLayout {
  QSize size;
  QRect heading;
  QRect map;
  QRect plots;
  QRect frames;
};

int usual_body_width(const Picture& picture, const FigureOptions& options) {
  if (!has_map(options.part)) return options.part == FigurePart::frames ? 1240 : 960;
  return printed_map_width(picture, options) +
         (options.part == FigurePart::both ? kPlotsBesideMap : 0);
}

// From the origin. The map stands beside its plots where there is room, and otherwise above them.
FigureLayout parts_layout(const Picture& picture, const FigureOptions& options, int width,
                          std::optional<int> height) {
  const auto whole = [&](int usual_height) {
    return QRect(0, 0, width, height.value_or(usual_height));
  };
  if (options.part == FigurePart::frames)
    return {.frames = whole(frame_sheet_height(picture, options, width))};
  if (!has_map(options.part)) return {.plots = whole(kPlotsHeight + 60)};
  if (options.part != FigurePart::both)
    return {.map = whole(printed_map_height(picture, options, width))};
  if (width < 2 * kPlotsBesideMap) {
    const int map_height = height ? *height - std::min(kPlotsHeight, *height * 2 / 5)
                                  : printed_map_height(picture, options, width);
    return {
        .map = QRect(0, 0, width, map_height),
        .plots = QRect(0, map_height + 4, width, height ? *height - map_height - 4 : kPlotsHeight)};
  }
  const int map_width =
      width * printed_map_width(picture, options) / usual_body_width(picture, options);
  const QRect map(0, 0, map_width,
                  height.value_or(printed_map_height(picture, options, map_width)));
  return {.map = map, .plots = QRect(map_width + 4, 0, width - map_width - 4, map.height())};
}

QString clock_of(const Picture& picture, const FigureOptions& options) {
  return has_map(options.part) && picture.scene.mission ? "Map at " + utc_text(picture.time) : "";
}

// A narrow figure has no room for the time beside the title.
bool has_clock_in_subtitle(int width) {
  return width < 600;
}

QString heading_words(const Picture& picture, const FigureOptions& options, int width) {
  const QString clock = clock_of(picture, options);
  return subtitle_of(picture) +
         (has_clock_in_subtitle(width) && !clock.isEmpty() ? ' ' + clock + '.' : "");
}

FigureLayout figure_layout(const Picture& picture, const FigureOptions& options) {
  if (options.part == FigurePart::frames && followed_steps(picture).empty()) {
    throw InputError({}, {}, "there is no plan, so there are no frames to draw");
  }
  if (options.part == FigurePart::profile && drawn_plan(picture.scene.results.get()) == nullptr) {
    throw InputError({}, {}, "there is no plan, so there is no profile to draw");
  }
  const auto within_margins = [&](double mm) {
    return qRound(mm * units_per_mm(options.type_pt)) - 2 * kFigureMargin;
  };
  const int width =
      options.width_mm ? within_margins(*options.width_mm) : usual_body_width(picture, options);
  const auto lines =
      wrapped_lines(subtitle_font(), heading_words(picture, options, width), width).size();
  const int heading = picture.shows(Detail::title)
                          ? kTitleHeight + int(double(lines) * line_height_of(subtitle_font())) + 6
                          : 0;
  std::optional<int> height;
  if (options.height_mm) height = within_margins(*options.height_mm) - heading;
  if (width < kLeastBody.width() || height.value_or(kLeastBody.height()) < kLeastBody.height()) {
    throw InputError(
        {}, {},
        "the figure is too small for type of this size. Choose a larger figure or smaller type");
  }
  FigureLayout layout = parts_layout(picture, options, width, height);
  const QSize body = (layout.map | layout.plots | layout.frames).size();
  layout.heading = QRect(kFigureMargin, kFigureMargin - 4, width, heading);
  for (QRect* part : {&layout.map, &layout.plots, &layout.frames})
    part->translate(kFigureMargin, kFigureMargin + heading);
  layout.size = body + QSize(2 * kFigureMargin, 2 * kFigureMargin + heading);
  return layout;
}

void draw_title(QPainter& painter, const QRectF& box, const QString& title) {
  const int size_px = text_width(picture_font(16, true), title) > box.width() ? 12 : 16;
  set_lettering(painter, light_theme().text, picture_font(size_px, true));
  paint_text(painter, box, title);
}

void draw_heading(QPainter& painter, const Picture& picture, const FigureOptions& options,
                  const QRect& box) {
  QRectF title(box.topLeft(), QSizeF(box.width(), kTitleHeight));
  if (!has_clock_in_subtitle(box.width())) {
    const QString clock = clock_of(picture, options);
    set_lettering(painter, light_theme().faint_text);
    paint_text(painter, title, clock, Qt::AlignRight);
    title.setWidth(title.width() - text_width(painter.font(), clock) - 16);
  }
  draw_title(painter, title, mission_title(picture));
  painter.setFont(subtitle_font());
  draw_wrapped(painter, box.adjusted(0, kTitleHeight, 0, 0),
               heading_words(picture, options, box.width()));
}

void draw_figure(Canvas& canvas, const Picture& picture, const FigureOptions& options,
                 const FigureLayout& layout) {
  if (!layout.heading.isEmpty()) draw_heading(canvas.painter(), picture, options, layout.heading);
  if (!layout.map.isEmpty()) draw_map(canvas, picture, options, layout.map);
  if (options.part == FigurePart::profile)
    return draw_profile(canvas, *picture.scene.results, layout.plots);
  if (!layout.plots.isEmpty()) draw_plots(canvas, picture, layout.plots, !layout.map.isEmpty());
  if (!layout.frames.isEmpty()) draw_frame_sheet(canvas, picture, options, layout.frames);
}

}  // namespace

Drawing figure_drawing(const Picture& picture, const FigureOptions& options) {
  const FigureLayout layout = figure_layout(picture, options);
  return {layout.size, mission_title(picture),
          [&picture, options, layout](Canvas& canvas) {
            draw_figure(canvas, picture, options, layout);
          },
          options.type_pt, options.warnings};
}

Drawing chart_drawing(const QString& title, const ChartSpec& spec, std::optional<double> cursor_x,
                      int height, const QString& caption) {
  const QRect chart(kFigureMargin, kFigureMargin + kTitleHeight, spec.has_key_beside ? 900 : 680,
                    height);
  const QRect below(chart.bottomLeft(), QSize(chart.width(), caption.isEmpty() ? 0 : 18));
  return {QSize(chart.right() + kFigureMargin, below.bottom() + kFigureMargin), title,
          [=](Canvas& canvas) {
            draw_title(canvas.painter(),
                       QRectF(kFigureMargin, kFigureMargin - 4, chart.width(), kTitleHeight),
                       title);
            canvas.draw(spec, chart, cursor_x);
            set_lettering(canvas.painter(), light_theme().faint_text);
            paint_text(canvas.painter(), below, caption);
          }};
}

QImage figure_image(const Picture& picture, const FigureOptions& options,
                    const JobControl& control) {
  return image_of_drawing(figure_drawing(picture, options), options.width_px, control);
}

void write_figure(const Picture& picture, const FigureOptions& options,
                  const std::filesystem::path& file, const JobControl& control) {
  write_drawing(figure_drawing(picture, options), options.width_px, file, control);
}

}  // namespace sunward

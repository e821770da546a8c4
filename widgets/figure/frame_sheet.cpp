#include "widgets/figure/frame_sheet.h"

#include <QPainter>
#include <algorithm>
#include <set>

#include "widgets/figure/figure_parts.h"
#include "widgets/figure/map_frame.h"
#include "widgets/figure/printed_map.h"
#include "widgets/layers/layer_recipes.h"
#include "widgets/map/map_furniture.h"
#include "widgets/map/map_painter.h"
#include "widgets/plots/time_chart.h"
#include "widgets/results/itinerary_table.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kFrameGap = 8;
constexpr int kCaptionHeight = 22;
constexpr int kSheetChartHeight = 210;
constexpr int kSheetCreditHeight = 28;

struct SheetGrid {
  int columns;
  QSizeF frame;
  int height;

  /// Without `room`, as high as suits the frames.
  SheetGrid(const Picture& picture, const FigureOptions& options, int width,
            std::optional<int> room = {}) {
    const int count = options.frame_count;
    const double aspect = map_aspect(picture, options);
    columns = std::min({count, std::max(1, int(width - kMapKeyWidth) / 200),
                        count % 3 == 0 && (count % 4 != 0 || aspect > 1.35) ? 3 : 4});
    const int rows = (count + columns - 1) / columns;
    frame.setWidth((width - kMapKeyWidth - (columns - 1) * kFrameGap) / columns);
    frame.setHeight(room ? double(*room) / rows - kCaptionHeight - kFrameGap
                         : std::min(480.0, frame.width() / aspect));
    if (std::min(frame.width(), frame.height()) < 60) {
      throw InputError({}, {}, "the figure is too small for so many frames");
    }
    height = room.value_or(int(std::max(MapKey(picture, {}, false).height_in(1) + kCaptionHeight,
                                        rows * (frame.height() + kCaptionHeight + kFrameGap))));
  }

  QRectF box_of(int index) const {
    const int row = index / columns;
    return {QPointF((index % columns) * (frame.width() + kFrameGap),
                    kCaptionHeight + row * (frame.height() + kCaptionHeight + kFrameGap)),
            frame};
  }
};

void draw_frame(QPainter& painter, const Picture& picture, const TrialStep& step, QChar letter,
                const MapTransform& transform) {
  const QRectF& box = transform.frame;
  paint_map(painter, picture, transform,
            {.has_labels = false, .has_future = false, .has_compass = true});
  const QRectF caption(box.left(), box.top() - kCaptionHeight + 2, box.width(), kCaptionHeight - 2);
  set_lettering(painter, light_theme().text, picture_font(12, true));
  paint_text(painter, caption, letter);
  painter.setFont(picture_font(12));
  paint_text(painter, caption.adjusted(18, 0, 0, 0),
             duration_text(picture.time - zero_hour(picture)) + " · " +
                 action_text(step, *picture.scene.mission) + " · " +
                 energy_text(charge_at_cursor(picture).value_or(0)));
}

}  // namespace

std::vector<UnixTime> frame_times(const std::vector<TrialStep>& steps, int count) {
  if (steps.empty()) return {};
  std::set<UnixTime> times = {steps.front().state.time, steps.back().state.time};
  for (const ActionKind event : {ActionKind::fault, ActionKind::science}) {
    std::vector<UnixTime> events;
    for (const TrialStep& step : steps) {
      if (step.action == event) events.push_back(step.state.time);
    }
    const std::ptrdiff_t taken = std::min(std::ssize(events), count - std::ssize(times));
    for (std::ptrdiff_t i = 0; i < taken; ++i) {
      times.insert(events[(2 * i + 1) * std::ssize(events) / (2 * taken)]);
    }
  }
  std::vector<UnixTime> sorted(times.begin(), times.end());
  while (sorted.size() > 1 && std::ssize(sorted) < count) {
    std::size_t widest = 1;
    for (std::size_t i = 2; i < sorted.size(); ++i) {
      if (sorted[i] - sorted[i - 1] > sorted[widest] - sorted[widest - 1]) widest = i;
    }
    sorted.insert(sorted.begin() + std::ptrdiff_t(widest),
                  (sorted[widest - 1] + sorted[widest]) / 2);
  }
  return sorted;
}

int frame_sheet_height(const Picture& picture, const FigureOptions& options, int width) {
  return SheetGrid(picture, options, width).height + kSheetChartHeight + kSheetCreditHeight;
}

void draw_frame_sheet(Canvas& canvas, const Picture& picture, const FigureOptions& options,
                      const QRect& box) {
  const SheetGrid grid(picture, options, box.width(),
                       box.height() - kSheetChartHeight - kSheetCreditHeight);
  const auto view_of = [&](int index) {
    const QRectF frame = grid.box_of(index).translated(box.topLeft());
    return options.extent ? MapTransform::fitting(*options.extent, frame, 0)
                          : whole_region(picture, frame);
  };
  const std::vector<TrialStep> steps = followed_steps(picture);
  ChartSpec chart = time_chart(picture, busy_span(picture), light_theme());
  chart.panels.resize(1);
  chart.panels[0].y.high *= 1.18;  // Room for the frames' letters.
  int index = 0;
  for (const UnixTime time : frame_times(steps, options.frame_count)) {
    const QChar letter('A' + index);
    draw_frame(canvas.painter(), picture_at(picture, time, {}), steps[step_at(steps, time)], letter,
               view_of(index++));
    chart.panels[0].marks.push_back(
        {{hour_of(picture, time), 0.93 * chart.panels[0].y.high}, Symbol::waypoint, letter});
  }
  // The key's own view only gives it a scale bar.
  MapKey(picture, view_of(0), false)
      .paint(canvas.painter(),
             QRectF(box.right() + 1 - kMapKeyWidth, box.top() + kCaptionHeight - 6, kMapKeyWidth,
                    box.height()),
             light_theme());
  canvas.draw(chart, QRect(box.left(), box.top() + grid.height, box.width(), kSheetChartHeight));
  if (!picture.shows(Detail::credit)) return;
  set_lettering(canvas.painter(), light_theme().faint_text, picture_font(9));
  draw_wrapped(canvas.painter(), box.adjusted(0, box.height() - kSheetCreditHeight + 3, 0, 0),
               credit_line(picture, options.credit));
}

}  // namespace sunward

#include "widgets/figure/figure_parts.h"

#include <QPainter>
#include <QTextLayout>
#include <algorithm>
#include <cmath>

#include "widgets/plots/time_chart.h"
#include "widgets/results/route_profile.h"
#include "widgets/theme/wording.h"

namespace sunward {

void draw_plots(Canvas& canvas, const Picture& picture, const QRect& box, bool has_cursor) {
  ChartSpec spec = time_chart(picture, busy_span(picture), light_theme());
  spec.has_key_beside = box.width() > 800;
  const double hour = hour_of(picture, picture.time);
  canvas.draw(spec, box, has_cursor && hour > 0 ? std::optional(hour) : std::nullopt);
}

void draw_profile(Canvas& canvas, const Results& results, const QRect& box) {
  const Theme& theme = light_theme();
  QList<QPointF> heights;
  QList<QPointF> slopes;
  std::vector<ChartMark> marks;
  const double limit_deg = results.mission.rover.max_slope_deg;
  double steepest_deg = limit_deg;
  for (const ProfilePoint& point : profile_of(results)) {
    heights.append({point.distance_m / 1000, point.height_m});
    slopes.append({point.distance_m / 1000, point.slope_deg});
    steepest_deg = std::max(steepest_deg, point.slope_deg);
    if (point.waypoint >= 0)
      marks.push_back({heights.back(), Symbol::waypoint,
                       QString::number(waypoint_number(results.mission, point.waypoint))});
  }
  const double end_km = std::max(1e-3, heights.isEmpty() ? 0 : heights.back().x());
  const std::vector<Series> ground = {
      {{{}, Symbol::box, {with_alpha(theme.plan, 0.15)}}, Series::Shape::area, heights},
      {{{}, Symbol::line, {theme.plan, 1.8}}, Series::Shape::line, heights}};
  const std::vector<Series> steepness = {
      {{"Slope limit, " + short_text(limit_deg) + "°",
        Symbol::line,
        {theme.danger, 1.2, Qt::DashLine}},
       Series::Shape::line,
       {{0, limit_deg}, {end_km, limit_deg}}},
      {{{}, Symbol::line, {theme.plan, 1.2}}, Series::Shape::line, slopes}};
  canvas.draw({.x = {"Distance along the route (km)", 0, end_km},
               .panels = {{axis_over("Height (m)", ground), ground, marks},
                          {{"Slope (°)", 0, 1.1 * steepest_deg + 0.1}, steepness}}},
              box);
}

void draw_wrapped(QPainter& painter, const QRectF& box, const QString& text) {
  const QRectF row(box.left(), box.top(), box.width() + 1, line_height_of(painter.font()));
  paint_text_rows(painter, row, wrapped_lines(painter.font(), text, box.width()));
}

QStringList wrapped_lines(const QFont& font, const QString& text, double width) {
  QTextOption option;
  option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
  option.setUseDesignMetrics(true);
  QTextLayout layout(QString(text).replace('\n', QChar::LineSeparator), font);
  layout.setTextOption(option);
  layout.beginLayout();
  QStringList lines;
  for (QTextLine line = layout.createLine(); line.isValid(); line = layout.createLine()) {
    line.setLineWidth(width);
    lines << text.mid(line.textStart(), line.textLength()).trimmed();
  }
  layout.endLayout();
  return lines;
}

double line_height_of(const QFont& font) {
  return std::round(1.4 * font.pixelSize());
}

QString mission_title(const Picture& picture) {
  const auto& mission = picture.scene.mission;
  if (!mission) return {};
  const QString title =
      one_line(mission->name.empty() ? mission->file.stem().string() : mission->name);
  return title.isEmpty() ? "Untitled mission" : title;
}

}  // namespace sunward

#include "widgets/plots/cell_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <algorithm>
#include <cmath>

#include "planner/site/light_layers.h"
#include "widgets/plots/chart.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr const char* kCellHint =
    "Click a cell on the map to see its light over time, and its horizon with the Sun's track.";

ChartSpec cell_light_chart(const Light& light, CellIndex cell, UnixTime zero, const Theme& theme) {
  QList<QPointF> points;
  for (int sample = 0; sample < light.sample_count(); ++sample) {
    for (const UnixTime time : {light.times[sample], light.end_of(sample)}) {
      points.append({(time - zero) / kSecondsPerHour, 100 * light.fraction(cell, sample)});
    }
  }
  const double from = points.front().x();
  return {
      .x = {"Hours from the start", from, std::max(points.back().x(), from + 1), {}, true},
      .panels = {{{"Sun (%)", 0, 108},
                  {{{{}, Symbol::box, {QColor(255, 205, 60, 130)}}, Series::Shape::area, points},
                   {{{}, Symbol::line, {theme.warning, 1.2}}, Series::Shape::line, points}}}}};
}

QPointF sky_point(const CellSky& sky, const SkyDirection& direction) {
  const double azimuth = direction.map_azimuth_deg - sky.north_map_azimuth_deg;
  return {azimuth - 360 * std::floor(azimuth / 360), direction.elevation_deg};
}

QList<QPointF> by_azimuth(const CellSky& sky, const std::vector<SkyDirection>& directions) {
  QList<QPointF> points;
  for (const SkyDirection& direction : directions) points.append(sky_point(sky, direction));
  std::sort(points.begin(), points.end(), [](QPointF a, QPointF b) { return a.x() < b.x(); });
  return points;
}

ChartSpec cell_sky_chart(const CellSky& sky, int sample, const Theme& theme) {
  ChartPanel panel;
  panel.series = {
      {{"Horizon", Symbol::box, {with_alpha(theme.faint_text, 0.55)}},
       Series::Shape::area,
       by_azimuth(sky, sky.horizon)},
      {{"Earth", Symbol::dot, {theme.plan, 0.9}}, Series::Shape::dots, by_azimuth(sky, sky.earth)},
      {{"Sun", Symbol::dot, {theme.fastest, 1.1}}, Series::Shape::dots, by_azimuth(sky, sky.sun)}};
  panel.y = axis_over("Elevation (°)", panel.series);
  if (sample < std::ssize(sky.sun)) {
    panel.marks = {{sky_point(sky, sky.earth[sample]), Symbol::earth},
                   {sky_point(sky, sky.sun[sample]), Symbol::sun}};
  }
  return {.x = {"Azimuth", 0, 360, {{0, "N"}, {90, "E"}, {180, "S"}, {270, "W"}, {360, "N"}}},
          .panels = {panel}};
}

QString cell_facts(const Site& site, CellIndex cell) {
  const Terrain& terrain = *site.terrain;
  const Light& light = *site.light;
  const QString place = place_text(terrain.projection.to_lat_lon(terrain.grid.centre(cell)));
  if (std::isnan(terrain.elevation_m[cell])) return place + ". No data.";
  double lit_s = 0;
  for (int sample = 0; sample < light.sample_count(); ++sample) {
    if (light.fraction(cell, sample) >= kLitFraction)
      lit_s += light.end_of(sample) - light.times[sample];
  }
  return QString("%1. Height %2 m, slope %3°. Lit for %4 of the time shown.")
      .arg(place, fixed_text(terrain.elevation_m[cell]), fixed_text(terrain.slope_deg[cell], 1),
           percent_text(std::round(100 * lit_s / (light.until - light.times.front())) / 100));
}

}  // namespace

CellView::CellView(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      facts_(plain_label("cell_facts", this)),
      light_chart_(new Chart(this)),
      sky_chart_(new Chart(this)) {
  setObjectName("cell");
  light_chart_->setObjectName("cell_light");
  sky_chart_->setObjectName("cell_sky");
  light_chart_->setAccessibleName("Light in one cell");
  sky_chart_->setAccessibleName("Horizon of one cell");
  light_chart_->setMinimumHeight(90);
  sky_chart_->setMinimumHeight(140);
  for (Chart* chart : {light_chart_, sky_chart_}) {
    chart->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
  }
  facts_->setAlignment(Qt::AlignTop);
  QBoxLayout* column = scrolling_column(this);
  column->addWidget(facts_);
  column->addWidget(light_chart_, 2);
  column->addWidget(sky_chart_, 3);
  connect(light_chart_, &Chart::picked, this, [this](double hour) {
    state_.set_time(zero_hour(state_.picture()) + hour * kSecondsPerHour);
  });
  connect(&job_, &Job::failed, this, [this](const JobFailure& why) {
    facts_->setText(facts_->text() + " No horizon: " + why.text());
  });
  connect(&state, &ViewState::scene_changed, this, &CellView::follow_scene);
  connect(&state, &ViewState::time_changed, this, &CellView::show_time);
  follow_scene();
}

bool CellView::show_cell(MapPoint point) {
  const Scene& scene = state_.scene();
  if (!scene.mission || !scene.site.terrain || !scene.site.light) return false;
  const auto found = scene.site.terrain->grid.cell_at(point);
  if (!found) return false;
  const CellIndex cell = *found;
  place_ = scene.site.terrain->grid.centre(cell);
  light_ = scene.site.light;
  sky_ = nullptr;
  facts_->setText(cell_facts(scene.site, cell));
  light_chart_->show_chart(
      [light = scene.site.light, cell, zero = scene.mission->start.time](const Theme& theme) {
        return cell_light_chart(*light, cell, zero, theme);
      });
  for (Chart* chart : {light_chart_, sky_chart_}) chart->setAccessibleDescription(facts_->text());
  light_chart_->show();
  sky_chart_->show();
  job_.start(
      [scene, cell](const JobControl& control) {
        return std::make_shared<CellSky>(
            cell_sky(*scene.mission, scene.site, cell, scene.options, control));
      },
      [this](const std::shared_ptr<CellSky>& sky) {
        sky_ = sky;
        show_time();
      });
  show_time();
  if (isVisible()) emit mark_changed(place_);
  return true;
}

void CellView::follow_scene() {
  if (place_ && state_.scene().site.light && light_.lock() == state_.scene().site.light) return;
  if (place_ && show_cell(*place_)) return;
  job_.cancel();
  facts_->setText(kCellHint);
  light_chart_->hide();
  sky_chart_->hide();
  if (std::exchange(place_, std::nullopt)) emit mark_changed(std::nullopt);
}

void CellView::showEvent(QShowEvent* /*event*/) {
  show_time();
  emit mark_changed(place_);
}

void CellView::hideEvent(QHideEvent* /*event*/) {
  emit mark_changed(std::nullopt);
}

void CellView::show_time() {
  const Scene& scene = state_.scene();
  if (!isVisible() || !place_ || !scene.mission || !scene.site.light) return;
  light_chart_->set_cursor_x((state_.time() - scene.mission->start.time) / kSecondsPerHour);
  sky_chart_->show_chart(
      [sky = sky_, sample = scene.site.light->sample_at(state_.time())](const Theme& theme) {
        return cell_sky_chart(sky ? *sky : CellSky(), sample, theme);
      });
}

}  // namespace sunward

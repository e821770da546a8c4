#include "app/dialogs/region_chooser.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QToolButton>

#include "planner/terrain/data_names.h"
#include "widgets/map/map_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kOverviewSide = 900;
constexpr double kRegionsAcross = 4;
constexpr double kZoomOutFactor = 3;
constexpr std::array kSurveySides = {50, 170};
// In larger cells a survey would say nothing about a rover's ground.
constexpr double kCoarsestSurveyCellM = 3000;

enum class Colours { light, earth, height, none };

double longer_side_m(const MapBounds& bounds) {
  return std::max(bounds.x_max_m - bounds.x_min_m, bounds.y_max_m - bounds.y_min_m);
}

}  // namespace

bool holds(const MapBounds& bounds, MapPoint point) {
  return point.x_m >= bounds.x_min_m && point.x_m <= bounds.x_max_m &&
         point.y_m >= bounds.y_min_m && point.y_m <= bounds.y_max_m;
}

MapPoint centre_of(const MapBounds& bounds) {
  return {(bounds.x_min_m + bounds.x_max_m) / 2, (bounds.y_min_m + bounds.y_max_m) / 2};
}

MapBounds bounds_around(MapPoint centre, double width_m, double height_m) {
  return {centre.x_m - width_m / 2, centre.y_m - height_m / 2, centre.x_m + width_m / 2,
          centre.y_m + height_m / 2};
}

MapBounds fitted_into(const MapBounds& bounds, const MapBounds& limits) {
  const auto fit = [](double low, double high, double least, double most) {
    const double size = std::min(high - low, most - least);
    const double fitted_low = std::max(least, std::min(low, most - size));
    return std::pair(fitted_low, fitted_low + size);
  };
  const auto [left, right] = fit(bounds.x_min_m, bounds.x_max_m, limits.x_min_m, limits.x_max_m);
  const auto [bottom, top] = fit(bounds.y_min_m, bounds.y_max_m, limits.y_min_m, limits.y_max_m);
  return {left, bottom, right, top};
}

RegionChooser::RegionChooser(const RunOptions& options, QWidget* parent)
    : QWidget(parent),
      options_(options),
      tool_([this](const MapBounds& region) { emit region_dragged(region); }),
      map_(with_name(new MapView(view_), "overview")),
      colours_(with_name(new QComboBox, "survey_colours", tr("What the colours show"))),
      survey_note_(with_name(new PlainLabel({}, PlainLabel::Tone::quiet), "survey_note")),
      job_(tr("Reading the overview")),
      survey_job_(tr("Surveying the light")) {
  RunOptions passing = options;
  passing.use_cache = false;
  for (auto& pipeline : pipelines_) pipeline = std::make_shared<Pipeline>(passing);
  colours_->addItems({tr("Mean light"), tr("Earth in view"), tr("Height"), tr("Relief alone")});
  connect(colours_, &QComboBox::activated, this, &RegionChooser::show_layers);
  show_layers();
  map_->set_tool(&tool_);

  const QString hint = tr("Drag out the region, or drag inside it to move it. Ctrl-drag pans.");
  auto* read_out = new PlainLabel(hint, PlainLabel::Tone::quiet);
  for (PlainLabel* line : {survey_note_, read_out}) {
    line->setWordWrap(false);
    line->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  }
  auto* row = new QHBoxLayout;
  row->addWidget(read_out, 1);
  const auto add_button = [&](const QString& text, double zoom_out) {
    const auto widen = [this, zoom_out] {
      const double side_m = zoom_out * longer_side_m(window_);
      show_window(bounds_around(centre_of(window_), side_m, side_m));
    };
    row->addWidget(with_name(small_button(text, {}, widen), text));
  };
  add_button(tr("Wider"), kZoomOutFactor);
  add_button(tr("Whole raster"), 1e6);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  auto* above = new QHBoxLayout;
  above->addWidget(colours_);
  above->addWidget(survey_note_, 1);
  column->addLayout(above);
  column->addWidget(map_, 1);
  column->addLayout(row);

  connect(map_, &MapView::hovered, read_out, [read_out, hint](const QString& text) {
    read_out->setText(text.isEmpty() ? hint : text);
  });
  connect(&survey_job_, &Job::finished, this, [this] {
    survey_note_->setText(tr("For these dates and this rover, estimated on cells of %1.")
                              .arg(distance_text(layers_.cell_m)));
  });
  connect(&survey_job_, &Job::failed, this, [this](const JobFailure& why) {
    survey_note_->setText(tr("No survey: %1").arg(why.text()));
  });
  connect(&job_, &Job::failed, this,
          [this](const JobFailure& failure) { show_scene(nullptr, failure.text()); });
}

// The map must go before the state and the tool that it refers to.
RegionChooser::~RegionChooser() {
  delete map_;
}

void RegionChooser::set_terrain(const Mission& mission, const std::optional<TerrainExtent>& extent,
                                const QString& note) {
  mission_ = mission;
  extent_ = extent;
  job_.cancel();
  surveyed_.reset();
  layers_ = {};
  start_survey();
  show_scene(nullptr, note);
  if (extent) show_window(extent->bounds_m);
}

void RegionChooser::set_region(std::optional<MapBounds> region) {
  tool_.set_region(region);
  map_->update();
}

void RegionChooser::show_around(const MapBounds& region, double width_m) {
  const double side_m = std::max(width_m, kRegionsAcross * longer_side_m(region));
  const bool is_in_view = holds(window_, {region.x_min_m, region.y_min_m}) &&
                          holds(window_, {region.x_max_m, region.y_max_m});
  if (is_in_view && width_m == 0 && longer_side_m(window_) < 4 * side_m) return;
  const QSizeF frame = map_->size() - QSizeF(kMapKeyWidth, 0);
  const double aspect = std::clamp(frame.width() / frame.height(), 1.0, 2.0);
  show_window(bounds_around(centre_of(region), side_m * aspect, side_m));
}

void RegionChooser::show_window(MapBounds window) {
  if (!extent_) return;
  window_ = window = fitted_into(window, extent_->bounds_m);
  layers_ = {};
  start_survey();
  job_.start(
      [mission = mission_, window, options = options_](const JobControl& control) {
        return std::make_shared<const Terrain>(
            terrain_window(mission, window, kOverviewSide, options, control));
      },
      [this](const std::shared_ptr<const Terrain>& terrain) { show_scene(terrain, {}); });
}

void RegionChooser::survey_for(const Mission& mission) {
  const auto basis = [](const Mission& of) {
    return std::tie(of.start.time, of.end_time, of.rover);
  };
  if (surveyed_ && basis(*surveyed_) == basis(mission)) return;
  surveyed_ = mission;
  start_survey();
}

void RegionChooser::start_survey() {
  survey_job_.abandon();
  show_layers();
  const double side_m = longer_side_m(window_);
  if (!surveyed_ || !extent_ || side_m > kCoarsestSurveyCellM * kSurveySides.back()) {
    return survey_note_->setText(tr("Choose a region to see its light, Earth and likely havens."));
  }
  survey_note_->setText(tr("Working out the light, Earth and likely havens…"));
  // A map that is already fine is not made rough again for other dates.
  const bool is_fine = layers_.cell_m > 0 && layers_.cell_m < side_m / kSurveySides.front();
  survey_job_.start([this, mission = *surveyed_, window = window_, side_m,
                     finest_m = extent_->cell_m, pipelines = pipelines_,
                     is_fine](const Job::Context& context) {
    for (std::size_t stage = is_fine ? 1 : 0; stage < kSurveySides.size(); ++stage) {
      const double cell_m = finest_m * std::ceil(side_m / kSurveySides[stage] / finest_m);
      survey_site(mission, window, cell_m, *pipelines[stage], context.control(),
                  [&](const SiteSurvey& survey) {
                    context.send([this, found = layers_of(survey)] {
                      const SurveyLayers before = std::exchange(layers_, found);
                      // The rough outline stays until the fine one is known.
                      if (!layers_.permanent_shadow)
                        layers_.permanent_shadow = before.permanent_shadow;
                      show_layers();
                    });
                  });
      if (cell_m == finest_m) break;
    }
  });
}

void RegionChooser::show_layers() {
  const auto colours = Colours(colours_->currentIndex());
  LayerSettings settings{
      .shown = {LayerKind::relief, LayerKind::graticule},
      .opacities = {{LayerKind::mean_irradiance, 0.68}, {LayerKind::graticule, 0.45}}};
  settings.set_shown(LayerKind::elevation, colours == Colours::height);
  settings.ready_made = {colours == Colours::light   ? layers_.light
                         : colours == Colours::earth ? layers_.earth
                                                     : nullptr,
                         layers_.permanent_shadow, layers_.havens};
  std::erase(settings.ready_made, nullptr);
  view_.set_layer_settings(settings);
}

void RegionChooser::show_scene(std::shared_ptr<const Terrain> terrain, const QString& note) {
  Scene scene;
  if (terrain && !is_synthetic_name(mission_.site.elevation)) {
    for (const NamedPlace& place : places_within(terrain->projection, terrain->grid.bounds())) {
      scene.places.push_back({std::string(place.name), terrain->projection.to_map(place.centre)});
    }
  }
  scene.site.terrain = std::move(terrain);
  scene.message = note.toStdString();
  view_.set_scene(std::move(scene));
}

}  // namespace sunward

#pragma once

#include <QWidget>

#include "app/dialogs/survey_layers.h"
#include "planner/gis/named_places.h"
#include "planner/site/survey.h"
#include "widgets/jobs/job.h"
#include "widgets/state/view_state.h"
#include "widgets/tools/drawing_tools.h"

class QComboBox;

namespace sunward {

class MapView;
class PlainLabel;

/// An overview of a whole elevation raster, on which the region is dragged out. It reads the
/// terrain again around a small region, so that it is always chosen on a sharp map.
class RegionChooser : public QWidget {
  Q_OBJECT
 public:
  RegionChooser(const RunOptions& options, QWidget* parent = nullptr);
  ~RegionChooser() override;

  /// Shows all of the mission's terrain. Without an extent there is none, and `note` says why.
  void set_terrain(const Mission& mission, const std::optional<TerrainExtent>& extent,
                   const QString& note = {});
  void set_region(std::optional<MapBounds> region);
  /// Works out the light, Earth's view and the havens of what is shown, for these dates and rover.
  void survey_for(const Mission& mission);
  /// Shows the region with at least `width_m` of terrain across.
  void show_around(const MapBounds& region, double width_m = 0);

 signals:
  void region_dragged(const sunward::MapBounds& region);

 private:
  void show_window(MapBounds window);
  void start_survey();
  void show_layers();
  void show_scene(std::shared_ptr<const Terrain> terrain, const QString& note);

  RunOptions options_;
  Mission mission_;
  std::optional<TerrainExtent> extent_;
  MapBounds window_;
  ViewState view_;
  RegionTool tool_;
  MapView* map_;
  QComboBox* colours_;
  PlainLabel* survey_note_;
  std::optional<Mission> surveyed_;
  SurveyLayers layers_;
  /// For a rough survey and for a fine one.
  std::array<std::shared_ptr<Pipeline>, 2> pipelines_;
  Job job_;
  Job survey_job_;
};

bool holds(const MapBounds& bounds, MapPoint point);
MapPoint centre_of(const MapBounds& bounds);
MapBounds bounds_around(MapPoint centre, double width_m, double height_m);
/// Moved into `limits`, and shrunk only if it must be.
MapBounds fitted_into(const MapBounds& bounds, const MapBounds& limits);

}  // namespace sunward

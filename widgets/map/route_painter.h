#pragma once

#include "widgets/map/label_placer.h"
#include "widgets/map/map_transform.h"
#include "widgets/scene/picture.h"
#include "widgets/theme/symbols.h"

namespace sunward {

/// The routes of a picture, with what makes the followed one readable. Its steps are called in this
/// order, with the map's markers reserved before the second and its names placed before the third.
class RoutePainter {
 public:
  RoutePainter(QPainter& painter, const Picture& picture, const MapTransform& transform,
               LabelPlacer& placer);

  /// `has_future`: also the part of a flight that lies after the cursor.
  void paint_lines(bool has_future);
  /// The end, the stops, the time ticks and the arrows, clear of `markers`.
  void paint_marks(const QPolygonF& markers);
  /// The times and lengths of those, where there is room.
  void paint_labels();

 private:
  struct Note {
    QPointF at;
    QString text;
    double clearance = 0;
  };

  std::vector<QPolygonF> paint_track(std::vector<MapPoint> points, const KeyEntry& key,
                                     double offset);
  void paint_stated_routes();
  void paint_cells(const std::vector<CellIndex>& cells, const KeyEntry& key);
  void paint_plan(const Results& results);
  void paint_flight(const Results& results, bool has_future);
  bool is_clear(QPointF point, double distance) const;
  QPointF paint_on_or_beside(Symbol symbol, QPointF place, double radius);
  void paint_stops(const GridGeometry& grid);
  void paint_ticks(const GridGeometry& grid);
  void paint_arrows(const QPolygonF& line);

  QPainter& painter_;
  const Picture& picture_;
  const MapTransform& transform_;
  LabelPlacer& placer_;
  std::vector<TrialStep> steps_;     ///< Of the followed route.
  std::vector<QPolygonF> followed_;  ///< Its lines, as drawn.
  QColor ink_;
  QPolygonF marks_;
  std::vector<Note> notes_;
};

/// What `RoutePainter` draws for this picture, most needed first.
std::vector<KeyEntry> route_keys(const Picture& picture);

}  // namespace sunward

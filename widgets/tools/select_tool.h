#pragma once

#include <optional>

#include "widgets/tools/editing_tool.h"

namespace sunward {

/// Selects and drags markers, areas and their corners. It bends the user's own route, and a drag of
/// the recommended one makes a via point.
class SelectTool : public EditingTool {
 public:
  using EditingTool::EditingTool;

  Description description() const override;
  void reset() override;
  bool press(const MapEvent& event) override;
  void move(const MapEvent& event) override;
  void release(const MapEvent& event) override;
  bool double_click(const MapEvent& event) override;
  bool key_press(const QKeyEvent& event) override;
  QCursor cursor(const MapEvent& event) const override;

 protected:
  bool is_marker(MapItem item) const;
  bool is_dragging() const { return drag_.has_value(); }
  /// The gesture must have begun.
  void begin_drag(MapHit hit, const MapEvent& event);

 private:
  struct Drag {
    MapHit hit;
    MapEvent start;
    MapEvent latest;
    bool has_moved = false;
    RoutePoints route;      ///< The user's own, as the drag found it.
    int next_waypoint = 0;  ///< Before which a via point goes.
  };

  bool can_grab(const MapHit& hit) const;
  void add_via(MapPoint point);
  void shift(MapItem item, double columns, double rows);

  std::optional<Drag> drag_;
};

/// Puts the start, or a new waypoint, where the user presses, and drags it until the release.
class PlaceTool : public SelectTool {
 public:
  PlaceTool(EditTarget& target, const ViewState& view, MapItem::Kind kind)
      : SelectTool(target, view), kind_(kind) {}

  Description description() const override;
  bool press(const MapEvent& event) override;
  QCursor cursor(const MapEvent& event) const override;

 private:
  MapItem::Kind kind_;
};

/// Each is one undo step; `point` is in map metres.
void place_start(EditTarget& target, MapPoint point);
void add_waypoint(EditTarget& target, MapPoint point);
void add_haven(EditTarget& target, MapPoint point);
void add_lander(EditTarget& target, MapPoint point);
void insert_corner(EditTarget& target, MapItem item, int edge, MapPoint point);
void remove_corner(EditTarget& target, MapItem item, int corner);

}  // namespace sunward

#pragma once

#include <QCursor>
#include <optional>

#include "widgets/map/map_transform.h"

class QKeyEvent;
class QPainter;

namespace sunward {

/// One of the mission's things on the map.
struct MapItem {
  /// `own_route` is as drawn, and `plan` the route of the recommended plan.
  enum class Kind { none, start, waypoint, haven, keep_out, lander, own_route, plan };
  Kind kind = Kind::none;
  int index = 0;  ///< In the mission's list of that kind.
  bool operator==(const MapItem&) const = default;
};

/// What lies under the pointer: markers before corners, corners before edges, edges before routes,
/// and routes before areas.
struct MapHit {
  MapItem item;
  std::optional<int> vertex;  ///< A corner of the item's area.
  std::optional<int> edge;    ///< The side from this corner to the next, or the plan's step.
};

struct MapEvent {
  MapPoint point;
  QPointF pixel;
  Qt::MouseButton button = Qt::NoButton;  ///< The one that went down or up.
  Qt::MouseButtons buttons;
  Qt::KeyboardModifiers modifiers;
  MapHit hit;
};

/// Gets the map's mouse and keys. A press that it declines pans the map, or is a plain click.
/// The wheel and the middle button always belong to the map, which repaints after every event.
class MapTool {
 public:
  virtual ~MapTool() = default;

  /// Left and right buttons. Accepting a right press suppresses the context menu.
  virtual bool press(const MapEvent& /*event*/) { return false; }
  /// With or without a button, but not while the map pans.
  virtual void move(const MapEvent& /*event*/) {}
  /// Only after a press that it accepted.
  virtual void release(const MapEvent& /*event*/) {}
  /// Declined, it counts as a press.
  virtual bool double_click(const MapEvent& /*event*/) { return false; }
  virtual bool key_press(const QKeyEvent& /*event*/) { return false; }
  virtual QCursor cursor(const MapEvent& /*event*/) const { return Qt::ArrowCursor; }
  /// Rubber bands, over everything else.
  virtual void paint(QPainter& /*painter*/, const MapTransform& /*transform*/) const {}
};

}  // namespace sunward

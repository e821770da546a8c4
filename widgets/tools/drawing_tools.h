#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "widgets/tools/editing_tool.h"

namespace sunward {

/// Collects corners, a click each. A double click, a right click or Enter finishes; Backspace takes
/// back a corner, and Esc all of them.
class LineTool : public EditingTool {
 public:
  using EditingTool::EditingTool;

  void reset() override;
  bool press(const MapEvent& event) override;
  void move(const MapEvent& event) override;
  bool double_click(const MapEvent& event) override;
  bool key_press(const QKeyEvent& event) override;
  QCursor cursor(const MapEvent& /*event*/) const override { return Qt::CrossCursor; }

 protected:
  virtual MapPoint corner_at(const MapEvent& event) const = 0;
  virtual void finish() = 0;
  /// The corners so far, and the pointer.
  std::vector<MapPoint> line() const;

  std::vector<MapPoint> corners_;
  std::optional<MapPoint> pointer_;
};

/// Draws a polygon by clicks, or a rectangle by a drag.
class AreaTool : public LineTool {
 public:
  enum class Kind { science, haven, keep_out, avoided };

  AreaTool(EditTarget& target, const ViewState& view, Kind kind)
      : LineTool(target, view), kind_(kind) {}

  Description description() const override;
  bool press(const MapEvent& event) override;
  void release(const MapEvent& event) override;
  void paint(QPainter& painter, const MapTransform& transform) const override;

 private:
  MapPoint corner_at(const MapEvent& event) const override;
  void finish() override;

  Kind kind_;
  MapEvent first_press_;
  bool is_first_press_held_ = false;
};

/// Draws the user's own route, from where the rover is.
class RouteTool : public LineTool {
 public:
  RouteTool(EditTarget& target, const ViewState& view, std::function<void()> on_drawn)
      : LineTool(target, view), on_drawn_(std::move(on_drawn)) {}

  Description description() const override;
  void paint(QPainter& painter, const MapTransform& transform) const override;

 private:
  MapPoint corner_at(const MapEvent& event) const override;
  void finish() override;
  std::vector<MapPoint> from_outset(std::vector<MapPoint> corners) const;

  std::function<void()> on_drawn_;
};

/// Measures along a line, which stays on the map until the next one is begun.
class MeasureTool : public LineTool {
 public:
  using Listener = std::function<void(const std::vector<MapPoint>& line)>;
  MeasureTool(EditTarget& target, const ViewState& view, Listener listener)
      : LineTool(target, view), listener_(std::move(listener)) {}

  Description description() const override;
  void reset() override;
  void move(const MapEvent& event) override;
  void release(const MapEvent& event) override;
  void paint(QPainter& painter, const MapTransform& transform) const override;

 private:
  MapPoint corner_at(const MapEvent& event) const override { return event.point; }
  void finish() override;

  Listener listener_;
  std::vector<MapPoint> finished_;
};

/// Drags out a rectangle; a drag from inside the present one moves it.
class RegionTool : public MapTool {
 public:
  explicit RegionTool(std::function<void(const MapBounds&)> listener)
      : listener_(std::move(listener)) {}

  void set_region(std::optional<MapBounds> region) { region_ = region; }
  bool press(const MapEvent& event) override;
  void move(const MapEvent& event) override;
  void release(const MapEvent& event) override;
  QCursor cursor(const MapEvent& event) const override;
  void paint(QPainter& painter, const MapTransform& transform) const override;

 private:
  bool holds(MapPoint point) const;

  std::function<void(const MapBounds&)> listener_;
  std::optional<MapBounds> region_;
  std::optional<MapEvent> press_;
  std::optional<MapBounds> moved_region_;
  bool has_moved_ = false;
};

}  // namespace sunward

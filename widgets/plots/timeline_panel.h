#pragma once

#include <QElapsedTimer>
#include <QWidget>
#include <functional>
#include <optional>

#include "widgets/scene/picture.h"

class QLabel;
class QScrollBar;
class QTimer;
class QToolButton;

namespace sunward {

class Chart;
class ViewState;

/// Play, the one time cursor, the bands of action and light, and the energy and risk plots.
/// It zooms from the whole mission to minutes; the arrow keys move the cursor by a step, and space
/// plays.
class TimelinePanel : public QWidget {
  Q_OBJECT

 public:
  explicit TimelinePanel(ViewState& state, QWidget* parent = nullptr);

  bool is_playing() const;
  void set_playing(bool is_playing);
  /// Where `time` is drawn, in this widget.
  QPoint point_at(double time) const;
  TimeSpan shown_span() const;
  /// Moved and shortened to lie within the mission.
  void show_span(TimeSpan span);

  QSize sizeHint() const override { return {900, 250}; }

 signals:
  void window_wanted();
  void context_menu_requested(double time, QPoint global_position);

 protected:
  void keyPressEvent(QKeyEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void changeEvent(QEvent* event) override;

 private:
  double shown_length_s() const;
  /// About `fixed`, or else the cursor if it is in view.
  void zoom_by(double factor, std::optional<UnixTime> fixed = std::nullopt);
  void zoom_to_fit();
  void pan_by(double seconds);
  QToolButton* zoom_button(const char* name, const QString& text, const QString& tip,
                           const std::function<void()>& act);
  UnixTime time_at(double pixel) const;
  void step_cursor(int direction);
  void advance();
  void follow_scene();
  void redraw();
  void follow_time();
  void show_scroll_bar();
  void show_time();
  void show_play_icon();

  ViewState& state_;
  Chart* chart_;
  QToolButton* play_;
  QToolButton* whole_;
  QLabel* clock_;
  QScrollBar* scroll_;
  QTimer* ticker_;
  QElapsedTimer since_tick_;
  std::optional<TimeSpan> zoom_;
  Scene drawn_;
  double heading_width_ = 0;
  double dragged_from_px_ = 0;
};

}  // namespace sunward

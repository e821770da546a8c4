#pragma once

#include <QWidget>

#include "planner/site/survey.h"

namespace sunward {

/// How much of a region is lit through a year, with the mission's dates on it. A click or a drag
/// moves the start; so do the arrow keys. The wheel zooms, and with Shift it pans.
class DateStrip : public QWidget {
  Q_OBJECT
 public:
  explicit DateStrip(QWidget* parent = nullptr);

  void set_span(UnixTime from, UnixTime to);
  /// A `note` is shown in place of the curves.
  void set_calendar(LightCalendar calendar, const QString& note = {});
  void set_dates(UnixTime start, UnixTime end);
  /// Above 1 goes closer: about `fixed`, or else about the mission's dates.
  void zoom_by(double factor, std::optional<UnixTime> fixed = std::nullopt);
  double x_of(UnixTime time) const;

  QSize sizeHint() const override { return {600, 6 * fontMetrics().height()}; }

 signals:
  void start_chosen(double time);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void show_from(UnixTime from, double length_s);
  UnixTime time_at(double x) const;
  QRectF chart() const;
  QPolygonF curve(const std::vector<float>& shares) const;
  void draw_dates(QPainter& painter) const;
  void draw_legend(QPainter& painter) const;

  UnixTime first_ = 0;
  UnixTime last_ = 1;
  /// The part of that which is in view.
  UnixTime from_ = 0;
  UnixTime to_ = 1;
  UnixTime start_ = 0;
  UnixTime end_ = 0;
  LightCalendar calendar_;
  QString note_;
};

/// The start among the calendar's times after which the region is best lit for `duration_s`. A
/// rover that needs Earth starts soon after it rises, so that a longer mission has it too.
UnixTime best_start(const LightCalendar& calendar, double duration_s, bool needs_earth);

}  // namespace sunward

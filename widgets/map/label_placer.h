#pragma once

#include <QLineF>
#include <QPolygonF>
#include <QString>
#include <cmath>
#include <optional>
#include <vector>

class QPainter;

namespace sunward {

/// Finds room for labels within a frame. None overlaps another, or an avoided line; and no
/// leader crosses a label or another leader.
class LabelPlacer {
 public:
  explicit LabelPlacer(const QRectF& frame);

  /// No label will touch them.
  void reserve(const QRectF& box);
  void avoid(const QPolygonF& line);

  /// Around `anchor`, about `clearance` away.
  std::optional<QRectF> place_beside(QPointF anchor, QSizeF size, double clearance);
  /// The same, or else the nearest room in the whole frame.
  std::optional<QRectF> place_nearest(QPointF anchor, QSizeF size, double clearance);
  /// Centred on `anchor`.
  std::optional<QRectF> place_on(QPointF anchor, QSizeF size);

  /// What has been placed.
  const std::vector<QRectF>& labels() const { return labels_; }
  const std::vector<QLineF>& leaders() const { return leaders_; }

 private:
  /// Takes the box and its leader from `anchor`, if both are free.
  bool take(const QRectF& box, QPointF anchor);
  bool has_free_leader(const QRectF& box, QPointF anchor) const;
  bool is_free(const QRectF& box) const;
  /// The tiles that `box` touches.
  QRect tiles_of(const QRectF& box) const;

  QRectF frame_;
  QSize tiles_;
  std::vector<char> is_taken_;
  std::vector<QRectF> labels_;
  std::vector<QLineF> leaders_;
  double unplaced_width_ = HUGE_VAL;  ///< No label so wide fits any more.
};

/// Minor labels are smaller and fainter.
QSizeF label_size(const QString& text, bool is_minor = false);
void paint_label(QPainter& painter, const QRectF& box, const QString& text, bool is_minor = false);
/// A thin line from `anchor` to a label or mark that had to stand away from it.
void paint_leader(QPainter& painter, QPointF anchor, const QRectF& box, double clearance);

/// The parts of a line within a rectangle. SVG files get no clip path, so lines are really cut.
std::vector<QPolygonF> clipped_line(const QPolygonF& line, const QRectF& frame);
void paint_clipped(QPainter& painter, const QPolygonF& line, const QRectF& frame);

}  // namespace sunward

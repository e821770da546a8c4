#include "widgets/map/label_placer.h"

#include <QPainter>
#include <algorithm>
#include <array>
#include <cstring>

#include "widgets/theme/symbols.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr double kTilePx = 2;
constexpr double kLineClearance = 3;
constexpr double kRingStep = 9;

// Liang and Barsky's rule.
std::optional<QLineF> clipped_segment(const QLineF& line, const QRectF& box) {
  double enter = 0;
  double leave = 1;
  const std::array<std::pair<double, double>, 4> sides = {{{-line.dx(), line.x1() - box.left()},
                                                           {line.dx(), box.right() - line.x1()},
                                                           {-line.dy(), line.y1() - box.top()},
                                                           {line.dy(), box.bottom() - line.y1()}}};
  for (const auto& [outward, room] : sides) {
    if (outward == 0 && room < 0) return std::nullopt;
    if (outward < 0) enter = std::max(enter, room / outward);
    if (outward > 0) leave = std::min(leave, room / outward);
  }
  if (enter > leave) return std::nullopt;
  return QLineF(line.pointAt(enter), line.pointAt(leave));
}

QLineF leader_to(const QRectF& box, QPointF anchor) {
  return {QPointF(std::clamp(anchor.x(), box.left(), box.right()),
                  std::clamp(anchor.y(), box.top(), box.bottom())),
          anchor};
}

QFont label_font(bool is_minor) {
  return picture_font(is_minor ? 9 : 11);
}

}  // namespace

LabelPlacer::LabelPlacer(const QRectF& frame)
    : frame_(frame.adjusted(2, 2, -2, -2)),
      tiles_(int(std::max(0.0, frame.width()) / kTilePx) + 1,
             int(std::max(0.0, frame.height()) / kTilePx) + 1),
      is_taken_(std::size_t(tiles_.width()) * tiles_.height()) {}

QRect LabelPlacer::tiles_of(const QRectF& box) const {
  const QRectF inside = (box & frame_).translated(-frame_.topLeft());
  if (inside.isEmpty()) return {};
  return QRect(QPoint(int(inside.left() / kTilePx), int(inside.top() / kTilePx)),
               QPoint(int(inside.right() / kTilePx), int(inside.bottom() / kTilePx))) &
         QRect(QPoint(), tiles_);
}

void LabelPlacer::reserve(const QRectF& box) {
  const QRect tiles = tiles_of(box);
  for (int row = tiles.top(); row <= tiles.bottom(); ++row) {
    std::fill_n(&is_taken_[row * tiles_.width() + tiles.left()], tiles.width(), 1);
  }
}

void LabelPlacer::avoid(const QPolygonF& line) {
  const QPointF reach(kLineClearance, kLineClearance);
  for (qsizetype i = 1; i < line.size(); ++i) {
    const QLineF piece(line[i - 1], line[i]);
    const int steps = int(piece.length() / kLineClearance) + 1;
    for (int step = 0; step <= steps; ++step) {
      const QPointF point = piece.pointAt(double(step) / steps);
      reserve({point - reach, point + reach});
    }
  }
}

std::optional<QRectF> LabelPlacer::place_beside(QPointF anchor, QSizeF size, double clearance) {
  // clang-format off
  static constexpr std::array<QPointF, 16> kSides = {{{1, 0},    {-1, 0},    {0, -1},  {0, 1},
                                                      {1, -1},   {-1, -1},   {1, 1},   {-1, 1},
                                                      {1, -0.5}, {-1, -0.5}, {1, 0.5}, {-1, 0.5},
                                                      {0.6, -1}, {-0.6, -1}, {0.6, 1}, {-0.6, 1}}};
  // clang-format on
  for (const QPointF side : kSides) {
    const double gap = std::abs(side.x() * side.y()) == 1 ? 0.75 * clearance : clearance;
    QRectF box(QPointF(), size);
    box.moveCenter(anchor + QPointF(side.x() * (gap + size.width() / 2),
                                    side.y() * (gap + size.height() / 2)));
    if (take(box, anchor)) return box;
  }
  return std::nullopt;
}

std::optional<QRectF> LabelPlacer::place_nearest(QPointF anchor, QSizeF size, double clearance) {
  for (int ring = 0; ring < 8; ++ring) {
    if (const auto box = place_beside(anchor, size, clearance + ring * kRingStep)) return box;
  }
  if (size.width() >= unplaced_width_) return std::nullopt;
  std::optional<QRectF> nearest;
  double least = HUGE_VAL;
  for (int row = 0; row * kRingStep < frame_.height(); ++row) {
    for (int column = 0; column * kRingStep < frame_.width(); ++column) {
      const QRectF box(frame_.topLeft() + QPointF(column, row) * kRingStep, size);
      const double distance = QLineF(anchor, box.center()).length();
      if (distance >= least || !is_free(box) || !has_free_leader(box, anchor)) continue;
      least = distance;
      nearest = box;
    }
  }
  if (nearest) take(*nearest, anchor);
  if (!nearest) unplaced_width_ = size.width();
  return nearest;
}

bool LabelPlacer::has_free_leader(const QRectF& box, QPointF anchor) const {
  const QLineF leader = leader_to(box, anchor);
  return std::ranges::none_of(labels_,
                              [&](const QRectF& label) {
                                return !label.contains(anchor) && clipped_segment(leader, label);
                              }) &&
         std::ranges::none_of(leaders_, [&](const QLineF& other) {
           return other.p2() != anchor && leader.intersects(other) == QLineF::BoundedIntersection;
         });
}

bool LabelPlacer::take(const QRectF& box, QPointF anchor) {
  if (!is_free(box) || !has_free_leader(box, anchor)) return false;
  const QLineF& leader = leaders_.emplace_back(leader_to(box, anchor));
  avoid(QPolygonF({leader.p1(), leader.p2()}));
  reserve(labels_.emplace_back(box));
  return true;
}

std::optional<QRectF> LabelPlacer::place_on(QPointF anchor, QSizeF size) {
  QRectF box(QPointF(), size);
  box.moveCenter(anchor);
  if (!is_free(box)) return std::nullopt;
  reserve(labels_.emplace_back(box).adjusted(-4, -4, 4, 4));
  return box;
}

bool LabelPlacer::is_free(const QRectF& box) const {
  if (!frame_.contains(box)) return false;
  const QRect tiles = tiles_of(box);
  for (int row = tiles.top(); row <= tiles.bottom(); ++row) {
    if (std::memchr(&is_taken_[row * tiles_.width() + tiles.left()], 1, tiles.width()))
      return false;
  }
  return true;
}

QSizeF label_size(const QString& text, bool is_minor) {
  return {std::min(text_width(label_font(is_minor), text), 240.0) + 8, is_minor ? 12.0 : 16.0};
}

void paint_label(QPainter& painter, const QRectF& box, const QString& text, bool is_minor) {
  painter.setPen(Qt::NoPen);
  painter.setBrush(with_alpha(casing_colour(), is_minor ? 0.62 : 0.75));
  painter.drawRoundedRect(box, 3, 3);
  set_lettering(painter, Qt::white, label_font(is_minor));
  paint_text(painter, box.adjusted(4, 0, -4, 0), text, Qt::AlignHCenter);
}

void paint_leader(QPainter& painter, QPointF anchor, const QRectF& box, double clearance) {
  QLineF leader = leader_to(box, anchor);
  if (leader.length() < clearance + 4) return;
  leader.setLength(leader.length() - clearance);
  for (const QPen& pen : {QPen(with_alpha(casing_colour(), 0.5), 2.2), QPen(Qt::white, 0.9)}) {
    painter.setPen(pen);
    painter.drawLine(leader);
  }
}

std::vector<QPolygonF> clipped_line(const QPolygonF& line, const QRectF& frame) {
  std::vector<QPolygonF> parts;
  bool is_inside = false;
  for (qsizetype i = 1; i < line.size(); ++i) {
    const auto piece = clipped_segment({line[i - 1], line[i]}, frame);
    if (piece && !is_inside) parts.emplace_back().append(piece->p1());
    if (piece) parts.back().append(piece->p2());
    is_inside = piece && frame.contains(line[i]);
  }
  return parts;
}

void paint_clipped(QPainter& painter, const QPolygonF& line, const QRectF& frame) {
  for (const QPolygonF& part : clipped_line(line, frame)) {
    // Qt would write a line of no length as a broken path in a PDF.
    if (!part.boundingRect().isNull()) painter.drawPolyline(part);
  }
}

}  // namespace sunward

#pragma once

#include "widgets/map/map_furniture.h"

namespace sunward {

/// A map's key as a card in the upper right corner of a view. A click folds it to its scale bar.
class FloatingKey {
 public:
  QRectF box(const Picture& picture, const MapTransform& view) const;
  /// The part of `frame` in which a map stays clear of the card.
  QRectF room_in(const QRectF& frame) const;
  void paint(QPainter& painter, const Picture& picture, const MapTransform& view,
             const Theme& theme) const;
  void toggle() { is_folded_ = !is_folded_; }

 private:
  /// A narrow view has no room for it.
  bool is_open_in(const QRectF& frame) const {
    return !is_folded_ && frame.width() >= 2.5 * kMapKeyWidth;
  }

  bool is_folded_ = false;
};

}  // namespace sunward

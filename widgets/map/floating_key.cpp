#include "widgets/map/floating_key.h"

#include <QPainter>

#include "widgets/theme/symbols.h"

namespace sunward {
namespace {

constexpr double kCardGap = 5;

}  // namespace

QRectF FloatingKey::box(const Picture& picture, const MapTransform& view) const {
  const QSizeF size = is_open_in(view.frame)
                          ? MapKey(picture, view).size_within(view.frame.height() - 2 * kCardGap)
                          : QSizeF(kMapKeyWidth, kScaleBarHeight + 4);
  return {view.frame.topRight() + QPointF(-kCardGap - size.width(), kCardGap), size};
}

QRectF FloatingKey::room_in(const QRectF& frame) const {
  return frame.adjusted(0, 0, is_open_in(frame) ? -kMapKeyWidth - kCardGap : 0, 0);
}

void FloatingKey::paint(QPainter& painter, const Picture& picture, const MapTransform& view,
                        const Theme& theme) const {
  const QRectF card = box(picture, view);
  const bool is_open = is_open_in(view.frame);
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(with_alpha(theme.background, 0.92));
  painter.drawRoundedRect(card, 4, 4);
  painter.setBrush(theme.faint_text);
  const QPointF arrow = card.topRight() + QPointF(-8, 7);
  const double down = is_open ? -2 : 2;
  painter.drawPolygon(
      QPolygonF({arrow + QPointF(-4, -down), arrow + QPointF(4, -down), arrow + QPointF(0, down)}));
  if (is_open) {
    MapKey(picture, view).paint(painter, card, theme);
  } else if (view.drape == nullptr) {
    paint_scale_bar(painter, view, card.adjusted(7, 3, 0, -1), theme.text);
  } else {
    set_lettering(painter, theme.text);
    paint_text(painter, card.adjusted(7, 0, 0, 0), "Key");
  }
  painter.restore();
}

}  // namespace sunward

#include "widgets/theme/plain_label.h"

#include <QApplication>
#include <QEvent>

namespace sunward {

PlainLabel::PlainLabel(const QString& text, Tone tone, QWidget* parent) : QLabel(parent) {
  setTextFormat(Qt::PlainText);
  setWordWrap(true);
  setText(text);
  set_tone(tone);
}

void PlainLabel::set_tone(Tone tone) {
  tone_ = tone;
  QPalette colours;
  if (tone != Tone::normal) colours.setColor(QPalette::WindowText, colour_of(tone));
  setPalette(colours);
}

void PlainLabel::show_text(const QString& text) {
  setText(text);
  setHidden(text.isEmpty());
}

void PlainLabel::changeEvent(QEvent* event) {
  const bool is_stale = palette().color(QPalette::WindowText) != colour_of(tone_);
  if (event->type() == QEvent::PaletteChange && tone_ != Tone::normal && is_stale) set_tone(tone_);
  QLabel::changeEvent(event);
}

PlainLabel* heading_label(const QString& text) {
  auto* label = new PlainLabel(text);
  QFont font = label->font();
  font.setBold(true);
  label->setFont(font);
  label->setContentsMargins(0, 4, 0, 0);
  return label;
}

PlainLabel* unit_label(const QString& unit) {
  auto* label = new PlainLabel(unit, PlainLabel::Tone::quiet);
  label->setFixedWidth(label->fontMetrics().horizontalAdvance("days") + 1);
  return label;
}

QColor colour_of(PlainLabel::Tone tone) {
  const QPalette colours = QApplication::palette();
  const bool is_dark = colours.color(QPalette::Window).lightness() < 128;
  switch (tone) {
    case PlainLabel::Tone::quiet:
      return is_dark ? QColor(0xa8a8a8) : QColor(0x5c5c5c);
    case PlainLabel::Tone::warning:
      return is_dark ? QColor(0xf0b95a) : QColor(0x8a5300);
    case PlainLabel::Tone::error:
      return is_dark ? QColor(0xff8f85) : QColor(0xb3261e);
    default:
      return colours.color(QPalette::WindowText);
  }
}

QString plain_tooltip(const QString& text) {
  if (text.isEmpty()) return {};
  return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

}  // namespace sunward

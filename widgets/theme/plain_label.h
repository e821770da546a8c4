#pragma once

#include <QColor>
#include <QLabel>

namespace sunward {

/// A wrapping label that never reads its text as markup.
class PlainLabel : public QLabel {
 public:
  enum class Tone { normal, quiet, warning, error };

  explicit PlainLabel(const QString& text = {}, Tone tone = Tone::normal,
                      QWidget* parent = nullptr);

  void set_tone(Tone tone);
  /// Hidden while the text is empty.
  void show_text(const QString& text);

 protected:
  void changeEvent(QEvent* event) override;

 private:
  Tone tone_ = Tone::normal;
};

PlainLabel* heading_label(const QString& text);
/// All are as wide, so that the fields before them line up.
PlainLabel* unit_label(const QString& unit);

/// Legible on the application's light or dark background.
QColor colour_of(PlainLabel::Tone tone);

/// Tooltips guess at markup, and only wrap when they find some.
QString plain_tooltip(const QString& text);

}  // namespace sunward

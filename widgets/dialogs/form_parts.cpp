#include "widgets/dialogs/form_parts.h"

#include <QBoxLayout>
#include <QToolButton>

#include "widgets/theme/plain_label.h"

namespace sunward {

QToolButton* small_button(const QString& text, const QString& tip, std::function<void()> act) {
  auto* button = new QToolButton;
  button->setText(text);
  button->setToolTip(tip);
  QObject::connect(button, &QToolButton::clicked, button, std::move(act));
  return button;
}

PlainLabel* refusal_label(const QString& name, QWidget* parent) {
  auto* label = with_name(new PlainLabel({}, PlainLabel::Tone::error, parent), name);
  label->hide();
  return label;
}

QBoxLayout* bare_column(QWidget* owner, int spacing) {
  auto* column = new QVBoxLayout(owner);
  column->setContentsMargins({});
  column->setSpacing(spacing);
  return column;
}

void add_widgets(QBoxLayout& layout, const QList<QWidget*>& widgets) {
  for (QWidget* widget : widgets) layout.addWidget(widget);
}

}  // namespace sunward

#include "widgets/theme/controls.h"

#include <QBoxLayout>
#include <QCoreApplication>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QTimer>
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

QLabel* plain_label(const QString& name, QWidget* parent) {
  auto* label = new QLabel(parent);
  label->setObjectName(name);
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  // A long file name must not widen the panel.
  label->setMinimumWidth(1);
  return label;
}

void say(QLabel* label, const QString& text) {
  label->setText(text);
  label->setHidden(text.isEmpty());
}

QPushButton* named_button(const QString& text, const QString& name, QWidget* parent) {
  auto* button = new QPushButton(text, parent);
  button->setObjectName(name);
  button->setMinimumWidth(button->fontMetrics().horizontalAdvance(text) + 14);
  return button;
}

QBoxLayout* row_of(const QList<QWidget*>& widgets) {
  auto* row = new QHBoxLayout;
  row->setSpacing(4);
  for (QWidget* widget : widgets) row->addWidget(widget);
  return row;
}

QBoxLayout* scrolling_column(QWidget* panel) {
  auto* area = new QScrollArea(panel);
  area->setFrameShape(QFrame::NoFrame);
  area->setWidgetResizable(true);
  area->setWidget(new QWidget);
  auto* outer = new QVBoxLayout(panel);
  outer->setContentsMargins({});
  outer->addWidget(area);
  auto* column = new QVBoxLayout(area->widget());
  column->setContentsMargins(6, 6, 6, 6);
  column->setSpacing(5);
  return column;
}

void scroll_to(QWidget* widget) {
  QTimer::singleShot(0, widget, [widget] {
    QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
    for (QWidget* outer = widget; outer != nullptr; outer = outer->parentWidget()) {
      if (auto* area = qobject_cast<QScrollArea*>(outer))
        return area->ensureWidgetVisible(widget, 0, 6);
    }
  });
}

}  // namespace sunward

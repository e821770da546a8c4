#pragma once

#include <QList>
#include <QString>
#include <functional>

class QBoxLayout;
class QToolButton;
class QWidget;

// Controls that forms, dialogs and pages have in common.
namespace sunward {

class PlainLabel;

/// Gives the control its object name, and what a screen reader calls it, if that is stated.
template <typename Control>
Control* with_name(Control* control, const QString& name, const QString& spoken = {}) {
  control->setObjectName(name);
  if (!spoken.isEmpty()) control->setAccessibleName(spoken);
  return control;
}

QToolButton* small_button(const QString& text, const QString& tip, std::function<void()> act);

/// For the reason why something was refused. Hidden at first.
PlainLabel* refusal_label(const QString& name, QWidget* parent = nullptr);

/// Lays out `owner` from top to bottom, without margins.
QBoxLayout* bare_column(QWidget* owner, int spacing);
void add_widgets(QBoxLayout& layout, const QList<QWidget*>& widgets);

}  // namespace sunward

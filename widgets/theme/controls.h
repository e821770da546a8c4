#pragma once

#include <QList>
#include <QString>
#include <functional>

class QBoxLayout;
class QLabel;
class QPushButton;
class QToolButton;
class QWidget;

// The small pieces from which panels, forms and dialogs are built.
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

/// Wraps, can be selected, and never reads its text as HTML.
QLabel* plain_label(const QString& name, QWidget* parent);
/// Hides the label while it has nothing to say.
void say(QLabel* label, const QString& text);

QPushButton* named_button(const QString& text, const QString& name, QWidget* parent);

/// Side by side.
QBoxLayout* row_of(const QList<QWidget*>& widgets);

/// Fills `panel` with a column that scrolls when the window is too low for it.
QBoxLayout* scrolling_column(QWidget* panel);

/// Scrolls such a column to the widget, once its layout has settled.
void scroll_to(QWidget* widget);

}  // namespace sunward

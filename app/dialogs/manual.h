#pragma once

#include <QString>

class QWidget;

namespace sunward {

/// Shows a page of the manual, such as "docs/glossary.md", in a window whose links lead to the
/// rest.
void show_manual(QWidget* parent, const QString& page);

}  // namespace sunward

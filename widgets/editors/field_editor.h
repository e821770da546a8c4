#pragma once

#include <QWidget>
#include <functional>

#include "widgets/editors/fields.h"

namespace sunward {

/// The control for one `Field`. The widget that takes the keys is named after the field's key.
class FieldEditor : public QWidget {
 public:
  /// Is given the text when the user has finished changing it. `choose_file` asks for a file and
  /// calls its argument with the name as the mission should spell it.
  using Commit = std::function<void(const QString&)>;
  using ChooseFile = std::function<void(const Commit&)>;

  static FieldEditor* make(const Field& field, Commit commit, const ChooseFile& choose_file);

  virtual void show_value(const QString& value) = 0;
};

}  // namespace sunward

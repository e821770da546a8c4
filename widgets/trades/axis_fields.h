#pragma once

#include <QWidget>

#include "widgets/trades/sweep_keys.h"

class QComboBox;
class QLabel;
class QLineEdit;

namespace sunward {

/// Chooses one key of a sweep and its values. The combo box is `name`, the line `name_values`.
class AxisFields : public QWidget {
 public:
  AxisFields(const QString& name, bool is_optional, QWidget* parent);

  /// Keeps what the user chose or typed, as far as the key is still there.
  void offer(const std::vector<SweepKey>& keys, const std::string& first_choice);
  /// Forgets the user's choices, at the next offer.
  void reset() { is_chosen_ = is_typed_ = false; }

  /// Null for "nothing else".
  const SweepKey* key() const;
  QLineEdit* line() const { return values_; }

 private:
  void show_key();

  const bool is_optional_;
  std::vector<SweepKey> keys_;
  bool is_chosen_ = false;
  bool is_typed_ = false;
  QComboBox* choice_;
  QLabel* over_;
  QLineEdit* values_;
  QLabel* unit_;
};

}  // namespace sunward

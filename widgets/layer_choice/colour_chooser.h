#pragma once

#include <QWidget>

#include "widgets/layers/map_layer.h"

class QComboBox;
class QLineEdit;

namespace sunward {

class PlainLabel;

/// A layer's colour scale and the two ends of its range. An empty end follows the values.
class ColourChooser : public QWidget {
  Q_OBJECT

 public:
  explicit ColourChooser(QWidget* parent = nullptr);

  /// `scale` is the one in use.
  void show_choice(const ColourChoice& choice, const ColourScale& scale);

 signals:
  void chosen(const sunward::ColourChoice& choice);

 private:
  void take_end(QLineEdit* line, std::optional<double> ColourChoice::*end);

  ColourChoice choice_;
  QComboBox* map_;
  QLineEdit* low_;
  QLineEdit* high_;
  PlainLabel* refusal_;
};

}  // namespace sunward

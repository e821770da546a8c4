#pragma once

#include <QWidget>

#include "planner/answers/why_not_answer.h"

class QLabel;
class QPushButton;

namespace sunward {

/// A change that planning has verified, with a button called `name` that applies it.
class RemedyRow : public QWidget {
  Q_OBJECT

 public:
  RemedyRow(const QString& name, QWidget* parent);

  void show_remedy(const WordedRemedy& remedy);

 signals:
  void chosen(const sunward::WordedRemedy& remedy);

 private:
  WordedRemedy remedy_;
  QLabel* change_;
  QLabel* outcome_;
  QPushButton* apply_;
};

}  // namespace sunward

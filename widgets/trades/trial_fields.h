#pragma once

#include <QWidget>

#include "planner/trials/trials.h"

class QComboBox;
class QSpinBox;

namespace sunward {

QSpinBox* whole_number_box(const QString& name, int least, int most, int value, QWidget* parent);
QSpinBox* seed_box(const QString& name, const QString& tip, QWidget* parent);
/// Lists `kAllPolicies`, each with its explanation.
QComboBox* policy_box(const QString& name, QWidget* parent);

/// A study's trials: how many, under which policy, from which seed.
class TrialFields : public QWidget {
 public:
  /// With a `count` of 0, trials are optional.
  TrialFields(int count, QWidget* parent);

  TrialOptions options() const;
  PolicyKind policy() const;

 private:
  QSpinBox* count_;
  QComboBox* policy_;
  QSpinBox* seed_;
};

}  // namespace sunward

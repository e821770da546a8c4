#include "widgets/trades/trial_fields.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QSpinBox>
#include <limits>

#include "planner/answers/trials_answer.h"
#include "widgets/theme/controls.h"

namespace sunward {

QSpinBox* whole_number_box(const QString& name, int least, int most, int value, QWidget* parent) {
  auto* box = with_name(new QSpinBox(parent), name);
  box->setRange(least, most);
  box->setValue(value);
  box->setMinimumWidth(50);
  return box;
}

QSpinBox* seed_box(const QString& name, const QString& tip, QWidget* parent) {
  QSpinBox* box = whole_number_box(name, 0, std::numeric_limits<int>::max(), 1, parent);
  box->setPrefix("seed ");
  box->setToolTip(tip);
  return box;
}

QComboBox* policy_box(const QString& name, QWidget* parent) {
  auto* box = with_name(new QComboBox(parent), name, "Policy");
  for (const PolicyKind kind : kAllPolicies) {
    box->addItem(policy_title(kind));
    box->setItemData(box->count() - 1, policy_explanation(kind), Qt::ToolTipRole);
  }
  return box;
}

TrialFields::TrialFields(int count, QWidget* parent)
    : QWidget(parent),
      count_(whole_number_box("study_trials", count == 0 ? 0 : 10, 1'000'000, count, this)),
      policy_(policy_box("study_policy", this)),
      seed_(seed_box("study_seed", "Every case meets the same faults", this)) {
  count_->setAccessibleName("Trials");
  count_->setSingleStep(500);
  count_->setSuffix(" trials");
  if (count == 0) count_->setSpecialValueText("No trials");

  const QList<QWidget*> fields{count_, policy_, seed_};
  for (QWidget* field : fields) field->setMinimumWidth(70);
  for (QSpinBox* box : {count_, seed_}) box->setButtonSymbols(QSpinBox::NoButtons);
  setLayout(row_of(fields));
  layout()->setContentsMargins({});
  const auto follow = [this] {
    policy_->setEnabled(count_->value() > 0);
    seed_->setEnabled(count_->value() > 0);
  };
  connect(count_, &QSpinBox::valueChanged, this, follow);
  follow();
}

TrialOptions TrialFields::options() const {
  return {.count = count_->value(), .seed = std::uint64_t(seed_->value())};
}

PolicyKind TrialFields::policy() const {
  return kAllPolicies[policy_->currentIndex()];
}

}  // namespace sunward

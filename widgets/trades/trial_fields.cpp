#include "widgets/trades/trial_fields.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QSpinBox>
#include <limits>

#include "planner/answers/trials_answer.h"
#include "widgets/theme/controls.h"

namespace sunward {

TrialFields::TrialFields(int count, QWidget* parent)
    : QWidget(parent),
      count_(new QSpinBox(this)),
      policy_(new QComboBox(this)),
      seed_(new QSpinBox(this)) {
  count_->setObjectName("study_trials");
  count_->setAccessibleName("Trials");
  count_->setRange(count == 0 ? 0 : 10, 1'000'000);
  count_->setSingleStep(500);
  count_->setValue(count);
  count_->setSuffix(" trials");
  if (count == 0) count_->setSpecialValueText("No trials");
  policy_->setObjectName("study_policy");
  policy_->setAccessibleName("Policy");
  for (const PolicyKind kind : kAllPolicies) {
    policy_->addItem(policy_title(kind));
    policy_->setItemData(policy_->count() - 1, policy_explanation(kind), Qt::ToolTipRole);
  }
  seed_->setObjectName("study_seed");
  seed_->setRange(0, std::numeric_limits<int>::max());
  seed_->setValue(1);
  seed_->setPrefix("seed ");
  seed_->setToolTip("Every case meets the same faults");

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

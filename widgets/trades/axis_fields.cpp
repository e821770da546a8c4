#include "widgets/trades/axis_fields.h"

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>

#include "widgets/theme/controls.h"

namespace sunward {

AxisFields::AxisFields(const QString& name, bool is_optional, QWidget* parent)
    : QWidget(parent),
      is_optional_(is_optional),
      choice_(with_name(new QComboBox(this), name, "The value to vary")),
      over_(new QLabel("over", this)),
      values_(with_name(new QLineEdit(this), name + "_values", "Its values")),
      unit_(new QLabel(this)) {
  choice_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  values_->setPlaceholderText("A, B, C   or   FROM .. TO : STEP");
  values_->setToolTip(
      "A list, such as 1, 2.5, 4, or a range, FROM .. TO : STEP.\n"
      "Between times the step ends in s, min, h or d.");
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setSpacing(4);
  grid->setColumnMinimumWidth(0, fontMetrics().horizontalAdvance("Vary "));
  grid->setColumnStretch(1, 1);
  grid->addWidget(new QLabel(is_optional ? "and" : "Vary", this), 0, 0);
  grid->addWidget(choice_, 0, 1, 1, 2);
  grid->addWidget(over_, 1, 0);
  grid->addWidget(values_, 1, 1);
  grid->addWidget(unit_, 1, 2);

  connect(choice_, &QComboBox::activated, this, [this] {
    is_chosen_ = true;
    is_typed_ = false;
    show_key();
  });
  connect(values_, &QLineEdit::textEdited, this, [this] { is_chosen_ = is_typed_ = true; });
}

void AxisFields::offer(const std::vector<SweepKey>& keys, const std::string& first_choice) {
  const QString wanted =
      is_chosen_ ? choice_->currentData().toString() : QString::fromStdString(first_choice);
  if (std::exchange(keys_, keys) != keys) {
    choice_->clear();
    if (is_optional_) choice_->addItem("nothing else");
    for (const SweepKey& key : keys) choice_->addItem(key.label, QString::fromStdString(key.key));
  }
  const int row = choice_->findData(wanted);
  if (row < 0) is_typed_ = false;
  choice_->setCurrentIndex(std::max(row, 0));
  show_key();
}

const SweepKey* AxisFields::key() const {
  const int index = choice_->currentIndex() - int(is_optional_);
  return index < 0 ? nullptr : &keys_[index];
}

void AxisFields::show_key() {
  const SweepKey* chosen = key();
  for (QWidget* part : std::initializer_list<QWidget*>{over_, values_, unit_}) {
    part->setVisible(chosen != nullptr);
  }
  if (chosen == nullptr) return;
  unit_->setText(chosen->unit);
  if (is_typed_) return;
  values_->setText(chosen->usual_values);
  values_->setCursorPosition(0);
}

}  // namespace sunward

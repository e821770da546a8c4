#include "widgets/advice/remedy_row.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {

RemedyRow::RemedyRow(const QString& name, QWidget* parent)
    : QWidget(parent),
      change_(plain_label("change", this)),
      outcome_(new PlainLabel({}, PlainLabel::Tone::quiet, this)),
      apply_(named_button("Apply", name, this)) {
  apply_->setFixedWidth(apply_->minimumWidth() + 8);
  auto* words = new QVBoxLayout;
  words->setSpacing(0);
  add_widgets(*words, {change_, outcome_});
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins({});
  row->addWidget(apply_);
  row->addLayout(words, 1);
  // A copy, since applying it may change what this row shows.
  connect(apply_, &QPushButton::clicked, this, [this] { emit chosen(WordedRemedy(remedy_)); });
}

void RemedyRow::show_remedy(const WordedRemedy& remedy) {
  remedy_ = remedy;
  change_->setText(one_line(remedy.change));
  outcome_->setText(engine_text(remedy.outcome));
  apply_->setAccessibleName("Apply: " + change_->text());
}

}  // namespace sunward

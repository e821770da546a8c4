#include "widgets/dialogs/line_form.h"

#include <QLineEdit>
#include <algorithm>

#include "planner/core/errors.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {

LineForm::LineForm(QWidget* parent) : QFormLayout(parent) {
  setVerticalSpacing(4);
  setRowWrapPolicy(WrapLongRows);
  setFieldGrowthPolicy(AllNonFixedFieldsGrow);
}

QLineEdit* LineForm::add_line(Line line) {
  auto* edit = with_name(new QLineEdit, line.name, line.label);
  edit->setToolTip(plain_tooltip(line.help));
  if (line.unit == "UTC")
    edit->setMinimumWidth(edit->fontMetrics().horizontalAdvance("0000-00-00 00:00") + 12);
  auto* cell = new QHBoxLayout;
  cell->setSpacing(4);
  cell->addWidget(edit);
  if (!line.unit.isEmpty()) cell->addWidget(unit_label(line.unit));
  line.label.isEmpty() ? addRow(cell) : addRow(line.label, cell);
  PlainLabel* refusal = refusal_label(line.name + ".refusal");
  addRow(refusal);
  connect(edit, &QLineEdit::editingFinished, this, [this, index = rows_.size()] { take(index); });
  rows_.push_back({std::move(line), edit, refusal});
  return edit;
}

void LineForm::add_heading(const QString& text) {
  addRow(heading_label(text));
}

void LineForm::refresh() {
  for (Row& row : rows_) {
    if (std::exchange(row.shown, row.line.show()) == row.shown) continue;
    row.edit->setText(row.shown);
    row.edit->setCursorPosition(0);
    row.refusal->hide();
  }
}

bool LineForm::has_refusal() const {
  return std::ranges::any_of(rows_, [](const Row& row) { return !row.refusal->isHidden(); });
}

void LineForm::take(std::size_t index) {
  Row& row = rows_[index];
  if (!row.edit->isModified()) return;
  try {
    row.line.read(row.edit->text());
    row.edit->setText(row.shown);
    row.refusal->hide();
    refresh();
  } catch (const InputError& error) {
    row.refusal->show_text(QString::fromStdString(error.problems().front().text()));
  }
  emit edited();
}

double require_positive(double value) {
  if (value <= 0) throw InputError("", "", "It must be above 0.");
  return value;
}

}  // namespace sunward

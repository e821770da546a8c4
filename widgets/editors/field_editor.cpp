#include "widgets/editors/field_editor.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QTableWidget>
#include <QToolButton>

#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

using Commit = FieldEditor::Commit;

/// Holds the control, and remembers the mission's value so that only real changes are committed.
template <typename Control>
class EditorOf : public FieldEditor {
 public:
  EditorOf(const Field& field, Commit commit, QBoxLayout::Direction direction)
      : control_(with_name(new Control, field.key, field.label)),
        box_(new QBoxLayout(direction, this)),
        commit_(std::move(commit)) {
    box_->setContentsMargins({});
    box_->setSpacing(4);
    box_->addWidget(control_, 1);
    control_->installEventFilter(this);
    setFocusProxy(control_);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  }

  void show_value(const QString& value) override {
    value_ = value;
    const QSignalBlocker quiet(control_);
    display(value);
  }

 protected:
  virtual void display(const QString& value) = 0;
  void commit(const QString& text) { commit_(text); }
  const QString& value() const { return value_; }

  Control* control_;
  QBoxLayout* box_;

 private:
  Commit commit_;
  QString value_;
};

class LineEditor : public EditorOf<QLineEdit> {
 public:
  LineEditor(const Field& field, Commit on_commit, const ChooseFile& choose_file)
      : EditorOf(field, std::move(on_commit), QBoxLayout::LeftToRight) {
    control_->setPlaceholderText(field.placeholder);
    // In a narrow panel, a line that would be cut goes under its label.
    const bool is_time = field.unit == kTimeValue.unit.name;
    const bool is_short = !is_time && field.kind != Field::Kind::file && field.value.size() < 9 &&
                          !field.key.endsWith(".name");
    control_->setMinimumWidth(fontMetrics().horizontalAdvance(is_short ? "0000000000"
                                                              : is_time
                                                                  ? "0000-00-00 00:00_"
                                                                  : "00.0000° S, 000.0000° W") +
                              6);
    connect(control_, &QLineEdit::editingFinished, this, [this] {
      if (control_->isModified()) commit(control_->text());
    });
    if (field.kind == Field::Kind::file) {
      box_->addWidget(small_button("…", tr("Choose a file"), [this, choose_file] {
        choose_file([this](const QString& name) { commit(name); });
      }));
    } else if (!field.unit.isEmpty() && !field.is_long) {
      box_->addWidget(unit_label(field.unit));
    }
  }

 private:
  void display(const QString& text) override {
    control_->setText(text);
    control_->setCursorPosition(0);
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    const bool is_key = event->type() == QEvent::KeyPress;
    if (!is_key && event->type() != QEvent::ShortcutOverride) return false;
    const auto* key = static_cast<QKeyEvent*>(event);
    // With nothing typed, undo and redo mean the mission's.
    if (!is_key && !control_->isModified()) {
      return key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo);
    }
    if (key->key() != Qt::Key_Escape || !control_->isModified()) return false;
    event->accept();
    if (is_key) commit(value());
    return true;
  }
};

class ParagraphEditor : public EditorOf<QPlainTextEdit> {
 public:
  ParagraphEditor(const Field& field, Commit on_commit)
      : EditorOf(field, std::move(on_commit), QBoxLayout::TopToBottom) {
    control_->setTabChangesFocus(true);
    control_->setFixedHeight(16 * fontMetrics().height());
  }

 private:
  void display(const QString& text) override { control_->setPlainText(text); }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::FocusOut && control_->document()->isModified()) {
      commit(control_->toPlainText());
    }
    return false;
  }
};

class FlagEditor : public EditorOf<QCheckBox> {
 public:
  FlagEditor(const Field& field, Commit on_commit)
      : EditorOf(field, std::move(on_commit), QBoxLayout::LeftToRight) {
    control_->setText(field.label);
    connect(control_, &QCheckBox::toggled, this, [this](bool is_on) { commit(is_on ? "1" : ""); });
  }

 private:
  void display(const QString& text) override { control_->setChecked(!text.isEmpty()); }
};

class ChoiceEditor : public EditorOf<QComboBox> {
 public:
  ChoiceEditor(const Field& field, Commit on_commit)
      : EditorOf(field, std::move(on_commit), QBoxLayout::LeftToRight) {
    control_->addItems(field.options);
    control_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    control_->setFocusPolicy(Qt::StrongFocus);
    connect(control_, &QComboBox::currentTextChanged, this, &ChoiceEditor::commit);
  }

 private:
  void display(const QString& text) override { control_->setCurrentText(text); }

  // Scrolling the form past it must not change the rover.
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::Wheel || control_->hasFocus()) return false;
    event->ignore();
    return true;
  }
};

/// Ends in an empty row, where the next one is typed. Delete removes the current row.
class TableEditor : public EditorOf<QTableWidget> {
 public:
  TableEditor(const Field& field, Commit on_commit, const ChooseFile& choose_file)
      : EditorOf(field, std::move(on_commit), QBoxLayout::TopToBottom) {
    control_->setColumnCount(int(field.options.size()));
    control_->setHorizontalHeaderLabels(field.options);
    control_->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    control_->verticalHeader()->hide();
    control_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    control_->setSelectionMode(QAbstractItemView::SingleSelection);
    control_->setTextElideMode(Qt::ElideMiddle);
    control_->setWordWrap(false);
    connect(control_, &QTableWidget::cellChanged, this, &TableEditor::commit_if_complete);
    auto* buttons = new QHBoxLayout;
    buttons->addStretch();
    if (field.kind == Field::Kind::files) {
      buttons->addWidget(small_button(tr("Add…"), tr("Choose a file"), [this, choose_file] {
        choose_file([this](const QString& name) { commit(value() + '\n' + name); });
      }));
    }
    remove_ = small_button(tr("Remove row"), tr("Remove the current row (Del)"),
                           [this] { remove_current_row(); });
    buttons->addWidget(remove_);
    box_->addLayout(buttons);
  }

 private:
  static constexpr int kMostVisibleRows = 7;

  void display(const QString& text) override {
    const QStringList rows = text.split('\n', Qt::SkipEmptyParts);
    control_->setRowCount(int(rows.size()) + 1);
    for (int row = 0; row < control_->rowCount(); ++row) {
      for (int column = 0; column < control_->columnCount(); ++column) {
        if (!control_->item(row, column)) control_->setItem(row, column, new QTableWidgetItem);
        control_->item(row, column)->setText(rows.value(row).section('\t', column, column));
      }
    }
    remove_->setVisible(!rows.isEmpty());
    control_->setFixedHeight(control_->horizontalHeader()->sizeHint().height() +
                             std::min(control_->rowCount(), kMostVisibleRows) *
                                 control_->verticalHeader()->defaultSectionSize() +
                             2 * control_->frameWidth());
  }

  void commit_if_complete() {
    QStringList rows;
    for (int row = 0; row < control_->rowCount(); ++row) {
      QStringList cells;
      for (int column = 0; column < control_->columnCount(); ++column) {
        cells << control_->item(row, column)->text().trimmed();
      }
      if (cells.join("").isEmpty()) continue;
      if (cells.contains("")) return;
      rows << cells.join('\t');
    }
    commit(rows.join('\n'));
  }

  void remove_current_row() {
    QStringList rows = value().split('\n', Qt::SkipEmptyParts);
    const int row = control_->currentRow();
    if (row >= 0 && row < rows.size()) rows.removeAt(row);
    commit(rows.join('\n'));
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    const bool is_key = event->type() == QEvent::KeyPress;
    if (!is_key && event->type() != QEvent::ShortcutOverride) return false;
    const auto* key = static_cast<QKeyEvent*>(event);
    // A letter begins a cell's text; it does not choose a map tool.
    const bool is_letter = key->key() >= Qt::Key_A && key->key() <= Qt::Key_Z;
    if (!is_key && is_letter && key->modifiers() == Qt::NoModifier) event->accept();
    if (key->key() != Qt::Key_Delete) return false;
    event->accept();
    if (is_key) remove_current_row();
    return true;
  }

  QToolButton* remove_ = nullptr;
};

}  // namespace

FieldEditor* FieldEditor::make(const Field& field, Commit commit, const ChooseFile& choose_file) {
  switch (field.kind) {
    case Field::Kind::paragraph:
      return new ParagraphEditor(field, std::move(commit));
    case Field::Kind::flag:
      return new FlagEditor(field, std::move(commit));
    case Field::Kind::choice:
      return new ChoiceEditor(field, std::move(commit));
    case Field::Kind::table:
    case Field::Kind::files:
      return new TableEditor(field, std::move(commit), choose_file);
    default:
      return new LineEditor(field, std::move(commit), choose_file);
  }
}

}  // namespace sunward

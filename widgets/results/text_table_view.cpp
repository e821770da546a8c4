#include "widgets/results/text_table_view.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QScrollBar>

namespace sunward {

class TextTableView::Model : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  void replace(TextTable next) {
    beginResetModel();
    table = std::move(next);
    endResetModel();
  }

  int rowCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : int(table.rows.size());
  }
  int columnCount(const QModelIndex& /*parent*/) const override {
    return int(table.headers.size());
  }

  QVariant data(const QModelIndex& index, int role) const override {
    if (role == Qt::DisplayRole) return spaced(table.rows[index.row()], index.column());
    if (role == Qt::ForegroundRole && is_outdated) {
      return QGuiApplication::palette().brush(QPalette::Disabled, QPalette::Text);
    }
    if (role == Qt::FontRole && table.bold_rows.contains(index.row())) {
      QFont bold;
      bold.setBold(true);
      return bold;
    }
    return role == Qt::TextAlignmentRole ? alignment(index.column()) : QVariant();
  }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::DisplayRole) return spaced(table.headers, section);
    return role == Qt::TextAlignmentRole ? alignment(section) : QVariant();
  }

  // Words would otherwise touch the numbers before them.
  QString spaced(const QStringList& row, int column) const {
    const bool follows_number = column > 0 && table.alignments.mid(column - 1, 2) == "rl";
    return (follows_number ? "   " : "") + row.value(column);
  }

  TextTable table;
  bool is_outdated = false;

 private:
  QVariant alignment(int column) const { return int(table.alignment(column) | Qt::AlignVCenter); }
};

TextTableView::TextTableView(QWidget* parent) : QTableView(parent), model_(new Model(this)) {
  setModel(model_);
  setShowGrid(false);
  setWordWrap(false);
  setAlternatingRowColors(true);
  setTabKeyNavigation(false);
  setSelectionBehavior(SelectRows);
  setHorizontalScrollMode(ScrollPerPixel);
  verticalHeader()->hide();
  verticalHeader()->setMinimumSectionSize(12);
  horizontalHeader()->setHighlightSections(false);
}

void TextTableView::set_table(TextTable table) {
  model_->replace(std::move(table));
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
  const TextTable& shown = model_->table;
  least_widths_.clear();
  QFont widest = font();
  widest.setBold(!shown.bold_rows.empty());
  for (int column = 0; column < shown.headers.size(); ++column) {
    QString longest;
    for (const QStringList& row : shown.rows) {
      if (row.value(column).size() > longest.size()) longest = row[column];
    }
    const int width = std::max(QFontMetrics(widest).horizontalAdvance(longest),
                               fontMetrics().horizontalAdvance(shown.headers[column])) +
                      fontMetrics().horizontalAdvance(model_->spaced({}, column));
    least_widths_ << std::min(width + 12, 260);
  }
  fit_columns();
}

// The columns that fit share the spare room, so that none is cut in two.
void TextTableView::fit_columns() {
  int spare = viewport()->width();
  int fitting = 0;
  while (fitting < least_widths_.size() && least_widths_[fitting] <= spare) {
    spare -= least_widths_[fitting++];
  }
  for (int column = 0; column < least_widths_.size(); ++column) {
    const int share = column < fitting ? spare / (fitting - column) : 0;
    setColumnWidth(column, least_widths_[column] + share);
    spare -= share;
  }
}

void TextTableView::resizeEvent(QResizeEvent* event) {
  QTableView::resizeEvent(event);
  fit_columns();
  if (!currentIndex().isValid()) return;
  const int scrolled = horizontalScrollBar()->value();
  scrollTo(currentIndex());
  horizontalScrollBar()->setValue(scrolled);
}

const TextTable& TextTableView::table() const {
  return model_->table;
}

void TextTableView::select_row(int row) {
  const int scrolled = horizontalScrollBar()->value();
  selectionModel()->setCurrentIndex(
      model_->index(row, 0), QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
  horizontalScrollBar()->setValue(scrolled);
}

void TextTableView::set_outdated(bool is_outdated) {
  if (std::exchange(model_->is_outdated, is_outdated) != is_outdated) viewport()->update();
}

void TextTableView::fit_height() {
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFixedHeight(horizontalHeader()->sizeHint().height() + verticalHeader()->length() +
                 horizontalScrollBar()->sizeHint().height() + 2 * frameWidth());
}

void TextTableView::keyPressEvent(QKeyEvent* event) {
  if (!event->matches(QKeySequence::Copy)) return QTableView::keyPressEvent(event);
  QStringList lines = {table().headers.join('\t')};
  for (int row = 0; row < int(table().rows.size()); ++row) {
    if (!selectionModel()->isRowSelected(row)) continue;
    QStringList cells = table().rows[row];
    for (QString& cell : cells) {
      // A spreadsheet would run a name such as "=1+1" as a formula.
      if (!cell.isEmpty() && QString("=+-@").contains(cell.front())) cell.prepend('\'');
    }
    lines << cells.join('\t');
  }
  QGuiApplication::clipboard()->setText(lines.join('\n'));
}

}  // namespace sunward

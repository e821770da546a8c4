#include "widgets/results/text_table_view.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QPainter>

#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"

namespace sunward {

namespace {

constexpr int kCellMargins = 9;
constexpr int kWrappedCellEms = 6;
constexpr int kFoldedIndent = 14;
constexpr const char* kBetweenFolded = "  ·  ";

}  // namespace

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
    if (role == Qt::ToolTipRole && is_one_line)
      return plain_tooltip(folded_cells(index.row()).join('\n'));
    if (role == Qt::ForegroundRole && is_outdated) {
      return QGuiApplication::palette().brush(QPalette::Disabled, QPalette::Text);
    }
    if (role == Qt::FontRole && table.bold_rows.contains(index.row())) {
      QFont bold;
      bold.setBold(true);
      return bold;
    }
    if (role != Qt::TextAlignmentRole) return {};
    return int(table.alignment(index.column()) | (is_one_line ? Qt::AlignVCenter : Qt::AlignTop));
  }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::DisplayRole) return spaced(table.headers, section);
    if (role != Qt::TextAlignmentRole) return {};
    return int(table.alignment(section) | Qt::AlignVCenter);
  }

  // Words would otherwise touch the numbers before them. In a cell that wraps it would be an
  // indent.
  QString spaced(const QStringList& row, int column) const {
    const bool follows_number = column > 0 && table.alignments.mid(column - 1, 2) == "rl";
    return (follows_number && is_one_line ? "   " : "") + row.value(column);
  }

  /// Those of the columns that lack room, each with its header.
  QStringList folded_cells(int row) const {
    QStringList cells;
    for (int column = shown_columns; column < table.headers.size(); ++column) {
      const QString cell = table.rows[row].value(column);
      if (!cell.isEmpty())
        cells << QString(table.headers[column] + ": ").replace(' ', QChar::Nbsp) + cell;
    }
    return cells;
  }

  TextTable table;
  int shown_columns = 0;
  bool is_outdated = false;
  bool is_one_line = false;
};

TextTableView::TextTableView(QWidget* parent) : QTableView(parent), model_(new Model(this)) {
  setModel(model_);
  setShowGrid(false);
  setAlternatingRowColors(true);
  setTabKeyNavigation(false);
  setSelectionBehavior(SelectRows);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setVerticalScrollMode(ScrollPerPixel);
  verticalHeader()->hide();
  verticalHeader()->setMinimumSectionSize(12);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
}

void TextTableView::keep_to_one_line() {
  model_->is_one_line = true;
  setWordWrap(false);
  setVerticalScrollMode(ScrollPerItem);
}

void TextTableView::set_table(TextTable table) {
  model_->replace(std::move(table));
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
  const TextTable& shown = model_->table;
  whole_widths_.clear();
  least_widths_.clear();
  QFont widest = font();
  widest.setBold(!shown.bold_rows.empty());
  for (int column = 0; column < shown.headers.size(); ++column) {
    QString longest;
    for (const QStringList& row : shown.rows) {
      if (row.value(column).size() > longest.size()) longest = row[column];
    }
    const int margins = kCellMargins + fontMetrics().horizontalAdvance(model_->spaced({}, column));
    const int header = fontMetrics().horizontalAdvance(shown.headers[column]);
    const int cells = QFontMetrics(widest).horizontalAdvance(longest);
    const int wrapped =
        model_->is_one_line ? cells : std::min(cells, kWrappedCellEms * fontMetrics().height());
    whole_widths_ << std::max(header, cells) + margins;
    least_widths_ << std::max(header, wrapped) + margins;
  }
  fit_columns();
}

// Spare room goes first to the columns that would wrap, and then to all alike.
void TextTableView::fit_columns() {
  int spare = viewport()->width();
  int fitting = 0;
  int wanted = 0;
  while (fitting < least_widths_.size() && (fitting == 0 || least_widths_[fitting] <= spare)) {
    wanted += whole_widths_[fitting] - least_widths_[fitting];
    spare -= least_widths_[fitting++];
  }
  model_->shown_columns = fitting;
  const int given = std::clamp(spare, 0, wanted);
  spare -= given;
  for (int column = 0; column < least_widths_.size(); ++column) {
    setColumnHidden(column, column >= fitting);
    if (column >= fitting) continue;
    const int share = spare / (fitting - column);
    const int lack = whole_widths_[column] - least_widths_[column];
    setColumnWidth(column, least_widths_[column] + lack * given / std::max(1, wanted) + share);
    spare -= share;
  }
  if (!model_->is_one_line) fit_rows();
}

int TextTableView::folded_height(int row) const {
  const QString text = model_->folded_cells(row).join(kBetweenFolded);
  const QRect room(0, 0, viewport()->width() - kFoldedIndent - 2, 1000);
  return text.isEmpty() ? 0 : fontMetrics().boundingRect(room, Qt::TextWordWrap, text).height() + 2;
}

void TextTableView::fit_rows() {
  for (int row = 0; row < int(table().rows.size()); ++row) {
    int height = fontMetrics().height();
    for (int column = 0; column < model_->shown_columns; ++column) {
      const QRect room(0, 0, columnWidth(column) - kCellMargins + 2, 1000);
      const QString cell = model_->spaced(table().rows[row], column);
      height = std::max(height, fontMetrics().boundingRect(room, Qt::TextWordWrap, cell).height());
    }
    setRowHeight(row, height + 4 + folded_height(row));
  }
  if (fits_height_) {
    setFixedHeight(horizontalHeader()->sizeHint().height() + verticalHeader()->length() +
                   2 * frameWidth());
  }
}

void TextTableView::paintEvent(QPaintEvent* event) {
  QTableView::paintEvent(event);
  if (model_->is_one_line) return;
  QPainter painter(viewport());
  for (int row = std::max(0, rowAt(0));
       row < int(table().rows.size()) && rowViewportPosition(row) < height(); ++row) {
    const int tall = folded_height(row);
    const int top = rowViewportPosition(row) + rowHeight(row) - tall - 2;
    painter.setPen(selectionModel()->isRowSelected(row) ? palette().color(QPalette::HighlightedText)
                                                        : theme_of(palette()).faint_text);
    painter.drawText(QRect(kFoldedIndent, top, viewport()->width() - kFoldedIndent - 2, tall),
                     Qt::TextWordWrap, model_->folded_cells(row).join(kBetweenFolded));
  }
}

void TextTableView::resizeEvent(QResizeEvent* event) {
  QTableView::resizeEvent(event);
  fit_columns();
  if (currentIndex().isValid()) scrollTo(currentIndex());
}

const TextTable& TextTableView::table() const {
  return model_->table;
}

void TextTableView::select_row(int row) {
  selectionModel()->setCurrentIndex(
      model_->index(row, 0), QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
}

void TextTableView::set_outdated(bool is_outdated) {
  if (std::exchange(model_->is_outdated, is_outdated) != is_outdated) viewport()->update();
}

void TextTableView::fit_height() {
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  fits_height_ = true;
  fit_rows();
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

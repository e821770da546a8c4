#pragma once

#include <QTableView>

#include "widgets/results/text_table.h"

namespace sunward {

/// A compact, read-only table that never scrolls sideways: long cells wrap, and the columns that
/// still lack room are written under each row. Ctrl+C copies the selected rows, for a spreadsheet.
class TextTableView : public QTableView {
  Q_OBJECT

 public:
  explicit TextTableView(QWidget* parent = nullptr);

  void set_table(TextTable table);
  const TextTable& table() const;
  void select_row(int row);
  /// Greys the text.
  void set_outdated(bool is_outdated);
  /// As high as its rows, so that it needs no scroll bar of its own.
  void fit_height();

 protected:
  /// For a long list: each row keeps to one line, and its tooltip has the columns that lack room.
  void keep_to_one_line();
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  class Model;
  void fit_columns();
  void fit_rows();
  int folded_height(int row) const;

  Model* model_;
  QList<int> whole_widths_;
  QList<int> least_widths_;  ///< With its cells wrapped.
  bool fits_height_ = false;
};

}  // namespace sunward

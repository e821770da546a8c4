#pragma once

#include <QStringList>
#include <set>
#include <vector>

namespace sunward {

/// Plain text in rows, for the window and the report alike.
struct TextTable {
  QStringList headers;
  /// One letter a column: 'l' for words, 'r' for numbers.
  QString alignments;
  std::vector<QStringList> rows;
  std::set<int> bold_rows;  ///< In the window.

  Qt::Alignment alignment(int column) const {
    return alignments.mid(column, 1) == "r" ? Qt::AlignRight : Qt::AlignLeft;
  }
};

}  // namespace sunward

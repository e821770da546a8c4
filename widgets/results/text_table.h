#pragma once

#include <QStringList>
#include <set>
#include <vector>

#include "planner/answers/answer.h"
#include "widgets/theme/wording.h"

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

inline TextTable text_table(const Table& table) {
  const auto cells_of = [](const std::vector<std::string>& row) {
    QStringList cells;
    for (const std::string& cell : row) cells << engine_text(cell);
    return cells;
  };
  TextTable shown{cells_of(table.headers), table.alignments.c_str()};
  for (const auto& row : table.rows) shown.rows.push_back(cells_of(row));
  return shown;
}

/// A line for each.
inline QString warnings_text(const Answer& answer) {
  QStringList lines;
  for (const std::string& warning : answer.warnings) lines << engine_text(capitalised(warning));
  return lines.join('\n');
}

}  // namespace sunward

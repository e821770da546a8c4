#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/number_text.h"

namespace sunward {

struct CsvRow {
  int line = 0;
  std::vector<std::string> cells;  ///< Trimmed.

  /// Empty beyond the row's end.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

struct CsvTable {
  /// In lower case, with `_` for each run of punctuation: `Duration (s)` is `duration_s`.
  std::vector<std::string> columns;
  std::vector<CsvRow> rows;  ///< Without empty rows, `#` comments and repeats of the header.
  DecimalMark decimal_mark = DecimalMark::either;
  std::vector<std::string> titles;  ///< Of the columns, as written.
  std::vector<CsvRow> remarks;      ///< The lines above the header, and the comments below it.

  /// Throws `InputError` if several columns have one of these names.
  std::optional<std::size_t> column(std::initializer_list<std::string_view> names) const;
};

/// Finds the table in decoded text, whatever its separator, below any title rows. The header may
/// be a comment, as NumPy writes it. `is_header` is
/// given a table with only its columns. Throws `InputError`, without a file name, for a bad row.
std::optional<CsvTable> find_csv_table(std::string_view text,
                                       const std::function<bool(const CsvTable&)>& is_header);

/// A table without a header: its columns have no names. Throws as `find_csv_table` does.
CsvTable headless_csv_table(std::string_view text, char separator);

/// A title as `CsvTable::columns` has it.
std::string column_name(std::string_view title);

inline constexpr std::string_view kCsvSeparators = "\t;,| ";

/// A user's text as one cell: quoted where needed, and never a formula to a spreadsheet.
std::string csv_text(std::string_view text);

/// With a byte-order mark if it is not ASCII, which spreadsheets need to see UTF-8.
std::string with_byte_order_mark(const std::string& bytes);

/// The same table with a last column `warnings`, whose first row holds them all, if there are any.
/// Readers that go by the columns' names or places see the rows that they saw without it.
std::string with_warnings_column(const std::string& csv, const std::vector<std::string>& warnings);

/// Builds comma-separated text: `csv.text("Drill").number(2.5).end_row()`.
class CsvWriter {
 public:
  explicit CsvWriter(const std::vector<std::string>& columns);

  CsvWriter& text(std::string_view value);
  /// Loses no precision. What is not finite leaves the cell empty.
  CsvWriter& number(double value);
  void end_row();

  std::string bytes() const { return with_byte_order_mark(bytes_); }

 private:
  CsvWriter& add_cell(const std::string& cell);

  std::string bytes_;
  bool is_row_open_ = false;
};

}  // namespace sunward

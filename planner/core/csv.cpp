#include "planner/core/csv.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <array>
#include "planner/core/errors.h"
#include "planner/core/text_file.h"
#include "planner/core/warning_log.h"

namespace sunward {
namespace {

constexpr int kMaxTitleRows = 50;
constexpr std::size_t kMaxCsvColumns = 1000;
constexpr std::size_t kMaxCsvCells = 2'000'000;

class RowSplitter {
 public:
  RowSplitter(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  bool is_done() const { return rest_.empty(); }
  bool has_open_quote() const { return has_open_quote_; }
  bool is_at_marked_line() const { return trimmed(rest_.substr(0, 20)).find_first_of("#%") == 0; }
  /// A name such as #3 is no comment.
  bool is_at_comment() const {
    const std::string_view start =
        trimmed(rest_.substr(0, std::min<std::size_t>(20, rest_.find('\n'))));
    return is_at_marked_line() &&
           (start.size() < 2 || std::string_view(" \t#%-").find(start[1]) != std::string::npos);
  }
  char separator() const { return separator_; }
  RowSplitter with_separator(char separator) const {
    RowSplitter other = *this;
    other.separator_ = separator;
    return other;
  }

  CsvRow next() {
    CsvRow row{line_, {}};
    do {
      std::string cell = next_cell();
      if (row.cells.size() <= kMaxCsvColumns) row.cells.push_back(std::move(cell));
    } while (take(separator_) || (separator_ == ' ' && take('\t')));
    if (take('\n')) ++line_;
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    return row;
  }

 private:
  bool take(char character) {
    if (!rest_.starts_with(character)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string next_cell() {
    while (take(' ') || (separator_ == ' ' && take('\t'))) continue;
    std::string cell = take('"') ? quoted_part() : "";
    const std::size_t end = std::min(
        rest_.size(),
        rest_.find_first_of(std::string{separator_, separator_ == ' ' ? '\t' : '\n', '\n'}));
    cell += rest_.substr(0, end);
    rest_.remove_prefix(end);
    return std::string(trimmed(cell));
  }

  std::string quoted_part() {
    std::string part;
    while (!rest_.empty()) {
      if (take('"') && !rest_.starts_with('"')) return part;
      line_ += int(rest_.front() == '\n');
      part += rest_.front();
      rest_.remove_prefix(1);
    }
    has_open_quote_ = true;
    return part;
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
  bool has_open_quote_ = false;
};

// Between spaces, "Duration (s)" falls in two.
CsvTable headed_by(const CsvRow& header, char separator) {
  CsvTable table;
  for (const std::string& cell : header.cells) {
    if (separator == ' ' && !table.titles.empty() && cell.find_first_of("([") == 0) {
      table.titles.back() += ' ' + cell;
    } else {
      table.titles.push_back(cell);
    }
  }
  for (const std::string& title : table.titles) table.columns.push_back(column_name(title));
  return table;
}

// A comment's words need not be parted as the rows below it are.
char separator_of_rows(const RowSplitter& splitter, std::size_t column_count) {
  for (const char separator : splitter.separator() + std::string(kCsvSeparators)) {
    RowSplitter rows = splitter.with_separator(separator);
    while (rows.is_at_comment()) rows.next();
    const std::vector<std::string> cells = rows.next().cells;
    if (cells.size() == column_count &&
        cells[0].find_last_of(",;") + 1 != std::max<std::size_t>(1, cells[0].size()))
      return separator;
  }
  return splitter.separator();
}

// A # that stands alone before the first title either marks a comment or heads the rows' numbers.
bool heads_a_column(const CsvTable& table, char separator) {
  if (separator != ' ' && separator != '\t') return true;
  bool is_full = false;
  bool is_counting = true;
  std::size_t last = 0;
  for (const CsvRow& row : table.rows) {
    const std::string first(row.cell(0));
    const bool is_count = !first.empty() && first.size() < 5 &&
                          first.find_first_not_of("0123456789") == std::string::npos;
    const std::size_t count = is_count ? std::stoul(first) + 1 : 0;
    is_counting = is_counting && (separator == ' ' || last == 0 ? count > last && count < 1000
                                                                : count == last + 1);
    last = count;
    is_full = is_full || row.cells.size() == table.columns.size();
  }
  return separator == ' ' ? is_full && is_counting
                          : is_full || (is_counting && last <= table.rows.size() + 1);
}

// R writes each row's number first, and gives that column no title.
bool has_untitled_row_numbers(const CsvTable& table) {
  std::size_t number = 0;
  return table.rows.size() > 1 && std::ranges::all_of(table.rows, [&](const CsvRow& row) {
           return row.cells.size() == table.columns.size() + 1 &&
                  row.cell(0) == std::to_string(++number);
         });
}

void require_cells_under_titles(const CsvTable& table, char separator) {
  for (const CsvRow& row : table.rows) {
    const bool is_long = row.cells.size() > table.columns.size();
    // Between spaces an empty cell leaves no trace, and those after it would move up.
    if (!is_long && (separator != ' ' || row.cells.size() == table.columns.size())) continue;
    throw InputError(
        "", fmt::format("line {}", row.line),
        fmt::format("the row has {} cells and the header {}. {}", row.cells.size(),
                    table.columns.size(),
                    is_long ? "Put quotes around cells that hold the separator."
                            : "Write \"\" for an empty cell, or part the cells with commas."));
  }
}

void read_rows(RowSplitter& splitter, const CsvRow& header, CsvTable& table) {
  std::size_t cell_count = 0;
  while (!splitter.is_done()) {
    const bool is_comment = splitter.is_at_comment();
    CsvRow row = splitter.next();
    const auto refusal = [&](const std::string& why) {
      return InputError("", fmt::format("line {}", row.line), why);
    };
    if (splitter.has_open_quote()) throw refusal("a quotation mark is never closed.");
    // A table from a chat or a notebook comes in a fence of backticks.
    if (row.cells.empty() || row.cells == header.cells || row.cells[0].starts_with("```")) continue;
    cell_count += row.cells.size();
    if (cell_count > kMaxCsvCells) {
      throw refusal(fmt::format("the table has more than {} cells, the limit.", kMaxCsvCells));
    }
    (is_comment ? table.remarks : table.rows).push_back(std::move(row));
  }
}

// Semicolons and tabs come from spreadsheets in any locale, where 2.000 may be two thousand.
DecimalMark decimal_mark_in(const CsvTable& table, char separator) {
  bool has_point = false;
  bool has_comma = false;
  for (const CsvRow& row : table.rows) {
    for (const std::string& cell : row.cells) {
      if (cell.find_first_of(".,") == std::string::npos) continue;
      const DecimalMark mark = decimal_mark_of(cell);
      has_point |= mark == DecimalMark::point;
      has_comma |= mark == DecimalMark::comma;
    }
  }
  if (has_point != has_comma) return has_point ? DecimalMark::point : DecimalMark::comma;
  return separator == ',' && !has_comma ? DecimalMark::either : DecimalMark::doubtful;
}

struct FoundHeader {
  RowSplitter rest;
  CsvRow row;
  std::vector<CsvRow> above;
};

// A comment counts only if no other line is the header, and then the last that could be.
std::optional<FoundHeader> find_header(std::string_view text, bool is_marked,
                                       const std::function<bool(const CsvTable&)>& is_header) {
  std::optional<FoundHeader> found;
  for (const char separator : kCsvSeparators) {
    RowSplitter splitter(text, separator);
    std::vector<CsvRow> above;
    for (int i = 0; i < kMaxTitleRows && !splitter.is_done(); ++i) {
      const bool is_candidate = splitter.is_at_marked_line() == is_marked;
      const CsvRow row = splitter.next();
      if (found && !is_candidate) break;
      if (is_candidate && row.cells.size() <= kMaxCsvColumns &&
          is_header(headed_by(row, separator))) {
        found = FoundHeader{splitter, row, above};
        if (!is_marked) return found;
      }
      if (!row.cells.empty()) above.push_back(row);
    }
    if (found) break;
  }
  return found;
}

}  // namespace

std::string column_name(std::string_view title) {
  std::string name;
  for (const char letter : lower_case(title)) {
    if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9')) {
      name += letter;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

std::optional<std::size_t> CsvTable::column(std::initializer_list<std::string_view> names) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (std::find(names.begin(), names.end(), columns[i]) == names.end()) continue;
    if (found) {
      throw InputError("", "",
                       fmt::format("the columns {} and {} mean the same. Remove one.",
                                   in_quotes(columns[*found]), in_quotes(columns[i])));
    }
    found = i;
  }
  return found;
}

std::optional<CsvTable> find_csv_table(std::string_view text,
                                       const std::function<bool(const CsvTable&)>& is_header) {
  std::optional<FoundHeader> header = find_header(text, false, is_header);
  const bool is_marked = !header;
  if (is_marked) header = find_header(text, true, is_header);
  if (!header) return std::nullopt;
  char separator = header->rest.separator();
  CsvTable table = headed_by(header->row, separator);
  table.remarks = std::move(header->above);
  const bool has_lone_mark = is_marked && !table.columns.empty() && table.columns[0].empty();
  const bool has_words = separator == ' ';
  if (is_marked && has_words)
    separator = separator_of_rows(header->rest, table.columns.size() - std::size_t(has_lone_mark));
  RowSplitter rows = header->rest.with_separator(separator);
  read_rows(rows, header->row, table);
  if (has_lone_mark && !heads_a_column(table, has_words ? ' ' : separator)) {
    table.columns.erase(table.columns.begin());
    table.titles.erase(table.titles.begin());
  }
  if (separator != ',' && has_untitled_row_numbers(table)) {
    for (CsvRow& row : table.rows) row.cells.erase(row.cells.begin());
  }
  require_cells_under_titles(table, separator);
  table.decimal_mark = decimal_mark_in(table, separator);
  return table;
}

CsvTable headless_csv_table(std::string_view text, char separator) {
  CsvTable table;
  RowSplitter splitter(text, separator);
  read_rows(splitter, {}, table);
  for (const CsvRow& row : table.rows)
    table.columns.resize(std::max(table.columns.size(), row.cells.size()));
  table.titles = table.columns;
  table.decimal_mark = decimal_mark_in(table, separator);
  return table;
}

std::string csv_text(std::string_view text) {
  const bool is_formula =
      trimmed(text).find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0;
  std::string cell = (is_formula ? "'" : "") + std::string(text);
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char character : cell) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

std::string with_byte_order_mark(const std::string& bytes) {
  const bool is_ascii = std::ranges::none_of(bytes, [](char byte) { return (byte & 0x80) != 0; });
  return is_ascii ? bytes : "\uFEFF" + bytes;
}

std::string with_warnings_column(const std::string& csv, const std::vector<std::string>& warnings) {
  if (warnings.empty()) return csv;
  const std::array<std::string, 2> first_cells{"warnings", csv_text(in_one_line(warnings))};
  std::string bytes;
  std::size_t row = 0;
  bool is_quoted = false;
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  for (const char byte : std::string_view(csv).substr(csv.starts_with(kMark) ? kMark.size() : 0)) {
    if (byte == '"') is_quoted = !is_quoted;
    if (byte == '\n' && !is_quoted) {
      bytes += ',';
      if (row < first_cells.size()) bytes += first_cells[row++];
    }
    bytes += byte;
  }
  return with_byte_order_mark(bytes);
}

CsvWriter::CsvWriter(const std::vector<std::string>& columns) {
  for (const std::string& column : columns) text(column);
  end_row();
}

CsvWriter& CsvWriter::text(std::string_view value) {
  return add_cell(csv_text(value));
}

CsvWriter& CsvWriter::number(double value) {
  return add_cell(std::isfinite(value) ? number_text(value) : "");
}

void CsvWriter::end_row() {
  bytes_ += '\n';
  is_row_open_ = false;
}

CsvWriter& CsvWriter::add_cell(const std::string& cell) {
  if (is_row_open_) bytes_ += ',';
  bytes_ += cell;
  is_row_open_ = true;
  return *this;
}

}  // namespace sunward

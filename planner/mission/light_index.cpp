#include "planner/mission/light_index.h"

#include <fmt/core.h>

#include <algorithm>

#include "planner/core/csv.h"
#include "planner/core/errors.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

UnixTime index_time(std::string_view cell, DecimalMark mark, const std::optional<DateRange>& near) {
  const std::optional<double> number = number_in_time_cell(cell, mark);
  if (!number) return parse_time(cell);
  const bool can_be_seconds = *number >= 0 && *number <= 1e10;
  if (near || !can_be_seconds) {
    if (const auto meaning = time_of_number(*number, near)) return meaning->time;
  }
  if (!can_be_seconds) refuse_text(cell, "is not a time in Unix seconds.");
  return *number;
}

std::vector<LightIndexRow> index_rows(std::string_view text, const std::optional<DateRange>& near) {
  const std::optional<CsvTable> table = find_csv_table(text, [&](const CsvTable& header) {
    return header.column({"fname"}) && header.column({"unix_timestamp_s"});
  });
  const auto name_column = table ? table->column({"fname"}) : std::nullopt;
  const auto time_column = table ? table->column({"unix_timestamp_s"}) : std::nullopt;
  if (!table || !name_column || !time_column) {
    throw InputError("", "", "a light index needs a header with fname and unix_timestamp_s.");
  }

  std::vector<LightIndexRow> rows;
  for (const CsvRow& row : table->rows) {
    const std::string line = fmt::format("line {}", row.line);
    if (row.cell(*name_column).empty()) throw InputError("", line, "fname is empty.");
    try {
      rows.push_back({std::string(row.cell(*name_column)),
                      index_time(row.cell(*time_column), table->decimal_mark, near), row.line});
    } catch (const InputError& error) {
      throw InputError("", line, std::string("unix_timestamp_s: ") + error.what());
    }
  }
  if (rows.empty()) throw InputError("", "", "the light index lists no maps.");
  return rows;
}

}  // namespace

std::vector<LightIndexRow> parse_light_index(std::string_view text, const std::string& source,
                                             const std::optional<DateRange>& near) {
  std::vector<LightIndexRow> rows = naming_file(source, [&] { return index_rows(text, near); });
  std::ranges::stable_sort(rows, {}, &LightIndexRow::time);
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].time != rows[i - 1].time) continue;
    throw InputError(source, fmt::format("line {}", rows[i].line),
                     fmt::format("line {} already gives a map for {}. Keep one of the two.",
                                 rows[i - 1].line, iso_time(rows[i].time)));
  }
  return rows;
}

std::vector<LightIndexRow> read_light_index(const std::filesystem::path& file,
                                            const std::optional<DateRange>& near) {
  return parse_light_index(read_text_file(file), file.string(), near);
}

}  // namespace sunward

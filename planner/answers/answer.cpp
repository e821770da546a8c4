#include "planner/answers/answer.h"

#include <algorithm>

#include "planner/core/text_file.h"
#include "planner/kept/kept_files.h"

namespace sunward {
namespace {

std::size_t letter_count(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string table_as_text(Table table) {
  if (table.rows.empty()) return {};
  table.rows.insert(table.rows.begin(), table.headers);
  std::vector<std::size_t> widths(table.headers.size());
  for (const auto& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], letter_count(row[i]));
    }
  }
  std::vector<std::string> lines;
  for (const auto& row : table.rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string gap(widths[i] - letter_count(row[i]), ' ');
      line += "  " + printable(table.alignments[i] == 'r' ? gap + row[i] : row[i] + gap);
    }
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return joined(lines, "\n");
}

}  // namespace

std::string Answer::text() const {
  std::vector<std::string> lines = sentences;
  for (std::string& line : lines) line = printable(line);
  std::vector<std::string> parts{joined(lines, "\n")};
  for (const Table& table : tables) parts.push_back(table_as_text(table));
  parts.push_back(closing);
  return joined(parts, "\n\n");
}

void Answer::save_suggested(const std::filesystem::path& file, const std::string& what) {
  if (file.empty() || !suggested) return;
  save_with_plans(*suggested, file);
  json.set("file", file.string());
  closing = "Wrote " + what + " to " + printable(file.string());
}

std::string joined(const std::vector<std::string>& sentences, const std::string& between) {
  std::string text;
  for (const std::string& sentence : sentences) {
    if (!sentence.empty()) text += (text.empty() ? "" : between) + sentence;
  }
  return text;
}

}  // namespace sunward

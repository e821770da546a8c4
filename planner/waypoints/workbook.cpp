#include "planner/waypoints/workbook.h"

#include <cpl_conv.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "planner/core/errors.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

constexpr std::size_t kMostSheets = 20;
constexpr double kMostSheetRows = 100'000;
constexpr double kMostSheetColumns = 1000;

double xml_number(const CPLXMLNode* node, const char* path, const char* if_absent) {
  return CPLAtof(CPLGetXMLValue(node, path, if_absent));
}

/// Takes cells in the order of reading.
class SheetWriter {
 public:
  void add(double row, double column, std::string text) {
    if (text.empty()) return;
    if (!(row < kMostSheetRows && column < kMostSheetColumns) || csv.size() > kMaxTextFileBytes) {
      throw InputError(
          "", "",
          fmt::format("a sheet has more than {} rows, {} columns or {} MB of text, the limits.",
                      kMostSheetRows, kMostSheetColumns, kMaxTextFileBytes / 1'000'000));
    }
    if (row < row_ || (row == row_ && column < next_column_))
      throw InputError("", "", "a sheet's cells are out of order.");
    if (row > row_) column_ = 0;
    csv.append(std::size_t(row - row_), '\n').append(std::size_t(column - column_), ',');
    row_ = row;
    column_ = column;
    next_column_ = column + 1;
    std::ranges::replace(text, '\n', ' ');
    csv += '"';
    for (const char letter : text) csv.append(letter == '"' ? 2 : 1, letter);
    csv += '"';
  }

  std::string csv;

 private:
  double row_ = 0;
  double column_ = 0;
  double next_column_ = 0;
};

// Runs of a text are joined, but not its phonetic reading. The XML reader drops leading spaces.
std::string text_within(const CPLXMLNode* first) {
  std::string text;
  for (const CPLXMLNode* node = first; node; node = node->psNext) {
    if (node->eType == CXT_Text) text += node->pszValue;
    if (node->eType != CXT_Element || EQUAL(node->pszValue, "rPh") ||
        EQUAL(node->pszValue, "annotation"))
      continue;
    const bool is_spaced = EQUAL(node->pszValue, "s") || EQUAL(node->pszValue, "p");
    text += (is_spaced ? " " : "") + text_within(node->psChild);
  }
  return text;
}

std::string clock_text_of(double seconds) {
  const double whole = std::round(std::abs(seconds));
  return fmt::format("{}{:.0f}:{:02.0f}:{:02.0f}", seconds < 0 ? "-" : "", std::floor(whole / 3600),
                     std::floor(std::fmod(whole, 3600) / 60), std::fmod(whole, 60));
}

enum class CellFormat { number, date, clock };

CellFormat format_of(int id, const std::string& code) {
  if ((id >= 14 && id <= 17) || id == 22) return CellFormat::date;
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return CellFormat::clock;
  // What is quoted, escaped or a colour in brackets is no part of the pattern.
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const bool is_elapsed =
        code[at] == '[' && code.find_first_of("hms", at) == at + 1 && code.find(']', at) <= at + 3;
    if (code[at] == '\\' || code[at] == '_') {
      ++at;
    } else if (code[at] == '"' || (code[at] == '[' && !is_elapsed)) {
      at = std::min(code.size(), code.find(code[at] == '"' ? '"' : ']', at + 1));
    } else {
      letters += code[at];
    }
  }
  if (letters.find_first_of("dy") != std::string::npos) return CellFormat::date;
  return letters.find_first_of("hms") != std::string::npos ? CellFormat::clock : CellFormat::number;
}

class ExcelReader {
 public:
  explicit ExcelReader(const WorkbookParts& part) : part_(part) {}

  std::vector<Worksheet> read() {
    const CPLXMLTreeCloser book = tree_of("xl/workbook.xml");
    for (const CPLXMLNode* node : xml_elements(book.get(), "workbookPr")) {
      const std::string flag = CPLGetXMLValue(node, "date1904", "");
      if (flag == "1" || flag == "true") day_of_1970_ = 24'107;
    }
    std::map<std::string, std::string> targets;
    const CPLXMLTreeCloser relations = tree_of("xl/_rels/workbook.xml.rels");
    for (const CPLXMLNode* node : xml_elements(relations.get(), "Relationship")) {
      const std::string target = CPLGetXMLValue(node, "Target", "");
      targets[CPLGetXMLValue(node, "Id", "")] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    read_strings_and_styles();
    std::vector<Worksheet> sheets;
    for (const CPLXMLNode* node : xml_elements(book.get(), "sheet")) {
      if (sheets.size() == kMostSheets) break;
      if (!EQUAL(CPLGetXMLValue(node, "state", "visible"), "visible")) continue;
      std::string csv = read_sheet(targets[CPLGetXMLValue(node, "id", "")]);
      sheets.push_back({CPLGetXMLValue(node, "name", ""), std::move(csv)});
    }
    return sheets;
  }

 private:
  CPLXMLTreeCloser tree_of(const std::string& name) const {
    const std::string text = part_(name);
    CPLXMLTreeCloser tree = parse_xml(text);
    if (!tree && !text.empty())
      throw InputError("", "", "the workbook is damaged, in " + in_quotes(name) + '.');
    return tree;
  }

  void read_strings_and_styles() {
    const CPLXMLTreeCloser shared = tree_of("xl/sharedStrings.xml");
    for (const CPLXMLNode* node : xml_elements(shared.get(), "si"))
      strings_.push_back(text_within(node->psChild));
    const CPLXMLTreeCloser styles = tree_of("xl/styles.xml");
    std::map<int, std::string> codes;
    const auto id_of = [](const CPLXMLNode* node) {
      return int(std::clamp(xml_number(node, "numFmtId", "0"), 0.0, 1e6));
    };
    for (const CPLXMLNode* node : xml_elements(styles.get(), "numFmt")) {
      codes.emplace(id_of(node), lower_case(CPLGetXMLValue(node, "formatCode", "")).substr(0, 255));
    }
    for (const CPLXMLNode* list : xml_elements(styles.get(), "cellXfs")) {
      for (const CPLXMLNode* node : xml_elements(list->psChild, "xf"))
        formats_.push_back(format_of(id_of(node), codes[id_of(node)]));
    }
  }

  std::string text_of(const CPLXMLNode* cell) const {
    const std::string type = CPLGetXMLValue(cell, "t", "n");
    std::string value = CPLGetXMLValue(cell, "v", "");
    if (type == "inlineStr") return text_within(CPLGetXMLNode(const_cast<CPLXMLNode*>(cell), "is"));
    // An empty cell would quietly take the default.
    if (value.empty())
      return type != "str" && !xml_elements(cell->psChild, "f").empty()
                 ? "a formula without its value"
                 : "";
    const double number = CPLAtof(value.c_str());
    if (type == "s") {
      if (!(number >= 0 && number < double(strings_.size())))
        throw InputError("", "", "the workbook lacks one of its texts.");
      return strings_[std::size_t(number)];
    }
    if (type != "n" || !std::isfinite(number)) return value;
    const double style = xml_number(cell, "s", "0");
    const CellFormat format = style >= 0 && style < double(formats_.size())
                                  ? formats_[std::size_t(style)]
                                  : CellFormat::number;
    if (format == CellFormat::number) return number_text(number);
    // A date may be shown as its time of day alone, and a length of time with its days.
    return number < 10'000 ? clock_text_of(number * kSecondsPerDay)
                           : iso_time((number - day_of_1970_) * kSecondsPerDay);
  }

  std::string read_sheet(const std::string& name) const {
    const CPLXMLTreeCloser tree = tree_of(name);
    SheetWriter writer;
    double row = 0;
    for (const CPLXMLNode* line : xml_elements(tree.get(), "row")) {
      row = std::max(row + 1, std::floor(xml_number(line, "r", "0")));
      double column = 0;
      for (const CPLXMLNode* cell : xml_elements(line->psChild, "c")) {
        double named = 0;
        for (const char letter : std::string_view(CPLGetXMLValue(cell, "r", ""))) {
          if (letter >= 'A' && letter <= 'Z') named = 26 * named + (letter - 'A' + 1);
        }
        column = named > 0 ? named : column + 1;
        writer.add(row - 1, column - 1, text_of(cell));
      }
    }
    return std::move(writer.csv);
  }

  const WorkbookParts& part_;
  double day_of_1970_ = 25'569;
  std::vector<std::string> strings_;
  std::vector<CellFormat> formats_;
};

std::string open_document_text(const CPLXMLNode* cell) {
  for (const char* attribute : {"value", "date-value", "boolean-value"}) {
    if (const char* value = CPLGetXMLValue(cell, attribute, nullptr)) return value;
  }
  // PT01H30M00S.
  std::string clock = CPLGetXMLValue(cell, "time-value", "");
  if (!clock.starts_with("PT") || !clock.ends_with('S'))
    return std::string(trimmed(text_within(cell->psChild)));
  std::ranges::replace_if(
      clock, [](char letter) { return letter == 'H' || letter == 'M'; }, ':');
  return clock.substr(2, clock.size() - 3);
}

std::string open_document_sheet(const CPLXMLNode* table) {
  const auto repeats = [](const CPLXMLNode* node, const char* attribute) {
    return std::clamp(std::floor(xml_number(node, attribute, "1")), 1.0, 1e7);
  };
  SheetWriter writer;
  double row = 0;
  for (const CPLXMLNode* line : xml_elements(table->psChild, "table-row")) {
    const double end_row = row + repeats(line, "number-rows-repeated");
    for (bool has_text = true; has_text && row < end_row; ++row) {
      has_text = false;
      double column = 0;
      for (const CPLXMLNode* cell = line->psChild; cell; cell = cell->psNext) {
        if (cell->eType != CXT_Element) continue;
        const std::string text = open_document_text(cell);
        const double end_column = column + repeats(cell, "number-columns-repeated");
        for (; !text.empty() && column < end_column; ++column) writer.add(row, column, text);
        has_text = has_text || !text.empty();
        column = end_column;
      }
    }
    row = end_row;
  }
  return std::move(writer.csv);
}

}  // namespace

std::vector<Worksheet> worksheets_in(const WorkbookParts& part) {
  std::vector<Worksheet> sheets = ExcelReader(part).read();
  if (sheets.empty()) {
    const CPLXMLTreeCloser content = parse_xml(part("content.xml"));
    for (const CPLXMLNode* table : xml_elements(content.get(), "table")) {
      if (sheets.size() == kMostSheets) break;
      std::string csv = open_document_sheet(table);
      sheets.push_back({CPLGetXMLValue(table, "name", ""), std::move(csv)});
    }
  }
  if (sheets.empty())
    throw InputError("", "", "it is not a workbook, or it is damaged or has a password.");
  return sheets;
}

}  // namespace sunward

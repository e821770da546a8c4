#pragma once

#include <functional>
#include <string>
#include <vector>

// GDAL's readers of workbooks guess each column's type, and take any amount of memory.
namespace sunward {

struct Worksheet {
  std::string name;
  /// Each row is on the line of its number. Dates and lengths of time are written out.
  std::string csv;
};

/// Gives a part of the workbook's zip by its name; nothing if there is none.
using WorkbookParts = std::function<std::string(const std::string& name)>;

/// Of an .xlsx or .ods file. Throws `InputError`, without a file name.
std::vector<Worksheet> worksheets_in(const WorkbookParts& part);

}  // namespace sunward

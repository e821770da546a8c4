#include "planner/core/export_marks.h"

#include <algorithm>
#include <fstream>
#include <string>
#include <utility>

#include "planner/core/operating_system.h"
#include "planner/core/sha256.h"
#include "planner/core/user_folders.h"

namespace sunward {
namespace {

constexpr const char* kMarkAttribute = "user.sunward.export";
constexpr std::size_t kSqliteHeaderBytes = 100;

// A GIS that merely shows a GeoPackage changes its journal mode, its counts of changes and the
// version of SQLite that it names.
Sha256 begin_mark(std::string_view kind, std::string header) {
  if (header.size() == kSqliteHeaderBytes && header.starts_with("SQLite format 3")) {
    for (const auto& [first, count] : {std::pair(18, 2), std::pair(24, 4), std::pair(92, 8)}) {
      std::fill_n(header.begin() + first, count, '\0');
    }
  }
  Sha256 sum;
  sum.add(kind).add("\n").add(header);
  return sum;
}

// Empty if it cannot be read.
std::string mark_of_file(const std::filesystem::path& file, std::string_view kind) {
  std::ifstream in(file, std::ios::binary);
  const auto next = [&in](std::size_t most_bytes) {
    std::string piece(most_bytes, '\0');
    piece.resize(in.read(piece.data(), std::ssize(piece)).gcount());
    return piece;
  };
  Sha256 sum = begin_mark(kind, next(kSqliteHeaderBytes));
  while (in) sum.add(next(1 << 16));
  return in.eof() ? sum.finish() : "";
}

// In 256 parts, so that a look-up stays quick after many thousands of light maps.
std::filesystem::path list_for_mark(const std::string& mark) {
  return user_state_folder() / "exports" / mark.substr(0, 2);
}

bool is_mark_listed(const std::string& mark) {
  std::ifstream list(list_for_mark(mark));
  for (std::string line; std::getline(list, line);) {
    if (line == mark) return true;
  }
  return false;
}

}  // namespace

void mark_export(const std::filesystem::path& file, std::string_view kind, std::string_view bytes) {
  const std::string_view header = bytes.substr(0, kSqliteHeaderBytes);
  const std::string mark =
      begin_mark(kind, std::string(header)).add(bytes.substr(header.size())).finish();
  set_file_attribute(file, kMarkAttribute, mark);
  if (is_mark_listed(mark)) return;
  std::error_code ignored;
  std::filesystem::create_directories(list_for_mark(mark).parent_path(), ignored);
  std::ofstream(list_for_mark(mark), std::ios::app) << mark + '\n';
}

bool is_unchanged_export(const std::filesystem::path& file, std::string_view kind) {
  if (has_logged_edits(file)) return false;
  const std::string mark = mark_of_file(file, kind);
  return !mark.empty() && (file_attribute(file, kMarkAttribute) == mark || is_mark_listed(mark));
}

bool has_logged_edits(const std::filesystem::path& file) {
  std::error_code failed;
  const std::string real = std::filesystem::weakly_canonical(file, failed);
  const auto has_content = [&](const char* ending) {
    return std::filesystem::file_size(real + ending, failed) > 0 && !failed;
  };
  return has_content("-wal") || has_content("-journal");
}

}  // namespace sunward

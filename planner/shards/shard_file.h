#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/operating_system.h"

// A shard on disk is CSV that only ever grows: a comment that says what it belongs to, the
// columns' names, and then rows that each begin with their number and end with a checksum.
namespace sunward {

/// Lines of CSV without their line ends, by the number in their first cell.
using NumberedRows = std::map<std::int64_t, std::string>;

struct ShardContent {
  std::string description;  ///< One line of JSON.
  NumberedRows rows;        ///< Up to the first that is cut short or damaged. A later twin wins.
  std::size_t whole_bytes = 0;
  bool is_damaged = false;
  bool has_foreign_line = false;  ///< A whole one that lacks even the form of a row.
};

/// Whether it begins as one.
bool is_shard(const std::filesystem::path& file);

/// Throws `InputError` if the file cannot be read or is not a shard.
ShardContent read_shard(const std::filesystem::path& file);

/// Makes a shard without rows, atomically.
void create_shard(const std::filesystem::path& file, const std::string& description,
                  const std::string& columns);

/// Adds to a shard, which no other process may do meanwhile. All throw `InputError`.
class ShardAppender {
 public:
  explicit ShardAppender(const std::filesystem::path& file);

  void cut_to(std::size_t bytes);
  /// They are on the disk when it returns.
  void append(const NumberedRows& rows);

 private:
  [[noreturn]] void refuse() const;

  std::filesystem::path file_;
  SystemFile out_;
};

/// The cells of a line that `CsvWriter` wrote.
std::vector<std::string> cells_of(std::string_view row);

}  // namespace sunward

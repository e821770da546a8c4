#include "planner/shards/shard_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <charconv>
#include <fstream>
#include <optional>

#include "planner/core/atomic_file.h"
#include "planner/core/errors.h"

namespace sunward {
namespace {

constexpr std::string_view kShardMark = "# sunward-shard ";
constexpr std::size_t kChecksumLength = 9;

// FNV-1a, as a last cell.
std::string with_checksum(std::string_view line) {
  std::uint32_t hash = 2166136261U;
  for (const unsigned char byte : line) hash = (hash ^ byte) * 16777619U;
  return fmt::format("{},{:08x}\n", line, hash);
}

std::optional<std::string> checked_line(std::istream& in) {
  std::string line;
  if (!std::getline(in, line) || in.eof() || line.size() < kChecksumLength) return std::nullopt;
  std::string content = line.substr(0, line.size() - kChecksumLength);
  if (with_checksum(content) != line + '\n') return std::nullopt;
  return content;
}

bool ends_like_checksum(std::string_view line) {
  const std::size_t comma = line.find_last_not_of("0123456789abcdef");
  return comma != line.npos && line[comma] == ',' && line.size() - comma == kChecksumLength;
}

bool read_shard_mark(std::istream& in) {
  std::string mark(kShardMark.size(), ' ');
  in.read(mark.data(), std::streamsize(mark.size()));
  return mark == kShardMark;
}

}  // namespace

bool is_shard(const std::filesystem::path& file) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return false;
  std::ifstream in(file, std::ios::binary);
  return read_shard_mark(in);
}

ShardContent read_shard(const std::filesystem::path& file) {
  std::error_code ignored;
  std::ifstream in;
  if (std::filesystem::is_regular_file(file, ignored)) in.open(file, std::ios::binary);
  if (!in.is_open()) throw InputError(file.string(), "", "is missing, or cannot be read.");

  ShardContent content;
  if (!read_shard_mark(in)) {
    throw InputError(file.string(), "", "is not a shard: those are written with --shard.");
  }
  const std::optional<std::string> description = checked_line(in);
  std::string columns;
  if (!description || !std::getline(in, columns) || in.eof()) {
    throw InputError(file.string(), "", "is damaged at its top. Remove it and run it again.");
  }
  content.description = *description;
  content.whole_bytes = in.tellg();
  while (std::optional<std::string> row = checked_line(in)) {
    std::int64_t number = -1;
    std::from_chars(row->data(), row->data() + row->size(), number);
    content.whole_bytes += row->size() + kChecksumLength + 1;
    content.rows[number] = std::move(*row);
  }
  content.is_damaged = content.whole_bytes != std::filesystem::file_size(file, ignored);
  in.clear();
  in.seekg(std::streamoff(content.whole_bytes));
  for (std::string line; std::getline(in, line) && !in.eof();) {
    content.has_foreign_line |= !ends_like_checksum(line);
  }
  return content;
}

void create_shard(const std::filesystem::path& file, const std::string& description,
                  const std::string& columns) {
  write_atomically(file,
                   std::string(kShardMark) + with_checksum(description) + columns + ",checksum\n");
}

ShardAppender::ShardAppender(const std::filesystem::path& file)
    : file_(file), out_(file, SystemFile::Purpose::append) {
  if (!out_.is_open()) refuse();
  // Some clusters' file systems have no locks; the checksums still guard the rows there.
  if (out_.try_to_lock() == SystemFile::Lock::held_by_another) {
    throw InputError(file.string(), "", "is being written by another run. Give each its own file.");
  }
}

void ShardAppender::refuse() const {
  throw InputError(file_.string(), "",
                   fmt::format("cannot be written: {}. Its finished rows are kept.",
                               std::generic_category().message(errno)));
}

void ShardAppender::cut_to(std::size_t bytes) {
  if (!out_.cut_to(bytes)) refuse();
}

void ShardAppender::append(const NumberedRows& rows) {
  std::string bytes;
  for (const auto& [number, row] : rows) bytes += with_checksum(row);
  if (!out_.write(bytes) || !out_.flush_to_disk()) refuse();
}

std::vector<std::string> cells_of(std::string_view row) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i] == '"') {
      if (!is_quoted && i > 0 && row[i - 1] == '"') cells.back() += '"';
      is_quoted = !is_quoted;
    } else if (row[i] == ',' && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += row[i];
    }
  }
  return cells;
}

}  // namespace sunward

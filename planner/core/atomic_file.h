#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace sunward {

/// Leaves either the old file or the new one, whole. Throws `InputError` naming the cause.
void write_atomically(const std::filesystem::path& file, std::string_view bytes);

/// Throws what `write_atomically` would for a folder, a device or a read-only file.
void require_replaceable(const std::filesystem::path& file);

/// While it lives, it sees each `write_atomically` of its thread, in place of any earlier watch.
class WriteWatch {
 public:
  using Before = std::function<void(const std::filesystem::path&)>;
  using After = std::function<void(const std::filesystem::path&, std::string_view bytes)>;

  /// `on_before` may throw, and then nothing is written.
  WriteWatch(Before on_before, After on_after);
  WriteWatch(const WriteWatch&) = delete;
  WriteWatch& operator=(const WriteWatch&) = delete;
  ~WriteWatch();

  const Before before;
  const After after;

 private:
  const WriteWatch* earlier_;
};

/// A hidden name beside `file`, under which it is made. It is the same each time.
std::filesystem::path temporary_name_for(const std::filesystem::path& file);

}  // namespace sunward

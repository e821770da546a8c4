#include "planner/core/atomic_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <optional>
#include <random>
#include <system_error>
#include <utility>

#include "planner/core/errors.h"
#include "planner/core/operating_system.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

thread_local const WriteWatch* current_watch = nullptr;

[[noreturn]] void refuse_write(const fs::path& file, const std::string& cause) {
  std::error_code ignored;
  throw InputError(
      file.string(), "",
      fmt::format("cannot be written: {}.{}", cause,
                  fs::is_regular_file(file, ignored) ? " The old file is whole." : ""));
}

[[noreturn]] void refuse_write(const fs::path& file, int error) {
  if (error == ENOSPC || error == EDQUOT) refuse_write(file, "the disk is full");
  if (error == ENOENT) refuse_write(file, "its folder does not exist");
  if (error == EACCES || error == EROFS) refuse_write(file, "its folder is read-only");
  refuse_write(file, std::generic_category().message(error));
}

// A link is written through, so that it stays a link.
fs::path file_to_replace(const fs::path& file) {
  std::error_code ignored;
  if (!file.has_filename()) refuse_write(file, "it has no file name");
  if (!fs::exists(file, ignored)) return fs::absolute(file);
  if (!fs::is_regular_file(file, ignored)) refuse_write(file, "it is a folder or a device");
  if (!may_write(file)) refuse_write(file, "it is read-only");
  return fs::canonical(file, ignored);
}

// Every writer of a file takes the same temporary name, so the next removes what a killed one
// left. While another writer has it, or where a folder has no locks, a random one serves.
class TemporaryFile {
 public:
  TemporaryFile(const fs::path& target, const fs::path& file) : name_(temporary_name_for(target)) {
    if (take_turn()) return;
    std::random_device random;
    name_ += fmt::format("-{:08x}{:08x}", random(), random());
    out_.emplace(name_, SystemFile::Purpose::create);
    if (!out_->is_open()) refuse_write(file, errno);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() {
    if (out_->has_name(name_)) remove();
  }

  const fs::path& name() const { return name_; }
  const SystemFile& file() const { return *out_; }

 private:
  bool remove() const {
    std::error_code failed;
    return fs::remove(name_, failed);
  }

  // A file that is locked by another has a writer at work; one that is not has lost its writer.
  bool take_turn() {
    constexpr int kMostTries = 100;
    for (int i = 0; i < kMostTries; ++i) {
      const bool is_new = out_.emplace(name_, SystemFile::Purpose::create).is_open();
      if (!is_new && errno != EEXIST) return false;
      if (!is_new && !out_.emplace(name_, SystemFile::Purpose::lock).is_open()) {
        if (errno == ENOENT) continue;
        return false;
      }
      if (const SystemFile::Lock lock = out_->try_to_lock(); lock != SystemFile::Lock::taken) {
        if (is_new && lock == SystemFile::Lock::unsupported) remove();
        return false;
      }
      if (!out_->has_name(name_)) continue;
      if (is_new) return true;
      if (!remove()) return false;
    }
    return false;
  }

  fs::path name_;
  std::optional<SystemFile> out_;
};

}  // namespace

fs::path temporary_name_for(const fs::path& file) {
  return file.parent_path() /
         fmt::format(".sunward-{:016x}", std::hash<std::string>()(file.filename()));
}

WriteWatch::WriteWatch(Before on_before, After on_after)
    : before(std::move(on_before)),
      after(std::move(on_after)),
      earlier_(std::exchange(current_watch, this)) {}

WriteWatch::~WriteWatch() {
  current_watch = earlier_;
}

void require_replaceable(const fs::path& file) {
  file_to_replace(file);
}

void write_atomically(const fs::path& file, std::string_view bytes) {
  if (current_watch) current_watch->before(file);
  const fs::path target = file_to_replace(file);
  const TemporaryFile out(target, file);
  if (!out.file().write(bytes)) refuse_write(file, errno);
  out.file().copy_permissions_of(target);
  if (!out.file().flush_to_disk()) refuse_write(file, errno);
  std::error_code failed;
  fs::rename(out.name(), target, failed);
  if (failed) refuse_write(file, failed.value());
  if (current_watch) current_watch->after(target, bytes);
  SystemFile(target.parent_path(), SystemFile::Purpose::inspect).flush_to_disk();
}

}  // namespace sunward

#include "planner/core/atomic_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <random>
#include <system_error>

#include "planner/core/errors.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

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

class Descriptor {
 public:
  Descriptor(const fs::path& file, int flags) : number_(open(file.c_str(), flags, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

 private:
  int number_;
};

// A link is written through, so that it stays a link.
fs::path file_to_replace(const fs::path& file) {
  std::error_code ignored;
  if (!file.has_filename()) refuse_write(file, "it has no file name");
  if (!fs::exists(file, ignored)) return fs::absolute(file);
  if (!fs::is_regular_file(file, ignored)) refuse_write(file, "it is a folder or a device");
  if (access(file.c_str(), W_OK) != 0) refuse_write(file, "it is read-only");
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
    out_.emplace(name_, kNewFile);
    if (!out_->is_open()) refuse_write(file, errno);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() {
    if (out_ && has_name(*out_)) unlink(name_.c_str());
  }

  const fs::path& name() const { return name_; }
  int number() const { return out_ ? out_->number() : -1; }

 private:
  static constexpr int kNewFile = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;

  bool has_name(const Descriptor& open) const {
    struct stat named {};
    struct stat held {};
    return lstat(name_.c_str(), &named) == 0 && fstat(open.number(), &held) == 0 &&
           named.st_ino == held.st_ino;
  }

  // A file that is locked by another has a writer at work; one that is not has lost its writer.
  bool take_turn() {
    constexpr int kMostTries = 100;
    for (int i = 0; i < kMostTries; ++i) {
      const Descriptor* held = &out_.emplace(name_, kNewFile);
      const bool is_new = held->is_open();
      if (!is_new && errno != EEXIST) return false;
      if (!is_new) held = &out_.emplace(name_, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
      if (!held->is_open() && errno == ENOENT) continue;
      if (!held->is_open()) return false;
      if (flock(held->number(), LOCK_EX | LOCK_NB) != 0) {
        if (is_new && errno != EWOULDBLOCK) unlink(name_.c_str());
        return false;
      }
      if (!has_name(*held)) continue;
      if (is_new) return true;
      if (unlink(name_.c_str()) != 0) return false;
    }
    return false;
  }

  fs::path name_;
  std::optional<Descriptor> out_;
};

}  // namespace

fs::path temporary_name_for(const fs::path& file) {
  return file.parent_path() /
         fmt::format(".sunward-{:016x}", std::hash<std::string>()(file.filename()));
}

void write_atomically(const fs::path& file, std::string_view bytes) {
  const fs::path target = file_to_replace(file);
  const TemporaryFile out(target, file);
  while (!bytes.empty()) {
    const ssize_t count = write(out.number(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) refuse_write(file, errno);
    if (count > 0) bytes.remove_prefix(count);
  }
  struct stat old {};
  if (stat(target.c_str(), &old) == 0) fchmod(out.number(), old.st_mode & 0777);
  if (fsync(out.number()) != 0 && errno != EINVAL) refuse_write(file, errno);
  if (rename(out.name().c_str(), target.c_str()) != 0) refuse_write(file, errno);
  const Descriptor folder(target.parent_path(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder.is_open()) fsync(folder.number());
}

}  // namespace sunward

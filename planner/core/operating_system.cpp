#include "planner/core/operating_system.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <fstream>
#include <new>

namespace sunward {
namespace {

int open_flags(SystemFile::Purpose purpose) {
  using enum SystemFile::Purpose;
  if (purpose == create) return O_WRONLY | O_CREAT | O_EXCL;
  if (purpose == append) return O_WRONLY | O_APPEND;
  return O_NONBLOCK | (purpose == lock ? O_RDWR | O_NOFOLLOW : O_RDONLY);
}

}  // namespace

SystemFile::SystemFile(const std::filesystem::path& file, Purpose purpose)
    : descriptor_(open(file.c_str(), open_flags(purpose) | O_CLOEXEC, 0666)) {}

SystemFile::~SystemFile() {
  if (is_open()) close(descriptor_);
}

bool SystemFile::has_name(const std::filesystem::path& file) const {
  struct stat named {};
  struct stat held {};
  return lstat(file.c_str(), &named) == 0 && fstat(descriptor_, &held) == 0 &&
         named.st_ino == held.st_ino;
}

bool SystemFile::has_locked_bytes() const {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  lock.l_whence = SEEK_SET;
  return fcntl(descriptor_, F_OFD_GETLK, &lock) != 0 || lock.l_type != F_UNLCK;
}

SystemFile::Lock SystemFile::try_to_lock() const {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return Lock::taken;
  return errno == EWOULDBLOCK ? Lock::held_by_another : Lock::unsupported;
}

bool SystemFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

bool SystemFile::cut_to(std::size_t bytes) const {
  return ftruncate(descriptor_, off_t(bytes)) == 0;
}

bool SystemFile::flush_to_disk() const {
  return fsync(descriptor_) == 0 || errno == EINVAL;
}

void SystemFile::copy_permissions_of(const std::filesystem::path& file) const {
  struct stat status {};
  if (stat(file.c_str(), &status) == 0) fchmod(descriptor_, status.st_mode & 0777);
}

bool may_write(const std::filesystem::path& file) {
  return access(file.c_str(), W_OK) == 0;
}

std::string file_attribute(const std::filesystem::path& file, const char* name) {
  std::string value(256, '\0');
  value.resize(std::max<ssize_t>(0, getxattr(file.c_str(), name, value.data(), value.size())));
  return value;
}

bool set_file_attribute(const std::filesystem::path& file, const char* name,
                        std::string_view value) {
  return setxattr(file.c_str(), name, value.data(), value.size(), 0) == 0;
}

FileStamp file_stamp(const std::filesystem::path& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return {};
  // The change time also catches a copy that keeps the modification time.
  return {std::int64_t(status.st_dev), std::int64_t(status.st_ino), status.st_size,
          status.st_mtim.tv_sec,       status.st_mtim.tv_nsec,      status.st_ctim.tv_sec,
          status.st_ctim.tv_nsec};
}

double cgroup_memory_bytes(const std::filesystem::path& memberships,
                           const std::filesystem::path& mounts) {
  double least = HUGE_VAL;
  std::ifstream lines(memberships);
  // Each line is "number:controllers:group". Version 2 names no controllers.
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    const bool is_version_1 = (',' + controllers + ',').find(",memory,") != std::string::npos;
    if (!is_version_1 && !controllers.empty()) continue;
    for (auto folder = std::filesystem::path(group).relative_path();;
         folder = folder.parent_path()) {
      for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
        double limit = 0;
        if (std::ifstream(mounts / controllers / folder / name) >> limit)
          least = std::min(least, limit);
      }
      if (folder.empty()) break;
    }
  }
  return least;
}

double machine_memory_bytes() {
  return std::min(double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE)),
                  cgroup_memory_bytes("/proc/self/cgroup", "/sys/fs/cgroup"));
}

double resident_bytes() {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * double(sysconf(_SC_PAGESIZE));
}

void release_free_memory() {
  malloc_trim(0);
}

double free_address_space_bytes() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return HUGE_VAL;
  double mapped_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages;
  return std::max(0.0, double(limit.rlim_cur) - mapped_pages * double(sysconf(_SC_PAGESIZE)));
}

void* map_zero_pages(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  madvise(memory, bytes, MADV_HUGEPAGE);  // They fault less often.
  return memory;
}

void unmap_pages(void* memory, std::size_t bytes) {
  munmap(memory, bytes);
}

bool is_standard_error_a_terminal() {
  return isatty(STDERR_FILENO) != 0;
}

void survive_file_size_limit() {
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace sunward

#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

// All that Sunward asks of the operating system beyond standard C++. A port rewrites this one
// source file. What returns false leaves the cause in `errno`.
namespace sunward {

class SystemFile {
 public:
  enum class Purpose {
    create,  ///< Fails with `EEXIST` if the name is taken.
    append,
    lock,     ///< Never through a link.
    inspect,  ///< A folder too.
  };
  enum class Lock { taken, held_by_another, unsupported };

  SystemFile(const std::filesystem::path& file, Purpose purpose);
  SystemFile(const SystemFile&) = delete;
  SystemFile& operator=(const SystemFile&) = delete;
  ~SystemFile();

  bool is_open() const { return descriptor_ >= 0; }
  /// Whether `file` still leads to this one.
  bool has_name(const std::filesystem::path& file) const;
  /// Whether anyone has locked some of its bytes, as SQLite does.
  bool has_locked_bytes() const;

  /// Does not wait. The lock lasts until the file is closed or the process ends.
  Lock try_to_lock() const;
  bool write(std::string_view bytes) const;
  bool cut_to(std::size_t bytes) const;
  bool flush_to_disk() const;
  void copy_permissions_of(const std::filesystem::path& file) const;

 private:
  int descriptor_;
};

bool may_write(const std::filesystem::path& file);

/// A short extended attribute. Empty if the file has none of that name.
std::string file_attribute(const std::filesystem::path& file, const char* name);
bool set_file_attribute(const std::filesystem::path& file, const char* name,
                        std::string_view value);

/// Differs after any change to the file. All zeros if there is none. The first two numbers tell it
/// from every other file.
using FileStamp = std::array<std::int64_t, 7>;
FileStamp file_stamp(const std::filesystem::path& file);

/// The machine's, or the container's if that is less.
double machine_memory_bytes();
/// The least limit on the control groups that `memberships` lists, or on any above them; infinity
/// if there is none. The two are /proc/self/cgroup and /sys/fs/cgroup.
double cgroup_memory_bytes(const std::filesystem::path& memberships,
                           const std::filesystem::path& mounts);
/// What the process has in memory now.
double resident_bytes();
/// Gives back to the system what the allocator holds in reserve.
void release_free_memory();
/// What `ulimit -v` leaves; infinite without one.
double free_address_space_bytes();

/// Zeros that cost nothing until they are touched. Throws `std::bad_alloc`.
void* map_zero_pages(std::size_t bytes);
void unmap_pages(void* memory, std::size_t bytes);

bool is_standard_error_a_terminal();

/// Past `ulimit -f` a write then fails, and does not end the process.
void survive_file_size_limit();

}  // namespace sunward

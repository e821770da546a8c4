#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace sunward {

struct ByteRange {
  std::int64_t begin = 0;
  std::int64_t end = 0;
};

/// A file whose bytes are dear, such as one on a server. Failures are `InputError`s.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// For messages.
  virtual std::string address() const = 0;
  virtual std::int64_t size() const = 0;
  /// Gets at once what will be read later.
  virtual void prefetch(const std::vector<ByteRange>& ranges) = 0;
  /// All of `bytes` must lie within the file.
  virtual void read(std::int64_t offset, std::span<char> bytes) = 0;
};

/// Runs `work` with a name by which GDAL, on this thread, reads the source. GDAL has no way to pass
/// on what the source throws, so that is thrown here, in place of whatever came of it.
void with_gdal_name(ByteSource& source, const std::function<void(const std::string&)>& work);

/// Once, before any thread uses GDAL.
void install_byte_sources();

}  // namespace sunward

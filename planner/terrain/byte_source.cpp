#include "planner/terrain/byte_source.h"

#include <cpl_vsi.h>
#include <sys/stat.h>

#include <algorithm>
#include <exception>
#include <string_view>

namespace sunward {
namespace {

constexpr const char* kByteSourcePrefix = "/vsisunward/";
constexpr std::string_view kByteSourceName = "source";

struct LentSource {
  ByteSource& source;
  std::exception_ptr failure;
};
thread_local LentSource* lent_source = nullptr;

bool is_lent(const char* name) {
  return lent_source && name == kByteSourceName;
}

struct SourceCursor {
  std::int64_t offset = 0;
};

std::int64_t& offset_of(void* file) {
  return static_cast<SourceCursor*>(file)->offset;
}

int is_at_end(void* file) {
  return int(offset_of(file) >= lent_source->source.size());
}

std::size_t read_lent_source(void* file, void* buffer, std::size_t size, std::size_t count) {
  if (size == 0 || lent_source->failure || offset_of(file) < 0 || is_at_end(file)) return 0;
  const std::size_t length =
      std::min(size * count, std::size_t(lent_source->source.size() - offset_of(file)));
  try {
    lent_source->source.read(offset_of(file), {static_cast<char*>(buffer), length});
  } catch (...) {
    lent_source->failure = std::current_exception();
    return 0;
  }
  offset_of(file) += std::int64_t(length);
  return length / size;
}

}  // namespace

void with_gdal_name(ByteSource& source, const std::function<void(const std::string&)>& work) {
  LentSource lent{source};
  lent_source = &lent;
  try {
    work(kByteSourcePrefix + std::string(kByteSourceName));
  } catch (...) {
    if (!lent.failure) lent.failure = std::current_exception();
  }
  lent_source = nullptr;
  if (lent.failure) std::rethrow_exception(lent.failure);
}

void install_byte_sources() {
  VSIFilesystemPluginCallbacksStruct* calls = VSIAllocFilesystemPluginCallbacksStruct();
  calls->open = [](void* /*data*/, const char* name, const char* /*access*/) -> void* {
    return is_lent(name) ? new SourceCursor : nullptr;
  };
  calls->stat = [](void* /*data*/, const char* name, VSIStatBufL* status, int /*flags*/) {
    if (!is_lent(name)) return -1;
    status->st_mode = S_IFREG;
    status->st_size = lent_source->source.size();
    return 0;
  };
  calls->tell = [](void* file) { return vsi_l_offset(offset_of(file)); };
  calls->seek = [](void* file, vsi_l_offset offset, int whence) {
    if (whence == SEEK_CUR) offset += offset_of(file);
    if (whence == SEEK_END) offset += lent_source->source.size();
    offset_of(file) = std::int64_t(offset);
    return 0;
  };
  calls->read = read_lent_source;
  calls->eof = is_at_end;
  calls->close = [](void* file) {
    delete static_cast<SourceCursor*>(file);
    return 0;
  };
  VSIInstallPluginHandler(kByteSourcePrefix, calls);
  VSIFreeFilesystemPluginCallbacksStruct(calls);
}

}  // namespace sunward

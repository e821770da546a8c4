#include "planner/terrain/file_system_gates.h"

#include <cpl_vsi_virtual.h>
#include <gdal.h>

#include <memory>
#include <set>

namespace sunward {
namespace {

#if GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 13, 0)
using Handler = VSIFilesystemHandler*;

Handler handler_of(const std::string& prefix) {
  return VSIFileManager::GetHandler((prefix + "x").c_str());
}
#else
// GDAL destroys a handler that is replaced, and offers no share in one. An explicit instantiation
// may name private members, which is the only way to keep it.
using Handler = std::shared_ptr<VSIFilesystemHandler>;

Handler handler_of(const std::string& prefix);

template <auto kManager, auto kHandlers>
struct HandlerAccess {
  friend Handler handler_of(const std::string& prefix) {
    return (kManager()->*kHandlers).at(prefix);
  }
};
template struct HandlerAccess<&VSIFileManager::Get, &VSIFileManager::m_apoHandlers>;
#endif

// Newer versions of GDAL return an owning pointer.
void* released(auto file) {
  if constexpr (requires { file.release(); }) {
    return file.release();
  } else {
    return file;
  }
}

void forward_calls_on_files(VSIFilesystemPluginCallbacksStruct& calls) {
  calls.tell = [](void* file) { return VSIFTellL(static_cast<VSILFILE*>(file)); };
  calls.seek = [](void* file, vsi_l_offset offset, int whence) {
    return VSIFSeekL(static_cast<VSILFILE*>(file), offset, whence);
  };
  calls.read = [](void* file, void* buffer, size_t size, size_t count) {
    return VSIFReadL(buffer, size, count, static_cast<VSILFILE*>(file));
  };
  calls.write = [](void* file, const void* buffer, size_t size, size_t count) {
    return VSIFWriteL(buffer, size, count, static_cast<VSILFILE*>(file));
  };
  calls.flush = [](void* file) { return VSIFFlushL(static_cast<VSILFILE*>(file)); };
  calls.eof = [](void* file) { return VSIFEofL(static_cast<VSILFILE*>(file)); };
  calls.close = [](void* file) { return VSIFCloseL(static_cast<VSILFILE*>(file)); };
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 10, 0)
  calls.error = [](void* file) { return VSIFErrorL(static_cast<VSILFILE*>(file)); };
  calls.clear_err = [](void* file) { VSIFClearErrL(static_cast<VSILFILE*>(file)); };
#endif
}

}  // namespace

struct FileSystemGates::Gate {
  Gate(std::string name, Rules gate_rules)
      : prefix(std::move(name)), rules(gate_rules), own(handler_of(prefix)) {
    VSIFilesystemPluginCallbacksStruct* calls = VSIAllocFilesystemPluginCallbacksStruct();
    calls->pUserData = this;
    calls->open = [](void* data, const char* file, const char* access) -> void* {
      const auto& gate = *static_cast<Gate*>(data);
      const std::string address = gate.prefix + file;
      return gate.rules.refuses(address) ? nullptr
                                         : released(gate.own->Open(address.c_str(), access));
    };
    calls->stat = [](void* data, const char* file, VSIStatBufL* status, int flags) {
      const auto& gate = *static_cast<Gate*>(data);
      const std::string address = gate.prefix + file;
      return gate.rules.refuses(address) ? -1 : gate.own->Stat(address.c_str(), status, flags);
    };
    // These two serve only the other threads of a program that embeds the engine.
    calls->read_dir = [](void* data, const char* folder, int most) -> char** {
      const auto& gate = *static_cast<Gate*>(data);
      if (gate.rules.is_engine_at_work()) return nullptr;
      return gate.own->ReadDirEx((gate.prefix + folder).c_str(), most);
    };
    calls->unlink = [](void* data, const char* file) {
      const auto& gate = *static_cast<Gate*>(data);
      return gate.rules.is_engine_at_work() ? -1 : gate.own->Unlink((gate.prefix + file).c_str());
    };
    forward_calls_on_files(*calls);
    VSIInstallPluginHandler(prefix.c_str(), calls);
    VSIFreeFilesystemPluginCallbacksStruct(calls);
    gated = handler_of(prefix);
    VSIFileManager::InstallHandler(prefix, own);
  }

  std::string prefix;
  Rules rules;
  Handler own;
  Handler gated{};
};

FileSystemGates::FileSystemGates(Rules rules) {
  const std::set<std::string> local{
      "/vsimem/",     "/vsizip/",    "/vsigzip/",   "/vsitar/",
      "/vsisubfile/", "/vsisparse/", "/vsistdout/", "/vsistdout_redirect/"};
  const CPLStringList listed(VSIGetFileSystemsPrefixes());
  std::set<std::string> prefixes(listed.List(), listed.List() + listed.size());
  prefixes.insert("/vsicurl?");
  for (const std::string& prefix : prefixes) {
    if (!local.contains(prefix)) gates_.emplace_back(prefix, rules);
  }
}

FileSystemGates::~FileSystemGates() = default;

void FileSystemGates::close() {
  for (const Gate& gate : gates_) VSIFileManager::InstallHandler(gate.prefix, gate.gated);
}

void FileSystemGates::remove() {
  for (const Gate& gate : gates_) VSIFileManager::InstallHandler(gate.prefix, gate.own);
}

}  // namespace sunward

#pragma once

#include <list>
#include <string>

namespace sunward {

/// Stands between GDAL and each of its file systems that reach the network, such as /vsis3/.
class FileSystemGates {
 public:
  /// Both speak of the calling thread.
  struct Rules {
    bool (*refuses)(const std::string& address);
    bool (*is_engine_at_work)();
  };

  explicit FileSystemGates(Rules rules);
  FileSystemGates(const FileSystemGates&) = delete;
  FileSystemGates& operator=(const FileSystemGates&) = delete;
  ~FileSystemGates();

  void close();
  /// GDAL's own file systems are then back in their places.
  void remove();

 private:
  struct Gate;
  std::list<Gate> gates_;
};

}  // namespace sunward

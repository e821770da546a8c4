#pragma once

#include <QtGlobal>

namespace sunward {

/// Qt aborts if it has no plugin for the display, or cannot reach it. While this lives, the process
/// ends with a message and the status of bad input instead. It must surround Qt's start.
class DisplayGuard {
 public:
  DisplayGuard();
  DisplayGuard(const DisplayGuard&) = delete;
  DisplayGuard& operator=(const DisplayGuard&) = delete;
  ~DisplayGuard();

 private:
  QtMessageHandler usual_handler_;
};

}  // namespace sunward

#pragma once

#include <functional>
#include <utility>

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace sunward {

/// A task that Qt carries to another thread. Qt's queues order it after all that its sender did,
/// but ThreadSanitizer cannot see into them, so this tells it. In other builds it adds nothing.
class HandOver {
 public:
  explicit HandOver(std::function<void()> task) : task_(std::move(task)) {}
  HandOver(const HandOver& other) : task_(other.task_) { sent(); }
  HandOver(HandOver&& other) noexcept : task_(std::exchange(other.task_, nullptr)) { sent(); }
  ~HandOver() { received(); }

  void operator()() const {
    received();
    task_();
  }

 private:
#ifdef __SANITIZE_THREAD__
  void sent() const {
    __tsan_release(const_cast<HandOver*>(this));
  }
  void received() const {
    __tsan_acquire(const_cast<HandOver*>(this));
  }
#else
  static void sent() {}
  static void received() {}
#endif

  std::function<void()> task_;
};

}  // namespace sunward

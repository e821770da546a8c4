#pragma once

#include <memory>
#include <mutex>
#include <utility>

namespace sunward {

/// The latest value of a stage, with all that it was made from.
template <typename Key, typename Value>
class Memo {
 public:
  Memo() = default;
  Memo(const Memo& other) : entry_(other.entry()) {}

  /// Computes outside the lock, so that a cancelled job never holds up its successor.
  template <typename Compute>
  std::shared_ptr<const Value> get(Key key, Compute compute) {
    if (const auto known = entry(); known && known->first == key) return known->second;
    // A large table must not live beside its replacement.
    replace(nullptr);
    std::shared_ptr<const Value> value = compute();
    replace(std::make_shared<const Entry>(std::move(key), value));
    return value;
  }

  bool knows(const Key& key) const {
    const auto known = entry();
    return known && known->first == key;
  }
  void forget() { replace(nullptr); }

 private:
  using Entry = std::pair<Key, std::shared_ptr<const Value>>;

  std::shared_ptr<const Entry> entry() const {
    const std::lock_guard lock(mutex_);
    return entry_;
  }
  void replace(std::shared_ptr<const Entry> entry) {
    const std::lock_guard lock(mutex_);
    entry_.swap(entry);
  }

  mutable std::mutex mutex_;
  std::shared_ptr<const Entry> entry_;
};

/// Part of a key. Weak, so that a remembered key keeps no outdated stage in memory.
template <typename Value>
struct SameObject {
  std::weak_ptr<const Value> object;
  bool operator==(const SameObject& other) const {
    return !object.owner_before(other.object) && !other.object.owner_before(object);
  }
};

}  // namespace sunward

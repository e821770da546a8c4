#pragma once

#include <memory>
#include <mutex>
#include <utility>

namespace sunward {

/// An immutable value that any thread may read or replace. A copy starts with the same one.
template <typename Value>
class Latest {
 public:
  Latest() = default;
  Latest(const Latest& other) : value_(other.get()) {}

  std::shared_ptr<const Value> get() const {
    const std::lock_guard lock(mutex_);
    return value_;
  }
  void replace(std::shared_ptr<const Value> value) {
    const std::lock_guard lock(mutex_);
    value_.swap(value);
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Value> value_;
};

/// The latest value of a stage, with all that it was made from.
template <typename Key, typename Value>
class Memo {
 public:
  /// Computes outside the lock, so that a cancelled job never holds up its successor.
  template <typename Compute>
  std::shared_ptr<const Value> get(Key key, Compute compute) {
    if (const auto known = entry_.get(); known && known->first == key) return known->second;
    // A large table must not live beside its replacement.
    entry_.replace(nullptr);
    std::shared_ptr<const Value> value = compute();
    entry_.replace(std::make_shared<const Entry>(std::move(key), value));
    return value;
  }

  bool knows(const Key& key) const {
    const auto known = entry_.get();
    return known && known->first == key;
  }
  void forget() { entry_.replace(nullptr); }

 private:
  using Entry = std::pair<Key, std::shared_ptr<const Value>>;

  Latest<Entry> entry_;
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

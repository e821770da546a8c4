#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "planner/core/coordinates.h"
#include "planner/mission/json_text.h"
#include "planner/trials/trials.h"

namespace sunward {

/// Builds an answer's JSON, and spares each question the JSON library's compile time.
/// Copies share their content. What is absent or not finite is `null`.
class JsonValue {
 public:
  using Members = std::initializer_list<std::pair<const char*, JsonValue>>;
  static JsonValue object(Members members = {});
  static JsonValue list();

  JsonValue();
  JsonValue(bool flag);
  JsonValue(double number);
  JsonValue(std::int64_t number);
  JsonValue(std::uint64_t number);
  JsonValue(int number) : JsonValue(std::int64_t(number)) {}
  JsonValue(const std::string& text);
  JsonValue(const char* text) : JsonValue(std::string(text)) {}
  JsonValue(MapPoint point) : JsonValue(std::vector{point.x_m, point.y_m}) {}
  JsonValue(Interval interval) : JsonValue(std::vector{interval.low, interval.high}) {}
  template <typename Value>
  JsonValue(const std::optional<Value>& value)
      : JsonValue(value ? JsonValue(*value) : JsonValue()) {}
  template <typename Value>
  JsonValue(const std::vector<Value>& values) : JsonValue(list()) {
    for (const Value& value : values) add(value);
  }

  /// For an object.
  JsonValue& set(const std::string& key, const JsonValue& value);
  JsonValue& merge(const JsonValue& object);
  /// For a list.
  JsonValue& add(const JsonValue& value);

  std::string text() const;

 private:
  std::shared_ptr<Json> json_;
};

}  // namespace sunward

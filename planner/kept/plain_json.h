#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <type_traits>

#include "planner/core/errors.h"
#include "planner/mission/json_text.h"

// Values to JSON and back. A struct needs `fields(value, field)`, which calls `field(name,
// member)`; an enumeration needs `names_of(value)`. A name that a file lacks leaves its member as
// it is.
namespace sunward::plain {

template <typename Value>
concept HasFields = requires(Value value) {
  fields(value, [](const char*, auto&) {});
};

template <typename Value>
Json written(const Value& value) {
  if constexpr (std::is_floating_point_v<Value>) {
    return std::isinf(value) ? Json(value > 0 ? "infinity" : "-infinity") : Json(value);
  } else if constexpr (std::is_enum_v<Value>) {
    return names_of(value).at(std::size_t(value));
  } else if constexpr (HasFields<Value>) {
    Json object = Json::object();
    fields(const_cast<Value&>(value),
           [&](const char* name, const auto& member) { object[name] = written(member); });
    return object;
  } else if constexpr (requires { value.has_value(); }) {
    return value ? written(*value) : Json();
  } else if constexpr (
      requires { value.capacity(); } && !requires { value.c_str(); }) {
    Json list = Json::array();
    for (const auto& entry : value) list.push_back(written(entry));
    return list;
  } else {
    return value;
  }
}

/// Throws `Json::exception` or `InputError` for what does not fit.
template <typename Value>
void read(const Json& json, Value& value) {
  if constexpr (std::is_floating_point_v<Value>) {
    value = json == "infinity"    ? Value(HUGE_VAL)
            : json == "-infinity" ? Value(-HUGE_VAL)
                                  : json.get<Value>();
  } else if constexpr (std::is_enum_v<Value>) {
    const auto names = names_of(value);
    const auto found = std::find(names.begin(), names.end(), json.get<std::string>());
    if (found == names.end())
      throw InputError("", "", "it has the unknown word " + json.dump() + '.');
    value = Value(found - names.begin());
  } else if constexpr (HasFields<Value>) {
    fields(value, [&](const char* name, auto& member) {
      if (const auto found = json.find(name); found != json.end()) read(*found, member);
    });
  } else if constexpr (requires { value.has_value(); }) {
    if (!json.is_null()) read(json, value.emplace());
  } else if constexpr (
      requires { value.capacity(); } && !requires { value.c_str(); }) {
    value.clear();
    for (const Json& entry : json.get_ref<const Json::array_t&>())
      read(entry, value.emplace_back());
  } else {
    json.get_to(value);
  }
}

}  // namespace sunward::plain

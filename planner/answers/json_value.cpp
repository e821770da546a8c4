#include "planner/answers/json_value.h"

#include <nlohmann/json.hpp>

namespace sunward {

JsonValue JsonValue::object(Members members) {
  JsonValue value;
  *value.json_ = Json::object();
  for (const auto& [key, member] : members) value.set(key, member);
  return value;
}

JsonValue JsonValue::list() {
  JsonValue value;
  *value.json_ = Json::array();
  return value;
}

JsonValue::JsonValue() : json_(std::make_shared<Json>()) {}
JsonValue::JsonValue(bool flag) : json_(std::make_shared<Json>(flag)) {}
JsonValue::JsonValue(double number) : json_(std::make_shared<Json>(number)) {}
JsonValue::JsonValue(std::int64_t number) : json_(std::make_shared<Json>(number)) {}
JsonValue::JsonValue(std::uint64_t number) : json_(std::make_shared<Json>(number)) {}
JsonValue::JsonValue(const std::string& text) : json_(std::make_shared<Json>(text)) {}

JsonValue& JsonValue::set(const std::string& key, const JsonValue& value) {
  (*json_)[key] = *value.json_;
  return *this;
}

JsonValue& JsonValue::merge(const JsonValue& object) {
  json_->update(*object.json_);
  return *this;
}

JsonValue& JsonValue::add(const JsonValue& value) {
  json_->push_back(*value.json_);
  return *this;
}

std::string JsonValue::text() const {
  return indented_json(*json_);
}

}  // namespace sunward

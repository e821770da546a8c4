#include "tests/planner/mission/key_documents.h"

#include <utility>

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "planner/core/number_text.h"
#include "planner/mission/mission_keys.h"

namespace sunward::test {
namespace {

const char* const kSchemaDefinitions = R"json({
  "file": {"type": "string", "minLength": 1},
  "time": {
    "description": "ISO 8601; UTC unless it carries an offset",
    "type": "string",
    "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\\.[0-9]+)?)?(Z|[+-][0-9]{2}:?[0-9]{2})?)?$"
  },
  "position": {"oneOf": [
    {"description": "x and y in map metres", "type": "array", "minItems": 2, "maxItems": 2,
     "items": {"type": "number"}},
    {"type": "object", "required": ["lat", "lon"], "additionalProperties": false, "properties": {
      "lat": {"description": "Planetocentric", "type": "number", "minimum": -90, "maximum": 90},
      "lon": {"description": "East positive", "type": "number", "minimum": -360, "maximum": 360}}}
  ]}
})json";

Json reference_to(const std::string& definition) {
  return {{"$ref", "#/$defs/" + definition}};
}

Json number_schema(const KeyValue& rule) {
  Json schema{{"type", "number"}};
  if (rule.is_above_zero()) schema["exclusiveMinimum"] = 0;
  if (!rule.is_above_zero()) schema["minimum"] = rule.least;
  if (rule.most < kLargestQuantity) schema["maximum"] = rule.most;
  return schema;
}

// The rules that relate keys, as far as a schema can state them.
template <typename Part>
void add_relations(Json& schema) {
  const auto needs = [](const char* key) { return Json{{"required", Json::array({key})}}; };
  if (std::is_same_v<Part, Haven>) schema["oneOf"] = {needs("at"), needs("area"), needs("file")};
  if (std::is_same_v<Part, KeepOut>)
    schema["oneOf"] = {needs("area"), needs("raster"), needs("file")};
  if (std::is_same_v<Part, IlluminationSpec>) {
    schema["dependentRequired"]["full_sun"] = Json::array({"index"});
  }
  if (std::is_same_v<Part, FaultKind> || std::is_same_v<Part, Waypoint>) {
    const char* flag = std::is_same_v<Part, FaultKind> ? "fatal" : "via";
    schema["if"] = needs(flag);
    schema["if"]["properties"][flag]["const"] = true;
    schema["else"]["required"] = std::exchange(schema["required"], Json::array());
  }
  if (std::is_same_v<Part, FaultKind>) {
    schema["else"]["required"].erase(0);
    schema["oneOf"] = {needs("mean_distance_m"), needs("mean_time_s")};
  }
  if (std::is_same_v<Part, Rover>) {
    schema["anyOf"] = {needs("steady_w"), needs("panel_area_m2")};
    schema["anyOf"][1]["required"].push_back("panel_efficiency");
    schema["required"].erase(0);
    schema["required"].erase(0);
  }
  if (std::is_same_v<Part, LinkPath>)
    schema["oneOf"] = {needs("earth"), needs("lander"), needs("orbiter")};
  if (std::is_same_v<Part, Orbiter>) {
    schema["oneOf"] = {needs("file"), needs("time")};
    schema["oneOf"][1]["required"] = std::exchange(schema["required"], Json::array());
  }
}

template <typename Value>
Json default_of(const Value& value) {
  if constexpr (std::is_arithmetic_v<Value>) return value;
  if constexpr (IsChoice<Value>) return choice_of(value).name;
  return {};
}

template <typename Value>
Json schema_of(const Value& value, const KeyValue& rule) {
  if constexpr (HasKeys<Value>) {
    Json schema{{"type", "object"}, {"required", Json::array()}};
    for_each_key(value, [&](auto member, const Key& key) {
      Json property{{"description", key.help}};
      property.update(schema_of(value.*member, key.value));
      const Json usual = default_of(value.*member);
      if (key.need == KeyNeed::required) schema["required"].push_back(key.name);
      if (key.need != KeyNeed::required && !usual.is_null()) property["default"] = usual;
      schema["properties"][key.name] = property;
    });
    add_relations<Value>(schema);
    return schema;
  } else if constexpr (std::is_same_v<Value, double>) {
    return rule.kind == KeyValue::Kind::time ? reference_to("time") : number_schema(rule);
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return rule.kind == KeyValue::Kind::file ? reference_to("file") : Json{{"type", "string"}};
  } else if constexpr (std::is_same_v<Value, bool>) {
    return {{"type", "boolean"}};
  } else if constexpr (IsChoice<Value>) {
    Json names = Json::array();
    for (const KeyChoice& choice : choices_of(value)) names.push_back(choice.name);
    return {{"enum", names}};
  } else if constexpr (std::is_same_v<Value, Position>) {
    return reference_to("position");
  } else if constexpr (std::is_same_v<Value, MapBounds>) {
    return {{"type", "array"}, {"minItems", 4}, {"maxItems", 4}, {"items", number_schema(rule)}};
  } else if constexpr (std::is_same_v<Value, SlopeRow>) {
    return {{"type", "object"},
            {"required", Json::array({"slope_deg", "factor"})},
            {"properties",
             {{"slope_deg", number_schema({{}, rule.least_slope_deg, 90})},
              {"factor", number_schema(rule)}}},
            {"additionalProperties", false}};
  } else if constexpr (requires { value.has_value(); }) {
    return schema_of(typename Value::value_type(), rule);
  } else {
    Json schema{{"type", "array"}, {"maxItems", rule.most_entries}};
    if (std::is_same_v<Value, Area>) schema["minItems"] = 3;
    schema["items"] = schema_of(typename Value::value_type(), rule);
    return schema;
  }
}

std::string range_words(const Json& schema) {
  const auto number = [&](const char* name) { return number_text(schema[name].get<double>()); };
  if (schema.contains("exclusiveMinimum")) {
    return schema.contains("maximum") ? "above 0, to " + number("maximum") : "above 0";
  }
  return number("minimum") + (schema.contains("maximum") ? " to " + number("maximum") : " or more");
}

std::string value_words(const Json& schema) {
  if (schema.contains("$ref")) return schema["$ref"].get<std::string>().substr(sizeof "#/$defs");
  if (schema.contains("enum")) {
    std::string words;
    for (const Json& name : schema["enum"]) words += ", `" + name.get<std::string>() + '`';
    return words.substr(2);
  }
  if (schema["type"] == "number") return range_words(schema);
  if (schema["type"] == "boolean") return "`true`, `false`";
  if (schema["type"] == "string") return "text";
  if (schema["type"] == "object") return "see below";
  const Json& item = schema["items"];
  if (item.contains("additionalProperties")) {
    return "slope table; factors " + range_words(item["properties"]["factor"]);
  }
  if (schema.value("minItems", 0) > 0) return schema["minItems"] == 3 ? "area" : "four numbers";
  return "list: " + value_words(item);
}

template <typename Value>
std::string tables_of(const Value& value, const std::string& path) {
  if constexpr (HasKeys<Value>) {
    std::string table =
        fmt::format("### {}\n\n| Key | Meaning | Value | If absent |\n|---|---|---|---|\n",
                    path.empty() ? "Top level" : '`' + path + '`');
    std::string inner_tables;
    for_each_key(value, [&](auto member, const Key& key) {
      const Json usual = default_of(value.*member);
      const bool is_required = key.need == KeyNeed::required;
      table += fmt::format(
          "| {0}`{1}`{0} | {2} | {3} | {4} |\n", is_required ? "**" : "", key.name, key.help,
          value_words(schema_of(value.*member, key.value)),
          is_required || usual.is_null() ? key.if_absent : '`' + one_line_json(usual) + '`');
      inner_tables += tables_of(value.*member, member_key(path, key.name));
    });
    return table + '\n' + inner_tables;
  } else if constexpr (requires { value->unknown_keys; }) {
    return tables_of(typename Value::value_type(), path);
  } else if constexpr (requires { value.front().unknown_keys; }) {
    return tables_of(typename Value::value_type(), path + "[]");
  }
  return {};
}

}  // namespace

std::string mission_schema() {
  Json schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"},
              {"title", "Sunward mission, version 1"},
              {"description",
               "The form in which Sunward saves a mission. It also reads looser spellings, and "
               "`sunward check` tests the rules that relate one key to another."}};
  schema.update(schema_of(Mission(), {}));
  schema["properties"]["format"]["const"] = kMissionFormatName;
  schema["properties"]["version"]["const"] = 1;
  schema["required"].push_back("format");
  schema["required"].push_back("version");
  schema["$defs"] = Json::parse(kSchemaDefinitions);
  return indented_json(schema);
}

std::string key_reference() {
  return tables_of(Mission(), "");
}

}  // namespace sunward::test

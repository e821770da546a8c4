#pragma once

#include <string>

// The two documents that are written from the table of keys in planner/mission/mission_keys.h.
namespace sunward::test {

/// The text of resources/mission.schema.json.
std::string mission_schema();

/// The tables of keys in docs/mission-file.md.
std::string key_reference();

}  // namespace sunward::test

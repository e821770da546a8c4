#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

// JSON as people write it and like to read it. Errors are `InputError`s without a file name.
namespace sunward {

using Json = nlohmann::ordered_json;

/// Also reads comments and trailing commas. Refuses a repeated key, and anything past the limits.
Json parse_json(std::string_view text, bool* has_comments = nullptr);

/// Past the string that begins at `quote`.
std::size_t end_of_json_string(std::string_view text, std::size_t quote);
/// `at` itself if no comment starts there.
std::size_t end_of_json_comment(std::string_view text, std::size_t at);

/// Indented, with positions, lists of numbers and table rows on one line each.
std::string indented_json(const Json& value);
std::string one_line_json(const Json& value);

/// `rover` and `speed_m_s` give `rover.speed_m_s`.
std::string member_key(const std::string& parent, std::string_view name);
std::string element_key(const std::string& parent, std::size_t index);

/// Sets the value at a key such as `waypoints[1].at`. What is not JSON is taken as text, `null`
/// removes the value, and the index after the last adds an element. Returns the key in that form.
std::string set_json_value(Json& root, std::string_view key, std::string_view value);

}  // namespace sunward

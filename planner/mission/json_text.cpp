#include "planner/mission/json_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

#include "planner/core/errors.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/mission/limits.h"

namespace sunward {
namespace {

std::string line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return fmt::format("line {}", 1 + std::count(before.begin(), before.end(), '\n'));
}

// Blanks what strict JSON forbids, so that everything else keeps its line.
std::string strict_json(std::string_view text, bool& has_comments) {
  std::string strict(text);
  std::size_t last = std::string::npos;
  bool is_after_value_and_comma = false;
  for (std::size_t at = 0; at < text.size();) {
    std::size_t end = end_of_json_comment(text, at);
    has_comments |= end > at;
    if (text.substr(at).starts_with("\u00A0")) end = at + 2;
    if (text[at] == ' ' || text[at] == '\t' || text[at] == '\n') end = at + 1;
    if (end > at) {
      for (; at < end; ++at) strict[at] = text[at] == '\n' ? '\n' : ' ';
      continue;
    }
    if (is_after_value_and_comma && (text[at] == ']' || text[at] == '}')) strict[last] = ' ';
    is_after_value_and_comma =
        text[at] == ',' && last != std::string::npos && text[last] != '[' && text[last] != '{';
    last = at;
    at = text[at] == '"' ? end_of_json_string(text, at) : at + 1;
  }
  return strict;
}

/// Builds the value from the parser's events, and stops as soon as a limit is passed.
class JsonBuilder : public nlohmann::json_sax<Json> {
 public:
  JsonBuilder(Json& root, std::string_view text) : root_(root), text_(text) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return open(Json::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    Level& level = levels_.back();
    level.name = name;
    if (level.value.contains(name)) refuse("this key appears twice. Keep one.");
    if (level.value.size() == kMaxKeysInObject) {
      refuse(fmt::format("an object has more than {} keys, the limit.", kMaxKeysInObject));
    }
    return true;
  }

  bool parse_error(std::size_t offset, const std::string& token,
                   const nlohmann::detail::exception& error) override {
    std::string cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.erase(0, dash == std::string::npos ? cause.find("] ") + 2 : dash + 3);
    cause = cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 100));
    const std::size_t at = std::min(text_.size(), offset - 1);
    const std::size_t line_start = at == 0 ? 0 : text_.rfind('\n', at - 1) + 1;
    const std::string_view line = text_.substr(line_start, text_.find('\n', at) - line_start);
    std::string fix;
    if (cause.find("backslash") != std::string::npos) fix = " Write / between folders.";
    if (token.ends_with('\'') || token.ends_with('\xE2')) fix = " Use straight double quotes.";
    if (cause.starts_with("unexpected string")) fix = " A comma may be missing before it.";
    if (cause.starts_with("unexpected number")) fix = " Numbers take a decimal point.";
    throw InputError("", line_at(text_, at),
                     fmt::format("is not valid JSON: {}.{} The line reads: {}", cause, fix,
                                 printable(trimmed(line), 60)));
  }

 private:
  struct Level {
    Json value;
    std::string name;
  };

  [[noreturn]] void refuse(const std::string& why) const {
    std::string where;
    for (const Level& level : levels_) {
      where = level.value.is_array() ? element_key(where, level.value.size())
                                     : member_key(where, level.name);
    }
    throw InputError("", where, why);
  }

  bool open(Json container) {
    if (levels_.size() == kMaxNestingDepth) {
      refuse(fmt::format("values are nested more than {} deep, the limit.", kMaxNestingDepth));
    }
    levels_.push_back({std::move(container), ""});
    return true;
  }

  bool close() {
    Json container = std::move(levels_.back().value);
    levels_.pop_back();
    return add(std::move(container));
  }

  bool add(Json value) {
    if (++value_count_ > kMaxJsonValues) {
      refuse(fmt::format("the file has more than {} values, the limit.", kMaxJsonValues));
    }
    if (levels_.empty()) {
      root_ = std::move(value);
    } else if (Level& level = levels_.back(); level.value.is_array()) {
      level.value.push_back(std::move(value));
    } else {
      level.value[level.name] = std::move(value);
    }
    return true;
  }

  Json& root_;
  std::string_view text_;
  std::vector<Level> levels_;
  std::size_t value_count_ = 0;
};

bool fits_one_line(const Json& value) {
  if (value.is_object() && !value.contains("lat") && !value.contains("slope_deg")) {
    return value.empty();
  }
  return std::all_of(value.begin(), value.end(), [](const Json& item) { return item.is_number(); });
}

std::string scalar_json(const Json& value) {
  if (value.is_number_float() && std::isfinite(value.get<double>())) {
    return number_text(value.get<double>());
  }
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// `line_start` is a line break with the indentation, or empty for one line.
void print_json(const Json& value, const std::string& line_start, std::string& text) {
  if (!value.is_structured()) {
    text += scalar_json(value);
    return;
  }
  const bool is_flat = line_start.empty() || fits_one_line(value);
  const std::string inner = is_flat ? "" : line_start + "  ";
  text += value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (item != value.begin()) text += is_flat ? ", " : ",";
    text += inner;
    if (value.is_object()) text += scalar_json(item.key()) + ": ";
    print_json(*item, inner, text);
  }
  if (!is_flat) text += line_start;
  text += value.is_object() ? '}' : ']';
}

Json typed_value(const std::string& text, const Json& old, const std::string& key) {
  const bool is_marked_as_json = text.find_first_of("\"[{") == 0 || text == "null";
  if (!is_marked_as_json && old.is_string()) return text;
  try {
    bool has_comments = false;
    Json value = parse_json(text, &has_comments);
    return has_comments ? Json(text) : value;
  } catch (const InputError& error) {
    if (!is_marked_as_json || old.is_string()) return text;
    throw InputError("", key, error.problems()[0].message);
  }
}

std::vector<std::string> key_parts(std::string_view key) {
  std::vector<std::string> parts(1);
  for (const char character : trimmed(key)) {
    if (character == '.' || character == '[') {
      parts.emplace_back();
    } else if (character != ']') {
      parts.back() += character;
    }
  }
  if (parts.size() > kMaxNestingDepth || std::count(parts.begin(), parts.end(), "") > 0) {
    refuse_text(key, "is not a key. Write it like waypoints[0].at.");
  }
  return parts;
}

}  // namespace

std::size_t end_of_json_string(std::string_view text, std::size_t quote) {
  std::size_t at = quote + 1;
  while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
  return at + 1;
}

std::size_t end_of_json_comment(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("//") || rest.starts_with('#')) {
    return std::min(text.size(), text.find('\n', at));
  }
  if (!rest.starts_with("/*")) return at;
  const std::size_t close = text.find("*/", at + 2);
  if (close == std::string::npos) throw InputError("", line_at(text, at), "a /* is never closed.");
  return close + 2;
}

Json parse_json(std::string_view text, bool* has_comments) {
  if (text.find('\0') != std::string::npos) throw InputError("", "", "this is not a text file.");
  bool found_comments = false;
  const std::string strict = strict_json(text, found_comments);
  if (has_comments) *has_comments = found_comments;
  if (trimmed(strict).empty()) throw InputError("", "", "the file is empty.");
  Json root;
  JsonBuilder builder(root, strict);
  Json::sax_parse(strict, &builder);
  return root;
}

std::string indented_json(const Json& value) {
  std::string text;
  print_json(value, "\n", text);
  return text + '\n';
}

std::string one_line_json(const Json& value) {
  std::string text;
  print_json(value, "", text);
  return text;
}

std::string member_key(const std::string& parent, std::string_view name) {
  const std::string shown = name.empty() ? "\"\"" : printable(name, 60);
  return parent.empty() ? shown : parent + '.' + shown;
}

std::string element_key(const std::string& parent, std::size_t index) {
  return fmt::format("{}[{}]", parent, index);
}

std::string set_json_value(Json& root, std::string_view key, std::string_view value) {
  const std::string text(trimmed(value));
  const std::vector<std::string> parts = key_parts(key);
  Json* node = &root;
  std::string path;
  for (const std::string& part : parts) {
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), index);
    const bool is_index = error == std::errc() && end == part.data() + part.size();
    if (!node->is_null() && !(is_index ? node->is_array() : node->is_object())) {
      throw InputError("", path,
                       node->is_array()
                           ? fmt::format("is a list. Choose an entry, as in {}[0].{}.", path, part)
                           : fmt::format("has no part {} to set.", in_quotes(part)));
    }
    const bool is_removal =
        &part == &parts.back() && text == "null" && (is_index || node->contains(part));
    path = is_index ? element_key(path, index) : member_key(path, part);
    const bool may_add = !is_removal && (&part == &parts.back() || node->empty());
    if (is_index && index >= node->size() + (may_add ? 1 : 0)) {
      throw InputError(
          "", path,
          fmt::format("there is no such entry: the list has {}, counted from 0.", node->size()));
    }
    if (is_removal) {
      if (is_index) {
        node->erase(index);
      } else {
        node->erase(part);
      }
      return path;
    }
    node = is_index ? &(*node)[index] : &(*node)[part];
  }
  *node = typed_value(text, *node, path);
  return path;
}

}  // namespace sunward

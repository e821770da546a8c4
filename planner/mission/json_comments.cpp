#include "planner/mission/json_comments.h"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <vector>

#include "planner/core/text_file.h"
#include "planner/mission/json_text.h"

namespace sunward {
namespace {

using JsonPath = std::vector<std::string>;

/// The line on which each value of a text begins, and the text's comments.
class JsonOutline {
 public:
  struct Anchor {
    JsonPath path;
    std::size_t line = 0;
  };
  struct Comment {
    std::string text;
    std::size_t anchor = 0;  ///< The count of anchors if it follows them all.
    bool is_trailing = false;
  };

  JsonOutline(std::string_view text, const Json& root) : text_(text) {
    JsonPath path;
    pass_value(root, path);
    pass_filler();
  }

  std::vector<Anchor> anchors;
  std::vector<Comment> comments;

 private:
  void move_to(std::size_t end) {
    end = std::min(end, text_.size());
    line_ += std::count(text_.begin() + at_, text_.begin() + end, '\n');
    at_ = end;
  }

  // All that is no key and no beginning of a value.
  void pass_filler() {
    while (at_ < text_.size()) {
      const std::size_t end = end_of_json_comment(text_, at_);
      if (end > at_) {
        const auto first_on_line = std::ranges::lower_bound(anchors, line_, {}, &Anchor::line);
        comments.push_back({std::string(trimmed(text_.substr(at_, end - at_))),
                            std::size_t(first_on_line - anchors.begin()),
                            first_on_line != anchors.end()});
      } else if (std::string_view(" \t\n,:]}\xC2\xA0").find(text_[at_]) == std::string::npos) {
        return;
      }
      move_to(std::max(end, at_ + 1));
    }
  }

  void pass_value(const Json& value, JsonPath& path, bool has_key = false) {
    pass_filler();
    anchors.push_back({path, line_});
    if (has_key) {
      move_to(end_of_json_string(text_, at_));
      pass_filler();
    }
    if (!value.is_structured()) {
      return move_to(value.is_string() ? end_of_json_string(text_, at_)
                                       : text_.find_first_of(" \t\n,]}/#\xC2", at_));
    }
    move_to(at_ + 1);
    std::map<std::string, int> repeats;
    for (auto item = value.begin(); item != value.end(); ++item) {
      const std::string name = value.is_object() ? item.key()
                               : item->is_object() && item->contains("name")
                                   ? one_line_json((*item)["name"])
                                   : "";
      path.push_back(name + ' ' + std::to_string(repeats[name]++));
      pass_value(*item, path, value.is_object());
      path.pop_back();
    }
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t line_ = 0;
};

struct CommentedLine {
  std::vector<std::string> above;
  std::string text;
  std::string after;
};

std::vector<CommentedLine> lines_of_json(const std::string& text) {
  std::vector<CommentedLine> lines;
  for (std::size_t at = 0; at < text.size(); at += lines.back().text.size() + 1) {
    lines.push_back({.text = text.substr(at, text.find('\n', at) - at)});
  }
  return lines;
}

}  // namespace

std::string with_comments_of(std::string_view original, const std::string& text) {
  bool has_comments = false;
  const Json original_root = parse_json(original, &has_comments);
  if (!has_comments) return text;
  const JsonOutline before(original, original_root);
  const JsonOutline after(text, parse_json(text));
  std::map<JsonPath, std::size_t> line_of;
  for (const auto& [path, line] : after.anchors) line_of.emplace(path, line);

  std::vector<CommentedLine> lines = lines_of_json(text);
  std::string last_words;
  for (const JsonOutline::Comment& comment : before.comments) {
    if (comment.anchor == before.anchors.size()) {
      last_words += comment.text + '\n';
      continue;
    }
    JsonPath path = before.anchors[comment.anchor].path;
    while (!line_of.contains(path)) path.pop_back();
    CommentedLine& line = lines.at(line_of.at(path));
    if (comment.is_trailing && line.after.empty()) {
      line.after = "  " + comment.text;
    } else {
      line.above.push_back(comment.text);
    }
  }
  std::string commented;
  for (const CommentedLine& line : lines) {
    for (const std::string& comment : line.above) {
      commented.append(line.text.find_first_not_of(' '), ' ').append(comment) += '\n';
    }
    commented += line.text + line.after + '\n';
  }
  return commented + last_words;
}

}  // namespace sunward

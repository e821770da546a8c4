#pragma once

#include <any>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "planner/answers/json_value.h"
#include "planner/mission/mission.h"

namespace sunward {

struct Table {
  std::vector<std::string> headers;
  std::string alignments;  ///< One letter a column: 'l' for words, 'r' for numbers.
  std::vector<std::vector<std::string>> rows;
};

/// What a question found, ready for any front end to show. A question's own kind of answer adds
/// its typed result.
struct Answer {
  /// Numbered as the exit statuses are.
  enum class Outcome { answered = 0, infeasible = 1, gave_up = 3 };

  std::string title;  ///< A heading in the report: "Stress test".
  JsonValue json = JsonValue::object();
  std::vector<std::string> sentences;  ///< The conclusion comes first.
  std::vector<Table> tables;
  std::vector<std::string> warnings;
  Outcome outcome = Outcome::answered;
  bool is_partial = false;           ///< The work goes on, and a fuller answer will follow.
  std::optional<Mission> suggested;  ///< The mission with the findings applied.
  std::string closing;               ///< After the tables, such as which file was written.
  /// The typed result of a study, for a front end that draws its chart.
  std::any detail;

  /// All but the warnings, as plain text for a terminal.
  std::string text() const;

  /// Saves `suggested` and says so, if there is one and `file` is not empty.
  void save_suggested(const std::filesystem::path& file, const std::string& what);
};

/// The sentences that are not empty, as one paragraph.
std::string joined(const std::vector<std::string>& sentences, const std::string& between = " ");

}  // namespace sunward

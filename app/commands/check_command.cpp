#include <fmt/core.h>

#include <algorithm>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/answers/formats.h"
#include "planner/answers/havens_answer.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/core/user_folders.h"
#include "planner/gis/user_layers.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

/// Goes on past a problem wherever the next check still means something.
class Inspection {
 public:
  explicit Inspection(const Invocation& invocation) : file_(invocation.text("MISSION")) {
    try {
      const std::string text = read_text_bytes(file_);
      attempt([&] { add(parse_mission(text, file_, invocation.texts("--set")).warnings); });
      mission_ = parse_unvalidated_mission(text, file_, invocation.texts("--set")).mission;
    } catch (const InputError& error) {
      if (problems_.empty()) add(error.problems());
      return;
    }
    look_for_data_files();
    if (!has_error(problems_)) attempt([&] { read_site(invocation); });
  }

  const std::vector<Problem>& problems() const { return problems_; }

  JsonValue json() const {
    JsonValue problems = JsonValue::list();
    for (const Problem& problem : problems_) {
      problems.add(JsonValue::object(
          {{"severity", problem.severity == Severity::error ? "error" : "warning"},
           {"file", problem.file},
           {"key", problem.key},
           {"message", problem.message}}));
    }
    JsonValue files = JsonValue::list();
    for (const FileReading& reading : site_.readings) {
      files.add(JsonValue::object(
          {{"key", reading.key}, {"file", reading.file.string()}, {"facts", reading.facts}}));
    }
    return JsonValue::object(
        {{"valid", !has_error(problems_)}, {"problems", problems}, {"files", files}});
  }

  std::string words() const {
    std::string text;
    for (const FileReading& reading : site_.readings) {
      text += printable(reading.key + ": " + reading.file.string()) + '\n';
      for (const std::string& fact : reading.facts) text += "  " + printable(fact) + '\n';
    }
    if (site_.terrain) {
      const GridGeometry& grid = site_.terrain->grid;
      text += fmt::format("Region: {} × {} cells of {:g} m, with {} and {}.\nTime: {} to {}.\n",
                          grid.columns, grid.rows, grid.cell_m,
                          counted(science_count(mission_), "waypoint"),
                          counted(mission_.havens.size(), "haven"),
                          readable_time(mission_.start.time), readable_time(mission_.end_time));
    }
    if (problems_.empty()) return text + "No problems found.";
    const std::size_t errors = std::ranges::count(problems_, Severity::error, &Problem::severity);
    return text + fmt::format("Found {} and {}.", counted(errors, "error"),
                              counted(problems_.size() - errors, "warning"));
  }

 private:
  void add(std::vector<Problem> problems) {
    for (Problem& problem : problems) {
      if (problem.file.empty()) problem.file = file_;
      problems_.push_back(std::move(problem));
    }
  }

  void attempt(const std::function<void()>& check) {
    try {
      check();
    } catch (const InputError& error) {
      add(problems_with_remedies(error));
    }
  }

  void look_for_data_files() {
    for (const DataFileName& data : data_file_names(mission_)) {
      if (is_synthetic_name(*data.name) || is_network_name(*data.name)) continue;
      if (data.key.starts_with("layers")) continue;
      attempt([&] { find_data_file(*data.name, file_, data.key); });
    }
  }

  // A layer is only shown, so a plan does without it.
  void read_layers(const Invocation& invocation) {
    constexpr int kPixelsToTry = 64;
    const std::size_t known = problems_.size();
    for (std::size_t i = 0; i < mission_.layers.size(); ++i) {
      attempt([&] {
        site_.readings.push_back(read_user_layer(mission_, i, site_.terrain->projection,
                                                 mission_.site.bounds_m, kPixelsToTry,
                                                 invocation.run_options(), invocation.control())
                                     .reading);
      });
    }
    for (std::size_t i = known; i < problems_.size(); ++i)
      problems_[i].severity = Severity::warning;
  }

  void read_site(const Invocation& invocation) {
    Subject subject(mission_, Pipeline(invocation.run_options()));
    site_ = subject.site(invocation.control());
    add(site_.warnings);
    add(placement_problems(mission_, site_));
    read_layers(invocation);
    add(haven_warnings(subject, invocation.control()));
    if (mission_.havens.empty()) {
      add({{Severity::warning, "", "havens", "there is none yet, so no plan can end safely."}});
    }
  }

  std::string file_;
  Mission mission_;
  Site site_;
  std::vector<Problem> problems_;
};

ExitStatus run_check(const Invocation& invocation) {
  invocation.run_options();  // A bad option is no problem of the mission's, so it is refused first.
  const Inspection inspection(invocation);
  print_problems(inspection.problems());
  invocation.answer(inspection.json(), inspection.words());
  return has_error(inspection.problems()) ? ExitStatus::bad_input : ExitStatus::answered;
}

}  // namespace

Command check_command() {
  return {"check", "List every problem in a mission, and say how its data was understood",
          with_mission_options(), run_check};
}

}  // namespace sunward

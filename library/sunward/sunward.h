#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Sunward's engine for other programs. Names and meanings are those of the command line's JSON.
// Later releases only add to this header, and add members only at the end of a struct.
namespace sunward::api {

/// Such as "0.1.0".
std::string version();

/// What any function here throws, other than `std::bad_alloc`.
class Error : public std::runtime_error {
 public:
  enum class Kind { bad_input, limit, cancelled };

  Error(Kind kind, const std::string& message);
  Kind kind() const;

 private:
  Kind kind_;
};

struct Options {
  bool use_cache = true;
  bool allow_network = false;
  std::optional<double> memory_gb;  ///< Absent: a share of the machine's memory.
  /// Called during long work, on any thread but never on two at once. Return false to cancel.
  std::function<bool(std::string_view stage, double fraction)> on_progress;
};

struct State {
  double x_m = 0;
  double y_m = 0;
  double unix_time_s = 0;
  double energy_wh = 0;
  int waypoints_done = 0;
};

struct Step {
  State state;         ///< Before the action.
  std::string action;  ///< "drive", "wait", "sleep", "wake", "science" or "end".
  std::string phase;   ///< "science" or "return".
  double min_energy_wh = 0;
  double risk = 1;               ///< From here on, if the rover retreats after any fault.
  double nominal_energy_wh = 0;  ///< With margins or a height error, `state` is the worst case.
  double mission_risk = 1;       ///< From here on, under the plan's own policy.
};

struct Plan {
  std::string status;  ///< "complete", "partial", "recovery_only" or "infeasible".
  std::string reason;  ///< Why it is not complete.
  int waypoints_visited = 0;
  double duration_s = 0;
  double distance_m = 0;
  double risk = 1;
  double peak_risk = 1;
  double recovery_risk = 1;
  std::vector<Step> steps;
  // Of the recommended plan alone, for a rover that goes on after faults.
  std::optional<double> expected_waypoints;
  std::optional<double> expected_value;
  std::vector<double> waypoint_chances;
  std::optional<double> mission_risk;
  std::optional<double> value_upper_bound;
  // The JSON's `slack`, of a plan that does anything.
  std::optional<double> spare_energy_wh;
  std::optional<double> spare_delay_s;
  /// With `site.height_error`: whether the risk held on terrains that the plan has not seen.
  std::optional<bool> passed_terrain_check;
  std::vector<std::string> warnings;
};

/// The safest retreat from a state.
struct Recovery {
  double risk = 1;
  std::string action;  ///< "drive", "wait", "sleep", "end" or "lost".
  double to_x_m = 0;
  double to_y_m = 0;
  double wait_s = 0;  ///< The length of a wait or a sleep.
  std::vector<std::string> warnings;
};

struct Trials {
  std::int64_t trials = 0;
  std::int64_t lost = 0;
  double risk = 0;
  double risk_low = 0;  ///< The ends of its 95 % interval.
  double risk_high = 0;
  std::optional<double> predicted_risk;
  double mean_waypoints = 0;
  double mean_reward = 0;
  std::vector<std::int64_t> successes_by_waypoints;
  std::string contradiction;  ///< Not empty if more trials were lost than predicted.
  bool is_feasible = false;   ///< False if even a retreat breaks the bound, or the check fails.
  std::vector<std::string> warnings;
};

/// A command's options, as in `{{"--trials", "500"}, {"--preset", "departure"}}`. A flag has an
/// empty value.
using Arguments = std::vector<std::pair<std::string, std::string>>;

/// What the command line would print.
struct Answer {
  std::string json;
  std::string text;
  std::vector<std::string> warnings;  ///< About the mission, its data and this answer.
  int exit_status = 0;                ///< 1 if nothing is feasible, 3 if a part gave up at a limit.
  std::string suggested_mission;      ///< For `Mission::adopt`; empty if the answer suggests none.

  /// The number at a JSON pointer such as "/ranking/0/risk". Throws `Error` if there is none.
  double number(const std::string& pointer) const;
};

/// A map layer's values, row by row from the top left. NaN where there is none.
struct Layer {
  std::string unit;
  double x_min_m = 0;
  double y_max_m = 0;
  double cell_m = 0;
  int columns = 0;
  int rows = 0;
  std::vector<float> values;
  std::vector<std::string> warnings;
};

/// A mission with what has been computed for it, so that a change recomputes only what it touches.
/// One thread at a time may use it.
class Mission {
 public:
  explicit Mission(const std::filesystem::path& file, const Options& options = {});
  Mission(Mission&& other) noexcept;
  Mission& operator=(Mission&& other) noexcept;
  ~Mission();

  /// As `--set KEY=VALUE` does. A refused value leaves the mission as it was.
  void set(std::string_view key, std::string_view value);
  /// To its own file or a new one. Another that exists is replaced only with `overwrite`, and the
  /// mission's data never.
  void save(const std::filesystem::path& file);
  void save(const std::filesystem::path& file, bool overwrite);

  /// Reads the data and returns the warnings about it and the mission.
  std::vector<std::string> check();
  State start();

  /// `method` is "optimal" for the recommended plan, "route" for the mission's own, or the paper's
  /// "risk-bounded" or "risk-agnostic".
  Plan plan(std::string_view method = "optimal");
  Plan plan_from(const State& present, std::string_view method = "optimal");
  Recovery risk(const State& state);
  /// `policy` is any that `sunward simulate` takes.
  Trials simulate(std::string_view policy = "optimal", std::int64_t trials = 1000,
                  std::uint64_t seed = 1);

  /// Any question by its name: "plan", "risk", "simulate", those below, or "layer".
  Answer ask(const std::string& question, const Arguments& arguments = {});
  /// What limits the plan, and the changes that mend it.
  Answer why_not() { return ask("why-not"); }
  /// One flight with chosen faults, such as `{{"--faults", "1200,300"}}`.
  Answer what_if(const Arguments& arguments) { return ask("what-if", arguments); }
  Answer sweep(const Arguments& arguments) { return ask("sweep", arguments); }
  Answer order() { return ask("order"); }
  Answer stress(const Arguments& arguments = {}) { return ask("stress", arguments); }
  Answer havens(const Arguments& arguments = {}) { return ask("havens", arguments); }
  Answer starts(const Arguments& arguments = {}) { return ask("starts", arguments); }
  /// Keeps the recommended plan beside the mission's file. `{{"--plan", name}}` then uses it.
  Answer keep(const std::string& name, const std::string& note = "") {
    return ask("plan", {{"--keep", name}, {"--note", note}});
  }
  Answer plans(const Arguments& arguments = {}) { return ask("plans", arguments); }
  /// A route of your own, such as `{{"--route", "line.gpkg"}}`.
  Answer judge(const Arguments& arguments = {}) { return ask("judge", arguments); }
  Answer steering() { return ask("steering"); }
  Answer why(const Arguments& arguments = {}) { return ask("why", arguments); }
  Answer landing() { return ask("landing"); }
  Answer waypoints(const Arguments& arguments = {}) { return ask("waypoints", arguments); }
  Answer sheet(const Arguments& arguments = {}) { return ask("sheet", arguments); }
  Answer export_plan(const Arguments& arguments) { return ask("export", arguments); }

  /// `name` and `arguments` are as for `sunward export --layer`.
  Layer layer(const std::string& name, const Arguments& arguments = {});

  /// Becomes the mission that an answer suggested, or that its plan was made for.
  void adopt(const Answer& answer);

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace sunward::api

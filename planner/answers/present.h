#pragma once

#include "planner/answers/answer.h"
#include "planner/answers/arguments.h"
#include "planner/answers/subject.h"

// A mission that is under way.
namespace sunward {

/// A state of the rover as the user states it. What is left out stays as the mission has it. An
/// impossible one is refused with its option as the key.
struct StatedPresent {
  std::optional<Position> at;
  std::optional<UnixTime> time;
  std::optional<double> energy_wh;
  int waypoints_done = 0;  ///< So many from the first on.
  /// Or these: each a number on the map, a name, or several parted by commas.
  std::optional<std::vector<std::string>> done;
  std::optional<UnixTime> halted_until;
  bool operator==(const StatedPresent&) const = default;
};

/// The indices of the waypoints in such lists. A refusal names the option.
std::vector<int> waypoints_listed(const std::vector<std::string>& lists, const Mission& mission,
                                  const char* option);

/// `--at`, `--time` and `--energy`.
Options state_options();
/// `--done`, `--halted-until` and `--track`.
Options progress_options();
StatedPresent stated_present(const Arguments& arguments);

Mission with_present(Mission mission, const StatedPresent& stated, const Site& site);

/// The mission once a rover has followed the plan of `planned` until that time, or to the end of a
/// drive or science that is then under way.
Mission advanced(Mission mission, const Plan& plan, const Mission& planned,
                 const GridGeometry& grid, UnixTime time);

/// What the kept plan that was being flown has to say of the mission's present.
struct KeptRisk {
  std::string name;
  double risk = 1;
  bool retreats = false;    ///< Its policy foresaw no such state.
  double planned_risk = 0;  ///< At this time, had nothing broken.
};
/// Nothing without a present or such a plan.
std::optional<KeptRisk> kept_risk(const Mission& mission, Subject& subject,
                                  const JobControl& control);
std::string kept_risk_sentence(const KeptRisk& kept);
JsonValue present_json(const Mission& mission, const std::optional<KeptRisk>& kept);

}  // namespace sunward

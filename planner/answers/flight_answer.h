#pragma once

#include <span>

#include "planner/answers/questions.h"

// One flight, step by step: what if these faults strike, and what happened in this trial?
namespace sunward {

/// The first sentence tells how it ended, and the second what followed the last fault.
struct FlightAnswer : Answer {
  TrialLog log;
  FaultProfile faults;  ///< Of a what-if.
};

struct WhatIfQuery {
  PolicyKind policy = PolicyKind::optimal;
  FaultProfile faults;
  /// One more fault, on the drive under way at this time or else the next. Later ones are dropped.
  std::optional<UnixTime> strike_time;
  int strike_kind = 0;
  std::string true_elevation;
};
FlightAnswer answer_to(const WhatIfQuery& query, Subject& subject, const JobControl& control);

Option faults_option();

/// "2 faults; 3 of 5 waypoints; safe after 61.0 h with 2,400 Wh."
std::string ending_words(const TrialOutcome& outcome, const Mission& mission);

enum class TrialPick { typical, best, lost };

/// `typical` ends safely with the commonest number of waypoints, and is the median of those by its
/// faults and its time. `best` ends safely with the most waypoints, soonest. `lost` is the median
/// of the lost by time. Only trials with `waypoints_done` count, if that is given.
std::optional<std::int64_t> pick_trial(const TrialSummary& trials, TrialPick pick,
                                       std::optional<int> waypoints_done = std::nullopt);

struct ReplayQuery {
  PolicyKind policy = PolicyKind::optimal;
  std::uint64_t seed = 1;
  std::int64_t number = 0;
};
FlightAnswer answer_to(const ReplayQuery& query, Subject& subject, const JobControl& control);

/// `earlier` are the faults with which `steps` were flown. Keeps those that struck before the drive
/// under way at `time`, or else the next drive, and adds one on it. Absent if no drive is left.
std::optional<FaultProfile> with_fault_at(std::span<const TrialStep> steps, FaultProfile earlier,
                                          UnixTime time, int kind, bool goes_by_time = false);

/// A share of a drive, kept clear of both ends, where rounding could hand a fault to the
/// neighbouring drive.
double inside_drive(double share);

/// The index of the last fault among the steps, or else 0.
std::size_t last_fault_in(std::span<const TrialStep> steps);

}  // namespace sunward

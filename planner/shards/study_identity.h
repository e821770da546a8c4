#pragma once

#include <string>
#include <variant>

#include "planner/core/run_options.h"
#include "planner/trade/trade_sweep.h"

namespace sunward {

struct TrialStudy {
  PolicyForecast forecast;
  std::int64_t trials = 0;
  std::uint64_t seed = 0;
  int waypoint_count = 0;
  int terrains = 0;  ///< Of a height error, which the trials share.
};

using Study = std::variant<SweepSpec, TrialStudy>;

/// One line of JSON with all that a shard's rows depend on: the program's version, the mission,
/// the checksums of its data, and the study. It carries the warnings too, on which no row depends.
std::string describe_shard(const Study& study, Shard shard, const Mission& mission,
                           const std::vector<std::string>& warnings, const RunOptions& options,
                           const JobControl& control);

struct ShardIdentity {
  Study study;
  Shard shard;
  std::vector<std::string> warnings;
  int format = 0;
};

/// Throws `InputError` if `describe_shard` did not write it.
ShardIdentity identity_in(const std::string& description);

/// Such as "another mission (it differs at rover.battery_wh)". Empty for shards of one study.
std::string other_origin(const std::string& description, const std::string& other);

}  // namespace sunward

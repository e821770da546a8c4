#pragma once

#include <filesystem>
#include <optional>
#include <variant>

#include "planner/trade/trade_sweep.h"

// Sweeps and trials that write each finished part at once, so that the same call resumes after a
// kill, and that many machines can share.
namespace sunward {

struct CampaignFile {
  std::filesystem::path file;
  /// With one, `file` becomes that shard. Without, it becomes the whole table at the end, and until
  /// then the work is kept beside it, in a file whose name ends in `.partial`.
  std::optional<Shard> shard;
  /// Told how many rows an earlier run had finished, if any.
  std::function<void(std::int64_t)> on_resume;
  /// Whether unfinished work of another study, or any other file, may make way for this one's.
  bool may_overwrite = false;
  /// Those that the file is to carry. It is asked once, as the work begins.
  std::function<std::vector<std::string>()> warnings = [] { return std::vector<std::string>(); };
};

/// The points of the shard. Those that gave up in an earlier run are tried again.
SweepResult sweep_to_file(const Pipeline& pipeline, const Mission& mission, const SweepSpec& spec,
                          const CampaignFile& out, const JobControl& control);

/// The summary of the shard's part of trials 0 to `options.count − 1`.
TrialSummary trials_to_file(const Policy& policy, const TrialOptions& options,
                            const CampaignFile& out, const JobControl& control);

struct MergedShards {
  std::variant<SweepResult, TrialSummary> result;
  std::string csv;
  std::vector<std::string> warnings;  ///< Those that the first shard was run with.
};

/// Exactly what one run without shards gives, with NaN for timings. Throws `InputError` unless the
/// files are all the shards of one study, each finished.
MergedShards merge_shards(const std::vector<std::filesystem::path>& files,
                          const JobControl& control);

}  // namespace sunward

#include "planner/shards/campaign.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "planner/core/atomic_file.h"
#include "planner/core/csv.h"
#include "planner/core/memory_budget.h"
#include "planner/core/stopwatch.h"
#include "planner/core/text_file.h"
#include "planner/pipeline.h"
#include "planner/shards/study_identity.h"
#include "planner/shards/study_rows.h"
#include "planner/trials/policy.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

// A row as text in a map, in the whole table, and as an outcome.
constexpr double kBytesPerTrialRow = 500;

ShardIdentity identity_of(const fs::path& file, const std::string& description) {
  return naming_file(file, [&] { return identity_in(description); });
}

/// The first trial of a shard and the one after its last.
std::pair<std::int64_t, std::int64_t> trials_of(std::int64_t count, Shard shard) {
  const auto edge = [&](int index) {
    return count / shard.count * index + std::min<std::int64_t>(index, count % shard.count);
  };
  return {edge(shard.index - 1), edge(shard.index)};
}

/// The finished rows of one run, in memory and on the disk.
class Journal {
 public:
  Journal(const CampaignFile& out, const std::string& description, std::string columns)
      : out_(out),
        file_(out.shard ? out.file : fs::path(out.file) += ".partial"),
        columns_(std::move(columns)) {
    const bool is_free = !fs::exists(file_) || (fs::is_regular_file(file_) && fs::is_empty(file_));
    if (is_free || (out.may_overwrite && !is_shard(file_)))
      create_shard(file_, description, columns_);
    appender_.emplace(file_);
    ShardContent content;
    try {
      content = read_shard(file_);
      require_same_work(content.description, description);
    } catch (const InputError&) {
      if (!out.may_overwrite) throw;
      create_shard(file_, description, columns_);
      appender_.emplace(file_);
      content = {};
    }
    if (content.has_foreign_line && !out.may_overwrite) {
      throw InputError(file_.string(), "",
                       "has lines that Sunward did not write, which resuming would remove. Choose "
                       "another name, or add --overwrite.");
    }
    if (content.is_damaged) appender_->cut_to(content.whole_bytes);
    rows_ = std::move(content.rows);
    if (!rows_.empty() && out.on_resume) out.on_resume(std::int64_t(rows_.size()));
  }

  const NumberedRows& rows() const { return rows_; }

  void add(const NumberedRows& rows) {
    appender_->append(rows);
    for (const auto& [number, row] : rows) rows_[number] = row;
  }

  void finish(const std::vector<std::string>& warnings) const {
    if (out_.shard) return;
    write_atomically(out_.file, with_warnings_column(csv_of(columns_, rows_), warnings));
    fs::remove(file_);
  }

 private:
  void require_same_work(const std::string& found, const std::string& wanted) const {
    const Shard shard = identity_of(file_, found).shard;
    const Shard own = out_.shard.value_or(Shard{});
    std::string origin = other_origin(found, wanted);
    if (origin.empty() && shard.index == own.index && shard.count == own.count) return;
    if (origin.empty()) origin = fmt::format("shard {}/{}", shard.index, shard.count);
    throw InputError(
        file_.string(), "",
        fmt::format("holds results of {}. Choose another name, or add --overwrite.", origin));
  }

  const CampaignFile& out_;
  fs::path file_;
  std::string columns_;
  std::optional<ShardAppender> appender_;
  NumberedRows rows_;
};

SweepResult result_of(const SweepSpec& spec, const NumberedRows& rows) {
  SweepResult result{spec, {}};
  for (const auto& [number, row] : rows) result.points.push_back(point_from_row(spec, row));
  return result;
}

TrialSummary result_of(const TrialStudy& study, const NumberedRows& rows) {
  std::vector<TrialOutcome> outcomes;
  outcomes.reserve(rows.size());
  for (const auto& [number, row] : rows) {
    outcomes.push_back(outcome_from_row(row));
    const std::vector<int>& skipped = outcomes.back().skipped;
    const auto passed = outcomes.back().last.waypoints_done + std::ssize(skipped);
    const auto is_astray = [&](int waypoint) { return waypoint < 0 || waypoint >= passed; };
    if (passed > study.waypoint_count || std::ranges::any_of(skipped, is_astray)) {
      throw InputError("", "", fmt::format("trial {} is not one of this study.", number));
    }
  }
  return summarise(std::move(outcomes), study.forecast, study.seed, study.waypoint_count,
                   study.terrains);
}

// A sweep's own warnings are in its rows, but that of trials is about them all.
std::vector<std::string> with_contradiction(std::vector<std::string> warnings,
                                            const TrialSummary& summary) {
  if (!summary.contradiction.empty()) warnings.push_back(summary.contradiction);
  return warnings;
}

void require_finished(const fs::path& file, const ShardIdentity& identity,
                      const ShardContent& content) {
  std::int64_t wanted = 0;
  std::int64_t found = 0;
  const auto* spec = std::get_if<SweepSpec>(&identity.study);
  if (spec) {
    for (const int point : points_of(*spec, identity.shard)) {
      ++wanted;
      found += content.rows.contains(point);
    }
  } else {
    const auto [first, end] =
        trials_of(std::get<TrialStudy>(identity.study).trials, identity.shard);
    wanted = end - first;
    found = std::distance(content.rows.lower_bound(first), content.rows.lower_bound(end));
  }
  if (found == wanted && found == std::int64_t(content.rows.size()) && !content.is_damaged) return;
  throw InputError(file.string(), "",
                   fmt::format("shard {}/{} is {}, with {} of its {} {}. Run it again: it resumes.",
                               identity.shard.index, identity.shard.count,
                               content.is_damaged ? "cut short or damaged" : "not finished", found,
                               wanted, spec ? "points" : "trials"));
}

void require_every_shard(const std::map<int, fs::path>& files, int count) {
  constexpr std::size_t kMostListed = 20;
  std::vector<int> missing;
  for (int index = 1; index <= count && missing.size() < kMostListed; ++index) {
    if (!files.contains(index)) missing.push_back(index);
  }
  if (missing.empty()) return;
  const std::size_t more = count - files.size() - missing.size();
  throw InputError(
      "", "",
      fmt::format("of {} shards, {} missing: {}{}.", count,
                  missing.size() == 1 ? "one is" : "these are", fmt::join(missing, ", "),
                  more > 0 ? fmt::format(" and {} more", more) : ""));
}

}  // namespace

SweepResult sweep_to_file(const Pipeline& pipeline, const Mission& mission, const SweepSpec& spec,
                          const CampaignFile& out, const JobControl& control) {
  check_sweep(mission, spec);
  const Shard shard = out.shard.value_or(Shard{});
  const std::vector<std::string> warnings = out.warnings();
  Journal journal(out, describe_shard(spec, shard, mission, warnings, pipeline.options(), control),
                  sweep_columns(spec));
  std::vector<int> points = points_of(spec, shard);
  std::erase_if(points, [&](int point) {
    const auto row = journal.rows().find(point);
    return row != journal.rows().end() && !point_from_row(spec, row->second).gave_up;
  });
  run_sweep(pipeline, mission, spec, points, control, [&](const SweepPoint& point) {
    journal.add({{point.number, sweep_row(spec, point)}});
  });
  journal.finish(warnings);
  return result_of(spec, journal.rows());
}

TrialSummary trials_to_file(const Policy& policy, const TrialOptions& options,
                            const CampaignFile& out, const JobControl& control) {
  // About this much work is lost in a kill.
  constexpr double kSecondsPerBlock = 1;
  const Stopwatch watch;
  const PolicyInputs& inputs = policy.inputs();
  const TrialStudy study{policy.forecast, options.count, options.seed,
                         int(inputs.mission.waypoints.size()),
                         terrains_shared(policy, options, control)};
  const Shard shard = out.shard.value_or(Shard{});
  const auto [first, end] = trials_of(options.count, shard);
  require_memory(kBytesPerTrialRow * double(end - first), inputs.options, "The trials' rows",
                 "fewer trials");
  const std::vector<std::string> warnings = out.warnings();
  Journal journal(out,
                  describe_shard(study, shard, inputs.mission, warnings, inputs.options, control),
                  trial_columns());

  const GridGeometry& grid = policy.table().world().site().terrain->grid;
  // Every block sets up each of its terrains anew.
  std::int64_t block = inputs.mission.site.height_error ? 4096 : 16;
  for (std::int64_t next = first + std::int64_t(journal.rows().size()); next < end;) {
    control.report("Trials", double(next - first) / double(end - first));
    const TrialSummary part = run_trials(
        policy, {.first = next, .count = std::min(block, end - next), .seed = options.seed},
        control.quiet());
    NumberedRows rows;
    for (const TrialOutcome& outcome : part.outcomes)
      rows[outcome.number] = trial_row(outcome, grid);
    journal.add(rows);
    next += part.trials;
    if (part.trials_time_s < kSecondsPerBlock / 2) block *= 2;
  }
  TrialSummary summary = result_of(study, journal.rows());
  journal.finish(with_contradiction(warnings, summary));
  summary.trials_time_s = watch.elapsed_s();
  return summary;
}

MergedShards merge_shards(const std::vector<fs::path>& files, const JobControl& control) {
  if (files.empty()) throw InputError("", "", "there are no shards to merge.");
  double bytes = 0;
  std::error_code ignored;
  for (const fs::path& file : files) {
    if (fs::is_regular_file(file, ignored)) bytes += double(fs::file_size(file, ignored));
  }
  require_memory(6 * bytes, {}, "The shards' rows", "fewer trials");

  const ShardContent leader = read_shard(files[0]);
  const ShardIdentity whole = identity_of(files[0], leader.description);
  std::map<int, fs::path> file_of_shard;
  NumberedRows rows;
  std::vector<std::string> warnings;
  for (const fs::path& file : files) {
    control.report("Merging", double(file_of_shard.size()) / double(files.size()));
    const auto refuse = [&](const std::string& what, const fs::path& other) {
      throw InputError(file.string(), "", fmt::format("{} {}.", what, other.string()));
    };
    ShardContent content = read_shard(file);
    const ShardIdentity identity = identity_of(file, content.description);
    const auto [index, count] = identity.shard;
    if (const std::string origin = other_origin(content.description, leader.description);
        !origin.empty()) {
      refuse(fmt::format("comes from {} than", origin), files[0]);
    }
    if (count != whole.shard.count) {
      refuse(fmt::format("is one of {} shards, not of {} like", count, whole.shard.count),
             files[0]);
    }
    if (const auto [twin, is_new] = file_of_shard.emplace(index, file); !is_new) {
      refuse(fmt::format("is shard {}/{}, and so is", index, count), twin->second);
    }
    require_finished(file, identity, content);
    rows.merge(content.rows);
    if (index == 1) warnings = identity.warnings;
  }
  require_every_shard(file_of_shard, whole.shard.count);

  if (const auto* spec = std::get_if<SweepSpec>(&whole.study)) {
    for (auto& [number, row] : rows) {
      if (whole.format == 1) row = sweep_row_from_format_1(*spec, row);
    }
    std::string csv = with_warnings_column(csv_of(sweep_columns(*spec), rows), warnings);
    return {result_of(*spec, rows), std::move(csv), warnings};
  }
  TrialSummary summary = result_of(std::get<TrialStudy>(whole.study), rows);
  summary.forecast.build_time_s = summary.trials_time_s = NAN;
  std::string csv =
      with_warnings_column(csv_of(trial_columns(), rows), with_contradiction(warnings, summary));
  return {std::move(summary), std::move(csv), warnings};
}

}  // namespace sunward

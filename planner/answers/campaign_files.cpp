#include "planner/answers/campaign_files.h"

#include <fmt/core.h>

#include "planner/answers/formats.h"
#include "planner/answers/sweep_answer.h"
#include "planner/answers/trials_answer.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"

namespace sunward {

Options campaign_options() {
  return {{"--out", "FILE", "Write a .csv file as it goes; after a kill, run it again to resume"},
          {"--shard", "I/N", "Do only part I of N, counted from 1; sunward merge joins them"}};
}

std::optional<CampaignFile> chosen_campaign_file(const Arguments& arguments, Subject& subject) {
  if (!arguments.has("--out")) {
    if (arguments.has("--shard")) throw InputError("", "--shard", "needs --out for its results.");
    return std::nullopt;
  }
  CampaignFile out{arguments.output_file({".csv"})};
  out.shard = arguments.parsed("--shard", parse_shard);
  out.on_resume = [&subject](std::int64_t rows) {
    subject.warn("resuming: an earlier run finished " + counted(rows, "row") + '.');
  };
  out.may_overwrite = arguments.has("--overwrite");
  out.warnings = [&subject] { return subject.warnings(); };
  return out;
}

void tell_of_file(Answer& answer, const std::string& what, const CampaignFile& out) {
  // A longer table is for the file.
  constexpr std::size_t kMostPrintedRows = 120;
  std::erase_if(answer.tables, [&](const Table& table) {
    return out.shard || table.rows.size() > kMostPrintedRows;
  });
  answer.json.set("file", out.file.string());
  std::string part;
  if (const auto& shard = out.shard) {
    answer.json.set("shard", std::vector{shard->index, shard->count});
    answer.sentences.clear();
    part = fmt::format(", shard {}/{},", shard->index, shard->count);
  }
  answer.closing = "Wrote " + what + part + " to " + printable(out.file.string());
}

Answer merged_answer(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& out, const Overwrite& consent,
                     const JobControl& control) {
  const MergedShards merged = merge_shards(shards, control);
  const auto* sweep = std::get_if<SweepResult>(&merged.result);
  const auto* trials = std::get_if<TrialSummary>(&merged.result);
  Answer answer = sweep ? sweep_answer(*sweep) : Answer(trials_answer(*trials));
  answer.warnings.insert(answer.warnings.begin(), merged.warnings.begin(), merged.warnings.end());
  if (out.empty()) return answer;
  OutputGuard guard(consent, {});
  for (const std::filesystem::path& shard : shards) guard.protect(shard, "one of the shards");
  guard.watch(sweep ? OutputKind::sweep : OutputKind::trials,
              [&] { write_atomically(out, merged.csv); });
  tell_of_file(
      answer,
      sweep ? counted(std::ssize(sweep->points), "point") : counted(trials->trials, "trial"),
      {out});
  return answer;
}

}  // namespace sunward

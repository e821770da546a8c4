#pragma once

#include "planner/answers/questions.h"
#include "planner/shards/campaign.h"

// The files that sweeps and trials write as they go.
namespace sunward {

/// `--out` and `--shard`.
Options campaign_options();

/// Nothing without `--out`. The subject is told when earlier work is resumed.
std::optional<CampaignFile> chosen_campaign_file(const Arguments& arguments, Subject& subject);

/// Adds that `what` was written. A shard's answer says no more, lest a part pass for the result.
void tell_of_file(Answer& answer, const std::string& what, const CampaignFile& out);

/// What one run without shards would answer. It writes the whole table to `out`, if that is given.
Answer merged_answer(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& out, const Overwrite& consent,
                     const JobControl& control);

}  // namespace sunward

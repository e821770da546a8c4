#pragma once

#include "planner/answers/questions.h"
#include "planner/shards/campaign.h"

// How does the plan change with one or two of the mission's values?
namespace sunward {

struct SweepQuery {
  SweepSpec spec;
  std::optional<CampaignFile> out;
};

/// How a varied key and its values are shown. By default, as the mission file writes them.
struct AxisWords {
  std::string label;
  std::string unit;
  std::function<std::string(const std::string&)> value;
};

/// A row for each finished point.
Answer sweep_answer(const SweepResult& result, const std::vector<AxisWords>& axes = {});

/// `on_point` gets each point as it finishes, from any thread, but never from two at once.
Answer answer_to(const SweepQuery& query, Subject& subject, const JobControl& control,
                 const OnPartial<SweepPoint>& on_point = {});

/// "Risk bound 5 %".
std::string point_values_words(const SweepSpec& spec, int point,
                               const std::vector<AxisWords>& axes);

}  // namespace sunward

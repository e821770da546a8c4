#include "app/commands/command.h"
#include "planner/answers/campaign_files.h"

namespace sunward {
namespace {

ExitStatus run_merge(const Invocation& invocation) {
  const std::vector<std::string> shards = invocation.texts("SHARDS");
  return invocation.answer(merged_answer({shards.begin(), shards.end()},
                                         invocation.output_file({".csv"}),
                                         {invocation.has("--overwrite")}, invocation.control()));
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of a sweep or of trials",
          {{.name = "SHARDS",
            .help = "Every shard's file, in any order",
            .is_required = true,
            .is_repeatable = true},
           {"--out", "FILE", "Write the whole table as a .csv file"},
           overwrite_option()},
          run_merge};
}

}  // namespace sunward

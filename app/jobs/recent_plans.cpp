#include "app/jobs/recent_plans.h"

#include <QCoreApplication>
#include <QDir>
#include <algorithm>

#include "planner/core/errors.h"
#include "planner/core/operating_system.h"
#include "planner/core/sha256.h"
#include "planner/core/user_folders.h"
#include "planner/core/version.h"
#include "planner/gis/data_inventory.h"
#include "planner/gis/kept_data.h"
#include "planner/kept/kept_files.h"
#include "planner/mission/mission_file.h"
#include "planner/site/wide_map.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/scene/same_problem.h"

namespace sunward {
namespace {

constexpr int kMostRecentPlans = 40;

// Empty if no such plan can be remembered.
std::filesystem::path file_for(const Mission& mission, PlanMethod method,
                               const RunOptions& options) {
  if (!options.use_cache || options.allow_network) return {};
  Mission problem = with_wide_map(mission, options);
  problem.name = problem.notes = {};
  problem.layers = {};
  problem.figure = {};
  Sha256 key;
  key.add(mission_text(problem))
      .add(name_of(method))
      .add(std::to_string(options.memory_budget_bytes.value_or(0)));
  std::vector files{to_path(QCoreApplication::applicationFilePath())};
  for (const DataSet& set : data_sets(problem, options))
    files.insert(files.end(), set.files.begin(), set.files.end());
  for (const std::filesystem::path& file : files) {
    for (const std::int64_t number : file_stamp(file)) key.add(std::to_string(number) + ' ');
  }
  return user_cache_folder() / "plans" / (key.finish() + ".jsonl");
}

}  // namespace

void remember_plan(const Mission& mission, const Plan& plan, const RunOptions& options) try {
  const std::filesystem::path file = file_for(mission, plan.method, options);
  if (file.empty()) return;
  write_kept_plan({.mission = mission, .plan = plan, .file = file}, "");
  QDir folder(to_text(file.parent_path()));
  for (const QString& old :
       folder.entryList({"*.jsonl"}, QDir::Files, QDir::Time).mid(kMostRecentPlans))
    folder.remove(old);
} catch (const InputError&) {
  return;
}

std::optional<Plan> recent_plan(const Mission& mission, PlanMethod method,
                                const RunOptions& options) try {
  return read_kept_plan(file_for(mission, method, options), mission.file).plan;
} catch (const InputError&) {
  return std::nullopt;
}

std::optional<Plan> plan_kept_as_is(const Mission& mission, PlanMethod method,
                                    const RunOptions& options, const JobControl& control) {
  std::vector<Problem> unread;
  for (KeptPlan& kept : kept_plans(mission.file, unread)) {
    if (kept.plan.method == method && kept.program == program_version() &&
        is_same_problem(kept.mission, mission) && changed_data(kept, options, control).empty())
      return std::move(kept.plan);
  }
  return std::nullopt;
}

}  // namespace sunward

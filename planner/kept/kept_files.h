#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planner/core/errors.h"
#include "planner/kept/kept_plan.h"

// A mission's kept plans are files in a folder beside it. Each has two lines of JSON: the plan, and
// its policy. Failures are `InputError`s.
namespace sunward {

/// `crater.plans` for `crater.json`.
std::filesystem::path kept_folder(const std::filesystem::path& mission_file);

/// The oldest first. A file that cannot be read is left as it is, and adds to `problems`.
std::vector<KeptPlan> kept_plans(const std::filesystem::path& mission_file,
                                 std::vector<Problem>& problems);
KeptPlan kept_plan_named(const std::string& name, const std::filesystem::path& mission_file);
/// Its mission's relative names count from `mission_file`.
KeptPlan read_kept_plan(const std::filesystem::path& file,
                        const std::filesystem::path& mission_file);
std::string read_kept_policy(const KeptPlan& kept);

/// Refuses a mission without a file, an empty name, and unless it `replaces` one that is taken.
/// Returns the file for that name.
std::filesystem::path file_to_keep(const std::string& name,
                                   const std::filesystem::path& mission_file, bool replaces);
/// To its `file`, whole or not at all.
void write_kept_plan(const KeptPlan& kept, const std::string& policy);

void forget_kept_plan(const KeptPlan& kept);

/// Gives another mission file those plans that it lacks, each with its mission `changed`.
void copy_kept_plans(const std::filesystem::path& from_mission,
                     const std::filesystem::path& to_mission,
                     const std::function<Mission(const Mission&)>& changed);
/// `save_mission`, with the kept plans if it goes to another file.
Mission save_with_plans(const Mission& mission, const std::filesystem::path& file);

}  // namespace sunward

#pragma once

#include <functional>
#include <optional>

#include "planner/trials/policy.h"

// A height error is allowed for by a sample of terrains, which proves nothing about the next one.
// So a policy counts only once it has flown on others.
namespace sunward {

/// The mission's policy, or null if it has no plan.
using PolicyMaker = std::function<std::shared_ptr<const Policy>(const Mission&)>;

/// Makes the policy with a greater and greater safety factor, until it passes on terrains and
/// faults that no earlier attempt saw. It begins with the attempt of `from`, if that is given.
/// Nothing if there is no plan to check. The mission must have a height error.
std::optional<TerrainCheck> check_until_passed(const Mission& mission, const PolicyMaker& make,
                                               const std::optional<TerrainCheck>& from,
                                               const JobControl& control);

/// With the safety factor of the policy that the check flew.
Mission as_checked(Mission mission, const std::optional<TerrainCheck>& check);

/// The same policy, whose forecast tells of its check. One that failed predicts nothing.
std::shared_ptr<const Policy> with_check(const std::shared_ptr<const Policy>& policy,
                                         const TerrainCheck& check);

}  // namespace sunward

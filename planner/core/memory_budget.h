#pragma once

#include <string_view>

#include "planner/core/run_options.h"

namespace sunward {

/// The user's budget, or 60 % of the machine's memory; never more than the process may still map.
double memory_budget_bytes(const RunOptions& options);

/// What the process has not yet taken of it.
double free_budget_bytes(const RunOptions& options);

/// Throws `LimitError` if `bytes` more would take the process past the budget. `what` names the
/// thing ("The light maps"), and `remedy` the ways to shrink it ("a smaller site.bounds_m or a
/// larger site.cell_m").
void require_memory(double bytes, const RunOptions& options, std::string_view what,
                    std::string_view remedy);

}  // namespace sunward

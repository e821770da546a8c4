#pragma once

#include <functional>

#include "planner/core/run_options.h"

namespace sunward {

/// How many plans that take so much memory may be made at once.
int worker_count(double bytes_each, const RunOptions& options);

/// Calls `work(worker, item)` for items 0 to `count − 1`, handed out in that order. No two calls
/// at once have the same `worker`, which is below `workers`.
void share_out(int count, int workers, const std::function<void(int, int)>& work);

}  // namespace sunward

#include "planner/trade/workers.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"

namespace sunward {

int worker_count(double bytes_each, const RunOptions& options) {
  const double threads = std::min<double>(
      tbb::this_task_arena::max_concurrency(),
      double(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism)));
  const double fitting = free_budget_bytes(options) / bytes_each;
  return int(std::clamp(fitting, 1.0, threads));
}

void share_out(int count, int workers, const std::function<void(int, int)>& work) {
  std::atomic<int> next = 0;
  parallel_for(0, std::min(workers, count), [&](int worker) {
    try {
      run_isolated([&] {
        for (int item = next++; item < count; item = next++) work(worker, item);
      });
    } catch (...) {
      next = count;
      throw;
    }
  });
}

}  // namespace sunward

#include "planner/core/parallel.h"

#ifdef __SANITIZE_THREAD__
#include <algorithm>
#include <atomic>
#include <future>
#else
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#endif

namespace sunward {

#ifdef __SANITIZE_THREAD__

// ThreadSanitizer cannot see how the system's oneTBB orders its threads, so it gets plain ones.
void parallel_ranges(std::int64_t begin, std::int64_t end,
                     const std::function<void(std::int64_t, std::int64_t)>& work) {
  const std::int64_t size = std::max<std::int64_t>(1, (end - begin) / 16);
  std::atomic<std::int64_t> next = begin;
  const auto take_ranges = [&] {
    for (std::int64_t from = 0; (from = next.fetch_add(size, std::memory_order_relaxed)) < end;) {
      work(from, std::min(from + size, end));
    }
  };
  std::future<void> other = std::async(std::launch::async, take_ranges);
  take_ranges();
  other.get();
}

void run_isolated(const std::function<void()>& work) {
  work();
}

#else

void parallel_ranges(std::int64_t begin, std::int64_t end,
                     const std::function<void(std::int64_t, std::int64_t)>& work) {
  using Range = tbb::blocked_range<std::int64_t>;
  if (begin >= end) return;
  // Otherwise an exception in an outer loop would have this one return with its work half done.
  tbb::task_group_context own(tbb::task_group_context::isolated);
  tbb::parallel_for(
      Range(begin, end), [&](const Range& range) { work(range.begin(), range.end()); }, own);
}

void run_isolated(const std::function<void()>& work) {
  tbb::this_task_arena::isolate(work);
}

#endif

}  // namespace sunward

#pragma once

#include "planner/answers/subject.h"
#include "widgets/jobs/job.h"

namespace sunward {

/// Has `job` put a query to planner/answers. `show` runs on the GUI thread with each partial answer
/// and with the whole one.
template <typename Query, typename Show>
void ask(Job& job, std::shared_ptr<Subject> subject, Query query, Show show) {
  job.start([subject = std::move(subject), query = std::move(query),
             show = std::move(show)](const Job::Context& context) {
    using Found = decltype(answer_to(query, *subject, context.control()));
    const OnPartial<Found> send = [&](const Found& found) {
      context.send([show, found] { show(found); });
    };
    if constexpr (requires { answer_to(query, *subject, context.control(), send); }) {
      send(answer_to(query, *subject, context.control(), send));
    } else {
      send(answer_to(query, *subject, context.control()));
    }
  });
}

}  // namespace sunward

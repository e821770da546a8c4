#include "widgets/scene/scene.h"

#include "planner/answers/subject.h"

namespace sunward {

Results Results::showing(Plan other) const {
  Results shown = *this;
  shown.plan = std::move(other);
  if (shown.plan.method == PlanMethod::risk_agnostic) shown.fastest.reset();
  return shown;
}

std::shared_ptr<Subject> subject_of(const Results& results, const RunOptions& options) {
  return std::make_shared<Subject>(results.mission,
                                   results.pipeline ? *results.pipeline : Pipeline(options));
}

}  // namespace sunward

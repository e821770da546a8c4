#include "widgets/scene/scene.h"

#include "planner/answers/subject.h"

namespace sunward {

std::shared_ptr<Subject> subject_of(const Results& results, const RunOptions& options) {
  return std::make_shared<Subject>(results.mission,
                                   results.pipeline ? *results.pipeline : Pipeline(options));
}

}  // namespace sunward

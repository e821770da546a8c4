#include "widgets/scene/same_problem.h"

#include "widgets/scene/scene.h"

namespace sunward {

bool solve_same_problem(const Results* first, const Results* second) {
  if (first == second) return true;
  if (first == nullptr || second == nullptr) return false;
  if (!first->world || first->world != second->world || first->kept != second->kept ||
      first->can_fly() != second->can_fly())
    return false;
  return is_same_problem(first->mission, second->mission);
}

bool is_same_problem(Mission first, const Mission& second) {
  first.file = second.file;
  first.name = second.name;
  first.notes = second.notes;
  first.layers = second.layers;
  first.figure = second.figure;
  return first == second;
}

}  // namespace sunward

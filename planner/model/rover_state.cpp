#include "planner/model/rover_state.h"

#include <array>

namespace sunward {

const char* name_of(ActionKind kind) {
  static constexpr std::array kNames{"drive", "wait", "science", "fault",
                                     "end",   "lost", "sleep",   "wake"};
  return kNames.at(std::size_t(kind));
}

const char* name_of(Phase phase) {
  return phase == Phase::science ? "science" : "return";
}

}  // namespace sunward

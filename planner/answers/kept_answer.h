#pragma once

#include "planner/answers/questions.h"

// Keeping a plan, and which plans does a mission keep?
namespace sunward {

struct KeepQuery {
  std::string name;
  std::string note;
  PlanMethod method = PlanMethod::optimal;
  bool replaces = false;
};
/// Solves the plan unless that has been done. Refuses one without steps.
KeptPlan keep(const KeepQuery& query, Subject& subject, const JobControl& control);

/// `--keep` and `--note`.
Options keeping_options();
/// Throws, before any long work, what `keep` would for the name.
void require_room_to_keep(const Arguments& arguments, const Mission& mission);
/// Says so in the answer's closing.
void keep_if_asked(const Arguments& arguments, PlanMethod method, Subject& subject, Answer& answer,
                   const JobControl& control);

JsonValue kept_json(const KeptPlan& kept);
std::string kept_sentence(const KeptPlan& kept);

}  // namespace sunward

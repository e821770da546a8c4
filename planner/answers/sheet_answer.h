#pragma once

#include <filesystem>

#include "planner/answers/questions.h"

// What do the operators do on one day?
namespace sunward {

struct SheetQuery {
  UnixTime day = 0;  ///< Any time of it, in UTC.
  PlanMethod method = PlanMethod::optimal;
};

/// Its tables are the day's activities, and then the rules of the day's gates.
struct SheetAnswer : Answer {
  std::string csv;
};
SheetAnswer answer_to(const SheetQuery& query, Subject& subject, const JobControl& control);
/// For a plan that is at hand, with the cells of the subject's site.
SheetAnswer sheet_of(const Plan& plan, UnixTime day, Subject& subject, const JobControl& control);

/// With its warnings.
void write_sheet_table(const SheetAnswer& sheet, const std::filesystem::path& file);

/// `--day`: a date, or the number of a day of the mission, from 1.
SheetQuery chosen_sheet(const Arguments& arguments, const Mission& mission);

}  // namespace sunward

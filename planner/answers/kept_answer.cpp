#include "planner/answers/kept_answer.h"

#include <fmt/core.h>

#include <chrono>

#include "planner/answers/comparison.h"
#include "planner/answers/export_warnings.h"
#include "planner/answers/formats.h"
#include "planner/answers/havens_answer.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/core/version.h"
#include "planner/gis/kept_data.h"
#include "planner/kept/kept_files.h"

namespace sunward {
namespace {

UnixTime now() {
  using namespace std::chrono;
  return double(duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count()) / 1000;
}

Answer answer_plans_arguments(const Arguments& arguments, Subject& subject,
                              const JobControl& control) {
  const std::filesystem::path& mission_file = subject.mission.file;
  Answer answer{.title = "Kept plans"};
  if (arguments.has("--forget")) {
    const KeptPlan kept = kept_plan_named(arguments.text("--forget"), mission_file);
    forget_kept_plan(kept);
    answer.closing = "Forgot " + in_quotes(kept.name) + '.';
  }
  const std::vector<std::string> names = arguments.texts("--plan");
  if (names.size() > kMostComparedPlans)
    throw InputError("", "--plan", fmt::format("may name up to {} plans.", kMostComparedPlans));
  std::vector<Problem> problems;
  std::vector<KeptPlan> plans =
      names.empty() ? kept_plans(mission_file, problems) : std::vector<KeptPlan>();
  for (const std::string& name : names) plans.push_back(kept_plan_named(name, mission_file));
  subject.warn(problems);

  JsonValue list = JsonValue::list();
  Table table{{"Name", "Kept", "Plan", "Note"}, "llll"};
  std::vector<NamedPlan> compared;
  for (const KeptPlan& kept : plans) {
    const std::vector<Problem> changes = changed_data(kept, subject.pipeline.options(), control);
    subject.warn(changes);
    list.add(kept_json(kept).merge(headline_json(kept.plan)).set("data_changed", !changes.empty()));
    table.rows.push_back({kept.name, readable_time(kept.date),
                          outcome_words(figures_of(kept.plan), science_count(kept.mission)),
                          printable(kept.note, 80)});
    compared.push_back({kept.name, &kept.plan});
  }
  answer.json.set("plans", list);
  answer.tables = {table};
  if (plans.empty())
    answer.sentences = {"The mission keeps no plan. `plan --keep NAME` keeps one."};
  if (plans.size() >= 2 && plans.size() <= kMostComparedPlans)
    answer.tables.push_back(comparison_table(compared));
  return answer;
}

}  // namespace

KeptPlan keep(const KeepQuery& query, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  const KeptPlan* const earlier = subject.pipeline.kept_for(mission, query.method);
  KeptPlan kept =
      earlier ? *earlier : KeptPlan{.program = std::string(program_version()), .mission = mission};
  kept.file = file_to_keep(query.name, mission.file, query.replaces);
  if (!earlier) {
    kept.checksums = data_checksums(mission, subject.pipeline.options(), control);
    const Site site = subject.site_to_plan_on(control);
    kept.grid = site.terrain->grid;
    kept.warnings = export_warnings(mission, site, nullptr);
    for (const Problem& problem : haven_warnings(subject, control))
      kept.warnings.push_back(problem.text());
    kept.plan = subject.pipeline.vetted_plan(mission, query.method, control);
  }
  if (kept.plan.steps.empty())
    throw InputError("", "", "There is no plan to keep. " + plan_reason(kept.plan, mission));
  kept.name = query.name;
  kept.note = query.note;
  kept.date = now();
  const std::string policy = subject.pipeline.policy_to_keep(mission, query.method, control);
  control.throw_if_cancelled();
  write_kept_plan(kept, policy);
  return kept;
}

Options keeping_options() {
  return {{"--keep", "NAME", "Keep the plan beside the mission, under this name"},
          {"--note", "TEXT", "A note to keep with it"}};
}

void require_room_to_keep(const Arguments& arguments, const Mission& mission) {
  if (arguments.has("--keep"))
    file_to_keep(arguments.text("--keep"), mission.file, arguments.has("--overwrite"));
  if (arguments.has("--note") && !arguments.has("--keep"))
    throw InputError("", "--note", "needs --keep NAME.");
}

void keep_if_asked(const Arguments& arguments, PlanMethod method, Subject& subject, Answer& answer,
                   const JobControl& control) {
  if (!arguments.has("--keep")) return;
  if (subject.pipeline.plan(subject.mission, method, control).steps.empty())
    return void(answer.closing = "There is no plan, so none was kept.");
  const KeptPlan kept = keep(
      {arguments.text("--keep"), arguments.text("--note"), method, arguments.has("--overwrite")},
      subject, control);
  answer.json.set("kept", kept_json(kept));
  answer.closing = fmt::format("Kept the plan as {}, in {}", in_quotes(kept.name),
                               printable(kept.file.string()));
}

JsonValue kept_json(const KeptPlan& kept) {
  JsonValue checksums = JsonValue::object();
  for (const auto& [key, checksum] : kept.checksums) checksums.set(key, checksum);
  return JsonValue::object({{"name", kept.name},
                            {"note", kept.note},
                            {"date", iso_time(kept.date)},
                            {"program", kept.program},
                            {"file", kept.file.string()},
                            {"checksums", checksums}});
}

std::string kept_sentence(const KeptPlan& kept) {
  return fmt::format("This is the plan {}, kept at {}{}", in_quotes(kept.name),
                     readable_time(kept.date),
                     kept.note.empty() ? "." : ": " + printable(kept.note, 300));
}

Question plans_question() {
  return {"plans",
          "List the plans that a mission keeps, and set up to four side by side",
          {{"--plan", "NAME", "Compare this one (default: all)", false, true},
           {"--forget", "NAME", "Delete this one"}},
          answer_plans_arguments};
}

}  // namespace sunward

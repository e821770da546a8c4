#include "planner/answers/havens_answer.h"

#include <fmt/core.h>

#include "planner/answers/formats.h"
#include "planner/core/time_text.h"
#include "planner/mission/json_text.h"
#include "planner/mission/key.h"
#include "planner/mission/limits.h"

namespace sunward {
namespace {

constexpr std::size_t kMostListedPatches = 20;

void require_sensible(const HavenRule& rule, const Mission& mission) {
  const auto require_within = [](const char* option, UnixTime time, UnixTime from, UnixTime to) {
    if (time >= from && time <= to) return;
    throw InputError("", option,
                     "must lie between " + readable_time(from) + " and " + readable_time(to) + '.');
  };
  require_within("--arrival", rule.arrival, mission.start.time, mission.end_time);
  require_within("--until", rule.until, rule.arrival,
                 mission.start.time + kMaxSpanDays * kSecondsPerDay);
  require_between("--keep-wh", rule.kept_wh, 0, mission.rover.battery_wh);
  require_between("--most-charge-wh", rule.most_arrival_wh, 0, kLargestQuantity);
  require_between("--most-shadow-h", rule.most_shadow_without_earth_h.value_or(0), 0,
                  kLargestQuantity);
  require_between("--neighbours-m", rule.neighbours_m, 0, kLargestQuantity);
  require_between("--neighbour-share", rule.neighbour_share, 0, 1);
  require_between("--fewest-cells", rule.fewest_cells, 0, kLargestQuantity);
}

HavenRule chosen_rule(const Arguments& arguments, const Mission& mission) {
  HavenRule rule = usual_haven_rule(mission);
  rule.arrival = arguments.parsed("--arrival", parse_time).value_or(rule.arrival);
  rule.until = arguments.parsed("--until", parse_time).value_or(rule.until);
  rule.most_shadow_without_earth_h = arguments.number("--most-shadow-h");
  for (const auto& [option, value] :
       {std::pair("--keep-wh", &rule.kept_wh), std::pair("--most-charge-wh", &rule.most_arrival_wh),
        std::pair("--neighbours-m", &rule.neighbours_m),
        std::pair("--neighbour-share", &rule.neighbour_share),
        std::pair("--fewest-cells", &rule.fewest_cells)}) {
    *value = arguments.number(option).value_or(*value);
  }
  if (arguments.has("--neighbour-share") && rule.neighbours_m == 0) {
    throw InputError("", "--neighbour-share", "needs --neighbours-m.");
  }
  return rule;
}

std::vector<std::string> rule_sentences(const HavenRule& rule) {
  std::vector<std::string> sentences{
      fmt::format("A cell qualifies if a rover that arrives by {} with at most {} can hibernate "
                  "for {} and keep {}.",
                  readable_time(rule.arrival), energy_words(rule.most_arrival_wh),
                  duration_words(rule.until - rule.arrival), energy_words(rule.kept_wh))};
  if (const auto& hours = rule.most_shadow_without_earth_h) {
    sentences.push_back("No shadow without Earth may last over " + short_words(*hours) + " h.");
  }
  if (rule.neighbours_m > 0) {
    sentences.push_back(fmt::format("{} of the cells within {} must qualify as well.",
                                    percent_words(rule.neighbour_share),
                                    distance_words(rule.neighbours_m)));
  }
  return sentences;
}

}  // namespace

HavensAnswer answer_to(const HavensQuery& query, Subject& subject, const JobControl& control) {
  const HavenRule& rule = query.rule;
  require_sensible(rule, subject.mission);
  HavensAnswer answer;
  answer.found = find_havens(subject.mission, rule, subject.pipeline, control);
  answer.title = "Places to hibernate";
  const GridGeometry& grid = answer.found.grid;
  const std::vector<CellPatch>& patches = answer.found.patches;
  Table table{{"Area", "Cells", "Best cell", "Charge needed there"}, "rrlr"};
  JsonValue areas = JsonValue::list();
  std::int64_t cells = 0;
  for (const CellPatch& patch : patches) {
    const CellIndex best = best_cell_of(patch, answer.found);
    cells += std::ssize(patch.cells);
    areas.add(JsonValue::object({{"cells", patch.cells.size()},
                                 {"best_at", grid.centre(best)},
                                 {"least_charge_wh", double(answer.found.charge_wh[best])},
                                 {"area", patch.outline}}));
    if (table.rows.size() == kMostListedPatches) continue;
    table.rows.push_back({std::to_string(table.rows.size() + 1),
                          fixed_words(double(patch.cells.size())), point_words(grid.centre(best)),
                          energy_words(answer.found.charge_wh[best])});
  }
  answer.json = JsonValue::object({{"arrival", iso_time(rule.arrival)},
                                   {"until", iso_time(rule.until)},
                                   {"energy_wh", rule.kept_wh},
                                   {"cells", cells},
                                   {"region_cells", grid.cell_count()},
                                   {"havens", areas}});
  answer.tables = {table};
  answer.sentences = rule_sentences(rule);
  answer.sentences.insert(
      answer.sentences.begin(),
      patches.empty()
          ? "No cell qualifies. Try less charge to keep, other dates, a region with "
            "higher ground, or a rover that hibernates on less power."
          : fmt::format("Qualifying: {} of {}, in {}.", fixed_words(double(cells)),
                        counted(grid.cell_count(), "cell"), counted(std::ssize(patches), "area")));
  if (patches.size() > kMostListedPatches) {
    answer.sentences.push_back(fmt::format("The {} largest are listed.", kMostListedPatches));
  }
  if (rule.until < rule.arrival + kLunarDayS) {
    answer.warnings = {"The hibernation is shorter than a lunar day, so it may miss the night."};
  }
  if (patches.empty()) {
    answer.outcome = Answer::Outcome::infeasible;
  } else {
    answer.suggested = with_havens(subject.mission, rule, patches, query.replaces);
  }
  return answer;
}

std::vector<Problem> haven_warnings(Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  std::vector<Problem> warnings;
  for (const FragileHaven& haven : fragile_havens(mission, subject.pipeline, control)) {
    const bool is_all = haven.fatal_cells == haven.safe_cells;
    const std::string where = is_all
                                  ? "there"
                                  : fmt::format("in {} of its {}", fixed_words(haven.fatal_cells),
                                                counted(haven.safe_cells, "cell"));
    const std::string remedy = !haven.is_any_cell_better ? "No cell of the region does better"
                               : is_all                  ? "Find other havens"
                                        : fmt::format("To leave those out, set havens[{}].by to {}",
                                                      haven.index, iso_time(haven.tested_until));
    warnings.push_back(
        {Severity::warning, mission.file.string(), element_key("havens", haven.index),
         fmt::format("is safe only because its date is so near: even from a full battery, a rover "
                     "that hibernates {} is lost within a lunar day. {}.",
                     where, remedy)});
  }
  return warnings;
}

Question havens_question() {
  return {
      "havens",
      "Find the cells in which the rover can hibernate through a lunar day",
      {{"--arrival", "TIME", "When hibernation begins (default: end_time)"},
       {"--until", "TIME", "When it ends (default: a lunar day after end_time)"},
       {"--keep-wh", "WH", "The charge that must be left then (default: as the last haven's)"},
       {"--most-charge-wh", "WH", "The most that a cell may need on arrival (default: full)"},
       {"--most-shadow-h", "H", "The longest unbroken shadow while Earth is down (default: any)"},
       {"--neighbours-m", "M", "The cells within this distance must qualify as well"},
       {"--neighbour-share", "F", "Or only this fraction of them (default: 1)"},
       {"--fewest-cells", "N", "Leave out smaller areas (default: 1)"},
       {"--out", "NEW_MISSION", "Save the mission with these havens added, as .json"},
       {"--replace", "", "In that file, drop the havens that the mission had"}},
      [](const Arguments& arguments, Subject& subject, auto& control) {
        const std::filesystem::path file = arguments.output_file({".json"});
        const HavensQuery query{chosen_rule(arguments, subject.mission),
                                arguments.has("--replace")};
        Answer answer = answer_to(query, subject, control);
        if (!file.empty()) answer.closing = "Nothing was written.";
        answer.save_suggested(file, "the mission with these havens");
        return answer;
      }};
}

}  // namespace sunward

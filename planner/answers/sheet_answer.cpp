#include "planner/answers/sheet_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>
#include <utility>

#include "planner/answers/energy_curve.h"
#include "planner/answers/formats.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/rules_answer.h"
#include "planner/answers/verdict.h"
#include "planner/core/atomic_file.h"
#include "planner/core/csv.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/gis/kept_data.h"
#include "planner/mission/limits.h"
#include "planner/plan/activities.h"
#include "planner/terrain/drive_profile.h"

namespace sunward {
namespace {

UnixTime midnight_before(UnixTime time) {
  return std::floor(time / kSecondsPerDay) * kSecondsPerDay;
}

/// When something is lacking along a plan, in order and without overlap.
class Lacks {
 public:
  void add(UnixTime from, UnixTime to) {
    if (!(from < to)) return;
    if (gaps_.empty() || gaps_.back().to < from - 1) gaps_.push_back({from, to});
    gaps_.back().to = to;
  }
  std::vector<Gap> within(UnixTime from, UnixTime to) const {
    std::vector<Gap> found;
    std::ranges::copy_if(gaps_, std::back_inserter(found),
                         [&](const Gap& gap) { return gap.to > from + 1 && gap.from < to - 1; });
    return found;
  }
  /// "lit", "shadow", or "lit, shadow from 14:20".
  std::string words(UnixTime from, UnixTime to, const std::string& with,
                    const std::string& without) const {
    constexpr std::size_t kMostChanges = 3;
    const std::vector<Gap> gaps = within(from, to);
    std::vector<std::string> parts{gaps.empty() || gaps[0].from > from + 1 ? with : without};
    for (const Gap& gap : gaps) {
      if (gap.from > from + 1)
        parts.push_back(without + " from " + iso_time(gap.from).substr(11, 5));
      if (gap.to < to - 1) parts.push_back(with + " from " + iso_time(gap.to).substr(11, 5));
    }
    return parts.size() > kMostChanges + 1 ? with + " and " + without + " by turns"
                                           : joined(parts, ", ");
  }

 private:
  std::vector<Gap> gaps_;
};

struct SheetRow {
  UnixTime from = 0;
  UnixTime to = 0;
  ActionKind action = ActionKind::end;
  std::string name;
  LatLon place;
  std::optional<double> heading_deg;
  double length_m = 0;
  std::string sun;
  std::string link;
  double energy_wh = 0;
  double least_wh = 0;
  std::optional<UnixTime> leave_shadow_by;
};

class SheetMaker {
 public:
  SheetMaker(const Plan& plan, const Mission& mission, const World& world, bool knows_link)
      : plan_(plan),
        mission_(mission),
        world_(world),
        terrain_(*world.site().terrain),
        knows_link_(knows_link) {
    for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
      const RoverState& from = plan.steps[i].state;
      const RoverState& to = plan.steps[i + 1].state;
      const UnixTime halfway = (from.time + to.time) / 2;
      look_at(from.cell, from.time, halfway);
      look_at(to.cell, halfway, to.time);
    }
  }

  std::vector<SheetRow> rows(UnixTime day) const {
    std::vector<SheetRow> rows;
    for (const Activity activity :
         activities_of(plan_, [&](Activity drives) { return is_one_leg(drives, day); })) {
      if (activity.back().state.time > day && activity.front().state.time < day + kSecondsPerDay)
        rows.push_back(row_of(activity, day));
    }
    return rows;
  }

 private:
  void look_at(CellIndex cell, UnixTime from, UnixTime to) {
    world_.power().for_each_sample(from, to, [&](int sample, UnixTime begin, UnixTime end) {
      if (!world_.power().panel().is_lit(cell, sample)) shadows_.add(begin, end);
    });
    for (Gap gap = world_.link().next_gap({&cell, 1}, from); gap.from < to;
         gap = world_.link().next_gap({&cell, 1}, gap.to)) {
      silences_.add(std::max(gap.from, from), std::min(gap.to, to));
      if (gap.to >= to) break;
    }
  }

  // On a grid, a straight leg is made of two neighbouring directions.
  bool is_one_leg(Activity drives, UnixTime day) const {
    const GridGeometry& grid = terrain_.grid;
    const MapPoint first = grid.centre(drives.front().state.cell);
    const MapPoint last = grid.centre(drives.back().state.cell);
    const double length_m = std::hypot(last.x_m - first.x_m, last.y_m - first.y_m);
    const auto is_on_it = [&](const PlanStep& step) {
      const MapPoint at = grid.centre(step.state.cell);
      const double along = (at.x_m - first.x_m) * (last.x_m - first.x_m) +
                           (at.y_m - first.y_m) * (last.y_m - first.y_m);
      const double across = (at.x_m - first.x_m) * (last.y_m - first.y_m) -
                            (at.y_m - first.y_m) * (last.x_m - first.x_m);
      return along >= 0 && along <= length_m * length_m * (1 + 1e-9) &&
             std::abs(across) < 0.7 * grid.cell_m * length_m;
    };
    const UnixTime begins = drives.front().state.time;
    const UnixTime last_begins = drives[drives.size() - 2].state.time;
    const auto stands_at_gate = [&](const Gate& gate) {
      return gate.before == Gate::Before::shadow && gate.planned_time == last_begins;
    };
    const bool passes_midnight =
        (begins < day && drives.back().state.time > day) ||
        (begins < day + kSecondsPerDay && last_begins >= day + kSecondsPerDay);
    return std::ranges::all_of(drives, is_on_it) && !passes_midnight &&
           !(plan_.flight_rules && std::ranges::any_of(plan_.flight_rules->gates, stands_at_gate));
  }

  static double heading_deg(LatLon from, LatLon to) {
    constexpr double kRadians = std::numbers::pi / 180;
    const double east = kRadians * (to.lon_deg - from.lon_deg);
    const double north =
        std::cos(kRadians * from.lat_deg) * std::sin(kRadians * to.lat_deg) -
        std::sin(kRadians * from.lat_deg) * std::cos(kRadians * to.lat_deg) * std::cos(east);
    return std::fmod(
        std::atan2(std::sin(east) * std::cos(kRadians * to.lat_deg), north) / kRadians + 360, 360);
  }

  // By then a rover that is held up in the dark, awake, has used all that it had to spare there.
  UnixTime last_time_in(const Gap& shadow) const {
    const Rover rover = worst_case(mission_).rover;
    const double spare_wh = *energy_at(plan_.energy_curve, shadow.to) - rover.reserve_wh;
    double load_w = rover.wait_w;
    for (const Halt& halt : world_.halts()) load_w = std::max(load_w, halt.power_w);
    return std::min(mission_.end_time, shadow.to + std::max(0.0, spare_wh) /
                                                       (load_w + rover.heater_w) * kSecondsPerHour);
  }

  double least_wh(const PlanStep& step, UnixTime time) const {
    const PlanStep& next = (&step)[1];
    double least_wh = step.min_energy_wh;
    if (time > step.state.time) {
      const double to_come_wh = next.state.energy_wh - *energy_at(plan_.energy_curve, time);
      least_wh = std::clamp(next.min_energy_wh - to_come_wh, mission_.rover.reserve_wh,
                            mission_.rover.battery_wh);
    }
    for (int i = 0; plan_.flight_rules && i < std::ssize(plan_.flight_rules->gates); ++i) {
      const Gate& gate = plan_.flight_rules->gates[i];
      if (gate.planned_time != step.state.time) continue;
      const GoRule& rule = *std::ranges::find_if(
          gate.rules, [&](const GoRule& one) { return gate.planned_time < one.until; });
      if (rule.least_wh < kInfinity) least_wh = std::max(least_wh, rule.least_wh);
    }
    return least_wh;
  }

  SheetRow row_of(Activity activity, UnixTime day) const {
    const PlanStep& first = activity.front();
    const bool drives = first.action == ActionKind::drive;
    // A drive is told whole, so that its length and heading are those of its times.
    SheetRow row{drives ? first.state.time : std::max(first.state.time, day),
                 activity.back().state.time, first.action, activity_name(mission_, plan_, first),
                 terrain_.projection.to_lat_lon(terrain_.grid.centre(first.state.cell))};
    const UnixTime shown_to = drives ? row.to : std::min(row.to, day + kSecondsPerDay);
    if (drives)
      row.heading_deg = heading_deg(
          row.place,
          terrain_.projection.to_lat_lon(terrain_.grid.centre(activity.back().state.cell)));
    for (std::size_t i = 1; i < activity.size(); ++i)
      row.length_m += drive_length_m(terrain_, activity[i - 1].state.cell, activity[i].state.cell);
    row.sun = shadows_.words(row.from, shown_to, "lit", "shadow");
    row.link = knows_link_ ? silences_.words(row.from, shown_to, "up", "down") : "not known";
    row.energy_wh = *energy_at(
        plan_.nominal_energy_curve.empty() ? plan_.energy_curve : plan_.nominal_energy_curve,
        row.from);
    row.least_wh = least_wh(first, row.from);
    if (const std::vector<Gap> shadows = shadows_.within(row.from, shown_to); !shadows.empty())
      row.leave_shadow_by = last_time_in(shadows.front());
    return row;
  }

  const Plan& plan_;
  const Mission& mission_;
  const World& world_;
  const Terrain& terrain_;
  bool knows_link_;
  Lacks shadows_;
  Lacks silences_;
};

void add_rows(SheetAnswer& answer, const std::vector<SheetRow>& rows, UnixTime day) {
  const auto clock = [&](UnixTime time) {
    return midnight_before(time) == day
               ? iso_time(time).substr(11, 5)
               : iso_time(time).substr(5, 5) + ' ' + iso_time(time).substr(11, 5);
  };
  Table table{{"From", "To", "Activity", "Heading", "Length", "Sun", "Link", "Charge", "Least",
               "Leave shadow by"},
              "lllrrllrrl"};
  CsvWriter csv({"from_utc", "to_utc", "action", "activity", "lat_deg", "lon_deg", "heading_deg",
                 "length_m", "sun", "link", "expected_energy_wh", "least_energy_wh",
                 "leave_shadow_by_utc"});
  JsonValue list = JsonValue::list();
  for (const SheetRow& row : rows) {
    const std::optional<UnixTime>& leave = row.leave_shadow_by;
    table.rows.push_back(
        {clock(row.from), clock(row.to), printable(row.name, 60),
         row.heading_deg ? fmt::format("{:03}°", std::lround(*row.heading_deg) % 360) : "",
         row.heading_deg ? fixed_words(row.length_m) + " m" : "", row.sun, row.link,
         energy_words(std::floor(row.energy_wh)), energy_words(std::ceil(row.least_wh)),
         leave ? clock(*leave) : ""});
    csv.text(iso_time(row.from))
        .text(iso_time(row.to))
        .text(name_of(row.action))
        .text(row.name)
        .number(row.place.lat_deg)
        .number(row.place.lon_deg)
        .number(std::round(10 * row.heading_deg.value_or(NAN)) / 10)
        .number(std::round(10 * row.length_m) / 10)
        .text(row.sun)
        .text(row.link)
        .number(std::floor(row.energy_wh))
        .number(std::ceil(row.least_wh))
        .text(leave ? iso_time(*leave) : "")
        .end_row();
    list.add(JsonValue::object(
        {{"from", iso_time(row.from)},
         {"to", iso_time(row.to)},
         {"action", name_of(row.action)},
         {"activity", row.name},
         {"lat_deg", row.place.lat_deg},
         {"lon_deg", row.place.lon_deg},
         {"heading_deg", row.heading_deg},
         {"length_m", row.length_m},
         {"sun", row.sun},
         {"link", row.link},
         {"expected_energy_wh", row.energy_wh},
         {"least_energy_wh", row.least_wh},
         {"leave_shadow_by", leave ? JsonValue(iso_time(*leave)) : JsonValue()}}));
  }
  answer.tables.push_back(std::move(table));
  answer.csv = csv.bytes();
  answer.json.set("day", iso_time(day).substr(0, 10)).set("rows", list);
}

Answer answer_sheet_arguments(const Arguments& arguments, Subject& subject,
                              const JobControl& control) {
  const std::filesystem::path file = arguments.output_file({".csv"});
  SheetAnswer answer = answer_to(chosen_sheet(arguments, subject.mission), subject, control);
  if (file.empty() || answer.outcome != Answer::Outcome::answered) return answer;
  answer.warnings = subject.warnings_with(answer.warnings);
  write_sheet_table(answer, file);
  answer.json.set("file", file.string());
  answer.closing = "Wrote the sheet to " + printable(file.string());
  return answer;
}

}  // namespace

void write_sheet_table(const SheetAnswer& sheet, const std::filesystem::path& file) {
  write_atomically(file, with_warnings_column(sheet.csv, sheet.warnings));
}

SheetQuery chosen_sheet(const Arguments& arguments, const Mission& mission) {
  const auto day = arguments.parsed("--day", [&](const std::string& text) {
    const std::optional<double> number = plain_number(text);
    const bool counts_days =
        number && *number >= 1 && *number <= kMaxSpanDays && *number == std::floor(*number);
    return counts_days ? mission.start.time + (*number - 1) * kSecondsPerDay : parse_time(text);
  });
  return {day.value_or(outset_of(mission).time), chosen_method(arguments)};
}

SheetAnswer sheet_of(const Plan& plan, UnixTime day, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  day = midnight_before(day);
  SheetAnswer answer{
      {fmt::format("Day {}, {} UTC",
                   std::lround((day - midnight_before(mission.start.time)) / kSecondsPerDay) + 1,
                   iso_time(day).substr(0, 10))}};
  if (plan.steps.empty()) {
    answer.sentences = {"There is no plan, and so no sheet.", plan_reason(plan, mission)};
    answer.outcome = Answer::Outcome::infeasible;
    return answer;
  }
  if (day + kSecondsPerDay <= plan.steps.front().state.time || day > plan.steps.back().state.time) {
    throw InputError(
        "", "--day",
        fmt::format("is {}, but the plan runs from {} to {}.", iso_time(day).substr(0, 10),
                    readable_time(plan.steps.front().state.time),
                    readable_time(plan.steps.back().state.time)));
  }
  // Operators need the link even where the plan does not. Ready-made light may come without a
  // skyline.
  Mission linked = mission;
  const bool knows_link = uses_earth(mission) || mission.site.illumination.index.empty();
  if (knows_link && !linked.link) linked.link.emplace();
  Pipeline pipeline = subject.pipeline;
  const std::shared_ptr<const World> world =
      pipeline.world(uses_earth(mission) ? mission : linked, control);
  add_rows(answer, SheetMaker(plan, mission, *world, knows_link).rows(day), day);
  answer.tables.push_back(
      flight_rules_table(plan, mission, world->site().terrain->grid, day, day + kSecondsPerDay));
  answer.sentences = {
      answer.title + '.', verdict_sentences(plan, mission).front(),
      "Charge is that to expect as the activity begins, and Least is the least to go on with. "
      "Headings are clockwise from lunar north. "
      "A rover that is held up in a shadow reaches its reserve at the time by which to leave it."};
  if (plan.steps.back().state.time < day + kSecondsPerDay)
    answer.sentences.push_back("The rover is safe in a haven from " +
                               readable_time(plan.steps.back().state.time) + '.');
  answer.warnings = plan_warnings(plan, mission);
  return answer;
}

SheetAnswer answer_to(const SheetQuery& query, Subject& subject, const JobControl& control) {
  const Site site = subject.site_to_plan_on(control);
  const KeptPlan* const kept = subject.pipeline.kept_for(subject.mission, query.method);
  return sheet_of(kept ? plan_on_grid(*kept, site.terrain->grid)
                       : subject.pipeline.vetted_plan(subject.mission, query.method, control),
                  query.day, subject, control);
}

Question sheet_question() {
  return {"sheet",
          "Give one day of the plan for its operators",
          {{"--day", "DATE", "The day in UTC, or its number from 1 (default: the plan's first)"},
           {"--out", "FILE", "Write it as a .csv table"},
           method_option()},
          answer_sheet_arguments,
          false};
}

}  // namespace sunward

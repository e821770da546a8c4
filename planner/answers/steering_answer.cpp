#include "planner/answers/steering_answer.h"

#include <fmt/core.h>

#include <algorithm>

#include "planner/answers/comparison.h"
#include "planner/answers/formats.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

struct Steer {
  std::string key;
  std::string words;
  Mission without;
};

std::vector<Steer> steers_of(const Mission& mission) {
  std::vector<Steer> steers;
  Mission free = mission;
  std::erase_if(free.waypoints, [](const Waypoint& waypoint) { return waypoint.via; });
  std::erase_if(free.keep_out, [](const KeepOut& area) { return area.soft; });
  free.locked.clear();
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    if (!mission.waypoints[index].via || mission.waypoints[index].done) continue;
    Mission& without =
        steers
            .emplace_back(Steer{fmt::format("waypoints[{}]", index),
                                capitalised(waypoint_words(mission, index)), mission})
            .without;
    without.waypoints.erase(without.waypoints.begin() + index);
  }
  for (int index = 0; index < std::ssize(mission.keep_out); ++index) {
    const KeepOut& area = mission.keep_out[index];
    if (!area.soft) continue;
    const std::string name =
        area.name.empty() ? fmt::format("area {}", index + 1) : printable(area.name, 60);
    Mission& without =
        steers.emplace_back(Steer{fmt::format("keep_out[{}]", index), "Avoiding " + name, mission})
            .without;
    without.keep_out.erase(without.keep_out.begin() + index);
  }
  if (!mission.locked.empty()) {
    const std::optional<UnixTime>& until = mission.locked.back().time;
    steers.push_back(
        {"locked", until ? "The lock until " + readable_time(*until) : "The lock", mission});
    steers.back().without.locked.clear();
  }
  if (steers.size() > 1) steers.push_back({"all", "All together", std::move(free)});
  return steers;
}

double value_of(const Plan& plan) {
  return plan.expectation ? plan.expectation->expected_value : 0;
}

}  // namespace

bool is_steered(const Mission& mission) {
  return !mission.locked.empty() || std::ranges::any_of(mission.keep_out, &KeepOut::soft) ||
         std::ranges::any_of(mission.waypoints, [](const Waypoint& waypoint) {
           return waypoint.via && !waypoint.done;
         });
}

Answer answer_to(const SteeringQuery& /*query*/, Subject& subject, const JobControl& control,
                 const OnPartial<Answer>& on_partial) {
  subject.site_to_plan_on(control);
  const Plan steered = subject.pipeline.plan(subject.mission, PlanMethod::optimal, control);
  const std::vector<Steer> steers = steers_of(subject.mission);
  Answer answer{.title = "What steering costs", .json = headline_json(steered), .is_partial = true};
  answer.sentences = {steers.empty()
                          ? "Nothing steers the plan: it has no via point, area to avoid or lock."
                          : "Each row is the change from the plan without it. One within 1 % of "
                            "the science may be chance."};
  answer.tables = {{{"Steering", "Science", "Risk", "Distance"}, "lrrr"}};
  JsonValue list = JsonValue::list();
  Pipeline own = subject.pipeline;
  for (const Steer& steer : steers) {
    control.report("Planning without each", double(&steer - steers.data()) / double(steers.size()));
    const Plan free = own.plan(steer.without, PlanMethod::optimal, control.quiet());
    const double risk_change = steered.mission_risk() - free.mission_risk();
    list.add(JsonValue::object({{"key", steer.key},
                                {"name", steer.words},
                                {"value_cost", value_of(free) - value_of(steered)},
                                {"risk_cost", risk_change},
                                {"without", headline_json(free)}}));
    const bool has_both = !steered.steps.empty() && !free.steps.empty();
    answer.tables[0].rows.push_back(
        {steer.words, signed_words(value_of(steered) - value_of(free), 2),
         has_both             ? signed_words(100 * risk_change, 2) + " points"
         : free.steps.empty() ? "no plan without it"
                              : "no plan with it",
         has_both
             ? signed_words((steered.total_distance_m - free.total_distance_m) / 1000, 2) + " km"
             : ""});
    if (on_partial) on_partial(answer);
  }
  answer.json.set("steering", list);
  answer.is_partial = false;
  return answer;
}

Question steering_question() {
  return {"steering",
          "Give what each via point, area to avoid and lock costs in science and risk",
          {},
          [](const Arguments& /*arguments*/, auto& subject, auto& control) {
            return answer_to(SteeringQuery(), subject, control);
          }};
}

}  // namespace sunward

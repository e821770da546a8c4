#include "planner/answers/order_answer.h"

#include <fmt/core.h>

#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"

namespace sunward {
namespace {

JsonValue planned_order_json(const PlannedOrder& planned) {
  const Plan& plan = planned.plan;
  return JsonValue::object({{"order", planned.order},
                            {"value", planned.value},
                            {"expected_value", planned.expected_value()},
                            {"mission_risk", plan.mission_risk()},
                            {"status", name_of(plan.status)},
                            {"waypoints_visited", plan.waypoints_visited},
                            {"duration_s", plan.duration_s},
                            {"distance_m", plan.distance_m},
                            {"risk", plan.risk},
                            {"peak_risk", plan.peak_risk},
                            {"terrain_check", terrain_check_json(plan.terrain_check)}});
}

std::string order_outcome(const PlannedOrder& planned, const Mission& mission) {
  return outcome_words(figures_of(planned.plan), science_count(mission));
}

std::vector<std::string> order_sentences(const OrderAdvice& advice, const Mission& mission) {
  const std::string best = order_outcome(advice.best, mission) + '.';
  if (advice.best.plan.status == PlanStatus::infeasible) {
    return {advice.is_exact ? "No order helps." : "No order was found that helps.",
            plan_reason(advice.best.plan, mission)};
  }
  std::vector<std::string> sentences{
      (advice.is_exact ? "The present order is the best: " : "No better order was found: ") + best};
  if (advice.is_improved()) {
    sentences = {(advice.is_exact ? "The best order: " : "A better order: ") + best,
                 "The present order: " + order_outcome(advice.given, mission) + '.'};
  }
  if (const auto& check = advice.best.plan.terrain_check)
    sentences.push_back(passed_check_words(*check));
  if (advice.has_refuted_order) {
    sentences.emplace_back(
        "An order that looked better did not hold up in its check on unseen terrains.");
  } else if (!advice.is_exact) {
    sentences.emplace_back(
        "There are too many orders to plan them all, so a better one may exist.");
  }
  return sentences;
}

Table order_table(const OrderAdvice& advice, const Mission& mission) {
  Table table{{"Place", "Now", "Value", "Waypoint"}, "llll"};
  for (int place = 0; advice.is_improved() && place < int(advice.best.order.size()); ++place) {
    const int index = advice.best.order[place];
    const Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.via) continue;
    table.rows.push_back({std::to_string(table.rows.size() + 1),
                          std::to_string(waypoint_number(mission, index)),
                          short_words(waypoint.value),
                          joined({printable(waypoint.name, 60), waypoint.pinned ? "(pinned)" : "",
                                  advice.best.plan.does(place) ? "" : "(dropped)"})});
  }
  return table;
}

OrderAnswer order_answer(const OrderAdvice& advice, const Mission& mission, bool is_partial) {
  OrderAnswer answer{{.title = "The best order of waypoints", .is_partial = is_partial}, advice};
  answer.json = planned_order_json(advice.best)
                    .set("exact", advice.is_exact)
                    .set("orders_planned", advice.orders_planned)
                    .set("given", planned_order_json(advice.given));
  answer.sentences = order_sentences(advice, mission);
  if (is_partial)
    answer.sentences = {
        fmt::format("The best so far{}: {}.",
                    mission.site.height_error ? ", not yet checked on unseen terrains" : "",
                    order_outcome(advice.best, mission))};
  answer.tables = {order_table(advice, mission)};
  if (advice.skip) {
    const WordedRemedy& skip = answer.skip.emplace(worded(*advice.skip, mission));
    answer.json.set("skip", skip.json);
    answer.tables.push_back(remedies_table({skip}));
    answer.tables.back().headers[0] = "To keep the present order";
  }
  answer.suggested = in_order(mission, advice.best.order);
  if (advice.best.plan.status == PlanStatus::infeasible)
    answer.outcome = Answer::Outcome::infeasible;
  return answer;
}

}  // namespace

OrderAnswer answer_to(const OrderQuery& /*query*/, Subject& subject, const JobControl& control,
                      const OnPartial<OrderAnswer>& on_partial) {
  subject.site_to_plan_on(control);
  const auto tell = [&](const OrderAdvice& so_far) {
    if (on_partial) on_partial(order_answer(so_far, subject.mission, true));
  };
  return order_answer(best_order(subject.pipeline, subject.mission, control, tell), subject.mission,
                      false);
}

Question order_question() {
  return {"order",
          "Find the order of waypoints that gets the most science within the bound",
          {{"--out", "FILE", "Save the mission in that order, as .json"}},
          [](const Arguments& arguments, auto& subject, auto& control) {
            const std::filesystem::path file = arguments.output_file({".json"});
            Answer answer = answer_to(OrderQuery(), subject, control);
            answer.save_suggested(file, "the mission in this order");
            return answer;
          }};
}

}  // namespace sunward

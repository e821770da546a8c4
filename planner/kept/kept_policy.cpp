#include "planner/kept/kept_policy.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "planner/kept/plain_json.h"
#include "planner/kept/plan_fields.h"

namespace sunward {
namespace {

// A step or a play is a list, since there are very many: cell, time, charge, next waypoint, risk
// from there on, action, and its direction, end or waypoint. A play goes on with the directions of
// its route, whether it thinks again after each halt, and its sequels.
enum Column { kCell, kTime, kCharge, kStage, kRisk, kAction, kObject, kRoute, kThinks, kSequels };

Json move_json(const RoverState& state, const Action& action, double risk) {
  const Json object = action.is_rest() ? Json(action.until)
                                       : Json(action.kind == ActionKind::drive ? action.direction
                                                                               : action.waypoint);
  return Json::array({state.cell, state.time, plain::written(state.energy_wh), state.waypoints_done,
                      risk, plain::written(action.kind), object});
}

RoverState state_in(const Json& move) {
  RoverState state{move.at(kCell), move.at(kTime), 0, move.at(kStage)};
  plain::read(move.at(kCharge), state.energy_wh);
  return state;
}

Action action_in(const Json& move) {
  Action action;
  plain::read(move.at(kAction), action.kind);
  if (action.is_rest()) action.until = move.at(kObject);
  if (action.kind == ActionKind::drive) action.direction = move.at(kObject);
  if (action.kind == ActionKind::science) action.waypoint = move.at(kObject);
  return action;
}

class PolicyWriter {
 public:
  Json write(const Strategy& strategy) {
    Json json{{"retreats", number_of(*strategy.table())},
              {"first_retreat_step", strategy.traverse().first_retreat_step}};
    const std::vector<double> risks = strategy.risk_curve();
    for (const TraverseStep& step : strategy.traverse().steps)
      json["steps"].push_back(
          move_json(step.state, step.action, risks[&step - strategy.traverse().steps.data()]));
    std::vector<std::pair<const Playbook*, std::vector<const FirstFault*>>> books;
    for (const FirstFault& fault : strategy.first_faults()) {
      const Playbook* book = fault.continuation().book.get();
      if (!book) continue;
      auto used = std::ranges::find(books, book, [](const auto& one) { return one.first; });
      if (used == books.end()) used = books.insert(used, {book, {}});
      used->second.push_back(&fault);
    }
    json["books"] = Json::array();
    for (const auto& [book, faults] : books) json["books"].push_back(book_json(*book, faults));
    json["tables"] = std::move(tables_json_);
    return json;
  }

 private:
  std::size_t number_of(const RecoveryTable& table) {
    if (const auto known = std::ranges::find(tables_, &table); known != tables_.end())
      return known - tables_.begin();
    const TableScope& scope = table.scope();
    Json json{{"settings", plain::written(table.resolution())},
              {"wider", table.wider() ? Json(number_of(*table.wider())) : Json()},
              {"places", scope.nodes.places},
              {"routes", scope.nodes.routes},
              {"times", Json::array()}};
    for (const auto& [cell, period] : scope.times)
      json["times"].push_back({cell, period.from, period.to});
    tables_json_.push_back(std::move(json));
    tables_.push_back(&table);
    return tables_.size() - 1;
  }

  Json book_json(const Playbook& book, const std::vector<const FirstFault*>& faults) {
    std::vector<Playbook::Index> roots;
    roots.reserve(faults.size());
    Json first_faults = Json::array();
    for (const FirstFault* fault : faults) roots.push_back(book.root(fault->continuation().root));
    const Playbook::Pages pages = book.pages_from(roots);
    for (std::size_t i = 0; i < faults.size(); ++i)
      first_faults.push_back({faults[i]->step, faults[i]->halt, pages.sequels[i]});
    Json plays = Json::array();
    for (std::size_t i = 0; i < pages.plays.size(); ++i) {
      const Playbook::Play& play = pages.plays[i];
      std::string directions;
      if (play.route >= 0) {
        for (const int direction : pages.routes[play.route].route().directions)
          directions += char('0' + direction);
      }
      const std::size_t end =
          i + 1 < pages.plays.size() ? pages.plays[i + 1].first_sequel : pages.sequels.size();
      Json move = move_json(play.state, play.action, play.risk);
      move.push_back(directions);
      move.push_back(int(play.stops_to_think));
      move.push_back(std::vector(pages.sequels.begin() + play.first_sequel,
                                 pages.sequels.begin() + std::ptrdiff_t(end)));
      plays.push_back(std::move(move));
    }
    return {{"retreats", number_of(*book.retreats())},
            {"delays_s", pages.delays_s},
            {"first_faults", std::move(first_faults)},
            {"plays", std::move(plays)}};
  }

  std::vector<const RecoveryTable*> tables_;
  Json tables_json_ = Json::array();
};

using Tables = std::vector<std::shared_ptr<const RecoveryTable>>;

Tables tables_in(const Json& list, const std::shared_ptr<const World>& world,
                 const RunOptions& options, const JobControl& control) {
  Tables tables;
  for (const Json& json : list) {
    Resolution resolution;
    plain::read(json.at("settings"), resolution);
    TableScope scope;
    json.at("places").get_to(scope.nodes.places);
    json.at("routes").get_to(scope.nodes.routes);
    if (!json.at("wider").is_null()) scope.wider = tables.at(json.at("wider"));
    for (const Json& entry : json.at("times")) {
      scope.times.emplace_back(entry.at(0), Period{entry.at(1), entry.at(2)});
      scope.nodes.region.resize(world->cell_count());
      scope.nodes.region.at(scope.times.back().first) = 1;
    }
    tables.push_back(
        std::make_shared<const RecoveryTable>(world, resolution, options, control, scope));
  }
  return tables;
}

Playbook::Pages pages_in(const Json& book, const DriveMap& drives) {
  Playbook::Pages pages;
  book.at("delays_s").get_to(pages.delays_s);
  for (const Json& fault : book.at("first_faults")) pages.sequels.push_back(fault.at(2));
  for (const Json& move : book.at("plays")) {
    Playbook::Play& play =
        pages.plays.emplace_back(Playbook::Play{state_in(move), action_in(move)});
    play.risk = move.at(kRisk);
    play.stops_to_think = move.at(kThinks) != 0;
    play.first_sequel = std::uint32_t(pages.sequels.size());
    for (const Json& sequel : move.at(kSequels)) pages.sequels.push_back(sequel);
    const auto& directions = move.at(kRoute).get_ref<const std::string&>();
    if (directions.empty()) continue;
    RouteBuffer route(play.state.cell);
    for (const char direction : directions) route.drive(drives, direction - '0');
    play.route = int(pages.routes.size());
    pages.routes.emplace_back(route.route());
  }
  return pages;
}

}  // namespace

std::string policy_text(const Strategy& strategy) {
  return PolicyWriter().write(strategy).dump();
}

std::shared_ptr<const Strategy> strategy_from(const std::string& text,
                                              const std::shared_ptr<const World>& world,
                                              const Itinerary& itinerary, const RunOptions& options,
                                              const JobControl& control) {
  const Json json = Json::parse(text);
  const Tables tables = tables_in(json.at("tables"), world, options, control);
  Traverse traverse{.first_retreat_step = json.at("first_retreat_step")};
  for (const Json& move : json.at("steps"))
    traverse.steps.push_back({state_in(move), action_in(move)});
  const auto strategy =
      std::make_shared<Strategy>(std::move(traverse), tables.at(json.at("retreats")), itinerary);
  for (const Json& entry : json.at("books")) {
    const auto book = std::make_shared<const Playbook>(tables.at(entry.at("retreats")),
                                                       pages_in(entry, world->drives()));
    std::size_t root = 0;
    for (const Json& fault : entry.at("first_faults"))
      strategy->set_continuation(fault.at(0), fault.at(1), {{}, book, root++});
  }
  return strategy;
}

std::optional<double> risk_of_rejoining(const std::string& text, const World& world,
                                        const RoverState& state) {
  // A present is typed in whole seconds and watt-hours.
  constexpr double kTypedS = 1;
  constexpr double kTypedWh = 1;
  const Json json = Json::parse(text);
  std::optional<std::tuple<bool, UnixTime, double>> nearest;
  std::optional<double> risk;
  const auto consider = [&](const Json& move, bool is_play) {
    if (move.at(kCell) != state.cell) return;
    RoverState assumed = state_in(move);
    const Action action = action_in(move);
    if (action.is_rest() && assumed.time < state.time && state.time < action.until) {
      const bool is_asleep = action.kind == ActionKind::sleep;
      assumed =
          world.after(assumed, is_asleep ? world.sleep_spell(state.cell, assumed.time, state.time)
                                         : world.wait_spell(state.cell, assumed.time, state.time));
    }
    const double spare_wh =
        world.after_wait(state, std::max(state.time, assumed.time)).energy_wh - assumed.energy_wh;
    if (assumed.waypoints_done < state.waypoints_done || assumed.time + kTypedS < state.time ||
        !(spare_wh > -kTypedWh))
      return;
    const std::tuple rank(assumed.waypoints_done > state.waypoints_done,
                          std::max(assumed.time, state.time + kTypedS) + int(is_play), spare_wh);
    if (nearest && *nearest <= rank) return;
    nearest = rank;
    risk = move.at(kRisk).get<double>();
  };
  for (const Json& move : json.at("steps")) consider(move, false);
  for (const Json& book : json.at("books")) {
    for (const Json& move : book.at("plays")) consider(move, true);
  }
  return risk;
}

}  // namespace sunward

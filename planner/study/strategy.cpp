#include "planner/study/strategy.h"

#include <queue>
#include <utility>

#include "planner/solve/retreat.h"

namespace sunward {
namespace {

/// A change of one fault's course that gains value.
struct Upgrade {
  double value_per_risk = 0;
  double risk = 0;
  std::size_t fault = 0;
  std::size_t course = 0;

  bool operator<(const Upgrade& other) const {
    return std::pair(value_per_risk, other.fault) < std::pair(other.value_per_risk, fault);
  }
};

Upgrade best_upgrade(const std::vector<FirstFault>& faults, std::size_t index, double spare_risk) {
  const FirstFault& fault = faults[index];
  const Expectation& now = fault.course().expectation;
  Upgrade best;
  for (std::size_t course = 0; course < fault.courses.size(); ++course) {
    const Expectation& then = fault.courses[course].expectation;
    const double risk = then.risk - now.risk;
    if (then.value <= now.value || fault.after.chance * risk > spare_risk) continue;
    const double ratio = risk > 0 ? (then.value - now.value) / risk : kInfinity;
    best = std::max(best, Upgrade{ratio, fault.after.chance * risk, index, course});
  }
  return best;
}

// The table rests in short spells. One rest to the same time is what an operator would do.
std::vector<Action> with_rests_joined(const World& world, const Itinerary& itinerary,
                                      RoverState state, const std::vector<Action>& actions) {
  std::vector<Action> joined;
  RoverState before_rests = state;
  std::size_t first_rest = 0;
  for (const Action& action : actions) {
    joined.push_back(action);
    state = world.after(state, action, itinerary);
    if (!action.is_rest()) {
      before_rests = state;
      first_rest = joined.size();
      continue;
    }
    const Action whole = world.best_rest(before_rests, action.until);
    const RoverState rested = world.after(before_rests, whole, itinerary);
    if (rested.energy_wh + kEnergyToleranceWh / 1000 < state.energy_wh) continue;
    joined.resize(first_rest);
    joined.push_back(whole);
    state = rested;
  }
  return joined;
}

}  // namespace

Strategy::Strategy(Traverse traverse, const RecoveryTable& table, const Itinerary& itinerary)
    : traverse_(std::move(traverse)), unharmed_chances_(itinerary.size()) {
  const World& world = table.world();
  const std::vector<TraverseStep>& steps = traverse_.steps;
  const std::size_t halts = world.drives().halts().size();
  std::vector<double> chances(steps.size() * halts);
  double unharmed = 1;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const Action& action = steps[i].action;
    if (action.kind == ActionKind::science) {
      unharmed_chances_[action.waypoint] = unharmed;
      unharmed_.value += unharmed * itinerary[action.waypoint].value;
    }
    if (action.kind != ActionKind::drive) continue;
    const Drives& drives = world.drives().toward(action.direction);
    const CellIndex cell = steps[i].state.cell;
    for (std::size_t halt = 0; halt < halts; ++halt) {
      chances[i * halts + halt] += unharmed * drives.p_first_half[halt][cell];
      chances[(i + 1) * halts + halt] += unharmed * drives.p_second_half[halt][cell];
    }
    unharmed_.risk += unharmed * drives.p_fatal[cell];
    unharmed *= drives.p_nominal[cell];
  }
  for (std::size_t i = 0; i < chances.size(); ++i) {
    if (chances[i] == 0) continue;
    const int halt = int(i % halts);
    const RoverState after = world.after_halt(steps[i / halts].state, halt);
    faults_.push_back({int(i / halts), halt, {after, chances[i]}});
    faults_.back().courses.push_back({{0, table.risk(after)}});
  }
}

const FirstFault& Strategy::first_fault(int step, int halt) const {
  static const FirstFault kUnforeseen{.courses = {Course()}};
  const auto place = [](const FirstFault& fault) { return std::pair(fault.step, fault.halt); };
  const auto found = std::ranges::lower_bound(faults_, std::pair(step, halt), {}, place);
  return found != faults_.end() && place(*found) == std::pair(step, halt) ? *found : kUnforeseen;
}

void Strategy::add_courses(const std::shared_ptr<const Playbook>& book, std::size_t first_root) {
  for (FirstFault& fault : faults_) {
    fault.courses.push_back({book->from_root(first_root), book, first_root});
    ++first_root;
  }
}

Expectation Strategy::summed(const auto& course_of) const {
  Expectation sum = unharmed_;
  for (const FirstFault& fault : faults_) sum.add(fault.after.chance, course_of(fault).expectation);
  return sum;
}

Expectation Strategy::by_latest_courses() const {
  return summed([](const FirstFault& fault) -> const Course& { return fault.courses.back(); });
}

double Strategy::most_net_value(double price) const {
  const auto net = [price](const Expectation& one) { return one.value - price * one.risk; };
  return net(summed([&](const FirstFault& fault) -> const Course& {
    return *std::ranges::max_element(fault.courses, {},
                                     [&](const Course& course) { return net(course.expectation); });
  }));
}

// A knapsack, filled greedily: from the safest courses, by the most value for each bit of risk.
void Strategy::choose_courses(double bound, double least_price) {
  // Keeps the rounding of sums from taking the risk past the bound.
  constexpr double kUsableShare = 1 - 1e-9;
  const auto chosen = [](const FirstFault& fault) -> const Course& { return fault.course(); };
  for (FirstFault& fault : faults_) {
    const auto risk = [](const Course& course) { return course.expectation.risk; };
    fault.chosen = std::ranges::min_element(fault.courses, {}, risk) - fault.courses.begin();
  }
  double spare_risk = std::max(0.0, bound * kUsableShare - summed(chosen).risk);
  std::priority_queue<Upgrade> upgrades;
  for (std::size_t i = 0; i < faults_.size(); ++i)
    upgrades.push(best_upgrade(faults_, i, spare_risk));
  while (!upgrades.empty() && upgrades.top().value_per_risk > least_price) {
    const Upgrade upgrade = upgrades.top();
    upgrades.pop();
    if (upgrade.risk <= spare_risk) {
      spare_risk -= upgrade.risk;
      faults_[upgrade.fault].chosen = upgrade.course;
    }
    upgrades.push(best_upgrade(faults_, upgrade.fault, spare_risk));
  }
  expectation_ = summed(chosen);
}

std::vector<double> Strategy::waypoint_chances() const {
  // In the order of first use, so that the sums do not depend on addresses.
  std::vector<std::pair<const Playbook*, std::vector<double>>> books;
  for (const FirstFault& fault : faults_) {
    const Course& course = fault.course();
    if (!course.book) continue;
    auto used =
        std::ranges::find(books, course.book.get(), [](const auto& one) { return one.first; });
    if (used == books.end()) used = books.insert(used, {course.book.get(), {}});
    used->second.resize(course.root + 1);
    used->second.back() = fault.after.chance;
  }
  std::vector<double> chances = unharmed_chances_;
  for (const auto& [book, root_chances] : books) book->add_waypoint_chances(root_chances, chances);
  for (double& chance : chances) chance = std::min(chance, 1.0);
  return chances;
}

void Strategy::forget_other_courses() {
  for (FirstFault& fault : faults_) fault.courses = {fault.courses[std::exchange(fault.chosen, 0)]};
}

Traverse unharmed_traverse(const RewardTable& rule, const RecoveryTable& table,
                           const RoverState& start) {
  const World& world = table.world();
  const Itinerary& itinerary = rule.ground().itinerary();
  const RecoveryTable& retreats = rule.ground().retreats();
  std::vector<Action> actions;
  RoverState state = start;
  const auto take = [&](const Action& action) {
    actions.push_back(action);
    state = world.after(state, action, itinerary);
  };
  while (!world.is_lost(state)) {
    const std::optional<Outlook::Move> move = rule.best_move(state);
    if (!move) break;
    if (move->route < 0) {
      take(move->action);
      continue;
    }
    const RouteCopy copy = retreats.graph().route_from(state.cell, move->route);
    for (const int direction : copy.route().directions) take(Action::drive(direction));
  }
  for (Retreat retreat(retreats); !world.is_safe(state); take(retreat.next(state))) {
    if (world.is_lost(state)) return {};
  }
  Traverse traverse =
      play(table, itinerary, start, with_rests_joined(world, itinerary, start, actions));
  while (traverse.first_retreat_step > 0 &&
         traverse.steps[traverse.first_retreat_step - 1].action.kind != ActionKind::science) {
    --traverse.first_retreat_step;
  }
  return traverse;
}

}  // namespace sunward

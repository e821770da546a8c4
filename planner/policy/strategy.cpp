#include "planner/policy/strategy.h"

#include <queue>
#include <utility>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

/// A change of one fault's continuation that gains value.
struct Upgrade {
  double value_per_risk = 0;
  double risk = 0;
  std::size_t fault = 0;
  std::size_t continuation = 0;

  bool operator<(const Upgrade& other) const {
    return std::pair(value_per_risk, other.fault) < std::pair(other.value_per_risk, fault);
  }
};

Upgrade best_upgrade(const std::vector<FirstFault>& faults, std::size_t index, double spare_risk) {
  const FirstFault& fault = faults[index];
  const ValueAndRisk& now = fault.continuation().expectation;
  Upgrade best;
  for (std::size_t continuation = 0; continuation < fault.continuations.size(); ++continuation) {
    const ValueAndRisk& then = fault.continuations[continuation].expectation;
    const double risk = then.risk - now.risk;
    if (then.value <= now.value || fault.after.chance * risk > spare_risk) continue;
    const double ratio = risk > 0 ? (then.value - now.value) / risk : kInfinity;
    best = std::max(best, Upgrade{ratio, fault.after.chance * risk, index, continuation});
  }
  return best;
}

std::pair<int, int> place_of(const FirstFault& fault) {
  return {fault.step, fault.halt};
}

}  // namespace

Strategy::Strategy(Traverse traverse, std::shared_ptr<const RecoveryTable> table,
                   const Itinerary& itinerary)
    : traverse_(std::move(traverse)), table_(std::move(table)), stage_count_(itinerary.size()) {
  const std::vector<TraverseStep>& steps = traverse_.steps;
  odds_.resize(steps.size());
  for (int step = 0, drives = 0; step < std::ssize(steps); ++step) {
    add_halts_at(step, drives);
    if (step + 1 < std::ssize(steps) && steps[step].action.kind != ActionKind::drive)
      add_standing(step, drives, itinerary);
    drives += int(steps[step].action.kind == ActionKind::drive);
  }
  double unharmed = 1;
  for (int step = 0; step + 1 < std::ssize(steps); ++step) {
    const Action& action = steps[step].action;
    if (action.kind == ActionKind::drive) add_drive(step);
    for (const auto& [fault, chance] : odds_[step].halted)
      faults_[fault].after.chance += unharmed * chance;
    unharmed_.risk += unharmed * odds_[step].lost;
    unharmed *= odds_[step].nominal;
    if (action.kind != ActionKind::science) continue;
    unharmed_.value += unharmed * itinerary[action.waypoint].value;
  }
  parallel_for(std::size_t(0), faults_.size(), [&](std::size_t i) {
    faults_[i].continuations.push_back({{0, table_->risk(faults_[i].after.state)}});
  });
}

// Those of the drive that led to the step, and of the step's own.
void Strategy::add_halts_at(int step, int drives) {
  const World& world = table_->world();
  const std::vector<TraverseStep>& steps = traverse_.steps;
  std::array<bool, kMostHalts> may_come{};
  int heading = kParked;
  for (int drive = std::max(0, step - 1); drive <= step; ++drive) {
    const Action& action = steps[drive].action;
    if (action.kind != ActionKind::drive) continue;
    heading = either_heading(heading, action.direction);
    for_each_outcome(world, steps[drive].state.cell, action.direction, [&](const Outcome& outcome) {
      if (outcome.halt != Outcome::kNone && drive + int(outcome.is_carried_out) == step)
        may_come[outcome.halt] = true;
    });
  }
  const RoverState& state = steps[step].state;
  Halting halting(world, state, heading);
  for (int halt = 0; halt < kMostHalts; ++halt) {
    if (may_come[halt])
      faults_.push_back(
          {step, halt, {after_leg(state, halting.through(halt)), 0, drives}, state.time});
  }
}

void Strategy::add_drive(int step) {
  const World& world = table_->world();
  const RoverState& state = traverse_.steps[step].state;
  StepOdds& odds = odds_[step];
  for_each_outcome(
      world, state.cell, traverse_.steps[step].action.direction, [&](const Outcome& outcome) {
        if (outcome.is_fatal()) return void(odds.lost += outcome.chance);
        const FirstFault* const fault =
            outcome.is_fault() ? &first_fault(step + int(outcome.is_carried_out), outcome.halt)
                               : nullptr;
        const UnixTime end = (fault ? fault->after.state : traverse_.steps[step + 1].state).time;
        const double chance = outcome.chance * world.faults().survival(end - state.time);
        odds.lost += outcome.chance - chance;
        fault ? void(odds.halted.emplace_back(fault - faults_.data(), chance))
              : void(odds.nominal = chance);
      });
}

void Strategy::add_standing(int step, int drives, const Itinerary& itinerary) {
  const World& world = table_->world();
  const TraverseStep& standing = traverse_.steps[step];
  StepOdds& odds = odds_[step];
  odds.nominal = chance_of_no_fault(world, standing.state.cell, standing.action,
                                    traverse_.steps[step + 1].state.time - standing.state.time);
  odds.lost = 1 - odds.nominal;
  int number = 0;
  for_each_strike(world, standing.state, standing.action, itinerary, [&](const Strike& strike) {
    Halting halting = halting_after_piece(table_->table_world(), strike.state.cell, strike.piece);
    for (const auto [halt, share] : world.faults().strike_effects()) {
      const RoverState after = after_leg(strike.state, halting.through(halt));
      const double chance =
          strike.chance * share * world.faults().survival(after.time - strike.state.time);
      odds.halted.emplace_back(faults_.size(), chance);
      odds.lost -= chance;
      faults_.push_back({step, strike_code(number, halt), {after, 0, drives}, strike.from});
    }
    ++number;
  });
  odds.lost = std::max(0.0, odds.lost);
}

const FirstFault& Strategy::first_fault(int step, int halt) const {
  static const FirstFault kUnforeseen{.continuations = {{{0, 1}}}};
  const auto found = std::ranges::lower_bound(faults_, std::pair(step, halt), {}, place_of);
  return found != faults_.end() && place_of(*found) == std::pair(step, halt) ? *found : kUnforeseen;
}

std::shared_ptr<const Playbook> Strategy::add_continuations(const RegretTable& rule,
                                                            const BookLimits& limits,
                                                            const JobControl& control) {
  auto book = std::make_shared<const Playbook>(
      rule, arrivals(), PlannedRoute(traverse_, rule.grid().last_stage()), limits, control);
  add_continuations(book, rule.loss_price());
  return book;
}

void Strategy::add_continuations(const std::shared_ptr<const Playbook>& book, double price) {
  for (std::size_t root = 0; root < faults_.size(); ++root) {
    faults_[root].continuations.push_back({book->from_root(root), book, root});
  }
  prices_.push_back(price);
}

std::vector<Arrival> Strategy::arrivals() const {
  std::vector<Arrival> roots;
  for (const FirstFault& fault : faults_) roots.push_back(fault.after);
  return roots;
}

void Strategy::set_continuation(int step, int halt, Continuation continuation) {
  const auto found = std::ranges::lower_bound(faults_, std::pair(step, halt), {}, place_of);
  if (found == faults_.end() || place_of(*found) != std::pair(step, halt)) return;
  found->continuations = {std::move(continuation)};
  found->chosen = 0;
}

ValueAndRisk Strategy::summed(const auto& continuation_of) const {
  ValueAndRisk sum = unharmed_;
  for (const FirstFault& fault : faults_)
    sum.add(fault.after.chance, continuation_of(fault).expectation);
  return sum;
}

ValueAndRisk Strategy::by_latest_continuations() const {
  return summed(
      [](const FirstFault& fault) -> const Continuation& { return fault.continuations.back(); });
}

double Strategy::most_net_value(double price) const {
  const auto net = [price](const ValueAndRisk& one) { return one.value - price * one.risk; };
  return net(summed([&](const FirstFault& fault) -> const Continuation& {
    return *std::ranges::max_element(
        fault.continuations, {},
        [&](const Continuation& continuation) { return net(continuation.expectation); });
  }));
}

// A knapsack, filled greedily: from the safest continuations, by the most value for each bit of
// risk.
void Strategy::choose_continuations(double bound, double least_price) {
  // Keeps the rounding of sums from taking the risk past the bound.
  constexpr double kUsableShare = 1 - 1e-9;
  const auto chosen = [](const FirstFault& fault) -> const Continuation& {
    return fault.continuation();
  };
  for (FirstFault& fault : faults_) {
    const auto risk = [](const Continuation& continuation) {
      return continuation.expectation.risk;
    };
    fault.chosen =
        std::ranges::min_element(fault.continuations, {}, risk) - fault.continuations.begin();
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
      faults_[upgrade.fault].chosen = upgrade.continuation;
    }
    upgrades.push(best_upgrade(faults_, upgrade.fault, spare_risk));
  }
  expectation_ = summed(chosen);
}

void Strategy::follow(const Tally& tally) const {
  const auto lose = [&](int number, int step, double chance) {
    if (chance > 0 && tally.on_loss)
      tally.on_loss(number, traverse_.steps[step].state.cell, chance);
  };
  std::vector<int> numbers{0};
  double unharmed = 1;
  for (int step = 0; step + 1 < std::ssize(traverse_.steps); ++step) {
    const Action& action = traverse_.steps[step].action;
    lose(numbers.back(), step, unharmed * odds_[step].lost);
    unharmed *= odds_[step].nominal;
    numbers.push_back(action.kind == ActionKind::science
                          ? tally.after_science(numbers.back(), action.waypoint, unharmed)
                          : numbers.back());
  }
  // In the order of first use, so that the sums do not depend on addresses.
  std::vector<std::pair<const Playbook*, std::vector<Playbook::Entry>>> books;
  for (const FirstFault& fault : faults_) {
    const Continuation& continuation = fault.continuation();
    if (!continuation.book) {
      lose(numbers[fault.step], fault.step, fault.after.chance * continuation.expectation.risk);
      continue;
    }
    auto used = std::ranges::find(books, continuation.book.get(),
                                  [](const auto& one) { return one.first; });
    if (used == books.end()) used = books.insert(used, {continuation.book.get(), {}});
    used->second.push_back({continuation.root, traverse_.steps[fault.step].state.cell,
                            numbers[fault.step], fault.after.chance});
  }
  for (const auto& [book, entries] : books) book->follow(entries, tally);
}

std::vector<double> Strategy::waypoint_chances() const {
  std::vector<double> chances(stage_count_);
  follow({[&](int number, int stage, double chance) {
    chances[stage] = std::min(1.0, chances[stage] + chance);
    return number;
  }});
  return chances;
}

std::vector<double> Strategy::risk_curve() const {
  std::vector<double> risks(odds_.size());
  for (int i = int(odds_.size()) - 2; i >= 0; --i) {
    double by_faults = odds_[i].lost;
    for (const auto& [fault, chance] : odds_[i].halted)
      by_faults += chance * faults_[fault].continuation().expectation.risk;
    risks[i] = std::min(1.0, by_faults + odds_[i].nominal * risks[i + 1]);
  }
  // The same sum, but for the order of adding.
  risks.front() = expectation_.risk;
  return risks;
}

std::optional<WeakestHour> Strategy::weakest_hour() const {
  std::optional<WeakestHour> weakest;
  for (auto first = faults_.begin(); first != faults_.end(); ++first) {
    const RoverState& state = traverse_.steps[first->step].state;
    double chance = 0;
    double risk = 0;
    for (auto fault = first; fault != faults_.end() && fault->time < first->time + kSecondsPerHour;
         ++fault) {
      chance += fault->after.chance;
      risk += fault->after.chance * fault->continuation().expectation.risk;
    }
    if (risk > (weakest ? weakest->share_of_risk * expectation_.risk : 0))
      weakest = {first->time, state.cell, risk / chance, risk / expectation_.risk};
  }
  return weakest;
}

void Strategy::forget_other_continuations() {
  for (FirstFault& fault : faults_)
    fault.continuations = {fault.continuations[std::exchange(fault.chosen, 0)]};
}

}  // namespace sunward

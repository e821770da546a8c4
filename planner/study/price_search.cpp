#include "planner/study/price_search.h"

#include <cmath>
#include <utility>

#include "planner/study/reward_grid.h"

namespace sunward {
namespace {

// Prices are stated as the share of the science that the whole bound is worth. The least is what
// puts safety before a trifle of science.
constexpr double kFirstShare = 0.08;
constexpr double kLeastShare = 0.002;
constexpr double kMostPricePerValue = 1e6;

/// How hard to try, by the size of the tables.
struct Effort {
  double gap;  ///< To the upper bound, as a share of it.
  int most_prices;
  double tolerance;  ///< Of the playbooks, as a share of all the value.
  bool keeps_two_tables;
};

Effort effort_for(const RewardGround& ground) {
  if (ground.most_bytes() < 5e6) return {1e-4, 14, 1e-8, true};
  if (ground.most_bytes() < 2e9) return {0.0125, 9, 2e-7, true};
  return {0.015, 5, 2e-7, false};
}

class PriceSearch {
 public:
  PriceSearch(const PolicyInputs& inputs, std::shared_ptr<const RewardGround> ground,
              const Traverse& known, const JobControl& control)
      : inputs_(inputs),
        control_(control),
        start_(inputs.request.start),
        bound_(inputs.mission.planner.risk_bound),
        all_value_(ground->value_left(start_.waypoints_done)),
        effort_(effort_for(*ground)),
        known_(strategy_for(known)),
        best_{std::move(ground), known_, all_value_} {
    known_->choose_courses(bound_, kInfinity);
  }

  PricedStrategy run() {
    std::optional<double> price = kFirstShare * scale() / bound_;
    for (; price && (duals_.empty() || goes_on()); price = next_price()) {
      const Tried tried = try_price(*price, {best_.strategy, bold_.strategy});
      before_ = std::exchange(tried.own.risk <= bound_ ? safe_ : bold_, tried);
    }
    if (safe_.price > 0 && bold_.price > 0) bridge_the_jump();
    best_.strategy->forget_other_courses();
    return best_;
  }

 private:
  /// A price, with what its own policy expects.
  struct Tried {
    double price = 0;
    Expectation own;
    std::shared_ptr<Strategy> strategy;  ///< Null if that policy is lost without any fault.
  };

  /// What prices and tolerances are measured against, even where no science is left.
  double scale() const { return all_value_ > 0 ? all_value_ : 1; }
  double best_value() const { return best_.strategy->expectation().value; }
  double least_price() const {
    return kLeastShare * std::max(best_value(), 0.01 * scale()) / bound_;
  }
  bool goes_on() const {
    return std::ssize(duals_) < effort_.most_prices &&
           best_value() < (1 - effort_.gap) * best_.value_upper_bound;
  }

  // Risk falls roughly as a power of the price. Once the bound lies between two policies, the price
  // at which they are equally good either finds a better one, or proves that there is none between.
  std::optional<double> next_price() const {
    constexpr double kSamePrice = 1.04;
    const auto toward_bound = [&](const Tried& from, double least, double most) {
      // The power is that between the last two, if they say anything.
      double power = 0.8;
      if (before_.price > 0 && from.own.risk > 0 && before_.own.risk > 0) {
        power = std::clamp(
            std::log(before_.own.risk / from.own.risk) / std::log(from.price / before_.price), 0.1,
            2.0);
      }
      return from.price * std::clamp(std::pow(from.own.risk / bound_, 1 / power), least, most);
    };
    if (bold_.price == 0) {
      if (safe_.price <= kSamePrice * least_price()) return std::nullopt;
      return std::max(least_price(), toward_bound(safe_, 1.0 / 30, 1 / 1.6));
    }
    if (safe_.price == 0) {
      if (bold_.price > kMostPricePerValue * scale()) return std::nullopt;
      return toward_bound(bold_, 1.6, 2.5 * double(duals_.size()));
    }
    const double even = (bold_.own.value - safe_.own.value) / (bold_.own.risk - safe_.own.risk);
    if (even > kSamePrice * bold_.price && even * kSamePrice < safe_.price) return even;
    const bool is_astray = even * kSamePrice < bold_.price || even > kSamePrice * safe_.price;
    if (is_astray && safe_.price > 1.3 * bold_.price) return std::sqrt(bold_.price * safe_.price);
    return std::nullopt;
  }

  // The risk jumps past the bound where the traverse itself changes. What is left to try is the
  // bold traverse with timid courses after a fault, and the timid one with bold courses.
  void bridge_the_jump() {
    const std::vector strategies{known_, safe_.strategy, bold_.strategy};
    for (const double factor : {4, 20}) {
      const bool bold_may_fit = bold_.strategy && bold_.strategy->expectation().risk <= bound_;
      const bool known_may_gain = known_->by_latest_courses().risk > bound_;
      if (goes_on() && (bold_may_fit || known_may_gain))
        try_price(safe_.price * factor, strategies);
      const double low = std::max(bold_.price / factor, least_price());
      const bool has_risk_to_spare = best_.strategy->expectation().risk < 0.95 * bound_;
      if (goes_on() && has_risk_to_spare && low < bold_.price) try_price(low, strategies);
    }
  }

  std::shared_ptr<Strategy> strategy_for(Traverse traverse) const {
    if (!traverse.is_survived()) return nullptr;
    return std::make_shared<Strategy>(std::move(traverse), *inputs_.table, inputs_.itinerary);
  }

  /// Gives its own strategy, and the others, the courses of this price.
  Tried try_price(double price, const std::vector<std::shared_ptr<Strategy>>& others) {
    if (!effort_.keeps_two_tables) best_.rule.reset();
    const auto rule = std::make_shared<const RewardTable>(best_.ground, price,
                                                          risk_of_all_time(bound_), control_);
    Tried tried{price, {}, strategy_for(unharmed_traverse(*rule, *inputs_.table, start_))};
    std::vector<std::shared_ptr<Strategy>> strategies;
    for (const auto& other : others) {
      if (!other || std::ranges::count(strategies, other) > 0) continue;
      strategies.push_back(other);
      if (tried.strategy && is_same_traverse(*tried.strategy, *other)) tried.strategy = other;
    }
    if (tried.strategy && std::ranges::count(strategies, tried.strategy) == 0) {
      strategies.push_back(tried.strategy);
    }

    std::vector<Arrival> roots;
    for (const auto& strategy : strategies) {
      for (const FirstFault& fault : strategy->first_faults()) roots.push_back(fault.after);
    }
    if (!tried.strategy) roots.push_back({start_, 1});
    const auto book =
        std::make_shared<const Playbook>(*rule, roots, effort_.tolerance * scale(), control_);
    std::size_t root = 0;
    for (const auto& strategy : strategies) {
      strategy->add_courses(book, root);
      root += strategy->first_faults().size();
    }
    tried.own = tried.strategy ? tried.strategy->by_latest_courses() : book->from_root(root);

    const double time_cost = price * risk_of_all_time(bound_);
    duals_.emplace_back(price, all_value_ - rule->regret(start_) + time_cost);
    tried_.push_back(tried.own);
    if (!best_.rule || tried.own.risk <= bound_) best_.rule = rule;
    for (const auto& strategy : strategies) consider(strategy);
    update_upper_bound();
    return tried;
  }

  static bool is_same_traverse(const Strategy& one, const Strategy& other) {
    return std::ranges::equal(one.traverse().steps, other.traverse().steps, {},
                              &TraverseStep::state, &TraverseStep::state);
  }

  // Science comes first, then safety, then time.
  double merit(const Strategy& strategy) const {
    const World& world = inputs_.table->world();
    const double time_share = (strategy.traverse().end_of_science().time - world.start_time()) /
                              (world.end_time() - world.start_time());
    return strategy.expectation().value -
           least_price() * (strategy.expectation().risk + risk_of_all_time(bound_) * time_share);
  }

  void consider(const std::shared_ptr<Strategy>& strategy) {
    const double merit_so_far = merit(*best_.strategy);
    // More courses can mislead a greedy choice, so the best keeps its own unless it gains.
    auto chosen = std::make_shared<Strategy>(*strategy);
    chosen->choose_courses(bound_, least_price());
    if (strategy != best_.strategy || merit(*chosen) > merit_so_far) *strategy = std::move(*chosen);
    for (auto& [price, net_value] : duals_) {
      net_value = std::max(net_value, strategy->most_net_value(price));
    }
    if (strategy->expectation().risk > bound_ || merit(*strategy) <= merit_so_far) return;
    best_.strategy = strategy;
  }

  // No policy within the bound has more value than the best net value at some price, plus the price
  // of the whole bound. Policies that need not wait for grid times can beat the table's own figure.
  void update_upper_bound() {
    best_.value_upper_bound = all_value_;
    for (auto& [price, net_value] : duals_) {
      for (const Expectation& own : tried_) {
        net_value = std::max(net_value, own.value - price * own.risk);
      }
      net_value = std::max(net_value, best_.strategy->most_net_value(price));
      best_.value_upper_bound = std::min(best_.value_upper_bound, net_value + price * bound_);
    }
    best_.value_upper_bound = std::max(best_.value_upper_bound, best_value());
  }

  const PolicyInputs& inputs_;
  const JobControl& control_;
  RoverState start_;
  double bound_;
  double all_value_;
  Effort effort_;
  std::shared_ptr<Strategy> known_;
  PricedStrategy best_;
  Tried safe_;    ///< The latest within the bound.
  Tried bold_;    ///< The latest beyond it.
  Tried before_;  ///< That which the very latest replaced.
  std::vector<Expectation> tried_;
  std::vector<std::pair<double, double>> duals_;  ///< Prices, each with the best net value.
};

}  // namespace

PricedStrategy search_prices(const PolicyInputs& inputs, std::shared_ptr<const RewardGround> ground,
                             const Traverse& known, const JobControl& control) {
  return PriceSearch(inputs, std::move(ground), known, control).run();
}

}  // namespace sunward

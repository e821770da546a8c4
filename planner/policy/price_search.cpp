#include "planner/policy/price_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/policy/unharmed_traverse.h"

namespace sunward {
namespace {

class PriceSearch {
 public:
  PriceSearch(const PassPlan& pass, Findings& found, Footprint& visited,
              const std::function<void()>& on_better, const JobControl& control)
      : grid_(pass.grid),
        reach_(grid_->reach()),
        pass_(pass),
        found_(found),
        visited_(visited),
        on_better_(on_better),
        control_(control),
        bound_(reach_.problem().settings.risk_bound),
        scale_(scale_of_value()),
        calm_(reach_, scale_) {}

  void run() {
    // Where nearly all the science is to be had, the safest way to it is what is left to find.
    const double usual = price_of(tuning::kFirstPriceShare);
    const bool has_nearly_all =
        found_.value() >= (1 - pass_.effort.gap) * reach_.value_upper_bound();
    std::optional<double> price =
        std::max(found_.price, found_.price == 0 || has_nearly_all ? usual : least_price());
    for (; price && (prices_.empty() || goes_on()); price = next_price()) {
      const Tried tried = try_price(*price, {safe_.strategy, bold_.strategy, cut_});
      before_ = std::exchange(tried.own.risk <= bound_ ? safe_ : bold_, tried);
    }
    found_.price = price.value_or(safe_.price > 0 ? safe_.price : bold_.price);
    if (safe_.price > 0 && bold_.price > 0)
      found_.price = std::clamp(found_.price, bold_.price, std::max(bold_.price, safe_.price));
    if (pass_.is_fine && safe_.price > 0 && bold_.price > 0 && safe_.strategy != bold_.strategy)
      bridge_the_jump();
    const double bold_price = price_of(tuning::kExploringPriceShare);
    if (pass_.explores && !found_.does_all(reach_) && std::ranges::min(prices_) > 2 * bold_price) {
      const auto rule = found_.rule;
      try_price(bold_price, {});
      found_.rule = rule;
    }
    if (!found_.best)
      consider(strategy_for(play_whole(grid_->retreats(), grid_->itinerary(),
                                       reach_.problem().start, reach_.problem().locked)));
  }

 private:
  /// A price, with what its own policy expects.
  struct Tried {
    double price = 0;
    ValueAndRisk own;
    std::shared_ptr<Strategy> strategy;  ///< Null if that policy is lost without any fault.
  };

  /// What prices and tolls are measured against, even where no science is left.
  double scale_of_value() const {
    const double most = reach_.value_upper_bound();
    if (most <= 0) return 1;
    return found_.best ? std::max(found_.value(), most / 10) : most;
  }
  double price_of(double share) const { return share * scale_ / bound_; }
  double least_price() const { return price_of(tuning::kLeastPriceShare); }

  // By Lagrange's duality, no policy on this grid earns much more than the best net value at some
  // price, plus the price of the whole bound.
  bool may_gain() const {
    double most = reach_.value_upper_bound();
    for (const double price : prices_) {
      double net = -kInfinity;
      for (const ValueAndRisk& own : owns_) net = std::max(net, own.value - price * own.risk);
      for (const auto& strategy : {safe_.strategy, bold_.strategy}) {
        if (strategy) net = std::max(net, strategy->most_net_value(price));
      }
      most = std::min(most, net + price * bound_);
    }
    return !found_.best || found_.value() < (1 - pass_.effort.gap) * most;
  }
  bool goes_on() const {
    const bool only_guides =
        !pass_.is_fine && found_.best && std::ssize(prices_) >= tuning::kPricesOfARoughPass;
    return !only_guides && std::ssize(prices_) < pass_.effort.most_prices && may_gain();
  }

  // Risk falls roughly as a power of the price. Once the bound lies between two policies, the price
  // at which they are equally good either finds a better one, or proves that there is none between.
  std::optional<double> next_price() const {
    const auto toward_bound = [&](const Tried& from, double least, double most) {
      // The power is that between the last two, if they say anything.
      double power = 0.6;
      if (before_.price > 0 && from.own.risk > 0 && before_.own.risk > 0) {
        power = std::clamp(
            std::log(before_.own.risk / from.own.risk) / std::log(from.price / before_.price), 0.1,
            2.0);
      }
      return from.price * std::clamp(std::pow(from.own.risk / bound_, 1 / power), least, most);
    };
    if (bold_.price == 0) {
      if (safe_.price <= tuning::kSamePrice * least_price()) return std::nullopt;
      return std::max(least_price(), toward_bound(safe_, 1.0 / 30, 1 / 1.3));
    }
    if (safe_.price == 0) {
      // A policy that already does no science cannot be made safer.
      if (bold_.own.value == 0 || bold_.price > price_of(tuning::kMostPriceShare))
        return std::nullopt;
      return toward_bound(bold_, 1.3, 3 * double(prices_.size()));
    }
    if (safe_.price < tuning::kSamePrice * tuning::kSamePrice * bold_.price) return std::nullopt;
    const double even = (bold_.own.value - safe_.own.value) / (bold_.own.risk - safe_.own.risk);
    const bool is_between =
        even > tuning::kSamePrice * bold_.price && even * tuning::kSamePrice < safe_.price;
    const bool is_astray =
        even * tuning::kSamePrice < bold_.price || even > tuning::kSamePrice * safe_.price;
    if (is_astray) return std::sqrt(bold_.price * safe_.price);
    return is_between ? std::optional(even) : std::nullopt;
  }

  // The risk jumps past the bound where the traverse itself changes. What is left to try is the
  // bold traverse with timid continuations, and the timid one with bold continuations.
  void bridge_the_jump() {
    const auto price_for = [](const Strategy& strategy, double other, double factor) {
      return strategy.has_continuations_at(other) ? other * factor : other;
    };
    if (may_gain() && safe_.strategy) {
      try_price(std::max(price_for(*safe_.strategy, bold_.price, 1 / tuning::kBridgingFactor),
                         least_price()),
                {safe_.strategy, cut_});
    }
    if (may_gain() && bold_.strategy &&
        bold_.strategy->traverse().risk() < tuning::kBoundsOfHopelessTraverse * bound_) {
      try_price(price_for(*bold_.strategy, safe_.price, tuning::kBridgingFactor),
                {bold_.strategy, cut_});
    }
  }

  std::shared_ptr<Strategy> strategy_for(Traverse traverse) const {
    return traverse.is_survived()
               ? std::make_shared<Strategy>(std::move(traverse), grid_->shared_retreats(),
                                            grid_->itinerary())
               : nullptr;
  }

  /// Gives its own strategy, and the others, the continuations of this price.
  Tried try_price(double price, std::vector<std::shared_ptr<Strategy>> strategies) {
    found_.rule.reset();
    found_.rule =
        std::make_shared<const RegretTable>(grid_, price, calm_, control_, steps_forgiven_);
    // Against a hard deadline, the rover may count on time that the table only forgave.
    if (steps_forgiven_ > 0 &&
        worst_disappointment(*found_.rule, control_) > tuning::kMostDisappointment * scale_) {
      steps_forgiven_ = 0;
      return try_price(price, std::move(strategies));
    }
    const RegretTable& rule = *found_.rule;
    Tried tried{price, {}, strategy_for(unharmed_traverse(rule, grid_->last_stage(), control_))};
    std::erase(strategies, nullptr);
    for (const auto& other : strategies) {
      if (tried.strategy && is_same_traverse(*tried.strategy, *other)) tried.strategy = other;
    }
    strategies.erase(std::unique(strategies.begin(), strategies.end()), strategies.end());
    if (auto cut = cut_short(rule, tried.strategy.get()))
      strategies.push_back(cut_ = std::move(cut));
    if (std::ranges::count(strategies, tried.strategy) == 0) strategies.push_back(tried.strategy);

    std::vector<std::shared_ptr<const Playbook>> books;
    do {
      books = write_books(rule, strategies);
      tried.own =
          tried.strategy ? tried.strategy->by_latest_continuations() : books.back()->from_root(0);
    } while (grows_books(rule, tried.own, *books.back()));
    prices_.push_back(price);
    owns_.push_back(tried.own);
    found_.has_set_out |= tried.own.value > 0;
    for (const auto& book : books)
      book->add_visits(reach_,
                       tuning::kBandWidths[0].least_bounds * std::min(bound_, tuning::kUsualBound),
                       visited_);
    for (const auto& strategy : strategies) consider(strategy);
    return tried;
  }

  /// A null strategy gets the book of the rule's own policy from the start.
  std::vector<std::shared_ptr<const Playbook>> write_books(
      const RegretTable& rule, const std::vector<std::shared_ptr<Strategy>>& strategies) const {
    const BookLimits limits{pass_.play_tolerance * scale_, pass_.most_plays * found_.plays_factor};
    std::vector<std::shared_ptr<const Playbook>> books(strategies.size());
    parallel_for(std::size_t(0), books.size(), [&](std::size_t i) {
      const std::array whole{Arrival{reach_.problem().start, 1}};
      books[i] = strategies[i] ? strategies[i]->add_continuations(rule, limits, control_)
                               : std::make_shared<const Playbook>(rule, whole, std::nullopt, limits,
                                                                  control_);
    });
    return books;
  }

  // Where faults are frequent, a book of the usual size earns clearly less than its table promised.
  bool grows_books(const RegretTable& rule, const ValueAndRisk& own, const Playbook& book) {
    const double promised = rule.regret_of_stop() - rule.regret(reach_.problem().start);
    const double shortfall = promised - (own.value - rule.loss_price() * own.risk);
    if (!pass_.is_fine || !book.is_abridged() || found_.plays_factor >= tuning::kMostPlaysFactor ||
        shortfall < tuning::kShortfallWorthAPlay * double(book.size()) * scale_) {
      return false;
    }
    found_.plays_factor *= 4;
    return true;
  }

  // No price gives a traverse between two that do quite different science. So where one is too
  // risky whatever follows a fault, this tries as much of it as is not.
  std::shared_ptr<Strategy> cut_short(const RegretTable& rule, const Strategy* whole) const {
    if (whole && whole->traverse().risk() <= bound_) return nullptr;
    Traverse best;
    int too_many = whole ? whole->traverse().end_of_science().waypoints_done : grid_->last_stage();
    for (int fitting = 0; too_many - fitting > 1;) {
      const int count = (fitting + too_many) / 2;
      Traverse traverse = unharmed_traverse(rule, count, control_);
      const bool fits = traverse.risk() <= bound_;
      (fits ? fitting : too_many) = count;
      if (fits) best = std::move(traverse);
    }
    const auto value_of = [&](const Traverse& one) {
      return one.science_value(grid_->itinerary());
    };
    for (const auto& known : {found_.best, safe_.strategy, cut_}) {
      if (known && value_of(known->traverse()) >= value_of(best)) return nullptr;
    }
    return strategy_for(std::move(best));
  }

  static bool is_same_traverse(const Strategy& one, const Strategy& other) {
    return std::ranges::equal(one.traverse().steps, other.traverse().steps, {},
                              &TraverseStep::state, &TraverseStep::state);
  }

  // Science comes first, then safety and calm.
  double merit(const Strategy& strategy) const {
    return strategy.expectation().value - least_price() * strategy.expectation().risk -
           calm_.toll_of(reach_.world(), strategy.traverse());
  }

  void consider(const std::shared_ptr<Strategy>& strategy) {
    if (!strategy) return;
    add_visits(strategy->traverse());
    strategy->choose_continuations(bound_, least_price());
    if (strategy->expectation().risk > bound_ ||
        (found_.best && merit(*strategy) <= merit(*found_.best)))
      return;
    // A copy, since more continuations can mislead a greedy choice.
    found_.best = std::make_shared<Strategy>(*strategy);
    found_.best->forget_other_continuations();
    on_better_();
  }

  void add_visits(const Traverse& traverse) {
    int stage = grid_->last_stage();
    for (std::size_t i = traverse.steps.size(); i-- > 0;) {
      const TraverseStep& step = traverse.steps[i];
      if (step.action.kind == ActionKind::science) stage = step.action.waypoint;
      if (i == 0 || traverse.steps[i - 1].action.kind == ActionKind::science) {
        reach_.add_skips(step.state.waypoints_done, {step.state.cell, step.state.time, 0, stage}, 1,
                         visited_);
      }
      const UnixTime end = traverse.steps[std::min(i + 1, traverse.steps.size() - 1)].state.time;
      visited_.add(reach_.run_of(stage), step.state.cell, {step.state.time, end}, 1);
    }
  }

  std::shared_ptr<const PolicyGrid> grid_;
  const Reach& reach_;
  const PassPlan& pass_;
  Findings& found_;
  Footprint& visited_;
  const std::function<void()>& on_better_;
  const JobControl& control_;
  double bound_;
  double scale_;
  Calm calm_;
  double steps_forgiven_ = tuning::kStepsForgiven;
  Tried safe_;    ///< The latest within the bound.
  Tried bold_;    ///< The latest beyond it.
  Tried before_;  ///< That which the very latest replaced.
  std::shared_ptr<Strategy> cut_;
  std::vector<double> prices_;
  std::vector<ValueAndRisk> owns_;  ///< Of the policy of each price.
};

}  // namespace

bool Findings::does_all(const Reach& reach) const {
  return best && float(best->traverse().science_value(reach.problem().itinerary)) >=
                     float(reach.value_upper_bound());
}

void search_prices(const PassPlan& pass, Findings& found, Footprint& visited,
                   const std::function<void()>& on_better, const JobControl& control) {
  PriceSearch(pass, found, visited, on_better, control).run();
}

}  // namespace sunward

#include "planner/line/rule_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/line/gate_fit.h"
#include "planner/line/line_table.h"
#include "planner/line/rule_operator.h"
#include "planner/policy/steering.h"

namespace sunward {
namespace {

using Place = std::pair<int, int>;

/// A traverse as a line, with the gates that it must have.
struct PlannedLine {
  PlannedLine(const World& world, const Traverse& traverse)
      : line(world.site().terrain->grid, {traverse.steps[0].state.cell}) {
    const auto is_lit = [&](const RoverState& state) {
      return world.power().panel().is_lit(state.cell, world.power().sample_at(state.time));
    };
    Place place;
    bool has_stood = true;
    for (std::size_t i = 0; i + 1 < traverse.steps.size(); ++i) {
      const TraverseStep& step = traverse.steps[i];
      if (step.action.is_rest()) {
        has_stood = true;
        continue;
      }
      leavings[place] = step.state;
      if (step.action.kind == ActionKind::science) {
        line.marks.push_back(
            {place.first, step.state.time, RouteAction::science, step.action.waypoint});
        gates[place] = Gate::Before::science;
        ++place.second;
        has_stood = true;
        continue;
      }
      const RoverState& next = traverse.steps[i + 1].state;
      if (std::exchange(has_stood, false)) gates[place] = Gate::Before::drive;
      if (is_lit(step.state) && !is_lit(next)) gates[place] = Gate::Before::shadow;
      if (!is_lit(step.state) && std::ssize(in_shadow) < tuning::kPostsOfRules / 2)
        in_shadow.insert(place.first);
      line.extend_to(world.site().terrain->grid, next.cell);
      ++place.first;
    }
  }

  LineGrid::Wishes wishes() const {
    LineGrid::Wishes wishes{tuning::kPostsOfRules};
    for (const auto& [place, before] : gates) wishes.positions.push_back(place.first);
    wishes.positions.insert(wishes.positions.end(), in_shadow.begin(), in_shadow.end());
    for (const auto& [place, state] : leavings) wishes.departures.emplace_back(place, state.time);
    return wishes;
  }

  Line line;
  std::map<Place, RoverState> leavings;
  std::map<Place, Gate::Before> gates;
  std::set<int> in_shadow;  ///< Positions where a halt may make it best to turn back at once.
};

// Of each haven, the cell that needs the least charge over the mission.
std::vector<CellIndex> best_haven_cells(const World& world, UnixTime from) {
  constexpr int kLooks = 16;
  std::vector<CellIndex> best;
  for (int haven = 0; haven < world.safety().haven_count(); ++haven) {
    const std::vector<CellIndex>& cells = world.safety().usable_cells(haven);
    const auto need_wh = [&](CellIndex cell) {
      double sum_wh = 0;
      for (int look = 0; look < kLooks; ++look) {
        const UnixTime time =
            std::lerp(from, world.safety().deadline(haven), (look + 0.5) / kLooks);
        sum_wh += std::min(world.safe_energy_wh(cell, time), 2 * world.battery().capacity_wh);
      }
      return sum_wh;
    };
    best.push_back(cells.empty() ? -1 : std::ranges::min(cells, {}, need_wh));
  }
  return best;
}

/// A way from a gate to a haven, with the worth of a rover that drives it without a rest.
struct Escape {
  WayOut way;
  std::optional<LineGrid> grid;
  std::vector<ChargeRows> worths;  ///< At a price of 1.
};

/// The way out stops where the retreat gains most charge.
void add_charging(const Traverse& retreat, WayOut& way) {
  constexpr double kUnitWh = 10;
  double most_wh = 0;
  for (auto first = retreat.steps.begin(), last = first; last != retreat.steps.end(); ++last) {
    if (last->state.cell != first->state.cell) first = last;
    const auto at = std::ranges::find(way.cells, last->state.cell);
    const double gain_wh = last->state.energy_wh - first->state.energy_wh;
    if (gain_wh <= most_wh || way.cells.end() - at < 2) continue;
    most_wh = gain_wh;
    way.charges_at = int(at - way.cells.begin());
    way.charges_to_wh = (std::ceil(last->state.energy_wh / kUnitWh) - 1) * kUnitWh;
  }
}

// A rover on its way home stops wherever it is safe.
void stop_where_safe(const LineGrid& grid, const Post& post, int slot, ChargeRows& rows) {
  const UnixTime time = grid.time_of(post, slot);
  const double safe_wh = time > grid.world().end_time()
                             ? kInfinity
                             : grid.world().safe_energy_wh(grid.line().cells[post.position], time);
  for (int level = grid.axes().level_count - 1;
       level >= 0 && rows.charge_wh(slot, level) >= safe_wh; --level)
    rows[slot][level] = 0;
}

/// Fills the rows of a post at which the rover has no choice, but may have to wait for the link.
void drive_through(const LineGrid& grid, int index, double loss_price,
                   std::vector<ChargeRows>& worths, double charges_to_wh = 0) {
  const Post& post = grid.posts()[index];
  ChargeRows& rows = worths[index];
  const bool is_homeward = post.stop == std::ssize(grid.stops());
  const std::vector<Hop>& rests = grid.world().can_sleep() ? post.sleeps : post.waits;
  for (int slot = grid.axes().slot_count - 1; slot >= post.first_slot; --slot) {
    const CellIndex cell = grid.line().cells[post.position];
    if (post.onward >= 0) {
      const bool lacks_link = !grid.world().has_link_to_drive(
          cell, grid.time_of(post, slot), grid.line().directions[post.position]);
      rows[slot] = lacks_link && post.drives[slot].stretch.need_wh == kInfinity
                       ? exposed(grid, post, slot, rows, rows.origin_wh(slot),
                                 rows.all_after(rests[slot], rows.origin_wh(slot)))
                       : worths_of_drive(grid, index, slot, worths, worths, loss_price);
    }
    if (charges_to_wh > 0) {
      const Worths charging = exposed(grid, post, slot, rows, rows.origin_wh(slot),
                                      rows.all_after(post.waits[slot], rows.origin_wh(slot)));
      for (int level = 0;
           level + 1 < std::ssize(charging) && rows.charge_wh(slot, level + 1) < charges_to_wh;
           ++level)
        rows[slot][level] = charging[level];
    }
    if (is_homeward) stop_where_safe(grid, post, slot, rows);
  }
}

class RuleSearch {
 public:
  RuleSearch(const PolicyInputs& inputs, const Traverse& traverse, double expected_value,
             const JobControl& control)
      : inputs_(inputs),
        control_(control),
        world_(inputs.table->world()),
        itinerary_(with_some_value(inputs.itinerary)),
        planned_(world_, traverse),
        axes_(world_, inputs.start.time,
              std::min(tuning::kRowsOfRules /
                           (2 * int(planned_.gates.size()) +
                            std::min(planned_.line.last(), tuning::kPostsOfRules) + 1),
                       tuning::kMostSlotsOfRules)),
        rough_world_(world_, std::max(axes_.step_s / 4, inputs.table->resolution().light_step_s)),
        grid_(rough_world_, planned_.line, itinerary_, axes_, planned_.wishes(), control),
        aim_(tuning::kBoundsForRules * inputs.mission.planner.risk_bound),
        value_(value_along(grid_)),
        planned_value_(expected_value),
        escapes_(grid_.posts().size()),
        arrivals_(grid_.posts().size()) {
    add_escapes();
    add_first_arrivals();
  }

  FlightRules best() {
    constexpr int kRounds = 4;
    constexpr double kEnough = 0.96;
    const double usual = tuning::kFirstPriceShare * value_ / std::max(aim_, 1e-6);
    std::array prices{usual / 3, 2 * usual};
    double safe_price = kInfinity;
    double bold_price = 0;
    std::optional<FlightRules> best;
    const auto merit = [&](const FlightRules& rules) {
      return std::pair(-std::max(rules.risk, aim_), rules.expected_value);
    };
    for (int round = 0; round < kRounds; ++round) {
      std::array<FlightRules, 2> tried;
      std::array<std::vector<Visit>, 2> visits;
      parallel_for(0, 2, [&](int i) { tried[i] = flown(fitted(prices[i]), visits[i]); });
      for (int i = 0; i < 2; ++i) {
        for (const Visit& visit : visits[i]) add_arrival(visit.post, visit.state, visit.chance / 2);
        if (tried[i].risk <= aim_) safe_price = std::min(safe_price, prices[i]);
        if (tried[i].risk > aim_ && (round > 0 || safe_price < kInfinity || i == 0))
          bold_price = std::max(bold_price, prices[i]);
        if (!best || merit(tried[i]) > merit(*best)) best = std::move(tried[i]);
      }
      const bool has_enough =
          best->risk <= aim_ && best->expected_value >= kEnough * planned_value_;
      if (has_enough) break;
      // More and finer rules are the other way to less risk.
      if (!has_enough && round == 0) toll_of_rule_ /= tuning::kFinerRules;
      const double low = bold_price > 0 ? std::min(bold_price, safe_price) : safe_price / 20;
      const double high =
          safe_price < kInfinity ? std::max(safe_price, bold_price) : 60 * bold_price;
      prices = {low * std::pow(high / low, 0.4), low * std::pow(high / low, 0.8)};
    }
    return std::move(*best);
  }

 private:
  struct Visit {
    int post;
    RoverState state;
    double chance;
  };

  bool may_be_gate(const Post& post) const { return post.onward >= 0 || must_be_gate(post); }
  bool must_be_gate(const Post& post) const {
    const bool is_at_via = post.past_stop >= 0 && grid_.science_of(post.stop).is_via;
    return !is_at_via && planned_.gates.contains({post.position, post.stop});
  }

  void add_escapes() {
    constexpr std::size_t kWays = 3;
    const std::vector<CellIndex> goals = best_haven_cells(world_, inputs_.start.time);
    std::vector<std::pair<int, DrivingTimes::Shared>> havens;
    for (int haven = 0; haven < std::ssize(goals); ++haven) {
      if (goals[haven] >= 0 && havens.size() < kFewCells)
        havens.emplace_back(haven, world_.driving_times().to({goals[haven]}));
    }
    parallel_for(std::size_t(0), escapes_.size(), [&](std::size_t index) {
      const Post& post = grid_.posts()[index];
      const std::size_t stride = 1 + escapes_.size() / tuning::kFurtherWaysOut;
      const bool is_chosen = index % stride == 0 || planned_.in_shadow.contains(post.position);
      if (!must_be_gate(post) && !(is_chosen && may_be_gate(post))) return;
      const RoverState& planned = planned_.leavings.at({post.position, post.stop});
      auto nearest = havens;
      std::ranges::stable_sort(nearest, {},
                               [&](const auto& haven) { return (*haven.second)[planned.cell]; });
      std::vector<WayOut> ways;
      if (std::optional<WayOut> safest = safest_way(planned)) ways.push_back(std::move(*safest));
      for (const auto& [haven, left_s] : nearest) {
        if ((*left_s)[planned.cell] == kInfinity || ways.size() >= kWays - int(!must_be_gate(post)))
          break;
        WayOut way{haven, world_.drives().quickest_way(planned.cell, *left_s)};
        if (std::ranges::count(ways, way) == 0) ways.push_back(std::move(way));
      }
      for (WayOut& way : ways)
        add_worths(escapes_[index].emplace_back(Escape{std::move(way)}), post);
    });
  }

  // That of a retreat after the longest halt, which may well go round a shadow.
  std::optional<WayOut> safest_way(RoverState state) const {
    const std::vector<Halt>& halts = world_.halts();
    if (halts.empty()) return std::nullopt;
    const auto longest = std::ranges::max_element(halts, {}, [&](const Halt& halt) {
      return std::min(halt.duration_s, world_.faults().usual_longest_halt_s());
    });
    const RoverState halted = after_halt(world_, state, int(longest - halts.begin()), kParked);
    const Traverse retreat = play(*inputs_.table, {}, world_.is_lost(halted) ? state : halted, {});
    if (!retreat.is_survived()) return std::nullopt;
    state = retreat.steps.back().state;
    WayOut way{world_.safety().haven_at(state.cell, state.time)};
    for (const TraverseStep& step : retreat.steps) {
      // Without its loops, which only pass the time.
      way.cells.erase(std::ranges::find(way.cells, step.state.cell), way.cells.end());
      way.cells.push_back(step.state.cell);
    }
    add_charging(retreat, way);
    return way.haven >= 0 ? std::optional(way) : std::nullopt;
  }

  void add_worths(Escape& escape, const Post& gate) const {
    constexpr double kMostPosts = 30;
    Line line(world_.site().terrain->grid, escape.way.cells);
    const double halts = -std::log(line.between(0, line.last()).p_nominal(world_));
    const int post_count = int(std::clamp(halts / tuning::kHaltsPerPostOfAWay, 2.0, kMostPosts));
    LineAxes axes = axes_;
    axes.origin += gate.phase_s;
    const LineGrid& grid =
        escape.grid.emplace(rough_world_, std::move(line), itinerary_, axes,
                            LineGrid::Wishes{.post_count = post_count,
                                             .positions = {escape.way.charges_at},
                                             .first_slot = gate.first_slot},
                            control_);
    escape.worths.resize(grid.posts().size());
    for (int index = int(grid.posts().size()) - 1; index >= 0; --index) {
      escape.worths[index] = {axes, grid.posts()[index].awake_origins_wh, 1};
      const bool charges = grid.posts()[index].position == escape.way.charges_at;
      drive_through(grid, index, 1, escape.worths, charges ? escape.way.charges_to_wh : 0);
    }
    escape.worths.resize(1);
  }

  void add_arrival(int index, const RoverState& state, double chance) {
    const Post& post = grid_.posts()[index];
    const int slot = std::max(post.first_slot, grid_.slot_from(post, state.time));
    if (slot == axes_.slot_count) return;
    const double level = std::clamp((state.energy_wh - post.awake_origins_wh[slot]) / axes_.step_wh,
                                    0.0, axes_.level_count - 1.0);
    arrivals_[index][slot][std::lround(level)] += float(chance);
  }

  // Until flights show where rovers come: most soon after the plan's time, and a few at any time.
  void add_first_arrivals() {
    constexpr double kAnywhere = 0.01;
    constexpr double kSoonAfter = 0.15;
    const double slots_of_halts = 1 + 2 * world_.faults().usual_longest_halt_s() / axes_.step_s;
    for (int index = 0; index < std::ssize(arrivals_); ++index) {
      const Post& post = grid_.posts()[index];
      if (!may_be_gate(post)) continue;
      const RoverState& planned = planned_.leavings.at({post.position, post.stop});
      const int first = grid_.slot_from(post, planned.time);
      arrivals_[index].resize(axes_.slot_count);
      for (int slot = first; slot < axes_.slot_count; ++slot) {
        const double soon = std::exp((first - slot) / slots_of_halts) / slots_of_halts;
        arrivals_[index][slot] = all_worth(
            (kAnywhere / (axes_.slot_count - first) + kSoonAfter * soon) / axes_.level_count);
      }
      add_arrival(index, planned, kSoonAfter);
    }
  }

  FlightRules fitted(double loss_price) const {
    FlightRules rules{planned_.line.cells};
    for (const Stop& stop : grid_.stops())
      rules.stops.push_back({stop.first, itinerary_[stop.waypoint].index});
    std::vector<ChargeRows> worths(grid_.posts().size());
    for (int index = int(worths.size()) - 1; index >= 0; --index) {
      control_.throw_if_cancelled();
      const Post& post = grid_.posts()[index];
      worths[index] = {axes_, post.awake_origins_wh, loss_price};
      const WorthsOfGoing going = [&](int slot) {
        if (post.past_stop < 0)
          return worths_of_drive(grid_, index, slot, worths, worths, loss_price);
        return worths[post.past_stop].all_after(post.sciences[slot], post.awake_origins_wh[slot], 0,
                                                grid_.science_of(post.stop).value);
      };
      const auto always_go = [&] {
        if (post.past_stop < 0) return drive_through(grid_, index, loss_price, worths);
        for (int slot = post.first_slot; slot < axes_.slot_count; ++slot)
          worths[index][slot] = going(slot);
      };
      if (!must_be_gate(post)) always_go();
      if (!may_be_gate(post)) continue;
      const GateChoices choices = choices_at(index, loss_price, worths);
      if (!must_be_gate(post) && gain_of_choosing(grid_, post, choices, worths[index]) <
                                     tuning::kRulesWorthAGate * choices.toll_of_rule)
        continue;
      Gate gate = fitted_gate(index, choices, going, worths[index]);
      // Elsewhere on the route, a gate is printed only if it ever stops a rover that is not early.
      if (must_be_gate(post) || gate.rules.size() > 2 || gate.rules.back().least_wh > 0)
        rules.gates.push_back(std::move(gate));
    }
    std::ranges::reverse(rules.gates);
    return rules;
  }

  GateChoices choices_at(int index, double loss_price,
                         const std::vector<ChargeRows>& worths) const {
    const Post& post = grid_.posts()[index];
    const RoverState& planned = planned_.leavings.at({post.position, post.stop});
    GateChoices choices{
        .arrivals = &arrivals_[index],
        .planned_slot = std::min(grid_.slot_from(post, planned.time), axes_.slot_count - 1),
        .planned_wh = planned.energy_wh - axes_.step_wh / 4,
        .toll_of_rule = toll_of_rule_,
        .toll_of_slot = 3 * tuning::kTollOfAllTime * value_ / axes_.slot_count,
        .loss_price = loss_price};
    if (post.may_skip)
      choices.exits.push_back(
          {GoRule::Otherwise::skip, 0, &worths[post.past_stop], post.skips.data(), 1});
    for (int way = 0; way < std::ssize(escapes_[index]); ++way)
      choices.exits.push_back({GoRule::Otherwise::leave, way, escapes_[index][way].worths.data(),
                               nullptr, float(loss_price)});
    return choices;
  }

  Gate fitted_gate(int index, const GateChoices& choices, const WorthsOfGoing& going,
                   ChargeRows& rows) const {
    const Post& post = grid_.posts()[index];
    const RoverState& planned = planned_.leavings.at({post.position, post.stop});
    const auto before = planned_.gates.find({post.position, post.stop});
    Gate gate{post.position, post.stop,
              before == planned_.gates.end() ? Gate::Before::drive : before->second, planned.time,
              fit_rules(grid_, post, choices, going, rows)};
    for (GoRule& rule : gate.rules) {
      if (rule.otherwise != GoRule::Otherwise::leave) continue;
      const WayOut& way = escapes_[index][rule.way].way;
      rule.way = int(std::ranges::find(gate.ways, way) - gate.ways.begin());
      if (rule.way == std::ssize(gate.ways)) gate.ways.push_back(way);
    }
    return gate;
  }

  /// With their risk and science. Adds to `visits` where the rovers come to each post.
  FlightRules flown(FlightRules rules, std::vector<Visit>& visits) const {
    const RuleOperator person(world_, inputs_.itinerary, rules);
    const auto advise = [&](const LineArrival& arrival) {
      const LineMove move = person.move(arrival.place, arrival.state);
      const int post =
          arrival.place.way == 0 ? grid_.post_at(arrival.place.position, arrival.place.stop) : -1;
      if (post >= 0 && !arrivals_[post].empty())
        visits.push_back({post, arrival.state, arrival.chance});
      return move;
    };
    const ValueAndRisk found =
        line_book(inputs_.table, inputs_.itinerary, {{{}, inputs_.start, 1}}, advise,
                  axes_.step_s / 4, planned_.line.last(), aim_, control_)
            ->from_root(0);
    rules.risk = std::min(found.risk, 1.0);
    rules.expected_value = found.value;
    for (const Waypoint& waypoint : inputs_.mission.waypoints) {
      if (waypoint.done && !waypoint.via) rules.expected_value += waypoint.value;
    }
    return rules;
  }

  const PolicyInputs& inputs_;
  const JobControl& control_;
  const World& world_;
  Itinerary itinerary_;
  PlannedLine planned_;
  LineAxes axes_;
  World rough_world_;
  LineGrid grid_;
  double aim_;
  double value_;
  double planned_value_;  ///< That which the policy expects.
  double toll_of_rule_ = tuning::kTollOfRule * value_;
  std::vector<std::deque<Escape>> escapes_;    ///< By post.
  std::vector<std::vector<Worths>> arrivals_;  ///< By post and slot; empty unless it may be a gate.
};

}  // namespace

FlightRules find_flight_rules(const PolicyInputs& inputs, const Traverse& traverse,
                              double expected_value, const JobControl& control) {
  return RuleSearch(inputs, traverse, expected_value, control).best();
}

}  // namespace sunward

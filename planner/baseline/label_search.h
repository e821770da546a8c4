#pragma once

#include <fmt/core.h>

#include <queue>

#include "planner/baseline/search.h"
#include "planner/baseline/search_labels.h"

namespace sunward {

/// A best-first search over partial plans, forward in time. `Aim` says what is best:
///
/// - `is_as_cheap(one, other)`, and `is_nearly_as_cheap`: of two labels in a class, the dearer may
///   be dropped unless it has more charge or allowance;
/// - `may_drop(label)`: false if it must be kept whatever else is in its class;
/// - `has_hope(state)`: false if no charge would make anything of that place and time;
/// - `priority(label)`: a lower bound on the cost in the end, or infinity if there is no hope;
/// - `target(done)`: the driving time from each cell to where such a label must go next;
/// - `last_waypoints_done`: labels with so many do no more science.
///
/// The aim takes labels with `pop`, and has them followed up with `expand`.
template <typename Aim>
class LabelSearch {
 public:
  LabelSearch(const SearchGuide& guide, const SearchQuery& query, const Aim& aim,
              const JobControl& control)
      : guide_(guide),
        table_(guide.table()),
        world_(table_.world()),
        graph_(table_.graph()),
        query_(query),
        aim_(aim),
        control_(control),
        is_on_cells_(query.drives_cell_by_cell || graph_.has_every_cell()),
        negligible_risk_(kNegligibleShare * std::min(query.risk_budget, guide.risk_bound())),
        energy_class_wh_(query.energy_class_wh),
        risk_class_(kRiskClass * guide.risk_bound()) {
    Label root{};
    root.allowance = std::min(query.risk_budget, guide.risk_bound());
    offer(child_of(root, kNoLabel, query.start, ActionKind::end));
  }

  using Entry = std::pair<double, LabelIndex>;

  const Label& operator[](LabelIndex index) const { return labels_[index]; }
  double time_class_s() const { return double(merged_classes_) * query_.time_class_s; }
  double energy_class_wh() const { return energy_class_wh_; }
  std::size_t expanded() const { return expanded_; }

  /// The most promising label with its priority. Nothing once all labels or all effort are spent.
  std::optional<Entry> pop() {
    while (!open_.empty() && expanded_ < query_.most_expansions) {
      const Entry entry = open_.top();
      open_.pop();
      if (!labels_[entry.second].is_superseded) return entry;
    }
    return std::nullopt;
  }
  void put_back(const Entry& entry) { open_.push(entry); }

  void expand(LabelIndex index) {
    const Label label = labels_[index];
    UnixTime rest_until = world_.start_time() +
                          double(time_class(label.time) + merged_classes_) * query_.time_class_s;
    if (label.waypoints_done < aim_.last_waypoints_done) {
      const int waypoint = guide_.next_waypoint(label.waypoints_done);
      const Science& science = guide_.itinerary()[waypoint];
      const UnixTime start = science.holds(label.cell)
                                 ? world_.next_science_time(science, label.cell, label.time)
                                 : kInfinity;
      if (start == label.time) {
        offer_standing(child_of(label, index,
                                world_.after_science(label.state(), guide_.itinerary(), waypoint),
                                ActionKind::science));
      } else if (start < rest_until) {
        offer_standing(rested(label, index, start), true);
      }
    }
    offer_standing(rested(label, index, rest_until));
    if (world_.drive_needs_earth()) offer_rest_until_link(label, index, rest_until);
    if (is_on_cells_) {
      offer_drives(label, index);
    } else {
      offer_routes(label, index);
    }
    if (expanded_++ % 1024 == 0) take_stock(label);
  }

  std::vector<Action> actions_to(LabelIndex last) const {
    std::vector<Action> actions;
    for (LabelIndex index = last; labels_[index].parent != kNoLabel;) {
      const Label& label = labels_[index];
      const Label& parent = labels_[index = label.parent];
      if (label.action != ActionKind::drive || is_on_cells_) {
        actions.push_back({label.action, label.way, label.time, label.waypoints_done - 1});
        continue;
      }
      const RouteCopy copy = label.way == Label::kApproach
                                 ? RouteCopy(approach_from(parent)->route())
                                 : graph_.route_from(parent.cell, label.way);
      const auto directions = copy.route().directions;
      std::transform(directions.rbegin(), directions.rend(), std::back_inserter(actions),
                     Action::drive);
    }
    std::ranges::reverse(actions);
    return actions;
  }

 private:
  // Labels whose allowances differ by less than this share of the bound are equivalent.
  static constexpr double kRiskClass = 1.0 / 100;
  // Off the graph, a risk below this share of the budget is not worth a look at further ramps.
  static constexpr double kNegligibleShare = 1.0 / 200;
  // A label drives straight to a target that is no further than so many typical edges.
  static constexpr double kEdgesPerApproach = 2;
  // After the first widening, the classes of energy and risk double again each time that the search
  // has grown eightfold.
  static constexpr int kMostWidenings = 3;

  static Label child_of(const Label& parent, LabelIndex index, const RoverState& state,
                        ActionKind action) {
    return {.time = state.time,
            .energy_wh = state.energy_wh,
            .allowance = parent.allowance,
            .driving_s = parent.driving_s,
            .fault_risk = parent.fault_risk,
            .cell = state.cell,
            .parent = index,
            .next_in_class = kNoLabel,
            .waypoints_done = std::int16_t(state.waypoints_done),
            .action = action};
  }

  // A rest on top of rests may turn them all into one sleep. `dozing_wh` carries that sleep along,
  // so that a sleeping rover needs no labels of its own.
  Label rested(const Label& label, LabelIndex index, UnixTime until) const {
    Label child = child_of(label, index, world_.after_wait(label.state(), until), ActionKind::wait);
    child.rest_start = label.has_rested() ? label.rest_start : index;
    RoverState asleep = labels_[child.rest_start].state();
    if (!world_.has_time_to_sleep(asleep.time, until)) return child;
    if (world_.has_time_to_sleep(asleep.time, label.time)) {
      asleep.time = label.time - world_.wake_s();
      asleep.energy_wh = label.dozing_wh;
    }
    const auto [sleep, wake] = world_.sleep_spells(label.cell, asleep.time, until);
    asleep = world_.after(asleep, sleep);
    child.dozing_wh = asleep.energy_wh;
    const double woken_wh = world_.after(asleep, wake).energy_wh;
    if (woken_wh > child.energy_wh + kEnergyToleranceWh) {
      child.energy_wh = woken_wh;
      child.action = ActionKind::sleep;
      child.parent = child.rest_start;
    }
    return child;
  }

  /// Sets what faults by time do to the child of a rest or science, and offers it.
  void offer_standing(Label child, bool is_awaited = false) {
    if (world_.faults().go_by_time() && !guide_.ignores_faults() &&
        !world_.is_lost(child.state())) {
      const Label& parent = labels_[child.parent];
      const Action action{child.action, 0, child.time, child.waypoints_done - 1};
      const double risk =
          table_.risk_of_standing(parent.state(), action, guide_.itinerary(), child.time);
      child.fault_risk = parent.fault_risk + float(risk);
      child.allowance =
          std::min(guide_.risk_bound(),
                   (parent.allowance - risk) /
                       chance_of_no_fault(world_, child.cell, action, child.time - parent.time));
      if (child.allowance < 0) return;
    }
    offer(child, is_awaited);
  }

  void offer_rest_until_link(const Label& label, LabelIndex index, UnixTime end_of_class) {
    const Gap gap = world_.link().next_gap({&label.cell, 1}, label.time);
    if (gap.from <= label.time && gap.to < end_of_class)
      offer_standing(rested(label, index, gap.to), true);
  }

  /// Sets what a drive or route does to the child, and offers it. Valuing the faults is the dear
  /// part, so it first sees whether the child loses even without them.
  void offer_driven(const Label& parent, Label child, double p_nominal, bool is_one_drive,
                    const auto& fault_risk) {
    child.driving_s += float(child.time - parent.time);
    if (guide_.ignores_faults()) return offer(child);
    const double bound = guide_.risk_bound();
    child.allowance = std::min(bound, parent.allowance / p_nominal);
    if (world_.is_lost(child.state()) || is_beaten(child)) return;
    const double risk = fault_risk();
    child.fault_risk += float(risk);
    // The bound holds at the steps within a route too, whichever of them has its risk.
    child.allowance = std::min(is_one_drive ? bound : bound - risk / p_nominal,
                               (parent.allowance - risk) / p_nominal);
    if (child.allowance >= 0) offer(child);
  }

  bool is_worth_reaching(const Label& parent, CellIndex cell, double driving_s) const {
    const RoverState arrival{cell, parent.time + driving_s, 0, parent.waypoints_done};
    return (!query_.corridor || query_.corridor->holds(arrival)) && aim_.has_hope(arrival);
  }

  void offer_drives(const Label& label, LabelIndex index) {
    const RoverState state = label.state();
    auto faults = table_.fault_risks(state, negligible_risk_);
    for (int direction = 0; direction < kDirections; ++direction) {
      const Drives& drives = world_.drives().toward(direction);
      if (!drives.is_open[label.cell] ||
          !is_worth_reaching(label, label.cell + drives.cell_offset,
                             drives.duration_s(label.cell)) ||
          !world_.has_link_to_drive(label.cell, label.time, direction)) {
        continue;
      }
      const RoverState next = world_.after_drive(state, direction);
      Label child = child_of(label, index, next, ActionKind::drive);
      child.way = std::int8_t(direction);
      offer_driven(
          label, child,
          chance_of_no_fault(world_, label.cell, Action::drive(direction), next.time - state.time),
          true, [&] { return faults.of(direction, next); });
    }
  }

  void offer_routes(const Label& label, LabelIndex index) {
    const RoverState state = label.state();
    const auto offer_route = [&](const Route& route, int way, const auto& fault_risk) {
      const double duration_s = route.duration_s(world_.drives());
      if (!is_worth_reaching(label, route.end(), duration_s)) return;
      if (world_.drive_needs_earth() && world_.link().next_gap(route.cells, label.time).from <
                                            label.time + duration_s + kRouteSlackS) {
        return;
      }
      const Leg leg = route.leg_from(world_, label.time);
      Label child =
          child_of(label, index,
                   {leg.cell, leg.time, leg.stretch.after(label.energy_wh), label.waypoints_done},
                   ActionKind::drive);
      child.way = std::int8_t(way);
      offer_driven(label, child, route.p_nominal(world_), false, fault_risk);
    };
    int way = 0;
    graph_.for_each_route(label.cell, [&](const Route& route) {
      offer_route(route, way++, [&] { return table_.look_ahead().fault_cost(route, state); });
    });
    if (const std::optional<RouteBuffer> approach = approach_from(label)) {
      offer_route(approach->route(), Label::kApproach,
                  [&] { return fault_risk_by_drives(approach->route(), state); });
    }
  }

  /// The shortest route to the label's target, which need not be a node, if that is near.
  std::optional<RouteBuffer> approach_from(const Label& label) const {
    const Layer<double>& driving_s = aim_.target(label.waypoints_done);
    const DriveMap& map = world_.drives();
    const double left_s = driving_s[label.cell];
    if (left_s == 0 || left_s > approach_limit_s_) return std::nullopt;
    const int reach = graph_.spacing() * 3 / 2;
    RouteBuffer buffer(label.cell);
    for (int drives = 0; driving_s[buffer.end()] > 0; ++drives) {
      if (drives == 2 * reach) return std::nullopt;
      buffer.drive(map, map.quickest_direction(buffer.end(), driving_s));
    }
    return buffer;
  }

  double fault_risk_by_drives(const Route& route, RoverState state) const {
    double risk = 0;
    double p_unharmed = 1;
    auto faults = table_.fault_risks(state, negligible_risk_);
    for (const int direction : route.directions) {
      const RoverState next = world_.after_drive(state, direction);
      risk += p_unharmed * faults.take(direction, next);
      p_unharmed *=
          chance_of_no_fault(world_, state.cell, Action::drive(direction), next.time - state.time);
      state = next;
    }
    return risk;
  }

  std::size_t time_class(UnixTime time) const {
    // A rest ends where a class begins, and rounding must not leave it in the class before.
    return std::size_t((time - world_.start_time() + kRouteSlackS) * classes_per_s_) &
           ~(merged_classes_ - 1);
  }

  LabelIndex& first_in_class(const Label& label) {
    const NodeIndex node = is_on_cells_ ? kNoNode : graph_.node_at(label.cell);
    const int place = node == kNoNode ? label.cell + graph_.node_count() : node;
    return index_.first(
        time_class(label.time) * (aim_.last_waypoints_done + 1) + label.waypoints_done, place);
  }

  bool is_beaten(const Label& label) {
    if (!aim_.may_drop(label)) return false;
    for (LabelIndex index = first_in_class(label); index != kNoLabel;) {
      const Label& other = labels_[index];
      if (aim_.is_nearly_as_cheap(other, label) &&
          other.energy_wh + energy_class_wh_ > label.energy_wh &&
          other.allowance + risk_class_ >= label.allowance) {
        return true;
      }
      index = other.next_in_class;
    }
    return false;
  }

  // Even a retreat from here is far more dangerous than the plan may be.
  bool is_too_dangerous(const Label& label) const {
    if (guide_.ignores_faults()) return false;
    RoverState state = label.state();
    double limit = guide_.risk_bound();
    if (aim_.may_drop(label)) {
      state.energy_wh =
          std::min(state.energy_wh + table_.axes().energy_step_wh, world_.battery().capacity_wh);
      limit = kTablePessimism * label.allowance + 1e-5;
    }
    return table_.risk(state, limit) > limit;
  }

  /// `is_awaited`: the label waits for science or the link, so no earlier one can replace it.
  void offer(const Label& label, bool is_awaited = false) {
    if (world_.is_lost(label.state())) return;
    const double priority = aim_.priority(label);
    if (priority == kInfinity || (!is_awaited && is_beaten(label)) || is_too_dangerous(label)) {
      return;
    }
    LabelIndex* link = &first_in_class(label);
    while (*link != kNoLabel) {
      Label& other = labels_[*link];
      // Without the classes' tolerance, so that a chain of replacements loses nothing.
      if (aim_.is_as_cheap(label, other) && label.energy_wh >= other.energy_wh &&
          label.allowance >= other.allowance && aim_.may_drop(other)) {
        // A rest until something opens has a time that no earlier label stands for.
        other.is_superseded = label.time == other.time || !other.has_rested();
        *link = other.next_in_class;
      } else {
        link = &other.next_in_class;
      }
    }
    *link = LabelIndex(labels_.size());
    open_.emplace(priority, *link);
    labels_.push_back(label);
  }

  [[noreturn]] void give_up() const {
    throw LimitError(fmt::format(
        "The search gave up after {} partial plans, at its memory limit of {:.1f} GB; a plan may "
        "still exist. Try a larger planner.time_class_s or planner.energy_class_wh, or a smaller "
        "site.bounds_m.",
        labels_.size(), query_.most_bytes / 1e9));
  }

  void take_stock(const Label& label) {
    furthest_ = std::max<int>(furthest_, label.waypoints_done);
    control_.report("Search", double(furthest_) / (aim_.last_waypoints_done + 1));
    const auto bytes =
        double(3 * labels_.size() * sizeof(Label) + 2 * open_.size() * sizeof(Entry));
    if (bytes + index_.bytes() > query_.most_bytes) give_up();
    const int places =
        query_.corridor && is_on_cells_ ? query_.corridor->cell_count() : graph_.node_count();
    const std::size_t first_widening = std::max(query_.expansions_before_widening, 2 * places);
    if (widenings_ < kMostWidenings && expanded_ >= first_widening << (3 * widenings_)) {
      ++widenings_;
      energy_class_wh_ *= 2;
      risk_class_ *= 2;
      merged_classes_ = 2;
    }
  }

  const SearchGuide& guide_;
  const RecoveryTable& table_;
  const World& world_;
  const RouteGraph& graph_;
  const SearchQuery& query_;
  const Aim& aim_;
  const JobControl& control_;
  bool is_on_cells_;
  double approach_limit_s_ = kEdgesPerApproach * graph_.typical_edge_s();
  double negligible_risk_;
  ClassIndex index_;
  std::vector<Label> labels_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  double energy_class_wh_;
  double risk_class_;
  std::size_t expanded_ = 0;
  int furthest_ = 0;
  int widenings_ = 0;
  double classes_per_s_ = 1 / query_.time_class_s;
  std::size_t merged_classes_ = 1;  ///< How many of the query's time classes now act as one.
};

}  // namespace sunward

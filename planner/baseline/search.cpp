#include "planner/baseline/search.h"

#include "planner/baseline/label_search.h"

namespace sunward {
namespace {

/// The earliest end of the last science.
struct Soonest {
  // Among equally fast plans, the one that drives least wins.
  static constexpr double kCostPerDrivingSecond = 1.0 / 512;

  const SearchGuide& guide;
  int last_waypoints_done;
  UnixTime finish_by;

  static double cost(const Label& label) {
    return label.time + kCostPerDrivingSecond * label.driving_s;
  }
  static bool is_as_cheap(const Label& one, const Label& other) { return cost(one) <= cost(other); }
  static bool is_nearly_as_cheap(const Label& one, const Label& other) {
    return cost(one) <= cost(other) + kRouteSlackS;
  }
  bool has_hope(const RoverState& state) const {
    return guide.earliest_finish(state, last_waypoints_done) < finish_by;
  }
  double priority(const Label& label) const {
    const UnixTime finish = guide.earliest_finish(label.state(), last_waypoints_done);
    if (finish >= finish_by) return kInfinity;
    return finish +
           kCostPerDrivingSecond *
               (label.driving_s + guide.driving_left_s(label.state(), last_waypoints_done));
  }
  // The last labels are each tried on the way home, and one that fails must not hide one that
  // works.
  bool may_drop(const Label& label) const { return label.waypoints_done < last_waypoints_done; }
  const Layer<double>& target(int done) const {
    return guide.driving_times_s(guide.next_waypoint(done));
  }
};

/// Keeps a long search from combing through its early legs again and again. Once some plan has got
/// past a leg, only so many more partial plans of that leg are followed up. The others are set
/// aside, and get their turn only if all else fails.
class ExpansionLimit {
 public:
  using Entry = LabelSearch<Soonest>::Entry;

  ExpansionLimit(int first_leg, int last_leg)
      : furthest_(first_leg),
        overtime_(last_leg + 1),
        limit_(kOvertimeOfAllLegs / std::max(1, last_leg - first_leg)) {}

  int furthest() const { return furthest_; }

  bool admits(const Entry& entry, int leg) {
    furthest_ = std::max(furthest_, leg);
    if (leg == furthest_ || overtime_[leg] < limit_) {
      overtime_[leg] += leg < furthest_;
      return true;
    }
    set_aside_.push_back(entry);
    return false;
  }

  /// False if there is nothing more to try.
  bool try_harder(LabelSearch<Soonest>& search) {
    if (set_aside_.empty() || tries_++ == kMostTries) return false;
    limit_ *= 4;
    for (const Entry& entry : std::exchange(set_aside_, {})) search.put_back(entry);
    return true;
  }

 private:
  static constexpr int kOvertimeOfAllLegs = 200'000;
  static constexpr int kMostTries = 2;

  int furthest_;
  std::vector<int> overtime_;
  int limit_;
  int tries_ = 0;
  std::vector<Entry> set_aside_;
};

Traverse finished(const SearchGuide& guide, const SearchQuery& query,
                  const LabelSearch<Soonest>& search, LabelIndex last) {
  const RecoveryTable& table = guide.table();
  const Label& end = search[last];
  if (!play(table, guide.itinerary(), end.state(), {}).keeps(end.allowance, guide.risk_bound())) {
    return {};
  }
  Traverse traverse = play(table, guide.itinerary(), query.start, search.actions_to(last));
  return traverse.keeps(query.risk_budget, guide.risk_bound()) ? traverse : Traverse{};
}

SearchResult nothing_found(const SearchQuery& query) {
  return {{}, query.start.waypoints_done, query.time_class_s, query.energy_class_wh};
}

}  // namespace

SearchResult search_traverse(const SearchGuide& guide, const SearchQuery& query, int goal,
                             const JobControl& control) {
  if (guide.earliest_finish(query.start, goal) == kInfinity) {
    return nothing_found(query);
  }
  const Soonest aim{guide, goal, query.finish_by};
  LabelSearch search(guide, query, aim, control);
  ExpansionLimit limit(query.start.waypoints_done, goal);
  Traverse traverse;
  while (!traverse.is_survived()) {
    const auto entry = search.pop();
    if (!entry) {
      if (limit.try_harder(search)) continue;
      break;
    }
    const int done = search[entry->second].waypoints_done;
    if (!limit.admits(*entry, done)) continue;
    if (done < goal) {
      search.expand(entry->second);
    } else {
      control.throw_if_cancelled();
      traverse = finished(guide, query, search, entry->second);
    }
  }
  return {std::move(traverse), limit.furthest(), search.time_class_s(), search.energy_class_wh()};
}

namespace {

constexpr std::size_t kExpansionsForUnlikelyGoal = 500;

// Of the guide's waypoints, as many as are not plainly impossible.
std::vector<int> hopeful_goals(const SearchGuide& guide, const RoverState& start) {
  std::vector<int> goals = guide.goals_after(start.waypoints_done);
  while (!goals.empty() && guide.earliest_finish(start, goals.back()) == kInfinity)
    goals.pop_back();
  return goals;
}

// A failed search is the dear one. So after the first, start again from as far as it got and go
// upward: a plan that cannot do some waypoints cannot do more.
SearchResult search_most_waypoints(const SearchGuide& guide, const SearchQuery& query,
                                   const JobControl& control) {
  SearchResult best = nothing_found(query);
  const std::vector<int> goals = hopeful_goals(guide, query.start);
  SearchQuery brief = query;
  brief.most_expansions = std::min(query.most_expansions, kExpansionsForUnlikelyGoal);
  int fits = 0;
  int too_many = int(goals.size()) + 1;
  const auto likely = std::ranges::upper_bound(goals, query.likely_goal) - goals.begin();
  for (int count = std::max(1, int(likely)); count > fits && count < too_many;) {
    SearchResult result =
        search_traverse(guide, count > likely ? brief : query, goals[count - 1], control);
    best.time_class_s = std::max(best.time_class_s, result.time_class_s);
    best.energy_class_wh = std::max(best.energy_class_wh, result.energy_class_wh);
    if (result.traverse.is_survived()) {
      best.traverse = std::move(result.traverse);
      best.waypoints_reached = goals[count - 1];
      fits = count++;
    } else {
      too_many = count;
      const auto reached = std::ranges::upper_bound(goals, result.waypoints_reached);
      count = std::max(fits + 1, std::min(int(reached - goals.begin()), count - 1));
    }
  }
  return best;
}

}  // namespace

// Each round skips the one optional waypoint, up to the first that did not fit, that helps most.
SearchResult search_most_science(const SearchGuide& guide, const SearchQuery& query,
                                 const JobControl& control) {
  const Itinerary& itinerary = guide.itinerary();
  SearchResult best = search_most_waypoints(guide, query, control);
  const auto may_beat_best = [&](const SearchGuide& shorter) {
    double value = 0;
    for (const int goal : hopeful_goals(shorter, query.start)) value += itinerary[goal - 1].value;
    return value > best.traverse.science_value(itinerary);
  };

  std::vector<int> skipped;
  for (int unfit = best.waypoints_reached; unfit < std::ssize(itinerary);) {
    std::optional<SearchResult> found;
    int chosen = unfit;
    for (int waypoint = unfit; waypoint >= query.start.waypoints_done; --waypoint) {
      if (!itinerary[waypoint].is_optional || std::ranges::count(skipped, waypoint) > 0) continue;
      const SearchGuide shorter = guide.skipping(skipped).skipping({waypoint});
      // Without the one that did not fit, the next round at least gets further.
      if (waypoint < unfit && !may_beat_best(shorter)) continue;
      SearchResult result = search_most_waypoints(shorter, query, control);
      if (found && !is_better(result.traverse, found->traverse, itinerary)) continue;
      if (is_better(result.traverse, best.traverse, itinerary)) best = result;
      found = std::move(result);
      chosen = waypoint;
    }
    if (!found) break;
    skipped.push_back(chosen);
    unfit = guide.skipping(skipped).next_waypoint(found->waypoints_reached);
  }
  return best;
}

}  // namespace sunward

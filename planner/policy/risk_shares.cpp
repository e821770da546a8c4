#include "planner/policy/risk_shares.h"

#include <algorithm>
#include <map>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/mission/success.h"

namespace sunward {
namespace {

// A loss so many cells from the route, or one edge of the graph, belongs to the shadow there.
constexpr int kReachOfAShadow = 3;

/// A traverse in legs and in stays in shadow.
class TraverseParts {
 public:
  TraverseParts(const World& world, const Traverse& traverse, const Itinerary& itinerary)
      : world_(world), legs_after_stage(itinerary.size()) {
    legs.push_back({.from = traverse.steps.front().state.time});
    for (std::size_t i = 0; i + 1 < traverse.steps.size(); ++i) {
      const auto& [state, action, p_nominal, fault_risk, risk] = traverse.steps[i];
      const bool is_science =
          action.kind == ActionKind::science && !itinerary[action.waypoint].is_via;
      for (const Spell& spell : world.spells_of(state, action, itinerary))
        add_shadows(spell, is_science ? itinerary[action.waypoint].index : -1);
      if (action.kind == ActionKind::drive)
        legs.back().distance_m += world.drives().toward(action.direction).length_m[state.cell];
      if (!is_science) continue;
      legs.back().waypoint = itinerary[action.waypoint].index;
      legs.back().to = traverse.steps[i + 1].state.time;
      legs.push_back({.from = legs.back().to});
      std::fill(legs_after_stage.begin() + action.waypoint, legs_after_stage.end(),
                int(legs.size()) - 1);
    }
    legs.back().to = traverse.steps.back().state.time;
  }

  /// The nearest in that leg, or −1.
  int shadow_at(int leg, CellIndex cell, double edge_m) const {
    const GridGeometry& grid = world_.site().terrain->grid;
    std::pair nearest(std::max(kReachOfAShadow, int(edge_m / grid.cell_m)) + 1, -1);
    for (auto dark = dark_cells_.lower_bound({leg, 0});
         dark != dark_cells_.end() && dark->first.first == leg; ++dark) {
      const CellIndex other = dark->first.second;
      nearest = std::min(nearest, {std::max(std::abs(grid.row_of(other) - grid.row_of(cell)),
                                            std::abs(grid.column_of(other) - grid.column_of(cell))),
                                   dark->second});
    }
    return nearest.second;
  }

 private:
  void add_shadows(const Spell& spell, int waypoint) {
    world_.power().for_each_sample(
        spell.from, spell.to, [&](int sample, UnixTime from, UnixTime to) {
          if (to <= from || world_.power().panel().is_lit(spell.cell, sample)) return;
          if (shadows.empty() || shadows.back().to < from - 1)
            shadows.push_back({from, to, spell.cell});
          shadows.back().to = to;
          if (shadows.back().waypoint < 0) shadows.back().waypoint = waypoint;
          dark_cells_[{int(legs.size()) - 1, spell.cell}] = int(shadows.size()) - 1;
        });
  }

  const World& world_;
  std::map<std::pair<int, CellIndex>, int> dark_cells_;  ///< Each one's shadow, by leg and cell.

 public:
  std::vector<PlanLeg> legs;
  std::vector<PlanShadow> shadows;
  std::vector<int> legs_after_stage;  ///< The leg of a rover whose last science was that stage's.
};

}  // namespace

void add_risk_shares(Plan& plan, const Strategy& strategy, const Itinerary& itinerary) {
  TraverseParts parts(strategy.table()->world(), strategy.traverse(), itinerary);
  std::map<std::pair<int, CellIndex>, double> losses;
  double all = 0;
  strategy.follow({[&](int leg, int stage, double /*chance*/) {
                     return itinerary[stage].is_via ? leg : parts.legs_after_stage[stage];
                   },
                   [&](int leg, CellIndex cell, double chance) {
                     losses[{leg, cell}] += chance;
                     all += chance;
                   }});
  for (const auto& [place, chance] : losses) {
    // The two sums differ by their rounding.
    const double share = chance / all * plan.mission_risk();
    parts.legs[place.first].risk_share += share;
    if (const int shadow = parts.shadow_at(place.first, place.second, plan.settings.node_spacing_m);
        shadow >= 0)
      parts.shadows[shadow].risk_share += share;
  }
  plan.legs = std::move(parts.legs);
  plan.shadows = std::move(parts.shadows);
}

std::vector<double> success_chances(const Strategy& strategy, const Itinerary& itinerary,
                                    const Mission& mission) {
  std::vector<double> chances(mission.success.size());
  parallel_for(std::size_t(0), chances.size(), [&](std::size_t i) {
    const Requirement goal = requirement_of(mission.success[i], mission);
    if (goal.needed == 0) return void(chances[i] = 1);
    strategy.follow({[&](int count, int stage, double chance) {
      if (count == goal.needed || !goal.counts[itinerary[stage].index]) return count;
      if (count + 1 == goal.needed) chances[i] = std::min(1.0, chances[i] + chance);
      return count + 1;
    }});
  });
  return chances;
}

}  // namespace sunward

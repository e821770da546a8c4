#include "planner/table/block_edges.h"

namespace sunward {

SweepShape::SweepShape(const SweepProblem& problem) {
  constexpr int kMostParts = 8;
  const RouteGraph& graph = *problem.graph;
  const DriveMap& drives = problem.world->drives();
  part_count = std::min(2 * graph.spacing(), kMostParts);
  stay_count = graph.has_every_cell() ? problem.world->halts().size() : 0;
  late_count = graph.has_every_cell() ? problem.world->halts().size() : graph.delays().count();
  has_stays_by_edge = stay_count > 0 && problem.world->power().panel().heading_matters();
  const Faults& faults = drives.faults();
  strike_chance = faults.strike_chance(problem.axes.time_step_s);
  for (int steps = 0; faults.go_by_time() && steps <= problem.axes.slot_count; ++steps)
    survivals.push_back(float(faults.survival(steps * problem.axes.time_step_s)));
  slack_s = graph.has_every_cell() ? 0 : kRouteSlackS;
  row_stride = (problem.axes.level_count() / TableMemory::kRowSlack + 2) * TableMemory::kRowSlack;
  for (NodeIndex node = 0; node < graph.node_count(); ++node) {
    for (int edge = 0; edge < graph.edge_count(node); ++edge) {
      const double duration_s = graph.edge(node, edge).duration_s(drives);
      shortest_edge_s = std::min(shortest_edge_s, duration_s);
      longest_edge_s = std::max(longest_edge_s, duration_s);
    }
  }
}

double RoutePart::duration_s(const DriveMap& map) const {
  double total_s = 0;
  for (int half = first_; half < end_; ++half) {
    const Drives& drives = map.toward(route_.directions[half / 2]);
    total_s += (half % 2 == 0 ? drives.first_half_s : drives.second_half_s)[route_.cells[half / 2]];
  }
  return total_s;
}

double RoutePart::most_load_w(const DriveMap& map) const {
  double most_w = 0;
  for (int half = first_; half < end_; ++half) {
    most_w =
        std::max(most_w, map.toward(route_.directions[half / 2]).power_w[route_.cells[half / 2]]);
  }
  return most_w;
}

BlockEdges::BlockEdges(const SweepProblem& problem, const SweepShape& shape, NodeIndex first_node)
    : world_(*problem.world),
      graph_(*problem.graph),
      first_node_(first_node),
      node_count_(std::min(kBlockNodes, graph_.node_count() - first_node)) {
  for (int i = 0; i < kBlockNodes; ++i) nodes_[i] = first_node + std::min(i, node_count_ - 1);
  Lanes none;
  none.odds.resize(shape.outcome_count());
  none.part_s.resize(shape.part_count);
  none.part_load_w.resize(shape.part_count);
  const bool may_wait = !graph_.has_every_cell() && graph_.delays().longest_link_wait_s() > 0;
  if (may_wait) none.link_wait_s.resize(shape.late_count);
  for_each([&](int edge, int i, const Route& route) {
    if (edge == edge_count()) lanes_.push_back(none);
    Lanes& lanes = lanes_[edge];
    lanes.exists[i] = 1;
    lanes.to[i] = graph_.node_at(route.end());
    lanes.duration_s[i] = route.duration_s(world_.drives());
    for (int index = 0; index < shape.part_count; ++index) {
      const RoutePart part(route, index, shape.part_count);
      lanes.part_s[index][i] = part.duration_s(world_.drives());
      lanes.part_load_w[index][i] = part.most_load_w(world_.drives());
    }
    lanes.fixed_cost[i] = float(set_odds(lanes, i, route) * problem.lost_cost +
                                problem.tolls.of_route(world_.drives(), route));
  });
  if (world_.drive_needs_earth() || may_wait) links_.resize(lanes_.size());
}

double BlockEdges::set_odds(Lanes& lanes, int i, const Route& route) const {
  if (graph_.has_every_cell()) {
    const DriveOdds odds(world_, route.cells[0], route.directions[0]);
    const std::size_t halts = world_.halts().size();
    lanes.odds[0][i] = float(odds.nominal);
    for (std::size_t halt = 0; halt < halts; ++halt) {
      lanes.odds[1 + halt][i] = float(odds.halted[0][halt]);
      lanes.odds[1 + halts + halt][i] = float(odds.halted[1][halt]);
    }
    return odds.fatal;
  }
  const Delays& delays = graph_.delays();
  const DelayOdds odds = delays.odds_of(route);
  lanes.driving_extra_wh[i] = delays.driving_extra_wh(route);
  lanes.odds[0][i] = float(odds.nominal);
  for (int delay = 0; delay < delays.count(); ++delay) {
    lanes.odds[1 + delay][i] = float(odds.late[delay]);
  }
  return odds.lost;
}

void BlockEdges::follow_link(UnixTime grid_time, const BlockLanes<double>& leads_s, NodeSet nodes,
                             std::vector<BlockLanes<std::int32_t>>& are_open) {
  BlockLanes<std::int32_t> is_asked;
  for (int i = 0; i < kBlockNodes; ++i) is_asked[i] = has_any(nodes, i);
  for (int edge = 0; edge < edge_count(); ++edge) {
    std::ranges::transform(lanes_[edge].exists, is_asked, are_open[edge].begin(), std::bit_and());
  }
  if (links_.empty()) return;
  for_each(
      [&](int edge, int i, const Route& route) {
        Lanes& lanes = lanes_[edge];
        LinkAhead& ahead = links_[edge][i];
        const UnixTime time = grid_time - leads_s[i];
        if (time < ahead.since || time >= ahead.gap.to) {
          ahead = {world_.link().last_return(route.cells, time),
                   world_.link().next_gap(route.cells, time)};
        }
        const UnixTime arrival = time + lanes.duration_s[i] + kRouteSlackS;
        bool is_open = ahead.gap.from >= arrival || !world_.drive_needs_earth();
        // A single drive needs the link in each cell only for its own half.
        if (!is_open && graph_.has_every_cell() &&
            (ahead.gap.from > time || ahead.gap.to < arrival)) {
          is_open = world_.has_link_to_drive(route.cells[0], time, route.directions[0]);
        }
        are_open[edge][i] = is_open;
        for (int delay = 0; delay < std::ssize(lanes.link_wait_s); ++delay) {
          const Delays& delays = graph_.delays();
          const bool may_wait = is_open && ahead.gap.from < arrival + delays.halted_s(delay) + 1;
          lanes.link_wait_s[delay][i] =
              may_wait ? delays.link_wait_s(route, time, lanes.duration_s[i], delay) : 0;
        }
      },
      nodes);
}

}  // namespace sunward

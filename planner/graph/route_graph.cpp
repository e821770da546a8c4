#include "planner/graph/route_graph.h"

#include <cmath>
#include <mutex>
#include <numbers>
#include <queue>

#include "planner/core/parallel.h"
#include "planner/core/tuning.h"

namespace sunward {
namespace {

/// The quickest routes from one cell to those around it, and the straightest among those. One
/// thread reuses it for many searches.
class LocalRoutes {
 public:
  explicit LocalRoutes(const DriveMap& drives)
      : drives_(drives), time_s_(drives.cell_count(), kInfinity), came_by_(drives.cell_count()) {}

  /// Searches outward until it has reached all of `goals`, or has seen `most_cells`.
  void search(CellIndex from, std::vector<CellIndex> goals, std::size_t most_cells) {
    for (const CellIndex cell : seen_) time_s_[cell] = kInfinity;
    seen_ = {from_ = from};
    using Entry = std::pair<double, CellIndex>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    open.emplace(time_s_[from] = 0, from);
    while (!open.empty() && !goals.empty() && seen_.size() < most_cells) {
      const auto [reached_s, cell] = open.top();
      open.pop();
      if (reached_s > time_s_[cell]) continue;
      std::erase(goals, cell);
      for (int direction = 0; direction < kDirections; ++direction) {
        const Drives& drives = drives_.toward(direction);
        if (!drives.is_open[cell]) continue;
        const CellIndex to = cell + drives.cell_offset;
        const bool turns = cell != from && direction != came_by_[cell];
        const double total_s =
            reached_s + drives.duration_s(cell) * (turns ? 1 + tuning::kDriveWorthATurn : 1);
        if (total_s >= time_s_[to]) continue;
        if (time_s_[to] == kInfinity) seen_.push_back(to);
        came_by_[to] = std::uint8_t(direction);
        open.emplace(time_s_[to] = total_s, to);
      }
    }
  }

  std::optional<RouteCopy> route_to(CellIndex goal) const {
    if (time_s_[goal] == kInfinity) return std::nullopt;
    std::vector<CellIndex> cells{goal};
    std::vector<std::uint8_t> directions;
    while (cells.back() != from_) {
      directions.push_back(came_by_[cells.back()]);
      cells.push_back(cells.back() - drives_.toward(directions.back()).cell_offset);
    }
    if (directions.size() > Route::kMostDrives) return std::nullopt;
    std::ranges::reverse(cells);
    std::ranges::reverse(directions);
    return RouteCopy({cells, directions});
  }

 private:
  const DriveMap& drives_;
  Layer<double> time_s_;
  Layer<std::uint8_t> came_by_;
  std::vector<CellIndex> seen_;
  CellIndex from_ = 0;
};

/// The nodes around one node, by how closely they are tied to it.
struct Neighbours {
  std::vector<NodeIndex> bordering;  ///< A drive leads from its own ground to theirs.
  std::vector<NodeIndex> near;       ///< Some cell of its own ground has a ramp to them.
};

// A node's own ground is the cells that are nearest to it.
std::vector<Neighbours> neighbours_of_nodes(const DriveMap& map, const Layer<Ramps>& ramps,
                                            int node_count) {
  std::vector<Neighbours> all(node_count);
  for (CellIndex cell = 0; cell < map.cell_count(); ++cell) {
    const NodeIndex own = ramps[cell][0].node;
    if (own == kNoNode) continue;
    const auto note = [&](std::vector<NodeIndex>& nodes, NodeIndex other) {
      if (other == own || other == kNoNode || std::ranges::count(nodes, other) > 0) return;
      nodes.push_back(other);
    };
    for (int direction = 0; direction < kDirections; ++direction) {
      const Drives& drives = map.toward(direction);
      if (drives.is_open[cell]) note(all[own].bordering, ramps[cell + drives.cell_offset][0].node);
    }
    for (const Ramp& ramp : ramps[cell]) note(all[own].near, ramp.node);
  }
  return all;
}

}  // namespace

RouteGraph::RouteGraph(const World& world, int spacing, double fault_tolerance,
                       const NodeScope& scope, const JobControl& control)
    : drives_(world.drives()),
      grid_(world.site().terrain->grid),
      spacing_(spacing),
      cells_(choose_nodes(world, spacing, scope)),
      nodes_(world.cell_count(), kNoNode) {
  for (NodeIndex node = 0; node < node_count(); ++node) nodes_[cells_[node]] = node;
  if (has_every_cell()) {
    join_every_cell();
  } else {
    ramps_ = find_ramps(
        drives_, cells_,
        scope.region.empty() ? kInfinity : tuning::kMostSpacingsOnRamp * spacing * grid_.cell_m,
        control);
    join_neighbours(control);
    delays_.emplace(world, fault_prone_edge(world), fault_tolerance);
    std::vector<DelayOdds> odds(first_cells_.size() - 1);
    parallel_for(std::size_t(0), odds.size(),
                 [&](std::size_t edge) { odds[edge] = delays_->odds_of(route_of(edge)); });
    edge_odds_ = std::move(odds);
  }
}

void RouteGraph::add_edge(const Route& route) {
  edges_s_ += route.duration_s(drives_);
  route_cells_.insert(route_cells_.end(), route.cells.begin(), route.cells.end());
  route_directions_.insert(route_directions_.end(), route.directions.begin(),
                           route.directions.end());
  route_directions_.push_back(0);
  first_cells_.push_back(route_cells_.size());
}

void RouteGraph::join_every_cell() {
  for (const CellIndex cell : cells_) {
    for (int direction = 0; direction < kDirections; ++direction) {
      const Drives& drives = drives_.toward(direction);
      if (!drives.is_open[cell] || nodes_[cell + drives.cell_offset] == kNoNode) continue;
      RouteBuffer buffer(cell);
      buffer.drive(drives_, direction);
      add_edge(buffer.route());
    }
    first_edges_.push_back(std::int32_t(first_cells_.size()) - 1);
  }
}

// Edges to bordering nodes keep the graph as well connected as the cells are. Further edges fill
// the compass directions that those leave empty, so that a route need not zigzag.
void RouteGraph::join_neighbours(const JobControl& control) {
  const std::vector<Neighbours> neighbours = neighbours_of_nodes(drives_, ramps_, node_count());
  const auto goals_from = [&](NodeIndex node) {
    const auto offset_to = [&](NodeIndex other) {
      return std::pair(grid_.column_of(cells_[other]) - grid_.column_of(cells_[node]),
                       grid_.row_of(cells_[other]) - grid_.row_of(cells_[node]));
    };
    const auto squared_distance = [&](NodeIndex other) {
      const auto [across, down] = offset_to(other);
      return across * across + down * down;
    };
    const auto sector_of = [&](NodeIndex other) {
      const auto [across, down] = offset_to(other);
      return std::lround(std::atan2(across, down) * 4 / std::numbers::pi + 8) % kDirections;
    };
    auto [goals, near] = neighbours[node];
    std::ranges::stable_sort(goals, {}, squared_distance);
    std::ranges::stable_sort(near, {}, squared_distance);
    std::array<bool, kDirections> is_filled{};
    for (const NodeIndex other : goals) is_filled[sector_of(other)] = true;
    for (const NodeIndex other : near) {
      if (goals.size() >= kDirections || is_filled[sector_of(other)] ||
          squared_distance(other) > std::pow(tuning::kMostSpacingsToFill * spacing_, 2)) {
        continue;
      }
      is_filled[sector_of(other)] = true;
      goals.push_back(other);
    }
    goals.resize(std::min<std::size_t>(goals.size(), kMostEdges));
    for (NodeIndex& goal : goals) goal = cells_[goal];
    return goals;
  };

  constexpr int kParts = 16;
  constexpr std::size_t kMostSquaresSearched = 60;
  std::vector<std::vector<RouteCopy>> edges(node_count());
  parallel_for(0, kParts, [&](int part) {
    LocalRoutes routes(drives_);
    for (NodeIndex node = node_count() * part / kParts; node < node_count() * (part + 1) / kParts;
         ++node) {
      control.throw_if_cancelled();
      const std::vector<CellIndex> goals = goals_from(node);
      routes.search(cells_[node], goals, kMostSquaresSearched * spacing_ * spacing_);
      for (const CellIndex goal : goals) {
        if (auto route = routes.route_to(goal)) edges[node].push_back(std::move(*route));
      }
    }
  });
  for (const std::vector<RouteCopy>& of_node : edges) {
    for (const RouteCopy& edge : of_node) add_edge(edge.route());
    first_edges_.push_back(std::int32_t(first_cells_.size()) - 1);
  }
}

RouteCopy RouteGraph::route_from(CellIndex cell, int index) const {
  RouteCopy found;
  for_each_route(cell, [&](const Route& route) {
    if (index-- == 0) found = RouteCopy(route);
  });
  return found;
}

// Not the very worst, which may cross a small patch of far worse ground.
Route RouteGraph::fault_prone_edge(const World& world) const {
  constexpr std::size_t kOneIn = 20;
  std::vector<std::pair<double, std::size_t>> edges;
  for (std::size_t edge = 0; edge + 1 < first_cells_.size(); ++edge) {
    edges.emplace_back(route_of(edge).p_nominal(world), edge);
  }
  if (edges.empty()) return {};
  const auto chosen = edges.begin() + std::ptrdiff_t(edges.size() / kOneIn);
  std::ranges::nth_element(edges, chosen);
  return route_of(chosen->second);
}

std::vector<UnixTime> RouteGraph::latest_departures(std::vector<UnixTime> arrivals,
                                                    double least_edge_s) const {
  using Entry = std::pair<double, NodeIndex>;
  std::vector<std::vector<Entry>> edges_into(node_count());
  std::priority_queue<Entry> open;
  for (NodeIndex node = 0; node < node_count(); ++node) {
    for_each_route(cells_[node], [&](const Route& route) {
      const double edge_s =
          exact_s(route.duration_s(drives_) + (has_every_cell() ? 0 : kRouteSlackS));
      edges_into[nodes_[route.end()]].emplace_back(std::max(edge_s, least_edge_s), node);
    });
    if (arrivals[node] > -kInfinity) open.emplace(arrivals[node], node);
  }
  std::vector<UnixTime> times = std::move(arrivals);
  while (!open.empty()) {
    const auto [time, node] = open.top();
    open.pop();
    if (time < times[node]) continue;
    for (const auto& [edge_s, from] : edges_into[node]) {
      if (time - edge_s > times[from]) open.emplace(times[from] = time - edge_s, from);
    }
  }
  return times;
}

Route RouteGraph::with_odds(Route ramp) const {
  if (!drives_.faults().has_families()) return ramp;
  const std::int64_t ends = std::int64_t(ramp.cells.front()) << 32 | ramp.end();
  if (const std::shared_lock lock(mutex_); ramp_odds_.contains(ends)) {
    ramp.known_odds = &ramp_odds_.at(ends);
    return ramp;
  }
  const DelayOdds odds = delays_->odds_of(ramp);
  const std::scoped_lock lock(mutex_);
  ramp.known_odds = &ramp_odds_.emplace(ends, odds).first->second;
  return ramp;
}

bool RouteGraph::follow_ramp(NodeIndex node, RouteBuffer& buffer) const {
  while (buffer.end() != cells_[node]) {
    const Ramps& here = ramps_[buffer.end()];
    const auto* const ramp = std::ranges::find(here, node, &Ramp::node);
    if (buffer.is_full() || ramp == here.end()) return false;
    buffer.drive(drives_, ramp->direction);
  }
  return true;
}

}  // namespace sunward

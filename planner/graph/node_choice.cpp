#include "planner/graph/node_choice.h"

#include <cmath>
#include <map>
#include <queue>

#include "planner/core/tuning.h"

namespace sunward {
namespace {

template <typename Entry>
using NearestFirst = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

/// Calls `visit(from, direction, length_m)` for each drive that ends in `cell`.
void for_each_drive_into(const DriveMap& map, CellIndex cell, const auto& visit) {
  for (int direction = 0; direction < kDirections; ++direction) {
    const Drives& drives = map.toward(direction);
    const CellIndex from = cell - drives.cell_offset;
    if (from >= 0 && from < map.cell_count() && drives.is_open[from]) {
      visit(from, direction, float(drives.length_m[from]));
    }
  }
}

class NodeChooser {
 public:
  NodeChooser(const World& world, int spacing, const NodeScope& scope)
      : world_(world),
        scope_(scope),
        grid_(world.site().terrain->grid),
        spacing_(spacing),
        square_columns_((grid_.columns + spacing - 1) / spacing),
        light_shares_(world.light_shares()),
        light_to_beat_(std::size_t(square_columns_) * (grid_.rows / spacing + 1), -1),
        reach_m_(float(tuning::kMostSpacingsToNode * spacing * grid_.cell_m)),
        to_node_m_(grid_.cell_count(), reach_m_) {}

  std::vector<CellIndex> choose() {
    const Safety& safety = world_.safety();
    for (int haven = 0; haven < safety.haven_count(); ++haven) {
      // A cell that is safe for a tenth more of the time counts like one with a tenth more light.
      add_best_of_squares(safety.usable_cells(haven), kInfinity, [&](CellIndex cell) {
        return merit(cell) -
               double(safety.first_hopeful_sample(cell)) / world_.power().sample_count();
      });
    }
    const auto by_merit = [&](CellIndex cell) { return merit(cell); };
    for (const std::vector<CellIndex>& place : scope_.places) {
      add_best_of_squares(place, tuning::kLightWorthASpacing, by_merit);
    }
    for (std::vector<CellIndex> route : scope_.routes) {
      std::erase_if(route, [&](CellIndex cell) { return light_to_beat_[square_of(cell)] >= 0; });
      add_best_of_squares(route, tuning::kLightWorthASpacing, by_merit);
    }

    const DrivingTimes::Shared to_haven_s = world_.driving_time_s_to_havens();
    std::vector<CellIndex> cells;
    for (CellIndex cell = 0; cell < grid_.cell_count(); ++cell) {
      if ((*to_haven_s)[cell] < kInfinity &&
          light_shares_[cell] > light_to_beat_[square_of(cell)]) {
        cells.push_back(cell);
      }
    }
    add_best_of_squares(cells, kInfinity, by_merit);
    for (CellIndex cell = 0; cell < grid_.cell_count(); ++cell) {
      if ((*to_haven_s)[cell] < kInfinity && to_node_m_[cell] >= reach_m_ && scope_.holds(cell)) {
        add(cell);
      }
    }
    std::ranges::sort(nodes_);
    return std::move(nodes_);
  }

 private:
  int square_of(CellIndex cell) const {
    return grid_.row_of(cell) / spacing_ * square_columns_ + grid_.column_of(cell) / spacing_;
  }

  double merit(CellIndex cell) const {
    const int middle = spacing_ / 2;
    const int across = grid_.column_of(cell) % spacing_ - middle;
    const int down = grid_.row_of(cell) % spacing_ - middle;
    return light_shares_[cell] -
           tuning::kLightWorthASpacing * std::sqrt(across * across + down * down) / spacing_;
  }

  /// A square gets one more node later if that has `light_worth_another` more light.
  void add_best_of_squares(const std::vector<CellIndex>& cells, double light_worth_another,
                           const auto& merit_of) {
    std::map<int, std::pair<double, CellIndex>> best;
    for (const CellIndex cell : cells) {
      if (!scope_.holds(cell) || !world_.drives().is_open(cell)) continue;
      const std::pair candidate(merit_of(cell), cell);
      auto& known = best.try_emplace(square_of(cell), candidate).first->second;
      known = std::max(known, candidate);
    }
    for (const auto& [square, choice] : best) {
      add(choice.second);
      light_to_beat_[square] =
          std::max(light_to_beat_[square], light_shares_[choice.second] + light_worth_another);
    }
  }

  void add(CellIndex node) {
    if (to_node_m_[node] == 0) return;
    nodes_.push_back(node);
    NearestFirst<std::pair<float, CellIndex>> open;
    open.emplace(to_node_m_[node] = 0, node);
    while (!open.empty()) {
      const std::pair<float, CellIndex> reached = open.top();
      open.pop();
      if (reached.first > to_node_m_[reached.second]) continue;
      for_each_drive_into(world_.drives(), reached.second, [&](CellIndex from, int, float way_m) {
        const float total_m = reached.first + way_m;
        if (total_m < to_node_m_[from]) open.emplace(to_node_m_[from] = total_m, from);
      });
    }
  }

  const World& world_;
  const NodeScope& scope_;
  const GridGeometry& grid_;
  int spacing_;
  int square_columns_;
  Layer<float> light_shares_;
  std::vector<double> light_to_beat_;  ///< For each square.
  float reach_m_;
  Layer<float> to_node_m_;  ///< Up to `reach_m_`.
  std::vector<CellIndex> nodes_;
};

}  // namespace

std::vector<CellIndex> choose_nodes(const World& world, int spacing, const NodeScope& scope) {
  if (spacing > 1) return NodeChooser(world, spacing, scope).choose();
  std::vector<CellIndex> cells;
  for (CellIndex cell = 0; cell < world.cell_count(); ++cell) {
    if (world.drives().is_open(cell) && scope.holds(cell)) cells.push_back(cell);
  }
  return cells;
}

// Dijkstra's search from all nodes at once, in which each cell keeps its first few visitors.
Layer<Ramps> find_ramps(const DriveMap& drives, const std::vector<CellIndex>& nodes,
                        double longest_m, const JobControl& control) {
  constexpr std::size_t kRamps = Ramps().size();
  // The best offers so far, in order; those that have left the queue are final.
  struct Offer {
    float length_m = HUGE_VALF;
    Ramp ramp;
  };
  Layer<std::array<Offer, kRamps>> offers(drives.cell_count());
  NearestFirst<std::tuple<float, CellIndex, NodeIndex>> open;
  const auto place_of = [&](CellIndex cell, NodeIndex node) {
    std::size_t place = 0;
    while (place + 1 < kRamps && offers[cell][place].ramp.node != node) ++place;
    return place;
  };
  const auto offer = [&](CellIndex cell, const Offer& offered) {
    auto& kept = offers[cell];
    std::size_t place = place_of(cell, offered.ramp.node);
    if (offered.length_m >= kept[place].length_m || offered.length_m > longest_m) return;
    for (; place > 0 && offered.length_m < kept[place - 1].length_m; --place) {
      kept[place] = kept[place - 1];
    }
    kept[place] = offered;
    open.emplace(offered.length_m, cell, offered.ramp.node);
  };

  for (NodeIndex node = 0; node < std::ssize(nodes); ++node) offer(nodes[node], {0, {node}});
  for (std::size_t popped = 0; !open.empty(); ++popped) {
    if (popped % 4096 == 0) control.throw_if_cancelled();
    const Offer reached{std::get<0>(open.top()), {std::get<2>(open.top())}};
    const CellIndex cell = std::get<1>(open.top());
    open.pop();
    const Offer& kept = offers[cell][place_of(cell, reached.ramp.node)];
    if (kept.ramp.node != reached.ramp.node || kept.length_m != reached.length_m) continue;
    for_each_drive_into(drives, cell, [&](CellIndex from, int direction, float way_m) {
      offer(from, {reached.length_m + way_m, {reached.ramp.node, std::uint8_t(direction)}});
    });
  }

  Layer<Ramps> ramps(offers.size());
  for (std::size_t cell = 0; cell < offers.size(); ++cell) {
    std::ranges::transform(offers[cell], ramps[cell].begin(), &Offer::ramp);
  }
  return ramps;
}

}  // namespace sunward

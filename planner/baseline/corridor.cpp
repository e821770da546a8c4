#include "planner/baseline/corridor.h"

namespace sunward {

Corridor::Corridor(const DriveMap& drives, const Traverse& traverse, int first_step, int radius)
    : legs_(traverse.end_of_science().waypoints_done + 1) {
  for (int step = first_step; step <= traverse.first_retreat_step;) {
    const int done = traverse.steps[step].state.waypoints_done;
    std::vector<bool>& leg = legs_[done];
    leg.resize(drives.cell_count());
    std::vector<CellIndex> cells;
    const auto add = [&](CellIndex cell) {
      if (!leg[cell]) cells.push_back(cell);
      leg[cell] = true;
    };
    for (; step <= traverse.first_retreat_step && traverse.steps[step].state.waypoints_done == done;
         ++step) {
      add(traverse.steps[step].state.cell);
    }
    std::size_t next = 0;
    for (int ring = 0; ring < radius && next < cells.size(); ++ring) {
      for (const std::size_t end = cells.size(); next < end; ++next) {
        for (int direction = 0; direction < kDirections; ++direction) {
          const Drives& way = drives.toward(direction);
          if (way.is_open[cells[next]]) add(cells[next] + way.cell_offset);
        }
      }
    }
    cell_count_ += int(cells.size());
  }
}

}  // namespace sunward

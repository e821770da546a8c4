#include "planner/plan/line.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace sunward {
namespace {

// Times in files are rounded to the second.
constexpr double kSameTimeS = 2;

int cells_apart(const GridGeometry& grid, CellIndex one, CellIndex other) {
  return std::max(std::abs(grid.column_of(one) - grid.column_of(other)),
                  std::abs(grid.row_of(one) - grid.row_of(other)));
}

// Where it passes a waypoint by a cell, the line takes that cell in.
void bend_to(Line& line, const Science& science, const GridGeometry& grid) {
  if (science.cells.size() != 1 || std::ranges::count(line.cells, science.cells[0]) > 0) return;
  const auto near = std::ranges::find_if(
      line.cells, [&](CellIndex cell) { return cells_apart(grid, cell, science.cells[0]) == 1; });
  if (near == line.cells.end()) return;
  const int before = int(near - line.cells.begin());
  Line bent(grid, {line.cells.begin(), near + 1});
  bent.extend_to(grid, science.cells[0]);
  const bool replaces_next =
      before + 2 <= line.last() && cells_apart(grid, line.cells[before + 2], science.cells[0]) == 1;
  for (int position = before + 1 + int(replaces_next); position <= line.last(); ++position)
    bent.extend_to(grid, line.cells[position]);
  bent.marks = line.marks;
  for (Line::Mark& mark : bent.marks) {
    if (mark.position > before) mark.position += bent.last() - line.last();
  }
  line = std::move(bent);
}

/// A chance to do a waypoint: from a mark, or just after the last mark before it.
struct Visit {
  int waypoint;
  int position;
  int mark;
  double merit;
};

std::vector<Visit> visits_to(const Line& line, const Itinerary& itinerary, int waypoint) {
  const Science& science = itinerary[waypoint];
  const bool is_stated = line.states_actions() && !science.is_via;
  std::vector<Visit> visits;
  int mark = 0;
  for (int position = 0; position <= line.last(); ++position) {
    while (mark < std::ssize(line.marks) && line.marks[mark].position < position) ++mark;
    if (!science.holds(line.cells[position])) continue;
    const bool enters = position == 0 || !science.holds(line.cells[position - 1]);
    const bool has_mark = mark < std::ssize(line.marks) && line.marks[mark].position == position;
    // Among equally many waypoints, stops that are long enough count, and most those that just fit.
    if (enters && !is_stated) visits.push_back({waypoint, position, mark - int(!has_mark), 1});
    for (int i = mark; i < std::ssize(line.marks) && line.marks[i].position == position; ++i) {
      const Line::Mark& from = line.marks[i];
      const Line::Mark& to = line.marks[std::min<std::size_t>(i + 1, line.marks.size() - 1)];
      const double spare_s = to.position == position && from.time && to.time
                                 ? *to.time - *from.time - science.duration_s
                                 : -kInfinity;
      if (is_stated ? from.action == RouteAction::science : spare_s > -kSameTimeS || science.is_via)
        visits.push_back({waypoint, position, i,
                          science.is_via                   ? 1
                          : std::abs(spare_s) < kSameTimeS ? 1.0002
                                                           : 1.0001});
    }
  }
  return visits;
}

// As many waypoints as the line has in their order.
void add_science_marks(Line& line, const Itinerary& itinerary) {
  std::vector<Visit> visits;
  std::vector<int> before;
  for (int waypoint = 0; waypoint < std::ssize(itinerary); ++waypoint) {
    const int earlier = int(visits.size());
    for (Visit visit : visits_to(line, itinerary, waypoint)) {
      const bool needs_own_mark = line.states_actions() && !itinerary[waypoint].is_via;
      int best = -1;
      for (int i = 0; i < earlier; ++i) {
        const Visit& other = visits[i];
        const bool takes_mark = needs_own_mark && other.mark == visit.mark &&
                                other.position == visit.position &&
                                !itinerary[other.waypoint].is_via;
        if (std::pair(other.position, other.mark) <= std::pair(visit.position, visit.mark) &&
            !takes_mark && (best < 0 || other.merit > visits[best].merit))
          best = i;
      }
      if (best >= 0) visit.merit += visits[best].merit;
      visits.push_back(visit);
      before.push_back(best);
    }
  }
  if (visits.empty()) return;
  for (int i = int(std::ranges::max_element(visits, {}, &Visit::merit) - visits.begin()); i >= 0;
       i = before[i]) {
    const Visit& visit = visits[i];
    line.marks.insert(line.marks.begin() + visit.mark + 1,
                      {.position = visit.position, .waypoint = visit.waypoint});
  }
}

}  // namespace

Line::Line(const GridGeometry& grid, const std::vector<CellIndex>& corners)
    : cells{corners.front()} {
  for (const CellIndex corner : corners) extend_to(grid, corner);
}

void Line::extend_to(const GridGeometry& grid, CellIndex cell) {
  const int column = grid.column_of(cells.back());
  const int row = grid.row_of(cells.back());
  const int count = cells_apart(grid, cells.back(), cell);
  for (int i = 1; i <= count; ++i) {
    const auto part = [&](int from, int to) {
      return from + int(std::lround(double(to - from) * i / count));
    };
    const CellIndex next =
        grid.index(part(column, grid.column_of(cell)), part(row, grid.row_of(cell)));
    int direction = 0;
    while (kColumnStep[direction] != grid.column_of(next) - grid.column_of(cells.back()) ||
           kRowStep[direction] != grid.row_of(next) - grid.row_of(cells.back()))
      ++direction;
    directions.push_back(std::uint8_t(direction));
    cells.push_back(next);
  }
}

bool Line::is_timed() const {
  return std::ranges::any_of(marks, [](const Mark& mark) { return mark.time.has_value(); });
}

bool Line::states_actions() const {
  return std::ranges::any_of(marks,
                             [](const Mark& mark) { return mark.action != RouteAction::any; });
}

Line line_through(const RoutePoints& points, const char* key, const Mission& mission,
                  const Site& site, const Itinerary& itinerary, const RoverState& start) {
  constexpr int kMostDrives = 100'000;
  const GridGeometry& grid = site.terrain->grid;
  const auto cell_of_point = [&](std::size_t i) {
    return cell_of(points[i].at, mission, site, fmt::format("{}[{}].at", key, i));
  };
  std::size_t first = 0;
  if (mission.present) {
    int least = std::numeric_limits<int>::max();
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
      if (points[i].time.value_or(-kInfinity) > start.time) break;
      for (const CellIndex cell : Line(grid, {cell_of_point(i), cell_of_point(i + 1)}).cells) {
        const int apart = cells_apart(grid, cell, start.cell);
        // Of a timed route's visits to a place, the latest is meant.
        if (apart < least + int(points[i].time.has_value()))
          std::tie(least, first) = std::pair(apart, i + 1);
      }
    }
    if (first > 0 && cell_of_point(first - 1) == start.cell) --first;
  }
  Line line(grid, {start.cell});
  line.marks.emplace_back();
  for (std::size_t i = first; i < points.size(); ++i) {
    line.extend_to(grid, cell_of_point(i));
    line.marks.push_back({line.last(), points[i].time, points[i].action});
    if (line.last() > kMostDrives) {
      throw InputError(mission.file.string(), key,
                       fmt::format("is longer than {} cells, the limit.", kMostDrives));
    }
  }
  if (!line.states_actions()) {
    for (const Science& science : itinerary) bend_to(line, science, grid);
  }
  add_science_marks(line, itinerary);
  return line;
}

RoutePoints timed_route(const std::vector<PlanStep>& steps, const GridGeometry& grid,
                        UnixTime until) {
  RoutePoints route;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const RoverState& state = steps[i].state;
    const ActionKind kind = steps[i].action;
    const bool is_last = state.time >= until || kind == ActionKind::end;
    const bool drives_straight_on =
        kind == ActionKind::drive && i > 0 && steps[i - 1].action == kind &&
        steps[i + 1].state.cell - state.cell == state.cell - steps[i - 1].state.cell;
    if (kind == ActionKind::wake || (drives_straight_on && !is_last)) continue;
    const bool cuts_wait = is_last && i > 0 && steps[i - 1].action == ActionKind::wait;
    route.push_back({grid.centre(state.cell), cuts_wait ? std::min(state.time, until) : state.time,
                     is_last                       ? RouteAction::any
                     : kind == ActionKind::drive   ? RouteAction::drive
                     : kind == ActionKind::science ? RouteAction::science
                     : kind == ActionKind::sleep   ? RouteAction::sleep
                                                   : RouteAction::wait});
    if (is_last) break;
  }
  return route;
}

RoutePoints untimed(RoutePoints route) {
  for (RoutePoint& point : route) point = {point.at};
  route.erase(std::unique(route.begin(), route.end()), route.end());
  return route;
}

}  // namespace sunward

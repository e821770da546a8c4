#include "planner/plan/line_following.h"

#include <array>
#include <utility>

#include "planner/core/tuning.h"
#include "planner/graph/delays.h"

namespace sunward {
namespace {

// Times in files are rounded to the second, and an operator would not notice a minute.
constexpr double kShortestUnstatedRestS = 1.5;
constexpr double kNoticedDelayS = 60;

class LineFollower {
 public:
  LineFollower(const World& world, const Itinerary& itinerary, const RoverState& start)
      : world_(world), itinerary_(itinerary), found_{.last = start} {}

  Following follow(const Line& line) {
    auto mark = line.marks.begin();
    for (int position = 0; position <= line.last(); ++position) {
      RouteAction doing = RouteAction::any;
      for (; mark != line.marks.end() && mark->position == position; ++mark) {
        if (mark->time) keep_time(*mark->time, doing);
        if (mark->waypoint >= 0) do_science(mark->waypoint, line.is_timed());
        if (mark->action != RouteAction::any) doing = mark->action;
      }
      if (position < line.last() && !drive(line.directions[position], line.is_timed())) break;
    }
    return std::move(found_);
  }

 private:
  void add(Breach::Kind kind, double amount = 0, int waypoint = -1) {
    found_.breaches.push_back({kind, state_.cell, state_.time, amount, waypoint});
  }

  void take(const Action& action) {
    found_.actions.push_back(action);
    RoverState next = world_.after(state_, action, itinerary_);
    if (world_.is_lost(next) && !std::exchange(is_lost_, true)) {
      std::vector<EnergySample> curve;
      RoverState end = state_;
      for (const Spell& spell : world_.spells_of(state_, action, itinerary_)) {
        const bool is_last = world_.is_lost(world_.after(end, spell));
        end = world_.trace(end, spell, curve);
        if (is_last) break;
      }
      const Breach::Kind kind = end.time >= world_.end_time() ? Breach::Kind::deadline
                                : world_.is_forbidden(end)    ? Breach::Kind::blackout
                                                              : Breach::Kind::battery;
      found_.breaches.push_back({kind, end.cell, end.time});
    }
    if (action.kind == ActionKind::science) next.waypoints_done = action.waypoint + 1;
    state_ = next;
  }

  void rest(UnixTime until, RouteAction stated) {
    const bool may_sleep =
        stated == RouteAction::sleep
            ? world_.has_time_to_sleep(state_.time, until)
            : stated != RouteAction::wait &&
                  until - world_.wake_s() - state_.time >= tuning::kShortestSleepS;
    take(!may_sleep                     ? Action::wait(until)
         : stated == RouteAction::sleep ? Action::sleep(until)
                                        : world_.best_rest(state_, until));
  }

  void keep_time(UnixTime time, RouteAction doing) {
    const bool is_stated = doing == RouteAction::wait || doing == RouteAction::sleep;
    if (time - state_.time > (is_stated ? 0 : kShortestUnstatedRestS)) rest(time, doing);
    // One delay is told once, where it first shows.
    const double late_s = state_.time - time;
    if (late_s > 2 * told_delay_s_ + kNoticedDelayS)
      add(Breach::Kind::late, told_delay_s_ = late_s);
    if (late_s < kNoticedDelayS) told_delay_s_ = 0;
  }

  void hold_up(Breach::Kind kind, UnixTime until, bool is_timed, int waypoint = -1) {
    if (is_timed && until - state_.time > kNoticedDelayS) {
      add(kind, until - state_.time, waypoint);
      told_delay_s_ += until - state_.time;
    }
    if (until > state_.time) rest(until, RouteAction::any);
  }

  void do_science(int waypoint, bool is_timed) {
    if (waypoint >= end_of_choice(itinerary_, state_.waypoints_done)) return;
    const UnixTime start = world_.next_science_time(itinerary_[waypoint], state_.cell, state_.time);
    if (start == kInfinity) return add(Breach::Kind::window, kInfinity, waypoint);
    hold_up(Breach::Kind::window, start, is_timed, waypoint);
    take(Action::science(waypoint));
  }

  bool drive(int direction, bool is_timed) {
    const std::optional<Action> pause = rest_for_link(world_, state_, direction);
    if (!pause) {
      add(Breach::Kind::link, kInfinity);
      if (!is_lost_) add(Breach::Kind::deadline);
      return false;
    }
    if (pause->is_rest()) hold_up(Breach::Kind::link, pause->until, is_timed);
    take(Action::drive(direction));
    return true;
  }

  const World& world_;
  const Itinerary& itinerary_;
  Following found_;
  RoverState& state_ = found_.last;
  bool is_lost_ = false;
  double told_delay_s_ = 0;
};

}  // namespace

std::vector<Breach> ground_breaches(const World& world, const Line& line) {
  const DriveMap& drives = world.drives();
  const Layer<float>& slopes_deg = world.site().terrain->slope_deg;
  std::vector<Breach> breaches;
  bool was_open = true;
  int last_closed = 0;
  for (int position = 0; position < line.last(); ++position) {
    const bool is_open = drives.toward(line.directions[position]).is_open[line.cells[position]];
    const CellIndex to = line.cells[position + 1];
    if (!is_open) {
      // A diagonal drive is also closed by the cells that it passes between.
      const GridGeometry& grid = world.site().terrain->grid;
      const CellIndex from = line.cells[position];
      CellIndex cell = to;
      for (const CellIndex other : {from, grid.index(grid.column_of(from), grid.row_of(to)),
                                    grid.index(grid.column_of(to), grid.row_of(from))}) {
        if (drives.is_open(cell) && !drives.is_open(other)) cell = other;
      }
      const Breach::Kind kind = drives.blockage(cell) == Blockage::keep_out ? Breach::Kind::keep_out
                                : drives.blockage(cell) == Blockage::no_data ? Breach::Kind::no_data
                                : drives.is_too_tilted(from, line.directions[position])
                                    ? Breach::Kind::tilt
                                    : Breach::Kind::slope;
      const Breach breach{
          .kind = kind, .cell = cell, .amount = kind == Breach::Kind::slope ? slopes_deg[cell] : 0};
      if ((was_open && (breaches.empty() || !drives.is_open(cell) || position > last_closed + 1)) ||
          breaches.back().kind != kind)
        breaches.push_back(breach);
      if (breach.amount > breaches.back().amount) breaches.back() = breach;
      last_closed = position;
    }
    was_open = is_open || drives.is_open(to);
  }
  return breaches;
}

std::optional<Action> rest_for_link(const World& world, const RoverState& state, int direction) {
  if (world.has_link_to_drive(state.cell, state.time, direction)) return Action::end();
  const Drives& drives = world.drives().toward(direction);
  const std::array cells{state.cell, state.cell + drives.cell_offset};
  const UnixTime clear = world.link().next_clear_time(
      cells, state.time, drives.duration_s(state.cell) + kRouteSlackS / 2);
  if (clear > world.end_time()) return std::nullopt;
  return world.best_rest({state.cell, state.time, world.battery().capacity_wh}, clear);
}

Following follow(const World& world, const Itinerary& itinerary, const RoverState& start,
                 const Line& line) {
  std::vector<Breach> breaches = ground_breaches(world, line);
  if (!breaches.empty()) return {.last = start, .breaches = std::move(breaches)};
  return LineFollower(world, itinerary, start).follow(line);
}

}  // namespace sunward

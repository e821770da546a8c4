#include "planner/line/line_grid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/core/tuning.h"
#include "planner/graph/delays.h"
#include "planner/plan/line_following.h"

namespace sunward {
namespace {

std::pair<int, int> place_of(const Post& post) {
  return {post.position, post.stop};
}

}  // namespace

LineAxes::LineAxes(const World& world, UnixTime first_time, double slots)
    : origin(first_time),
      level_count(tuning::kLevelsOfALine + 2),
      reserve_wh(world.battery().reserve_wh),
      step_wh((world.battery().capacity_wh - reserve_wh) / tuning::kLevelsOfALine) {
  const double span_s = std::max(1.0, world.end_time() - first_time);
  step_s = span_s / std::max(slots, tuning::kFewestSlotsOfALine);
  // The shortest halt then takes a whole number of steps, and as a rule the others nearly do.
  double halt_s = kInfinity;
  for (const Halt& halt : world.halts()) halt_s = std::min(halt_s, halt.duration_s);
  if (halt_s < kInfinity && halt_s > 0.7 * step_s)
    step_s = halt_s / std::max(1.0, std::round(halt_s / step_s));
  slot_count = int(span_s / step_s) + 1;
}

LineGrid::LineGrid(const World& world, Line line, const Itinerary& itinerary, const LineAxes& axes,
                   const Wishes& wishes, const JobControl& control)
    : world_(world), line_(std::move(line)), itinerary_(itinerary), axes_(axes) {
  choose_halts();
  find_stops();
  add_posts(choose_positions(wishes), wishes);
  parallel_for(std::size_t(0), posts_.size(), [&](std::size_t i) {
    control.throw_if_cancelled();
    add_hops(posts_[i]);
    add_rests(posts_[i]);
  });
}

void LineGrid::choose_halts() {
  constexpr std::array kTails{0.4, 0.08, 0.005};
  const Faults& faults = world_.faults();
  stand_ins_.assign(faults.halts().size(), -1);
  for (int kind = 0; kind < faults.kind_count(); ++kind) {
    double tail = 1;
    std::size_t next = 0;
    bool is_new = true;
    for (const auto [halt, share] : faults.effects_of(kind)) {
      if (halt == Effect::kLoss || stand_ins_[halt] >= 0) continue;
      if (is_new) halts_.push_back({halt, 0});
      if (next < kTails.size()) halts_.back().halt = halt;
      stand_ins_[halt] = int(halts_.size()) - 1;
      tail -= share;
      const std::size_t before = next;
      while (next < kTails.size() && tail <= kTails[next]) ++next;
      is_new = before < next && next < kTails.size();
    }
  }
  for (const auto [halt, share] : faults.strike_effects()) halts_[stand_ins_[halt]].share += share;
}

void LineGrid::find_stops() {
  for (const Line::Mark& mark : line_.marks) {
    if (mark.waypoint >= 0) stops_.push_back({mark.waypoint, mark.position, mark.position});
  }
  if (line_.is_timed() || line_.states_actions()) return;
  int before = 0;
  for (Stop& stop : stops_) {
    for (stop.first = before; !itinerary_[stop.waypoint].holds(line_.cells[stop.first]);)
      ++stop.first;
    before = stop.first;
  }
  int after = line_.last();
  for (auto stop = stops_.rbegin(); stop != stops_.rend(); ++stop) {
    for (stop->last = after; !itinerary_[stop->waypoint].holds(line_.cells[stop->last]);)
      --stop->last;
    after = stop->last;
  }
}

// A rover rests where the light is best, so each stretch of the line has its post there.
std::vector<int> LineGrid::choose_positions(const Wishes& wishes) const {
  std::vector<int> positions = wishes.positions;
  positions.insert(positions.end(), {0, line_.last()});
  for (const Stop& stop : stops_) {
    const Science& science = itinerary_[stop.waypoint];
    positions.push_back(stop.last);
    for (int at = stop.first; at < stop.last; ++at) {
      if (science.holds(line_.cells[at]) &&
          (at == stop.first || !science.holds(line_.cells[at - 1])))
        positions.push_back(at);
    }
  }
  const int stride = 1 + line_.last() / wishes.post_count;
  const auto light_at = [&](int position) {
    constexpr int kLooks = 200;
    int lit = 0;
    for (int look = 0; stride > 1 && look < kLooks; ++look)
      lit += int(world_.power().panel().is_lit(line_.cells[position],
                                               look * world_.power().sample_count() / kLooks));
    return lit;
  };
  for (int first = 0; first <= line_.last(); first += stride) {
    std::pair best(-1, 0);
    for (int at = first; at < first + stride && at <= line_.last(); ++at)
      best = std::max(best, {light_at(at), at});
    positions.push_back(best.second);
  }
  std::ranges::sort(positions);
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

void LineGrid::add_posts(const std::vector<int>& positions, const Wishes& wishes) {
  const int stop_count = int(stops_.size());
  std::vector<double> science_s{0};
  for (int stop = 0; stop < stop_count; ++stop)
    science_s.push_back(science_s.back() + science_of(stop).duration_s);
  double driving_s = 0;
  int before = 0;
  for (const int position : positions) {
    driving_s +=
        line_.between(std::exchange(before, position), position).duration_s(world_.drives());
    for (int stop = 0; stop <= stop_count; ++stop) {
      if ((stop < stop_count && stops_[stop].last < position) ||
          (stop > 0 && stops_[stop - 1].first > position))
        continue;
      const std::pair place(position, stop);
      const auto planned = std::ranges::lower_bound(wishes.departures, place, {},
                                                    [](const auto& one) { return one.first; });
      const bool is_planned = planned != wishes.departures.end() && planned->first == place;
      Post& post = posts_.emplace_back(Post{position, stop});
      post.phase_s = std::fmod(
          is_planned ? planned->second - axes_.origin : driving_s + science_s[stop], axes_.step_s);
      post.first_slot = std::max(
          0, slot_from(post, axes_.origin + wishes.first_slot * axes_.step_s + driving_s) - 1);
    }
  }
  for (Post& post : posts_) {
    const bool has_stop = post.stop < stop_count;
    if (has_stop && stops_[post.stop].first <= post.position &&
        science_of(post.stop).holds(line_.cells[post.position])) {
      post.past_stop = post_at(post.position, post.stop + 1);
      post.may_skip = science_of(post.stop).is_optional;
    }
    if (post.position == line_.last()) continue;
    const int next = *std::ranges::upper_bound(positions, post.position);
    post.onward = post_at(next, post.stop);
    post.expected_halts.resize(halts_.size());
    for (int at = post.position; at < next; ++at) {
      for_each_outcome(world_, line_.cells[at], line_.directions[at], [&](const Outcome& outcome) {
        if (outcome.is_fault())
          (outcome.is_fatal() ? post.p_fatal : post.expected_halts[stand_ins_[outcome.halt]]) +=
              outcome.chance;
      });
    }
    const double onward_s = line_.between(post.position, next).duration_s(world_.drives());
    post.p_fatal = std::min(post.p_fatal + 1 - world_.faults().survival(onward_s), 1.0);
  }
}

int LineGrid::post_at(int position, int stop) const {
  const auto found = std::ranges::lower_bound(posts_, std::pair(position, stop), {}, place_of);
  return found != posts_.end() && place_of(*found) == std::pair(position, stop)
             ? int(found - posts_.begin())
             : -1;
}

int LineGrid::slot_from(const Post& post, UnixTime time) const {
  const double slots = (time - axes_.origin - post.phase_s - 10 * kRouteSlackS) / axes_.step_s;
  return int(std::clamp(std::ceil(slots), 0.0, double(axes_.slot_count)));
}

Hop LineGrid::hop_to(const Post& post, Leg leg) const {
  const int slot = std::max(post.first_slot, slot_from(post, leg.time));
  if (slot == axes_.slot_count || time_of(post, slot) > world_.end_time()) return {};
  world_.append(leg, world_.wait_spell(leg.cell, leg.time, time_of(post, slot)));
  return {leg.stretch, slot};
}

Hop LineGrid::drive_from(const Post& post, UnixTime time) const {
  const Post& onward = posts_[post.onward];
  Leg leg = world_.begin(line_.cells[post.position], time);
  for (int at = post.position; at < onward.position && leg.stretch.need_wh < kInfinity; ++at) {
    const RoverState state{leg.cell, leg.time};
    const std::optional<Action> rest = rest_for_link(world_, state, line_.directions[at]);
    if (!rest || (at == post.position && rest->until >= time + axes_.step_s)) return {};
    for (const Spell& spell : world_.spells_of(state, *rest, {})) world_.append(leg, spell);
    for (const Spell& half : world_.drive_spells(leg.cell, leg.time, line_.directions[at]))
      world_.append(leg, half);
  }
  return hop_to(onward, leg);
}

Hop LineGrid::science_from(const Post& post, UnixTime time) const {
  const CellIndex cell = line_.cells[post.position];
  const UnixTime start = world_.next_science_time(science_of(post.stop), cell, time);
  if (start >= time + axes_.step_s) return {};
  Leg leg = world_.begin(cell, time);
  world_.append(leg, world_.wait_spell(cell, time, start));
  world_.append(leg, World::science_spell(science_of(post.stop), cell, start));
  return hop_to(posts_[post.past_stop], leg);
}

void LineGrid::add_hops(Post& post) const {
  const CellIndex cell = line_.cells[post.position];
  const auto each_slot = [&](const auto& hop_at) {
    std::vector<Hop> hops(axes_.slot_count);
    for (int slot = post.first_slot; slot < axes_.slot_count; ++slot)
      hops[slot] = hop_at(time_of(post, slot));
    return hops;
  };
  if (post.onward >= 0)
    post.drives = each_slot([&](UnixTime time) { return drive_from(post, time); });
  const int heading =
      either_heading(post.position > 0 ? line_.directions[post.position - 1] : kParked,
                     post.onward >= 0 ? line_.directions[post.position] : kParked);
  post.halts.assign(halts_.size(), std::vector<Hop>(axes_.slot_count));
  for (int slot = post.first_slot; slot < axes_.slot_count; ++slot) {
    const UnixTime time = time_of(post, slot);
    Halting halting(world_, world_.begin(cell, time), heading);
    for (std::size_t i = 0; i < halts_.size(); ++i) {
      Leg leg = halting.through(halts_[i].halt);
      leg.time = std::max(leg.time, time + axes_.step_s / 2);
      post.halts[i][slot] = hop_to(post, leg);
    }
  }
  if (post.past_stop < 0) return;
  const Post& past = posts_[post.past_stop];
  if (post.may_skip)
    post.skips = each_slot([&](UnixTime time) { return hop_to(past, world_.begin(cell, time)); });
  post.sciences = each_slot([&](UnixTime time) { return science_from(post, time); });
}

void LineGrid::add_rests(Post& post) const {
  const CellIndex cell = line_.cells[post.position];
  const auto add = [&](std::vector<Hop>& hops, int slots, const auto& action_until) {
    hops.resize(axes_.slot_count);
    for (int slot = post.first_slot; slot + slots < axes_.slot_count; ++slot) {
      Leg leg = world_.begin(cell, time_of(post, slot));
      action_until(leg, time_of(post, slot + slots));
      hops[slot] = hop_to(post, leg);
    }
  };
  const auto origins_of = [&](const std::vector<Hop>& rests) {
    std::vector<float> origins_wh(axes_.slot_count);
    double above_wh = 0;
    for (int slot = axes_.slot_count; slot-- > post.first_slot;) {
      above_wh -= rests[slot].stretch.gain_wh;
      above_wh -= std::ceil(above_wh / axes_.step_wh) * axes_.step_wh;
      origins_wh[slot] = float(axes_.reserve_wh + above_wh);
    }
    return origins_wh;
  };
  add(post.waits, 1, [&](Leg& leg, UnixTime until) {
    world_.append(leg, world_.wait_spell(cell, leg.time, until));
  });
  post.awake_origins_wh = origins_of(post.waits);
  if (!world_.can_sleep()) return;
  add(post.sleeps, 1, [&](Leg& leg, UnixTime until) {
    world_.append(leg, world_.sleep_spell(cell, leg.time, until));
  });
  add(post.wakes, int(world_.wake_s() / axes_.step_s) + 1, [&](Leg& leg, UnixTime until) {
    for (const Spell& spell : world_.sleep_spells(cell, leg.time, until)) world_.append(leg, spell);
  });
  post.asleep_origins_wh = origins_of(post.sleeps);
}

}  // namespace sunward

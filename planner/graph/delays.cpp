#include "planner/graph/delays.h"

#include <cmath>
#include <map>
#include <numeric>

#include "planner/core/tuning.h"

namespace sunward {

Delays::Delays(const World& world, const Route& typical, double tolerance) : world_(&world) {
  choose_tallies(typical, tolerance);
  choose_delays(typical);
  const std::vector<Halt>& halts = world.halts();
  const double idle_extra_w = waiting_extra_w_ = std::max(0.0, world.idle_w() - halted_w_);
  for (const Halt& halt : halts) {
    if (halt.needs_link) waiting_extra_w_ = std::max(waiting_extra_w_, halt.power_w - halted_w_);
  }
  for (Tally& tally : std::span(tallies_).subspan(1)) {
    tally.delay = delay_after(tally.halted_s);
    Delay* const delay = &delays_[tally.delay];
    // The rover waits out what its halts leave of the delay.
    tally.unstruck = 1 - world.faults().strike_chance(delay->halted_s - tally.halted_s);
    double extra_ws = idle_extra_w * (delay->halted_s - tally.halted_s);
    for (std::size_t kind = 0; kind < halts.size(); ++kind) {
      extra_ws += tally.halts[kind] * std::max(0.0, halts[kind].power_w - halted_w_) *
                  halts[kind].duration_s;
    }
    delay->extra_wh = std::max(delay->extra_wh, extra_ws * kHoursPerSecond);
  }
}

// The likeliest first, by Poisson's law, which is near enough for choosing.
void Delays::choose_tallies(const Route& typical, double tolerance) {
  const std::vector<Halt>& halts = world_->halts();
  const int kinds = int(halts.size());
  std::vector<double> means(kinds);
  for (int i = 0; i < typical.drive_count(); ++i) {
    const DriveOdds odds(*world_, typical.cells[i], typical.directions[i]);
    for (int kind = 0; kind < kinds; ++kind) {
      means[kind] += (odds.halted[0][kind] + odds.halted[1][kind]) / std::max(odds.nominal, 0.01);
    }
  }
  double longest_s = 0;
  for (int kind = 0; kind < kinds; ++kind) {
    if (means[kind] * halts[kind].duration_s < longest_s) continue;
    longest_s = means[kind] * halts[kind].duration_s;
    halted_w_ = halts[kind].power_w;
  }

  // Weights are chances as multiples of that of no fault.
  const double all_weight = std::expm1(std::accumulate(means.begin(), means.end(), 0.0));
  double left_weight = all_weight + 1;
  std::map<std::vector<int>, int> places;
  // With whether each is needed in any case, and its weight.
  std::map<std::vector<int>, std::pair<bool, double>> candidates{
      {std::vector<int>(kinds), {true, 1}}};
  // One halt of any kind is always counted, for it may be common elsewhere; but not the rarest
  // lengths of a family.
  std::vector<bool> is_always_counted(kinds, true);
  for (int kind = kinds - 1; kind > 0; --kind) {
    const int family = halts[kind].family;
    const bool is_last = kind + 1 == kinds || halts[kind + 1].family != family;
    if (family < kind && (is_last || !is_always_counted[kind + 1]))
      is_always_counted[kind] = means[kind] > tolerance * means[family];
  }
  const auto is_needed = [&](const std::vector<int>& counts) {
    const int sum = std::accumulate(counts.begin(), counts.end(), 0);
    return sum == 0 ||
           (sum == 1 && is_always_counted[std::ranges::find(counts, 1) - counts.begin()]);
  };
  const std::size_t most_tallies = world_->faults().has_families() ? kMostTallies : 96;
  while (!candidates.empty() && tallies_.size() < most_tallies) {
    const auto next = std::ranges::max_element(
        candidates, {}, [](const auto& candidate) { return candidate.second; });
    const auto [is_next_needed, weight] = next->second;
    if (!is_next_needed && left_weight <= tolerance * all_weight) break;
    Tally tally{next->first};
    candidates.erase(next);
    for (int kind = 0; kind < kinds; ++kind) {
      tally.halted_s += tally.halts[kind] * halts[kind].duration_s;
      std::vector<int> other = tally.halts;
      --other[kind];
      if (const auto fewer = places.find(other); fewer != places.end()) {
        tally.fewer.emplace_back(kind, fewer->second);
      }
      other[kind] += 2;
      if (!places.contains(other))
        candidates[other] = {is_needed(other), weight * means[kind] / other[kind]};
    }
    left_weight -= weight;
    places[tally.halts] = int(tallies_.size());
    tallies_.push_back(std::move(tally));
  }
}

// A fault in the first half of a drive has the drive begun again, so it may come any number of
// times; one in the second half comes once at most. A history that passes through a tally which is
// not on the list is left out, and so counts as a loss.
std::array<double, Delays::kMostTallies> Delays::chances_of_tallies(const Route& route) const {
  std::array<double, kMostTallies> chances;
  std::fill_n(chances.begin(), tallies_.size(), 0.0);
  chances[0] = 1;
  for (int i = 0; i < route.drive_count(); ++i) {
    const DriveOdds odds(*world_, route.cells[i], route.directions[i]);
    // First the chances of setting out with each tally, then those of arriving with it.
    for (std::size_t tally = 1; tally < tallies_.size(); ++tally) {
      for (const auto& [kind, fewer] : tallies_[tally].fewer) {
        chances[tally] += chances[fewer] * odds.halted[0][kind];
      }
    }
    for (std::size_t tally = tallies_.size(); tally-- > 0;) {
      chances[tally] *= odds.nominal;
      for (const auto& [kind, fewer] : tallies_[tally].fewer) {
        chances[tally] += chances[fewer] * odds.halted[1][kind];
      }
    }
  }
  return chances;
}

// Each length of halting begins as a delay of its own, and the two whose joining matters least are
// joined. The root of the chance is taken because the rare, long halts are the dangerous ones.
void Delays::choose_delays(const Route& typical) {
  const auto chances = chances_of_tallies(typical);
  std::map<double, double> chance_by_length;
  double total = 0;
  double total_s = 0;
  for (std::size_t tally = 1; tally < tallies_.size(); ++tally) {
    chance_by_length[tallies_[tally].halted_s] += chances[tally];
    total += chances[tally];
    total_s += chances[tally] * tallies_[tally].halted_s;
  }
  typical_fault_chance_ = total;
  std::vector<std::pair<double, double>> lengths(chance_by_length.begin(), chance_by_length.end());
  const auto waste = [&](std::size_t i) {
    return std::sqrt(lengths[i].second * total) * (lengths[i + 1].first - lengths[i].first);
  };
  while (lengths.size() > 1) {
    std::size_t least = 0;
    for (std::size_t i = 1; i + 1 < lengths.size(); ++i)
      least = waste(i) < waste(least) ? i : least;
    if (lengths.size() <= kMostDelays && waste(least) >= tuning::kHarmlessDelayWaste * total_s)
      break;
    lengths[least + 1].second += lengths[least].second;
    lengths.erase(lengths.begin() + std::ptrdiff_t(least));
  }
  for (const auto& [halted_s, chance] : lengths) delays_.push_back({halted_s});
}

double Delays::driving_extra_wh(const Route& route) const {
  double extra_ws = 0;
  route.for_each_drive(world_->drives(), [&](const Drives& drives, CellIndex cell) {
    extra_ws += std::max(0.0, drives.power_w[cell] - halted_w_) * drives.duration_s(cell);
  });
  return extra_ws * kHoursPerSecond;
}

DelayOdds Delays::odds_of(const Route& route) const {
  if (route.known_odds) return *route.known_odds;
  const auto chances = chances_of_tallies(route);
  DelayOdds odds{chances[0], 1 - chances[0]};
  for (std::size_t tally = 1; tally < tallies_.size(); ++tally) {
    odds.late[tallies_[tally].delay] += chances[tally] * tallies_[tally].unstruck;
    odds.lost -= chances[tally] * tallies_[tally].unstruck;
  }
  odds.lost = std::max(0.0, odds.lost);
  return odds;
}

// While all the route has the link, the rover drives or is halted; only a drive that would run into
// the next gap is not begun. So it has arrived once such times add up to the driving and the delay.
double Delays::link_wait_s(const Route& route, UnixTime time, double duration_s, int delay) const {
  if (longest_link_wait_s() == 0) return 0;
  double longest_drive_s = 0;
  route.for_each_drive(world_->drives(), [&](const Drives& drives, CellIndex cell) {
    longest_drive_s = std::max(longest_drive_s, drives.duration_s(cell));
  });
  double needed_s = duration_s + halted_s(delay) + kRouteSlackS;
  double waited_s = 0;
  for (Gap gap; (gap = world_->link().next_gap(route.cells, time)).from < time + needed_s;) {
    const double used_s = std::max(0.0, gap.from - time - longest_drive_s - kRouteSlackS);
    needed_s -= used_s;
    waited_s += gap.to - time - used_s;
    if (waited_s > longest_link_wait_s()) return kInfinity;
    time = gap.to;
  }
  return waited_s;
}

LateArrivals::LateArrivals(const World& world, const Delays& delays, const Route& route,
                           UnixTime time, double duration_s)
    : world_(world),
      delays_(delays),
      route_(route),
      departure_(time),
      duration_s_(duration_s),
      driving_extra_wh_(delays.driving_extra_wh(route)),
      time_(time),
      ceiling_wh_(world.battery().capacity_wh),
      lowest_ceiling_wh_(ceiling_wh_) {}

Leg LateArrivals::next() {
  const int delay = delay_++;
  const Battery& battery = world_.battery();
  const double link_wait_s = delays_.link_wait_s(route_, departure_, duration_s_, delay);
  const UnixTime arrival = departure_ + duration_s_ + delays_.halted_s(delay) + link_wait_s;
  const double reserve_wh = battery.reserve_wh - kEnergyToleranceWh;
  if (link_wait_s == kInfinity || lowest_ceiling_wh_ < reserve_wh)
    return {route_.end(), kInfinity, {kInfinity}};
  unspoilt_ = 1 - world_.faults().strike_chance(link_wait_s);

  const SolarPanel& panel = world_.power().panel();
  world_.power().for_each_sample(time_, arrival, [&](int sample, UnixTime from, UnixTime to) {
    const double net_wh = panel.net_w(least_supply_w(panel, route_, sample), delays_.halted_w()) *
                          ((to - from) * kHoursPerSecond);
    gain_wh_ += net_wh;
    lowest_gain_wh_ = std::min(lowest_gain_wh_, gain_wh_);
    ceiling_wh_ = std::min(ceiling_wh_ + net_wh, battery.capacity_wh);
    lowest_ceiling_wh_ = std::min(lowest_ceiling_wh_, ceiling_wh_);
  });
  time_ = arrival;

  const double extra_wh = driving_extra_wh_ + delays_.halting_extra_wh(delay) +
                          delays_.waiting_extra_w() * link_wait_s * kHoursPerSecond;
  const bool runs_flat = lowest_ceiling_wh_ - extra_wh < reserve_wh;
  return {route_.end(),
          arrival,
          {runs_flat ? kInfinity : battery.reserve_wh - (lowest_gain_wh_ - extra_wh),
           gain_wh_ - extra_wh, ceiling_wh_ - extra_wh}};
}

}  // namespace sunward

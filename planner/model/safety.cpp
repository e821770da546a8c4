#include "planner/model/safety.h"

#include <algorithm>
#include <map>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

UnixTime deadline_of(const Haven& haven, const Mission& mission) {
  return std::min(mission.end_time, haven_date(haven, mission));
}

}  // namespace

Hibernation::Hibernation(const Rover& rover, const Light& light, const SolarPanel& panel,
                         CellIndex cell, UnixTime by, double energy_wh, UnixTime last_asked)
    : light_(&light),
      panel_(&panel),
      battery_{rover.reserve_wh, rover.battery_wh},
      load_w_(rover.hibernate_w),
      cell_(cell),
      by_(by),
      last_sample_(light.sample_at(by)),
      last_checkpoint_(light.sample_at(std::min(by, last_asked)) / kSamplesPerCheckpoint) {
  double need_wh = energy_wh > rover.battery_wh ? kInfinity : std::max(energy_wh, rover.reserve_wh);
  int sample = last_sample_;
  for (; sample >= 0 && need_wh < kInfinity; --sample) {
    const bool ends_group = sample == last_sample_ || (sample + 1) % kSamplesPerCheckpoint == 0;
    if (ends_group && sample / kSamplesPerCheckpoint <= last_checkpoint_) {
      checkpoints_wh_.push_back(need_wh);
    }
    need_wh = need_before(need_wh, sample, light.times[sample]);
  }
  first_hopeful_sample_ = sample + 1;
}

double Hibernation::need_before(double need_at_end_wh, int sample, UnixTime time) const {
  const UnixTime end = sample == last_sample_ ? by_ : light_->times[sample + 1];
  const double net_w = panel_->net_w(panel_->supply_w(cell_, kParked, sample), load_w_);
  const double need_wh = need_at_end_wh - net_w * (end - time) / kSecondsPerHour;
  if (need_wh > battery_.capacity_wh + kEnergyToleranceWh) return kInfinity;
  return std::max(need_wh, battery_.reserve_wh);
}

double Hibernation::need_wh(UnixTime time, int sample) const {
  if (time > by_ || sample < first_hopeful_sample_) return kInfinity;
  const int group = sample / kSamplesPerCheckpoint;
  double need_wh = checkpoints_wh_[last_checkpoint_ - group];
  for (int later = std::min((group + 1) * kSamplesPerCheckpoint - 1, last_sample_); later > sample;
       --later) {
    need_wh = need_before(need_wh, later, light_->times[later]);
  }
  return need_before(need_wh, sample, time);
}

Hibernation hibernation_in(const Haven& haven, CellIndex cell, const Mission& mission,
                           const Light& light, const SolarPanel& panel) {
  return {mission.rover,   light,           panel, cell, haven_date(haven, mission),
          haven.energy_wh, mission.end_time};
}

// A rover that is safe earlier hibernates until the deadline, so the deadline alone tells.
bool can_be_safe(const Hibernation& hibernation, const Mission& mission, const Haven& haven,
                 const Light& light) {
  const UnixTime deadline = deadline_of(haven, mission);
  return deadline >= mission.start.time &&
         hibernation.need_wh(deadline, light.sample_at(deadline)) < kInfinity;
}

Safety::Safety(const Mission& mission, const Site& site, const DriveMap& drives,
               const SolarPanel& panel)
    : end_time_(mission.end_time) {
  std::multimap<CellIndex, Hibernation> by_cell;
  for (const Haven& haven : mission.havens) {
    deadlines_.push_back(deadline_of(haven, mission));
    std::vector<CellIndex>& usable = usable_cells_.emplace_back();
    const std::vector<CellIndex> cells = haven_cells(haven, site);
    std::vector<std::optional<Hibernation>> rules(cells.size());
    parallel_for(std::size_t(0), cells.size(), [&](std::size_t i) {
      if (drives.is_open(cells[i])) {
        rules[i] = hibernation_in(haven, cells[i], mission, *site.light, panel);
      }
    });
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!rules[i] || !can_be_safe(*rules[i], mission, haven, *site.light)) continue;
      usable.push_back(cells[i]);
      by_cell.emplace(cells[i], std::move(*rules[i]));
    }
  }
  auto entry = by_cell.begin();
  for (CellIndex cell = 0; cell <= drives.cell_count(); ++cell) {
    first_.push_back(int(entries_.size()));
    for (; entry != by_cell.end() && entry->first == cell; ++entry) {
      entries_.push_back(std::move(entry->second));
    }
  }
}

double Safety::need_wh(CellIndex cell, UnixTime time, int sample) const {
  double least_wh = kInfinity;
  if (time > end_time_) return least_wh;
  for (int entry = first_[cell]; entry < first_[cell + 1]; ++entry) {
    least_wh = std::min(least_wh, entries_[entry].need_wh(time, sample));
  }
  return least_wh;
}

int Safety::haven_at(CellIndex cell, UnixTime time) const {
  for (int haven = 0; haven < haven_count(); ++haven) {
    if (time <= deadline(haven) && std::ranges::count(usable_cells(haven), cell) > 0) return haven;
  }
  return -1;
}

int Safety::first_hopeful_sample(CellIndex cell) const {
  int first = std::numeric_limits<int>::max();
  for (int entry = first_[cell]; entry < first_[cell + 1]; ++entry) {
    first = std::min(first, entries_[entry].first_hopeful_sample());
  }
  return first;
}

}  // namespace sunward

#pragma once

#include <vector>

#include "planner/model/battery.h"
#include "planner/model/solar_panel.h"

namespace sunward {

/// The least charge with which a rover that hibernates in one cell reaches a deadline.
class Hibernation {
 public:
  /// Answers for times up to `last_asked`. The light must reach `by`, and it and the panel must
  /// outlive this.
  Hibernation(const Rover& rover, const Light& light, const SolarPanel& panel, CellIndex cell,
              UnixTime by, double energy_wh, UnixTime last_asked);

  /// A season's haven has too many cells and samples to keep the need at each.
  static constexpr int kSamplesPerCheckpoint = 4;

  /// Infinity if a full battery is too little, or `time`, which lies in `sample`, is too late.
  double need_wh(UnixTime time, int sample) const;
  /// No charge is enough in any earlier sample.
  int first_hopeful_sample() const { return first_hopeful_sample_; }

 private:
  /// At `time` in `sample`, given the need at the end of that sample, or at `by` if that is sooner.
  double need_before(double need_at_end_wh, int sample, UnixTime time) const;

  const Light* light_;
  const SolarPanel* panel_;
  Battery battery_;
  double load_w_;
  CellIndex cell_;
  UnixTime by_;
  int last_sample_;
  int first_hopeful_sample_ = 0;
  int last_checkpoint_;
  /// The need at the end of each group of samples, from the group `last_checkpoint_` backward.
  std::vector<double> checkpoints_wh_;
};

/// Which states are safe.
class Safety {
 public:
  /// The site's light and the panel must outlive this.
  Safety(const Mission& mission, const Site& site, const DriveMap& drives, const SolarPanel& panel);

  bool is_haven(CellIndex cell) const { return first_[cell] != first_[cell + 1]; }

  /// The least charge that is safe; infinity outside the havens and after `end_time`.
  double need_wh(CellIndex cell, UnixTime time, int sample) const;
  /// No state in this cell of a haven is safe in any earlier sample.
  int first_hopeful_sample(CellIndex cell) const;

  /// The cells of the mission's haven `index` that are safe at some time with a full battery.
  const std::vector<CellIndex>& usable_cells(int index) const { return usable_cells_[index]; }
  /// Of havens that overlap, the first that still takes a rover there. −1 if none does.
  int haven_at(CellIndex cell, UnixTime time) const;
  int haven_count() const { return int(usable_cells_.size()); }
  /// No state in that haven is safe after this time.
  UnixTime deadline(int index) const { return deadlines_[index]; }

 private:
  UnixTime end_time_;
  std::vector<int> first_;  ///< Where each cell's entries begin; havens may overlap.
  std::vector<Hibernation> entries_;
  std::vector<std::vector<CellIndex>> usable_cells_;
  std::vector<UnixTime> deadlines_;
};

/// Whether a full battery is safe in this cell of the haven at any time of the mission.
bool can_be_safe(const Hibernation& hibernation, const Mission& mission, const Haven& haven,
                 const Light& light);

/// The haven's rule in one of its cells.
Hibernation hibernation_in(const Haven& haven, CellIndex cell, const Mission& mission,
                           const Light& light, const SolarPanel& panel);

}  // namespace sunward

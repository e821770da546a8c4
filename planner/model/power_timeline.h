#pragma once

#include <vector>

#include "planner/model/battery.h"
#include "planner/model/solar_panel.h"

namespace sunward {

inline constexpr double kHoursPerSecond = 1 / kSecondsPerHour;

/// A time in one cell under one load. Every action is made of one or two of these.
struct Spell {
  CellIndex cell = 0;
  int heading = kParked;
  UnixTime from = 0;
  UnixTime to = 0;
  double load_w = 0;
  /// Of a parked rover that is halted: when it last turned to the Sun.
  UnixTime held_since = kInfinity;
};

/// The net power into the battery over time, for the samples up to the mission's `end_time`.
class PowerTimeline {
 public:
  PowerTimeline(const Mission& mission, const Site& site, std::optional<PackedMaps> forbidden);
  /// Joins samples into runs of up to `step_s`, each with its least light. The other must outlive
  /// this.
  PowerTimeline(const PowerTimeline& exact, double step_s);

  const SolarPanel& panel() const { return panel_; }
  int sample_count() const { return int(starts_.size()) - 1; }
  /// The first sample has no beginning and the last no end, so every time is in one.
  UnixTime sample_start(int sample) const { return starts_[sample]; }
  UnixTime sample_end(int sample) const { return starts_[sample + 1]; }

  int sample_at(UnixTime time) const {
    int sample = int(std::clamp((time - origin_) * samples_per_s_, 0.0, sample_count() - 1.0));
    while (time < starts_[sample]) --sample;
    while (time >= starts_[sample + 1]) ++sample;
    return sample;
  }

  /// Calls `piece(sample, from, to)` for each part of the time that lies within one sample.
  template <typename Piece>
  void for_each_sample(UnixTime from, UnixTime to, Piece&& piece) const {
    for (int sample = sample_at(from); from < to; ++sample) {
      const UnixTime until = std::min(to, sample_end(sample));
      piece(sample, from, until);
      from = until;
    }
  }

  /// Calls `piece(from, to, net_w)` for each time of constant power.
  template <typename Piece>
  void for_each_piece(const Spell& spell, Piece&& piece) const {
    const bool is_held = panel_.heading_matters() && spell.held_since < kInfinity;
    const int since = is_held ? sample_at(spell.held_since) : 0;
    for_each_sample(spell.from, spell.to, [&](int sample, UnixTime begin, UnixTime end) {
      double supply_w = panel_.supply_w(spell.cell, spell.heading, sample);
      if (is_held) supply_w = panel_.held_w(supply_w, panel_.share_if_held(since, sample));
      piece(begin, end, panel_.net_w(supply_w, spell.load_w));
    });
  }

 private:
  PowerTimeline(const PowerTimeline& exact, const std::vector<int>& firsts);
  std::vector<int> firsts_of_runs(double step_s) const;
  void set_pace();

  SolarPanel panel_;
  UnixTime origin_;
  double samples_per_s_ = 0;
  std::vector<UnixTime> starts_;
};

}  // namespace sunward

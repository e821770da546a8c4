#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "planner/model/drive_map.h"
#include "planner/model/panel_geometry.h"

namespace sunward {

/// The heading of a rover that stands still: it turns to whatever suits its panels best.
inline constexpr int kParked = kDirections;

/// Stands for a rover that has one of two headings, and counts with the worse. `kParked` stands for
/// none.
inline int either_heading(int one, int other) {
  if (one == other || one == kParked || other == kParked) return std::min(one, other);
  return kParked + 1 + one * kDirections + other;
}

/// The power balance: what light and a steady source give the rover, what shadow takes, and what
/// reaches the battery.
class SolarPanel {
 public:
  /// A cell that is `forbidden` during a sample empties any battery at once. So every table and
  /// plan keeps that rule without knowing of it.
  SolarPanel(const Mission& mission, const Site& site, std::optional<PackedMaps> forbidden = {});
  /// With fewer samples, each the least of a run of the other's. Run i is `firsts[i]` up to
  /// `firsts[i + 1]`. The other must outlive this.
  SolarPanel(const SolarPanel& exact, const std::vector<int>& firsts);

  /// What one cell offers during one sample of light.
  double supply_w(CellIndex cell, int heading, int sample) const {
    constexpr double kForbiddenW = -1e12;
    if (is_forbidden(cell, sample)) return kForbiddenW;
    const int visible = visible_in(cell, sample);
    if (visible == 0) return dark_w_;
    const double facing_w = samples_[sample].whole_disk_w * (visible * kDisksPerUnit);
    return (tracks_ ? facing_w : facing_w * panels_in_sun(cell, heading, sample)) +
           (visible < kLeastLit ? dark_w_ : steady_w_);
  }
  /// Nothing offers less, except where it is forbidden.
  double dark_w() const { return dark_w_; }
  bool has_forbidden() const { return forbidden_ != nullptr; }
  bool is_forbidden(CellIndex cell, int sample) const {
    return forbidden_ && (exact_ ? forbidden_->has_whole(cell, firsts_[sample], firsts_[sample + 1])
                                 : forbidden_->at(cell, sample) != 0);
  }

  /// For a rover that took its best heading in the sample `since`, and has been halted from then
  /// on: the share of its best that is left.
  double share_if_held(int since, int sample) const {
    return geometry_->share_after_turn(samples_[sample].last_turn_deg -
                                       samples_[since].first_turn_deg);
  }
  double held_w(double parked_w, double share) const {
    return std::min(parked_w, (parked_w - dark_w_) * share + dark_w_);
  }

  /// Into the battery, which keeps only a share of a surplus.
  double net_w(double supply_w, double load_w) const {
    const double surplus_w = supply_w - load_w;
    return std::min(surplus_w, surplus_w * charge_efficiency_);
  }

  bool is_lit(CellIndex cell, int sample) const { return visible_in(cell, sample) >= kLeastLit; }
  double charge_efficiency() const { return charge_efficiency_; }
  bool heading_matters() const { return heading_matters_; }

 private:
  static constexpr double kDisksPerUnit = 1.0 / Light::kWholeDisk;
  static constexpr int kLeastLit = int(kLitFraction * 100) * (Light::kWholeDisk / 100);
  static_assert(int(kLitFraction * 100) == kLitFraction * 100);

  struct Sample {
    double whole_disk_w;
    SunArc sun;
    /// How far the Sun has gone round since the first sample, as this one begins and ends.
    double first_turn_deg;
    double last_turn_deg;
  };
  int visible_in(CellIndex cell, int sample) const {
    return exact_ ? light_->visible.least(cell, firsts_[sample], firsts_[sample + 1])
                  : light_->visible.at(cell, sample);
  }
  double panels_in_sun(CellIndex cell, int heading, int sample) const;

  std::shared_ptr<const Light> light_;
  std::shared_ptr<const PanelGeometry> geometry_;
  std::shared_ptr<const PackedMaps> forbidden_;
  bool tracks_;
  bool heading_matters_;
  double steady_w_;
  double dark_w_;
  double charge_efficiency_;
  std::vector<Sample> samples_;
  const SolarPanel* exact_ = nullptr;
  std::vector<int> firsts_;
};

}  // namespace sunward

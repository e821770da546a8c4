#pragma once

#include <array>
#include <memory>
#include <vector>

#include "planner/model/drive_map.h"

namespace sunward {

/// The heading of a rover that stands still: it turns to whatever suits its panels best.
inline constexpr int kParked = kDirections;

/// The power balance: what light gives the rover, what shadow takes, and what reaches the battery.
class SolarPanel {
 public:
  SolarPanel(const Mission& mission, const Site& site);
  /// With fewer samples, each the least of a run of the other's. Run i is `firsts[i]` up to
  /// `firsts[i + 1]`. The other must outlive this.
  SolarPanel(const SolarPanel& exact, const std::vector<int>& firsts);

  /// What one cell offers during one sample of light.
  struct Supply {
    double parked_w;  ///< From the panels, at the best heading.
    double heater_w;
    bool is_dark;  ///< No cell offers less.

    double at(double heading_factor) const { return parked_w * heading_factor - heater_w; }
  };

  Supply supply(CellIndex cell, int sample) const {
    const int visible = visible_in(cell, sample);
    if (visible == 0) return {0, heater_w_, true};
    const double facing_w = samples_[sample].whole_disk_w * (visible * kDisksPerUnit);
    return {mount_ == PanelMount::horizontal ? facing_w * sine_of_sun_up(cell, sample) : facing_w,
            visible < kLeastLit ? heater_w_ : 0, false};
  }
  /// The share of `parked_w` that is left with this heading.
  double heading_factor(int heading, int sample) const {
    return samples_[sample].heading_factors[heading];
  }
  double supply_w(CellIndex cell, int heading, int sample) const {
    return supply(cell, sample).at(heading_factor(heading, sample));
  }
  /// Into the battery, which keeps only a share of a surplus.
  double net_w(double supply_w, double load_w) const {
    const double surplus_w = supply_w - load_w;
    return std::min(surplus_w, surplus_w * charge_efficiency_);
  }

  bool is_lit(CellIndex cell, int sample) const { return visible_in(cell, sample) >= kLeastLit; }
  double charge_efficiency() const { return charge_efficiency_; }
  bool heading_matters() const { return mount_ == PanelMount::vertical; }

 private:
  static constexpr double kDisksPerUnit = 1.0 / Light::kWholeDisk;
  static constexpr int kLeastLit = int(kLitFraction * 100) * (Light::kWholeDisk / 100);
  static_assert(int(kLitFraction * 100) == kLitFraction * 100);

  /// Of the Sun over the region, in radians.
  struct Elevation {
    double at_middle;
    double per_column;
    double per_row;
  };
  struct Sample {
    double whole_disk_w;
    std::array<double, kDirections + 1> heading_factors;
    std::array<Elevation, 2> elevations;  ///< As it begins and as it ends.
  };
  int visible_in(CellIndex cell, int sample) const {
    return exact_ ? light_->visible.least(cell, firsts_[sample], firsts_[sample + 1])
                  : light_->visible.at(cell, sample);
  }
  Elevation elevation_of(const SkyDirection& sun) const;
  double sine_of_sun_up(CellIndex cell, int sample) const;

  std::shared_ptr<const Light> light_;
  GridGeometry grid_;
  PanelMount mount_;
  double heater_w_;
  double charge_efficiency_;
  std::vector<Sample> samples_;
  const SolarPanel* exact_ = nullptr;
  std::vector<int> firsts_;
};

}  // namespace sunward

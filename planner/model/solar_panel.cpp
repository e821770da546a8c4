#include "planner/model/solar_panel.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>

namespace sunward {
namespace {

// The faces' area as the Sun sees it, in faces, with the Sun `bearing_deg` right of the heading.
// If it moves on by `turn_deg`, each face counts with its least.
double faces_in_sun(const std::vector<double>& faces_deg, double bearing_deg, double turn_deg = 0) {
  double sum = 0;
  for (const double face_deg : faces_deg) {
    const double off_deg = bearing_deg - face_deg;
    sum += std::max(0.0, std::min(std::cos(off_deg * kRadiansPerDegree),
                                  std::cos((off_deg + turn_deg) * kRadiansPerDegree)));
  }
  return sum;
}

// At the best heading the lit faces span less than 180°, and the Sun lies along their summed
// normals.
double most_faces_in_sun(const std::vector<double>& faces_deg) {
  double most = 0;
  for (const double first_deg : faces_deg) {
    for (const double last_deg : faces_deg) {
      const auto turn_deg = [&](double to_deg) {
        return std::fmod(to_deg - first_deg + 1440, 360);
      };
      std::complex<double> sum;
      for (const double face_deg : faces_deg) {
        if (turn_deg(face_deg) > turn_deg(last_deg)) continue;
        sum += std::polar(1.0, face_deg * kRadiansPerDegree);
      }
      most = std::max(most, faces_in_sun(faces_deg, std::arg(sum) / kRadiansPerDegree));
    }
  }
  return most;
}

}  // namespace

SolarPanel::SolarPanel(const Mission& mission, const Site& site)
    : light_(site.light),
      grid_(site.terrain->grid),
      mount_(mission.rover.panel_mount),
      heater_w_(mission.rover.heater_w),
      charge_efficiency_(mission.rover.charge_efficiency) {
  const Rover& rover = mission.rover;
  const double best_faces = most_faces_in_sun(rover.panel_faces_deg);
  for (int sample = 0; sample < light_->sample_count(); ++sample) {
    double power_w = light_->whole_disk_w_m2(sample, mission.site.true_sun_distance) *
                     rover.panel_area_m2 * rover.panel_efficiency;
    const SkyDirection& sun = light_->sun[sample];
    const SkyDirection& after = light_->is_least() ? light_->sun_after[sample] : sun;
    std::array<double, kDirections + 1> factors{};
    factors.fill(1);
    if (mount_ == PanelMount::vertical) {
      const double steepest_deg =
          std::max(std::abs(sun.elevation_deg), std::abs(after.elevation_deg));
      power_w *= best_faces * std::cos(steepest_deg * kRadiansPerDegree);
      for (int heading = 0; heading < kDirections && best_faces > 0; ++heading) {
        factors[heading] = faces_in_sun(rover.panel_faces_deg, sun.map_azimuth_deg - 45.0 * heading,
                                        after.map_azimuth_deg - sun.map_azimuth_deg) /
                           best_faces;
      }
    }
    samples_.push_back({power_w, factors, {elevation_of(sun), elevation_of(after)}});
  }
}

SolarPanel::SolarPanel(const SolarPanel& exact, const std::vector<int>& firsts)
    : SolarPanel(exact) {
  exact_ = &exact;
  firsts_ = firsts;
  samples_.clear();
  for (std::size_t run = 0; run + 1 < firsts.size(); ++run) {
    Sample& least = samples_.emplace_back(exact.samples_[firsts[run]]);
    for (int sample = firsts[run] + 1; sample < firsts[run + 1]; ++sample) {
      const Sample& other = exact.samples_[sample];
      least.whole_disk_w = std::min(least.whole_disk_w, other.whole_disk_w);
      std::ranges::transform(least.heading_factors, other.heading_factors,
                             least.heading_factors.begin(), std::ranges::min);
    }
  }
}

// The Sun stands 1° higher for each 30 km toward it, which matters when it is only 2° up.
SolarPanel::Elevation SolarPanel::elevation_of(const SkyDirection& sun) const {
  const double azimuth = sun.map_azimuth_deg * kRadiansPerDegree;
  const double cell_radians = middle_side_m(grid_) / kMoonRadiusM;
  return {sun.elevation_deg * kRadiansPerDegree, cell_radians * std::sin(azimuth),
          -cell_radians * std::cos(azimuth)};
}

double SolarPanel::sine_of_sun_up(CellIndex cell, int sample) const {
  const double columns = grid_.column_of(cell) + 0.5 - grid_.columns / 2.0;
  const double rows = grid_.row_of(cell) + 0.5 - grid_.rows / 2.0;
  const std::span<const Sample> run =
      exact_ ? std::span(&exact_->samples_[firsts_[sample]], firsts_[sample + 1] - firsts_[sample])
             : std::span(&samples_[sample], 1);
  double lowest = std::numbers::pi / 2;
  for (const Sample& one : run) {
    for (const Elevation& sun : one.elevations) {
      lowest = std::min(lowest, sun.at_middle + columns * sun.per_column + rows * sun.per_row);
    }
  }
  return std::max(0.0, std::sin(lowest));
}

}  // namespace sunward

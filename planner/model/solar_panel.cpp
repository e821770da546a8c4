#include "planner/model/solar_panel.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

double distance_from_chord(const Bearing& point, const std::array<Bearing, 2>& ends) {
  const auto from_first = [&](const Bearing& to) {
    return Bearing{to.x - ends[0].x, to.y - ends[0].y, to.up - ends[0].up};
  };
  const Bearing chord = from_first(ends[1]);
  const Bearing off = from_first(point);
  const double along =
      chord.dot(chord) > 0 ? std::clamp(off.dot(chord) / chord.dot(chord), 0.0, 1.0) : 0;
  return std::hypot(off.x - along * chord.x, off.y - along * chord.y, off.up - along * chord.up);
}

}  // namespace

SolarPanel::SolarPanel(const Mission& mission, const Site& site,
                       std::optional<PackedMaps> forbidden)
    : light_(site.light),
      geometry_(std::make_shared<const PanelGeometry>(mission.rover, *site.terrain)),
      forbidden_(forbidden ? std::make_shared<const PackedMaps>(std::move(*forbidden)) : nullptr),
      tracks_(mission.rover.panel_mount == PanelMount::tracking),
      heading_matters_(mission.rover.panel_mount == PanelMount::vertical),
      steady_w_(mission.rover.steady_w),
      dark_w_(steady_w_ - mission.rover.heater_w),
      charge_efficiency_(mission.rover.charge_efficiency) {
  const Rover& rover = mission.rover;
  double turn_deg = 0;
  const SkyDirection* last = light_->sun.data();
  const auto turn_to = [&](const SkyDirection& sun) {
    turn_deg += std::abs(std::remainder(sun.map_azimuth_deg - last->map_azimuth_deg, 360));
    last = &sun;
    return turn_deg;
  };
  for (int sample = 0; sample < light_->sample_count(); ++sample) {
    const SkyDirection& sun = light_->sun[sample];
    const SkyDirection& after = light_->is_least() ? light_->sun_after[sample] : sun;
    samples_.push_back({light_->whole_disk_w_m2(sample, mission.site.true_sun_distance) *
                            rover.panel_area_m2 * rover.panel_efficiency,
                        {{bearing_of(sun), bearing_of(after)}},
                        turn_to(sun),
                        turn_to(after)});
  }
}

SolarPanel::SolarPanel(const SolarPanel& exact, const std::vector<int>& firsts)
    : SolarPanel(exact) {
  exact_ = &exact;
  firsts_ = firsts;
  samples_.clear();
  for (std::size_t run = 0; run + 1 < firsts.size(); ++run) {
    const auto joined =
        std::span(exact.samples_).subspan(firsts[run], firsts[run + 1] - firsts[run]);
    Sample& least = samples_.emplace_back(joined.front());
    least.sun.ends[1] = joined.back().sun.ends[1];
    least.last_turn_deg = joined.back().last_turn_deg;
    for (const Sample& other : joined.subspan(1)) {
      least.whole_disk_w = std::min(least.whole_disk_w, other.whole_disk_w);
      least.sun.sag =
          std::max(least.sun.sag, distance_from_chord(other.sun.ends[0], least.sun.ends));
    }
  }
}

double SolarPanel::panels_in_sun(CellIndex cell, int heading, int sample) const {
  const SunArc& sun = samples_[sample].sun;
  if (heading == kParked) return geometry_->standing(cell, sun);
  if (heading < kParked) return geometry_->toward(heading, cell, sun);
  const int both = heading - kParked - 1;
  return std::min(geometry_->toward(both / kDirections, cell, sun),
                  geometry_->toward(both % kDirections, cell, sun));
}

}  // namespace sunward

#include "planner/site/light_layers.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "planner/site/site_horizons.h"
#include "planner/sky/illumination.h"

namespace sunward {
namespace {

constexpr double kLeastLit = kLitFraction * Light::kWholeDisk;

// Calls `use(sample, seconds)` for each sample that holds between the times; returns their sum.
double for_each_span(const Light& light, UnixTime from, UnixTime to, const JobControl& control,
                     const auto& use) {
  double total_s = 0;
  const int last = light.sample_at(to);
  for (int sample = light.sample_at(from); sample <= last; ++sample) {
    control.throw_if_cancelled();
    const double seconds = std::min(to, light.end_of(sample)) - std::max(from, light.times[sample]);
    if (seconds <= 0) continue;
    use(sample, seconds);
    total_s += seconds;
  }
  return total_s;
}

Layer<float> on_ground(const Site& site, const auto& value_of) {
  Layer<float> layer(site.terrain->elevation_m.size());
  for (CellIndex cell = 0; cell < std::ssize(layer); ++cell) {
    layer[cell] = std::isnan(site.terrain->elevation_m[cell]) ? NAN : float(value_of(cell));
  }
  return layer;
}

// Over no time at all, it is the value at that time.
Layer<float> mean_over_time(const Site& site, UnixTime from, UnixTime to, const JobControl& control,
                            const auto& value_of) {
  const Light& light = *site.light;
  std::vector<double> sums(light.cell_count);
  const double total_s = for_each_span(light, from, to, control, [&](int sample, double seconds) {
    for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
      sums[cell] += seconds * value_of(cell, sample);
    }
  });
  return on_ground(site, [&](CellIndex cell) {
    return total_s > 0 ? sums[cell] / total_s : value_of(cell, light.sample_at(from));
  });
}

Layer<float> longest_spell_h(const Site& site, UnixTime from, UnixTime to,
                             const JobControl& control, const auto& holds) {
  const Light& light = *site.light;
  std::vector<double> current_s(light.cell_count);
  std::vector<double> longest_s(light.cell_count);
  for_each_span(light, from, to, control, [&](int sample, double seconds) {
    for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
      current_s[cell] = holds(cell, sample) ? current_s[cell] + seconds : 0;
      longest_s[cell] = std::max(longest_s[cell], current_s[cell]);
    }
  });
  return on_ground(site, [&](CellIndex cell) { return longest_s[cell] / kSecondsPerHour; });
}

const EarthView& earth_of(const Site& site) {
  if (!site.earth) throw std::invalid_argument("The site has no view of Earth.");
  return *site.earth;
}

std::shared_ptr<const Horizons> horizons_at(const Mission& mission, const Site& site,
                                            double height_m, const RunOptions& options,
                                            const JobControl& control) {
  if (site.horizons && height_m == mission.site.illumination.height_m) return site.horizons;
  FileNotes notes;
  return std::make_shared<const Horizons>(load_horizons(
      horizon_recipe(mission, *site.terrain, height_m, options), mission, options, control, notes));
}

}  // namespace

Layer<float> mean_irradiance_w_m2(const Site& site, UnixTime from, UnixTime to,
                                  const JobControl& control) {
  return mean_over_time(site, from, to, control, [&](CellIndex cell, int sample) {
    return site.whole_disk_w_m2(sample) * site.light->fraction(cell, sample);
  });
}

Layer<float> longest_darkness_h(const Site& site, UnixTime from, UnixTime to,
                                const JobControl& control) {
  return longest_spell_h(site, from, to, control, [&](CellIndex cell, int sample) {
    return site.light->visible.at(cell, sample) < kLeastLit;
  });
}

Layer<float> permanent_shadow(const Mission& mission, const Site& site, const RunOptions& options,
                              const JobControl& control) {
  const Layer<std::uint8_t> lit =
      ever_sunlit(*horizons_at(mission, site, 0, options, control), control);
  return on_ground(site, [&](CellIndex cell) { return lit[cell] == 0; });
}

Site with_earth_view(const Mission& mission, const Site& site, const RunOptions& options,
                     const JobControl& control) {
  if (site.earth) return site;
  Mission linked = as_stated(mission);
  linked.site.height_error.reset();
  linked.link = mission.link.value_or(LinkSpec{});
  return load_site(linked, options, control, &site);
}

Layer<float> earth_visibility_percent(const Site& site, UnixTime from, UnixTime to,
                                      const JobControl& control) {
  const EarthView& earth = earth_of(site);
  return mean_over_time(site, from, to, control, [&](CellIndex cell, int sample) {
    return earth.is_visible(cell, sample) ? 100.0 : 0.0;
  });
}

Layer<float> longest_shadow_without_earth_h(const Site& site, UnixTime from, UnixTime to,
                                            const JobControl& control) {
  const EarthView& earth = earth_of(site);
  return longest_spell_h(site, from, to, control, [&](CellIndex cell, int sample) {
    return site.light->visible.at(cell, sample) < kLeastLit && !earth.is_visible(cell, sample);
  });
}

CellSky cell_sky(const Mission& mission, const Site& site, CellIndex cell,
                 const RunOptions& options, const JobControl& control) {
  const Terrain& terrain = *site.terrain;
  const MapPoint place = terrain.grid.centre(cell);
  const auto track = [&](Ephemeris body) {
    return track_from(positions_at(site.light->times, body, control), terrain.projection, place);
  };
  CellSky sky{.sun = track(sun_position),
              .earth = track(earth_position),
              .north_map_azimuth_deg = north_map_azimuth_deg(terrain.projection, place)};
  if (std::isnan(terrain.elevation_m.at(cell))) return sky;
  const auto horizons =
      horizons_at(mission, site, mission.site.illumination.height_m, options, control);
  for (int azimuth = 0; azimuth < Horizons::kAzimuths; ++azimuth) {
    sky.horizon.push_back(
        {360.0 * azimuth / Horizons::kAzimuths, horizons->elevation_deg(cell, azimuth)});
  }
  return sky;
}

}  // namespace sunward

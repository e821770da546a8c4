#include "planner/sky/illumination.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/sky/clearance.h"
#include "planner/sky/eclipse.h"

namespace sunward {
namespace {

MapPoint middle_of(const GridGeometry& grid) {
  return {grid.x_min_m + grid.columns * grid.cell_m / 2,
          grid.y_max_m - grid.rows * grid.cell_m / 2};
}

constexpr int kDiskSteps = 2048;

const std::array<std::uint16_t, kDiskSteps + 1>& disk_table() {
  static const auto kTable = [] {
    std::array<std::uint16_t, kDiskSteps + 1> table{};
    for (int i = 0; i <= kDiskSteps; ++i) {
      table[i] = std::lround(Light::kWholeDisk * disk_share_above(2.0 * i / kDiskSteps - 1));
    }
    return table;
  }();
  return kTable;
}

// `fill(sample, map)` writes one value for each cell. Only one block a thread is ever unpacked.
PackedMaps packed_series(int cell_count, int sample_count, const char* stage,
                         const JobControl& control, const auto& fill) {
  PackedMaps packed(cell_count, sample_count);
  std::atomic<int> done = 0;
  parallel_ranges(0, packed.block_count(), [&](std::int64_t from, std::int64_t to) {
    std::vector<std::uint16_t> maps;
    for (auto block = int(from); block < to; ++block) {
      control.report(stage, double(done++) / packed.block_count());
      const int first = block * PackedMaps::kBlockSamples;
      const int count = std::min(PackedMaps::kBlockSamples, sample_count - first);
      maps.resize(std::size_t(count) * cell_count);
      for (int i = 0; i < count; ++i) {
        control.throw_if_cancelled();
        fill(first + i, &maps[std::size_t(i) * cell_count]);
      }
      packed.set_block(block, maps);
    }
  });
  return packed;
}

}  // namespace

std::vector<SkyDirection> track_from(const std::vector<MoonFixed>& positions,
                                     const MapProjection& projection, MapPoint from) {
  std::vector<SkyDirection> track;
  track.reserve(positions.size());
  for (const MoonFixed& body : positions) {
    track.push_back(direction_to(body, projection, from).angles());
  }
  return track;
}

void set_sun_track(Light& light, const BodyPath& suns, const MapProjection& projection,
                   const GridGeometry& grid) {
  for (int sample = 0; sample < suns.sample_count(); ++sample) {
    const std::span<const MoonFixed> path = suns.during(sample);
    light.sun.push_back(direction_to(path.front(), projection, middle_of(grid)).angles());
    if (suns.has_ends()) {
      light.sun_after.push_back(direction_to(path.back(), projection, middle_of(grid)).angles());
    }
    const MoonFixed farthest = std::ranges::max(path, {}, &MoonFixed::distance_m);
    light.sun_distance_au.push_back(farthest.distance_m() / kAstronomicalUnitM);
  }
}

double disk_share_above(double radii) {
  const double x = std::clamp(radii, -1.0, 1.0);
  return 0.5 + (x * std::sqrt(1 - x * x) + std::asin(x)) / std::numbers::pi;
}

std::vector<int> azimuths_toward(const BodyPath& path, const MapProjection& projection,
                                 const GridGeometry& region) {
  constexpr int kCount = Horizons::kAzimuths;
  constexpr double kPerDegree = kCount / 360.0;
  const MapBounds bounds = region.bounds();
  std::array<bool, kCount> is_needed{};
  const auto add_between = [&](const MoonFixed& body, const MoonFixed& next) {
    const double middle_deg = direction_to(body, projection, middle_of(region)).map_azimuth_deg();
    const auto turn_deg = [&](const MoonFixed& toward, MapPoint from) {
      return std::remainder(direction_to(toward, projection, from).map_azimuth_deg() - middle_deg,
                            360);
    };
    double spread_deg = 0;
    for (const double x_m : {bounds.x_min_m, bounds.x_max_m}) {
      for (const double y_m : {bounds.y_min_m, bounds.y_max_m}) {
        spread_deg = std::max(spread_deg, std::abs(turn_deg(body, {x_m, y_m})));
      }
    }
    const auto [back_deg, on_deg] = std::minmax({0.0, turn_deg(next, middle_of(region))});
    // Twice the corners' spread also covers a body that stands over the region.
    const int first = int(std::floor((middle_deg + back_deg - 2 * spread_deg) * kPerDegree - 0.01));
    const int last = int(std::ceil((middle_deg + on_deg + 2 * spread_deg) * kPerDegree + 0.01));
    for (int azimuth = first; azimuth <= last; ++azimuth)
      is_needed[(azimuth + 2 * kCount) % kCount] = true;
  };
  for (int sample = 0; sample < path.sample_count(); ++sample) {
    const std::span<const MoonFixed> bodies = path.during(sample);
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      add_between(bodies[i], bodies[std::min(i + 1, bodies.size() - 1)]);
    }
  }
  std::vector<int> azimuths;
  for (int azimuth = 0; azimuth < kCount; ++azimuth) {
    if (is_needed[azimuth]) azimuths.push_back(azimuth);
  }
  return azimuths;
}

void shine(const Horizons& horizons, std::span<const MoonFixed> suns, std::uint16_t* visible,
           double horizon_raised_deg) {
  const auto& table = disk_table();
  const auto steps_per_radian = float(kDiskSteps / 2.0 * suns.front().distance_m() / kSunRadiusM);
  for_each_clearance(horizons, suns, horizon_raised_deg * kRadiansPerDegree,
                     [&](CellIndex cell, float clearance) {
                       const int step = int(clearance * steps_per_radian + (kDiskSteps + 1) / 2.0F);
                       visible[cell] = table[std::clamp(step, 0, kDiskSteps)];
                     });
}

Light sunlight(const Horizons& horizons, const SampleTimes& times, const JobControl& control,
               double horizon_raised_deg) {
  Light light{horizons.grid.cell_count(), times.starts, times.until};
  const BodyPath suns(times, sun_position, control);
  set_sun_track(light, suns, horizons.projection, horizons.grid);
  light.eclipsed.resize(times.count());
  light.horizon_raised_deg = horizon_raised_deg;
  // Earth is taken to hide the part of the disk that the horizon leaves.
  const auto shine_on = [&](int sample, std::uint16_t* map) {
    shine(horizons, suns.during(sample), map, horizon_raised_deg);
    light.eclipsed[sample] =
        eclipsed_share(horizons.projection, horizons.grid, suns.during(sample).front(),
                       times.starts[sample], times.end_of(sample));
    const int hidden = int(std::ceil(Light::kWholeDisk * light.eclipsed[sample]));
    for (CellIndex cell = 0; hidden > 0 && cell < light.cell_count; ++cell) {
      map[cell] = std::uint16_t(std::max(0, map[cell] - hidden));
    }
  };
  light.visible =
      packed_series(light.cell_count, times.count(), "Computing light", control, shine_on);
  return light;
}

Layer<Gaps> gaps_in_view(const PackedMaps& visible, int cell_count,
                         const std::vector<UnixTime>& starts) {
  const int count = int(starts.size());
  const auto start_of = [&](int sample) {
    return sample == 0 ? -HUGE_VAL : sample == count ? HUGE_VAL : starts[sample];
  };
  Layer<Gaps> gaps(cell_count);
  parallel_ranges(0, cell_count, [&](std::int64_t first, std::int64_t end) {
    for (int begin = 0; begin < count; begin += PackedMaps::kBlockSamples) {
      const int stop = std::min(begin + PackedMaps::kBlockSamples, count);
      for (auto cell = CellIndex(first); cell < end; ++cell) {
        visible.for_each_zero_run(cell, begin, stop, [&](int from, int to) {
          append_gap(gaps[cell], {start_of(from), start_of(to)});
        });
      }
    }
  });
  return gaps;
}

EarthView earth_view(const Horizons& horizons, const SampleTimes& times, double margin_deg,
                     const JobControl& control) {
  const BodyPath earths(times, earth_position, control);
  const auto look = [&](int sample, std::uint16_t* map) {
    for_each_clearance(horizons, earths.during(sample), margin_deg * kRadiansPerDegree,
                       [&](CellIndex cell, float clearance) {
                         map[cell] = clearance >= 0 ? PackedMaps::kWhole : 0;
                       });
  };
  EarthView view;
  view.visible =
      packed_series(horizons.grid.cell_count(), times.count(), "Finding Earth", control, look);
  view.gaps = gaps_in_view(view.visible, horizons.grid.cell_count(), times.starts);
  for (int sample = 0; sample < times.count(); ++sample) {
    view.earth.push_back(
        direction_to(earths.during(sample).front(), horizons.projection, middle_of(horizons.grid))
            .angles());
  }
  return view;
}

Layer<std::uint8_t> ever_sunlit(const Horizons& horizons, const JobControl& control) {
  // In 18.6 years the Sun comes close to its greatest latitude over every longitude; and it is
  // never higher in any direction than it is then.
  const double poleward = horizons.projection.pole == MapProjection::Pole::south ? -1 : 1;
  const double level_m = kAstronomicalUnitM * std::cos(kGreatestSunLatitudeDeg * kRadiansPerDegree);
  Layer<std::uint8_t> lit(horizons.grid.cell_count());
  for (int i = 0; i < Horizons::kAzimuths; ++i) {
    control.report("Finding permanent shadow", double(i) / Horizons::kAzimuths);
    const double longitude = 360.0 * i / Horizons::kAzimuths * kRadiansPerDegree;
    const MoonFixed sun{
        level_m * std::cos(longitude), level_m * std::sin(longitude),
        poleward * kAstronomicalUnitM * std::sin(kGreatestSunLatitudeDeg * kRadiansPerDegree)};
    for_each_clearance(horizons, {&sun, 1}, -kSunRadiusM / kAstronomicalUnitM,
                       [&](CellIndex cell, float clearance) { lit[cell] |= clearance > 0; });
  }
  return lit;
}

}  // namespace sunward

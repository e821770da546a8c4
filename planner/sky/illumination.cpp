#include "planner/sky/illumination.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/mission/limits.h"
#include "planner/sky/eclipse.h"

namespace sunward {
namespace {

MapPoint middle_of(const GridGeometry& grid) {
  return {grid.x_min_m + grid.columns * grid.cell_m / 2,
          grid.y_max_m - grid.rows * grid.cell_m / 2};
}

// Calls `use(cell, clearance)` with the angle, in radians, by which a point `lowered_rad` below the
// body clears the cell's horizon. Its sign is exact, and its size is where it is small.
void for_each_clearance(const Horizons& horizons, const MoonFixed& body, double lowered_rad,
                        const auto& use) {
  // Over such a run of cells the body's azimuth is constant and its elevation linear.
  constexpr double kRunM = 8000;
  const GridGeometry& grid = horizons.grid;
  const int run = int(std::clamp(kRunM / grid.cell_m, 1.0, 256.0));
  const double lowered_cosine = std::cos(lowered_rad);
  const double lowered_sine = std::sin(lowered_rad);
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; column += run) {
      const int count = std::min(run, grid.columns - column);
      const CellIndex first = grid.index(column, row);
      const MapPoint middle{grid.x_min_m + (column + count / 2.0) * grid.cell_m,
                            grid.y_max_m - (row + 0.5) * grid.cell_m};
      const LocalDirection to_body = direction_to(body, horizons.projection, middle);
      const double level = std::sqrt(std::max(1e-6, 1 - to_body.up * to_body.up));
      const double sine = to_body.up * lowered_cosine - level * lowered_sine;
      const auto gain =
          float(to_body.along_x * grid.cell_m / (kMoonRadiusM * map_scale(middle)) / level);
      const auto at_first = float(sine / level - gain * (count - 1) / 2.0);

      const double azimuth = to_body.map_azimuth_deg() / 360 * Horizons::kAzimuths;
      const std::int16_t* before = horizons.sines_at(int(azimuth) % Horizons::kAzimuths) + first;
      const std::int16_t* after =
          horizons.sines_at((int(azimuth) + 1) % Horizons::kAzimuths) + first;
      const double share = azimuth - std::floor(azimuth);
      const auto of_before = float((1 - share) / (Horizons::kZenith * level));
      const auto of_after = float(share / (Horizons::kZenith * level));
      for (int i = 0; i < count; ++i) {
        use(first + i, at_first + gain * float(i) - (of_before * before[i] + of_after * after[i]));
      }
    }
  }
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

SampleTimes SampleTimes::covering(UnixTime first, UnixTime last, double step_s) {
  // At least two, so that an index of them shows their step.
  const double count = std::max(2.0, std::floor((last - first) / step_s) + 1);
  if (!(step_s > 0 && count <= kMaxLightSamples + 1)) {
    throw InputError("", "site.illumination.step_s",
                     fmt::format("a step of {:g} s would need {:.0f} samples of light; it must be "
                                 "positive, and they may be at most {:.0f}.",
                                 step_s, count, kMaxLightSamples));
  }
  return {first, step_s, int(count)};
}

std::vector<UnixTime> SampleTimes::all() const {
  std::vector<UnixTime> times(count);
  for (int k = 0; k < count; ++k) times[k] = first + k * step_s;
  return times;
}

std::vector<MoonFixed> positions_at(const std::vector<UnixTime>& times, Ephemeris body,
                                    const JobControl& control) {
  std::vector<MoonFixed> positions(times.size());
  parallel_for(std::size_t(0), times.size(), [&](std::size_t sample) {
    control.throw_if_cancelled();
    positions[sample] = body(times[sample]);
  });
  return positions;
}

std::vector<SkyDirection> track_from(const std::vector<MoonFixed>& positions,
                                     const MapProjection& projection, MapPoint from) {
  std::vector<SkyDirection> track;
  track.reserve(positions.size());
  for (const MoonFixed& body : positions) {
    track.push_back(direction_to(body, projection, from).angles());
  }
  return track;
}

void set_sun_track(Light& light, const std::vector<MoonFixed>& suns,
                   const MapProjection& projection, const GridGeometry& grid) {
  light.sun = track_from(suns, projection, middle_of(grid));
  light.sun_distance_au.clear();
  for (const MoonFixed& sun : suns) {
    light.sun_distance_au.push_back(sun.distance_m() / kAstronomicalUnitM);
  }
}

double disk_share_above(double radii) {
  const double x = std::clamp(radii, -1.0, 1.0);
  return 0.5 + (x * std::sqrt(1 - x * x) + std::asin(x)) / std::numbers::pi;
}

std::vector<int> azimuths_toward(const std::vector<MoonFixed>& positions,
                                 const MapProjection& projection, const GridGeometry& region) {
  constexpr int kCount = Horizons::kAzimuths;
  constexpr double kPerDegree = kCount / 360.0;
  const MapBounds bounds = region.bounds();
  std::array<bool, kCount> is_needed{};
  for (const MoonFixed& body : positions) {
    const double middle_deg = direction_to(body, projection, middle_of(region)).map_azimuth_deg();
    double spread_deg = 0;
    for (const double x_m : {bounds.x_min_m, bounds.x_max_m}) {
      for (const double y_m : {bounds.y_min_m, bounds.y_max_m}) {
        const double corner_deg = direction_to(body, projection, {x_m, y_m}).map_azimuth_deg();
        spread_deg = std::max(spread_deg, std::abs(std::remainder(corner_deg - middle_deg, 360)));
      }
    }
    // Twice the corners' spread also covers a body that stands over the region.
    const int first = int(std::floor((middle_deg - 2 * spread_deg) * kPerDegree - 0.01));
    const int last = int(std::ceil((middle_deg + 2 * spread_deg) * kPerDegree + 0.01));
    for (int azimuth = first; azimuth <= last; ++azimuth)
      is_needed[(azimuth + 2 * kCount) % kCount] = true;
  }
  std::vector<int> azimuths;
  for (int azimuth = 0; azimuth < kCount; ++azimuth) {
    if (is_needed[azimuth]) azimuths.push_back(azimuth);
  }
  return azimuths;
}

void shine(const Horizons& horizons, const MoonFixed& sun, std::uint16_t* visible,
           double horizon_raised_deg) {
  const auto& table = disk_table();
  const auto steps_per_radian = float(kDiskSteps / 2.0 * sun.distance_m() / kSunRadiusM);
  for_each_clearance(horizons, sun, horizon_raised_deg * kRadiansPerDegree,
                     [&](CellIndex cell, float clearance) {
                       const int step = int(clearance * steps_per_radian + (kDiskSteps + 1) / 2.0F);
                       visible[cell] = table[std::clamp(step, 0, kDiskSteps)];
                     });
}

Light sunlight(const Horizons& horizons, const SampleTimes& times, const JobControl& control,
               double horizon_raised_deg) {
  Light light{horizons.grid.cell_count(), times.all(), times.first + times.count * times.step_s};
  const std::vector<MoonFixed> suns = positions_at(light.times, sun_position, control);
  set_sun_track(light, suns, horizons.projection, horizons.grid);
  light.eclipsed.resize(times.count);
  // Earth is taken to hide the part of the disk that the horizon leaves.
  const auto shine_on = [&](int sample, std::uint16_t* map) {
    shine(horizons, suns[sample], map, horizon_raised_deg);
    const UnixTime time = light.times[sample];
    light.eclipsed[sample] =
        eclipsed_share(horizons.projection, horizons.grid, suns[sample], time, time + times.step_s);
    const int hidden = int(std::ceil(Light::kWholeDisk * light.eclipsed[sample]));
    for (CellIndex cell = 0; hidden > 0 && cell < light.cell_count; ++cell) {
      map[cell] = std::uint16_t(std::max(0, map[cell] - hidden));
    }
  };
  light.visible =
      packed_series(light.cell_count, times.count, "Computing light", control, shine_on);
  return light;
}

EarthView earth_view(const Horizons& horizons, const std::vector<UnixTime>& times,
                     double margin_deg, const JobControl& control) {
  const std::vector<MoonFixed> earths = positions_at(times, earth_position, control);
  const auto look = [&](int sample, std::uint16_t* map) {
    for_each_clearance(horizons, earths[sample], margin_deg * kRadiansPerDegree,
                       [&](CellIndex cell, float clearance) {
                         map[cell] = clearance >= 0 ? PackedMaps::kWhole : 0;
                       });
  };
  EarthView view;
  view.visible =
      packed_series(horizons.grid.cell_count(), int(times.size()), "Finding Earth", control, look);
  view.earth = track_from(earths, horizons.projection, middle_of(horizons.grid));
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
    for_each_clearance(horizons, sun, -kSunRadiusM / kAstronomicalUnitM,
                       [&](CellIndex cell, float clearance) { lit[cell] |= clearance > 0; });
  }
  return lit;
}

}  // namespace sunward

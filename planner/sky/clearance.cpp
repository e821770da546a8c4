#include "planner/sky/clearance.h"

#include <cmath>

#include "planner/sky/local_sky.h"

namespace sunward {

// A skyline is straight from one of its azimuths to the next, and so is a stretch of the path. The
// least clearance is therefore at a stretch's end, or where it crosses one of those azimuths.
Clearances::Clearances(const Horizons& horizons, CellIndex first, int count,
                       std::span<const MoonFixed> path, double lowered_rad)
    : horizons_(horizons), first_(first), count_(count) {
  const GridGeometry& grid = horizons.grid;
  MapPoint middle = grid.centre(first);
  middle.x_m += (count - 1) / 2.0 * grid.cell_m;
  const double cell_rad = grid.cell_m / (kMoonRadiusM * map_scale(middle));
  const double lowered_cosine = std::cos(lowered_rad);
  const double lowered_sine = std::sin(lowered_rad);
  const auto look_at = [&](const MoonFixed& body) {
    const LocalDirection to_body = direction_to(body, horizons.projection, middle);
    const double level = std::sqrt(std::max(1e-6, 1 - to_body.up * to_body.up));
    return Look{to_body.map_azimuth_deg() / 360 * Horizons::kAzimuths,
                to_body.up * lowered_cosine - level * lowered_sine, level,
                to_body.along_x * cell_rad};
  };

  std::fill_n(least_.begin(), count, HUGE_VALF);
  Look from = look_at(path.front());
  lower_to(from);
  for (const MoonFixed& body : path.subspan(1)) {
    const Look to = look_at(body);
    lower_to(to);
    const double turn = std::remainder(to.azimuth - from.azimuth, Horizons::kAzimuths);
    const auto [least, most] = std::minmax({from.azimuth, from.azimuth + turn});
    for (int azimuth = int(std::floor(least)) + 1; azimuth < most; ++azimuth) {
      const double share = (azimuth - from.azimuth) / turn;
      lower_to({double(azimuth), std::lerp(from.sine, to.sine, share),
                std::lerp(from.level, to.level, share),
                std::lerp(from.sine_per_cell, to.sine_per_cell, share)});
    }
    from = to;
  }
}

void Clearances::lower_to(const Look& look) {
  const auto sines_at = [&](int azimuth) {
    return horizons_.sines_at((azimuth + Horizons::kAzimuths) % Horizons::kAzimuths) + first_;
  };
  const int whole = int(std::floor(look.azimuth));
  const std::int16_t* before = sines_at(whole);
  const std::int16_t* after = sines_at(whole + 1);
  const double share = look.azimuth - whole;
  const auto of_before = float((1 - share) / (Horizons::kZenith * look.level));
  const auto of_after = float(share / (Horizons::kZenith * look.level));
  const auto gain = float(look.sine_per_cell / look.level);
  const auto at_first = float(look.sine / look.level - gain * (count_ - 1) / 2.0);
  const auto lower = [&](int i) {
    const float skyline = of_before * float(before[i]) + of_after * float(after[i]);
    least_[i] = std::min(least_[i], at_first + gain * float(i) - skyline);
  };
  // The compiler makes vector code of a loop whose length it knows.
  constexpr int kLanes = 8;
  int i = 0;
  for (; i + kLanes <= count_; i += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) lower(i + lane);
  }
  for (; i < count_; ++i) lower(i);
}

}  // namespace sunward

#include "planner/radio/passes.h"

#include <array>
#include <atomic>

#include "planner/core/parallel.h"
#include "planner/sky/clearance.h"
#include "planner/sky/local_sky.h"

namespace sunward {
namespace {

/// The lowest and the highest skyline of some cells, as sines, by sectors of the compass.
class SkylineRange {
 public:
  static constexpr int kSectors = 72;

  void cover(const Horizons& horizons, CellIndex first, int count) {
    constexpr int kEach = Horizons::kAzimuths / kSectors;
    for (int azimuth = 0; azimuth < Horizons::kAzimuths; ++azimuth) {
      auto& [low, high] = sectors_[azimuth / kEach];
      for (const std::int16_t sine : std::span(horizons.sines_at(azimuth) + first, count)) {
        if (sine == Horizons::kZenith) continue;
        low = std::min(low, sine);
        high = std::max(high, sine);
      }
    }
  }
  void cover(const SkylineRange& other) {
    for (int sector = 0; sector < kSectors; ++sector) {
      sectors_[sector] = {std::min(sectors_[sector].first, other.sectors_[sector].first),
                          std::max(sectors_[sector].second, other.sectors_[sector].second)};
    }
  }

  enum class Seen { by_none, by_some, by_all };
  /// From one cell to another, the body may stand `spread_deg` from `toward`.
  Seen sees(const SkyDirection& toward, double spread_deg) const {
    const double turn_deg =
        spread_deg /
        std::max(0.01, std::cos((toward.elevation_deg + spread_deg) * kRadiansPerDegree));
    const int reach = int(std::min<double>(kSectors / 2.0, 1 + turn_deg * kSectors / 360 + 0.5));
    const int middle = int(toward.map_azimuth_deg * kSectors / 360);
    Range range;
    for (int sector = middle - reach; sector <= middle + reach; ++sector) {
      const Range& one = sectors_[(sector + kSectors) % kSectors];
      range = {std::min(range.first, one.first), std::max(range.second, one.second)};
    }
    const auto sine_at = [&](double off_deg) {
      return Horizons::kZenith *
             std::sin(std::clamp(toward.elevation_deg + off_deg, -90.0, 90.0) * kRadiansPerDegree);
    };
    return sine_at(-spread_deg) > range.second ? Seen::by_all
           : sine_at(spread_deg) < range.first ? Seen::by_none
                                               : Seen::by_some;
  }

 private:
  struct Range {
    std::int16_t first = Horizons::kZenith;
    std::int16_t second = -Horizons::kZenith;
  };
  std::array<Range, kSectors> sectors_;
};

/// Cells of one row that see an orbiter in much the same direction.
struct Run {
  CellIndex first;
  int count;
  SkylineRange skylines;
};

class PassFinder {
 public:
  PassFinder(const Relays& relays, const Horizons& horizons, const Layer<float>& elevation_m,
             double margin_deg)
      : relays_(relays),
        horizons_(horizons),
        grid_(horizons.grid),
        elevation_m_(elevation_m),
        margin_deg_(margin_deg) {}

  Layer<Gaps> find(const JobControl& control) {
    add_runs();
    find_open_minutes(control);
    Layer<Gaps> gaps(grid_.cell_count());
    std::atomic<int> done = 0;
    parallel_for(std::size_t(0), runs_.size(), [&](std::size_t run) {
      control.report("Finding passes", double(done++) / double(runs_.size()));
      add_gaps(runs_[run], std::span(gaps).subspan(runs_[run].first, runs_[run].count));
    });
    return gaps;
  }

 private:
  using Seen = SkylineRange::Seen;

  /// Minutes on end that no orbiter serves whole: those at which none serves any cell, or one.
  struct OpenMinutes {
    int first;
    int last;
    std::uint32_t doubtful;  ///< A bit for each orbiter that some cells may see.
  };

  void add_runs() {
    // From one end of a run to the other, an orbiter then moves by a tenth of a degree.
    constexpr double kRunsInRange = 600;
    double nearest_m = HUGE_VAL;
    const MoonFixed middle =
        on_sphere(grid_.centre(grid_.index(grid_.columns / 2, grid_.rows / 2)));
    for (const Relays::Track& track : relays_.orbiters) {
      for (const std::optional<MoonFixed>& at : track) {
        if (at) nearest_m = std::min(nearest_m, apart_m(*at, middle));
      }
    }
    // A low orbiter comes near only overhead, where nothing hides it.
    constexpr double kLeastRangeM = 3e5;
    const int most = int(std::clamp<double>(
        std::min(Clearances::kRunM, std::max(nearest_m, kLeastRangeM) / kRunsInRange) /
            grid_.cell_m,
        1, Clearances::kMostCells));
    for (int row = 0; row < grid_.rows; ++row) {
      for (int column = 0; column < grid_.columns; column += most)
        runs_.push_back({grid_.index(column, row), std::min(most, grid_.columns - column)});
    }
    parallel_for(std::size_t(0), runs_.size(), [&](std::size_t i) {
      runs_[i].skylines.cover(horizons_, runs_[i].first, runs_[i].count);
    });
  }

  void find_open_minutes(const JobControl& control) {
    SkylineRange skylines;
    for (const Run& run : runs_) skylines.cover(run.skylines);
    const MapPoint middle = grid_.centre(grid_.index(grid_.columns / 2, grid_.rows / 2));
    double reach_m = 0;
    for (const float height_m : elevation_m_) reach_m = std::fmax(reach_m, std::abs(height_m));
    const double across_m = grid_.cell_m * std::hypot(grid_.columns + 1, grid_.rows + 1) / 2;
    constexpr std::uint32_t kServed = 0;
    std::vector<std::uint64_t> found(relays_.minutes.count);
    parallel_for(0, relays_.minutes.count, [&](int minute) {
      control.throw_if_cancelled();
      found[minute] = 1;
      for (std::size_t i = 0; i < relays_.orbiters.size() && found[minute] != kServed; ++i) {
        const std::optional<MoonFixed>& at = relays_.orbiters[i][minute];
        if (!at) continue;
        const double spread_rad =
            2 * (across_m + reach_m) / apart_m(*at, on_sphere(middle)) + across_m / kMoonRadiusM;
        const Seen seen = skylines.sees(lowered(*at, middle), spread_rad / kRadiansPerDegree);
        if (seen == Seen::by_all) found[minute] = kServed;
        if (seen == Seen::by_some) found[minute] |= std::uint64_t(2) << i;
      }
    });
    for (int minute = 0; minute < relays_.minutes.count; ++minute) {
      if (found[minute] == kServed) continue;
      const auto doubtful = std::uint32_t(found[minute] >> 1);
      const bool goes_on = !open_.empty() && open_.back().last + 1 == minute &&
                           (doubtful | open_.back().doubtful) == 0;
      if (!goes_on) open_.push_back({minute, minute, doubtful});
      open_.back().last = minute;
    }
  }

  void add_gaps(const Run& run, std::span<Gaps> gaps) const {
    MapPoint middle = grid_.centre(run.first);
    middle.x_m += (run.count - 1) / 2.0 * grid_.cell_m;
    // From higher ground an orbiter stands lower.
    float height_m = -HUGE_VALF;
    for (int i = 0; i < run.count; ++i) height_m = std::fmax(height_m, elevation_m_[run.first + i]);
    const MoonFixed up = on_sphere(middle);
    const double raised = std::isfinite(height_m) ? height_m / kMoonRadiusM : 0;

    // The gap that each cell is in, which is written when it ends.
    std::array<Gap, Clearances::kMostCells> current;
    const auto close = [&](int i, const Gap& gap) {
      if (current[i].from != HUGE_VAL && gap.from > current[i].to) {
        gaps[i].push_back(current[i]);
        current[i].from = HUGE_VAL;
      }
      current[i] = {std::min(current[i].from, gap.from), gap.to};
    };
    Gap of_all;
    const auto close_all = [&] {
      for (int i = 0; of_all.from != HUGE_VAL && i < run.count; ++i) close(i, of_all);
      of_all = {};
    };
    for (const OpenMinutes& open : open_) {
      std::array<bool, Clearances::kMostCells> is_served;
      Seen best = Seen::by_none;
      for (std::uint32_t left = open.doubtful; left != 0 && best != Seen::by_all;
           left &= left - 1) {
        const MoonFixed& at = *relays_.orbiters[std::countr_zero(left)][open.first];
        const MoonFixed body{at.x_m - raised * up.x_m, at.y_m - raised * up.y_m,
                             at.z_m - raised * up.z_m};
        constexpr double kSpreadInRunDeg = 0.3;
        const Seen seen = run.skylines.sees(lowered(body, middle), kSpreadInRunDeg);
        if (seen == Seen::by_some) {
          if (best == Seen::by_none) is_served.fill(false);
          const Clearances clear(horizons_, run.first, run.count, {&body, 1},
                                 margin_deg_ * kRadiansPerDegree);
          for (int i = 0; i < run.count; ++i) is_served[i] |= clear[i] >= 0;
        }
        best = std::max(best, seen);
      }
      if (best == Seen::by_all) continue;
      const Gap gap{relays_.minutes.around(open.first).from, relays_.minutes.around(open.last).to};
      if (best == Seen::by_some || gap.from > of_all.to) close_all();
      if (best == Seen::by_none) of_all = {std::min(of_all.from, gap.from), gap.to};
      for (int i = 0; best == Seen::by_some && i < run.count; ++i) {
        if (!is_served[i]) close(i, gap);
      }
    }
    close_all();
    for (int i = 0; i < run.count; ++i) {
      if (current[i].from != HUGE_VAL) gaps[i].push_back(current[i]);
      gaps[i].shrink_to_fit();
    }
  }

  SkyDirection lowered(const MoonFixed& body, MapPoint from) const {
    SkyDirection toward = direction_to(body, horizons_.projection, from).angles();
    toward.elevation_deg -= margin_deg_;
    return toward;
  }

  MoonFixed on_sphere(MapPoint point) const {
    const auto [lat_deg, lon_deg] = horizons_.projection.to_lat_lon(point);
    const double level_m = kMoonRadiusM * std::cos(lat_deg * kRadiansPerDegree);
    return {level_m * std::cos(lon_deg * kRadiansPerDegree),
            level_m * std::sin(lon_deg * kRadiansPerDegree),
            kMoonRadiusM * std::sin(lat_deg * kRadiansPerDegree)};
  }

  static double apart_m(const MoonFixed& one, const MoonFixed& other) {
    return MoonFixed{one.x_m - other.x_m, one.y_m - other.y_m, one.z_m - other.z_m}.distance_m();
  }

  const Relays& relays_;
  const Horizons& horizons_;
  const GridGeometry& grid_;
  const Layer<float>& elevation_m_;
  double margin_deg_;
  std::vector<Run> runs_;
  std::vector<OpenMinutes> open_;
};

}  // namespace

Layer<Gaps> orbiter_gaps(const Relays& relays, const Horizons& horizons,
                         const Layer<float>& elevation_m, double margin_deg,
                         const JobControl& control) {
  return PassFinder(relays, horizons, elevation_m, margin_deg).find(control);
}

}  // namespace sunward

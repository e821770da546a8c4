#include "planner/sky/horizon_kernel.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planner/sky/horizon_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sunward {
namespace HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, Observers::kTile>;
constexpr int kTile = Observers::kTile;

template <bool kKeepsPerHeight>
class TileMarch {
 public:
  TileMarch(const TerrainLevel& level, const Ray& ray, const Observers& observers, Skyline& skyline,
            int column, int row)
      : level_(level),
        ray_(ray),
        column_(observers.column + column),
        row_(observers.row + row),
        stride_(observers.columns),
        eye_(observers.eye.data() + row * stride_ + column),
        ratio_(observers.radius_ratio.data() + row * stride_ + column),
        tangent_(skyline.tangent.data() + row * stride_ + column),
        per_height_(skyline.per_height.data() + row * stride_ + column) {}

  void run() {
    // A first look at a few steps lifts the skyline, so that most stretches can be passed over.
    constexpr int kFirstLookSpacing = 32;
    const int count = int(ray_.steps.size());
    for_each_vector([&](int x, int y) HWY_ATTR { march(x, y, 0, count, kFirstLookSpacing); });
    find_extremes();
    for (const RayStretch& stretch : ray_.stretches) march_if_needed(stretch);
  }

 private:
  HWY_INLINE static void for_each_vector(const auto& visit) {
    for (int y = 0; y < kTile; ++y) {
      for (int x = 0; x < kTile; x += int(hn::Lanes(Floats()))) visit(x, y);
    }
  }

  HWY_INLINE void find_extremes() {
    const Floats d;
    auto eye = hn::Set(d, Observers::kAbsent);
    auto tangent = eye;
    for_each_vector([&](int x, int y) HWY_ATTR {
      eye = hn::Min(eye, hn::LoadU(d, eye_ + y * stride_ + x));
      tangent = hn::Min(tangent, hn::LoadU(d, tangent_ + y * stride_ + x));
    });
    lowest_eye_ = hn::GetLane(hn::MinOfLanes(d, eye));
    lowest_tangent_ = hn::GetLane(hn::MinOfLanes(d, tangent));
  }

  HWY_INLINE void march_if_needed(const RayStretch& stretch) {
    constexpr unsigned kBlock = TerrainLevel::kSummitBlock;
    const float summit =
        level_.summits[unsigned(row_ + stretch.row) / kBlock * unsigned(level_.summit_columns) +
                       unsigned(column_ + stretch.column) / kBlock];
    const RayStep& nearest = ray_.steps[stretch.first];
    const RayStep& farthest = ray_.steps[stretch.end - 1];
    // Every radius ratio is within 1 % of 1.
    const float most_rise = summit - lowest_eye_;
    const float steepest =
        std::max(most_rise * nearest.per_height * 1.01F, most_rise * farthest.per_height * 0.99F);
    if (steepest - nearest.drop <= lowest_tangent_) return;

    const Floats d;
    unsigned needed_rows = 0;
    for_each_vector([&](int x, int y) HWY_ATTR {
      const int at = y * stride_ + x;
      const auto rise =
          hn::Mul(hn::Sub(hn::Set(d, summit), hn::LoadU(d, eye_ + at)), hn::LoadU(d, ratio_ + at));
      const auto bound = hn::Sub(hn::Max(hn::Mul(rise, hn::Set(d, nearest.per_height)),
                                         hn::Mul(rise, hn::Set(d, farthest.per_height))),
                                 hn::Set(d, nearest.drop));
      needed_rows |= unsigned(!hn::AllFalse(d, hn::Gt(bound, hn::LoadU(d, tangent_ + at)))) << y;
    });
    for (; needed_rows != 0; needed_rows &= needed_rows - 1) {
      const int y = int(hwy::Num0BitsBelowLS1Bit_Nonzero32(needed_rows));
      for (int x = 0; x < kTile; x += int(hn::Lanes(d))) march(x, y, stretch.first, stretch.end, 1);
    }
  }

  HWY_INLINE void march(int x, int y, int first, int end, int spacing) {
    const Floats d;
    const int at = y * stride_ + x;
    const float* ground = level_.heights.data() + level_.grid.index(column_ + x, row_ + y);
    const float* second_ground = ground + ray_.second_offset;
    const auto eye = hn::LoadU(d, eye_ + at);
    const auto ratio = hn::LoadU(d, ratio_ + at);
    auto best = hn::LoadU(d, tangent_ + at);
    auto best_per_height = kKeepsPerHeight ? hn::LoadU(d, per_height_ + at) : hn::Zero(d);
    for (int i = first; i < end; i += spacing) {
      const RayStep& step = ray_.steps[i];
      const auto one = hn::LoadU(d, ground + step.offset);
      const auto other = hn::LoadU(d, second_ground + step.offset);
      const auto height = hn::Add(one, hn::Mul(hn::Sub(other, one), hn::Set(d, step.share)));
      const auto per_height = hn::Set(d, step.per_height);
      const auto tangent =
          hn::Sub(hn::Mul(hn::Mul(hn::Sub(height, eye), ratio), per_height), hn::Set(d, step.drop));
      if constexpr (kKeepsPerHeight) {
        best_per_height = hn::IfThenElse(hn::Gt(tangent, best), per_height, best_per_height);
      }
      best = hn::Max(best, tangent);
    }
    hn::StoreU(best, d, tangent_ + at);
    if constexpr (kKeepsPerHeight) hn::StoreU(best_per_height, d, per_height_ + at);
  }

  const TerrainLevel& level_;
  const Ray& ray_;
  int column_;
  int row_;
  int stride_;
  const float* eye_;
  const float* ratio_;
  float* tangent_;
  float* per_height_;
  float lowest_eye_ = 0;
  float lowest_tangent_ = 0;
};

}  // namespace

void march_ray_on_target(const TerrainLevel& level, const Ray& ray, const Observers& observers,
                         bool keeps_per_height, Skyline& skyline) {
  for (int row = 0; row < observers.rows; row += kTile) {
    for (int column = 0; column < observers.columns; column += kTile) {
      if (keeps_per_height) {
        TileMarch<true>(level, ray, observers, skyline, column, row).run();
      } else {
        TileMarch<false>(level, ray, observers, skyline, column, row).run();
      }
    }
  }
}

}  // namespace HWY_NAMESPACE
}  // namespace sunward
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sunward {

HWY_EXPORT(march_ray_on_target);

void march_ray(const TerrainLevel& level, const Ray& ray, const Observers& observers,
               bool keeps_per_height, Skyline& skyline) {
  HWY_DYNAMIC_DISPATCH(march_ray_on_target)(level, ray, observers, keeps_per_height, skyline);
}

void march_ray_plainly(const TerrainLevel& level, const Ray& ray, const Observers& observers,
                       Skyline& skyline) {
  for (int i = 0; i < observers.columns * observers.rows; ++i) {
    const float* ground =
        level.heights.data() + level.grid.index(observers.column + i % observers.columns,
                                                observers.row + i / observers.columns);
    for (const RayStep& step : ray.steps) {
      const float one = ground[step.offset];
      const float height = one + (ground[step.offset + ray.second_offset] - one) * step.share;
      const float tangent =
          (height - observers.eye[i]) * observers.radius_ratio[i] * step.per_height - step.drop;
      if (tangent <= skyline.tangent[i]) continue;
      skyline.tangent[i] = tangent;
      skyline.per_height[i] = step.per_height;
    }
  }
}

}  // namespace sunward
#endif

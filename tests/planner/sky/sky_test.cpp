#include <hwy/targets.h>

#include <array>

#include "planner/core/threads.h"
#include "planner/core/time_text.h"
#include "planner/site/site_ground.h"
#include "planner/sky/eclipse.h"
#include "planner/sky/illumination.h"
#include "planner/sky/surroundings.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"

namespace sunward {
namespace {

using namespace test;

// Plain vectors in the Moon's frame, so that these checks share no geometry with the product.
struct Vector {
  double x, y, z;
  Vector operator+(const Vector& v) const { return {x + v.x, y + v.y, z + v.z}; }
  Vector operator*(double f) const { return {f * x, f * y, f * z}; }
  Vector operator-(const Vector& v) const { return *this + v * -1; }
  double dot(const Vector& v) const { return x * v.x + y * v.y + z * v.z; }
  Vector unit() const { return *this * (1 / std::sqrt(dot(*this))); }
  LatLon place() const {
    return {std::atan2(z, std::hypot(x, y)) / kRadiansPerDegree,
            std::atan2(y, x) / kRadiansPerDegree};
  }
};

Vector vector_of(const MoonFixed& body) {
  return {body.x_m, body.y_m, body.z_m};
}

Vector up_at(const MapProjection& projection, MapPoint point) {
  const LatLon place = projection.to_lat_lon(point);
  const double lat = place.lat_deg * kRadiansPerDegree, lon = place.lon_deg * kRadiansPerDegree;
  return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

struct World {
  MapProjection projection;
  MapPoint middle;
  double cell_m;

  // Hills nearby, and mountains from 100 km on.
  double height_m(double x_m, double y_m) const {
    const double x = x_m - middle.x_m, y = y_m - middle.y_m;
    const double far = std::clamp(std::hypot(x, y) / 100e3 - 0.5, 0.0, 1.0);
    return 3000 + 25 * std::sin(x / 3100) * std::cos(y / 2700 + 1) +
           7000 * far * std::sin(x / 31e3 + 1) * std::sin(y / 37e3);
  }

  Surroundings read(const MapFolder& folder) const {
    const auto write = [&](const char* name, double pixel_m, int side) {
      const RasterForm form{.crs = projection.wkt(),
                            .transform = {middle.x_m - pixel_m * side / 2, pixel_m, 0,
                                          middle.y_m + pixel_m * side / 2, 0, -pixel_m},
                            .columns = side,
                            .rows = side};
      return DataSource{"", write_raster(folder / name, form,
                                         [&](double x, double y) { return height_m(x, y); })};
    };
    const GridGeometry region{middle.x_m - 10 * cell_m, middle.y_m + 7 * cell_m, cell_m, 21, 13};
    return read_surroundings(
        open_elevations({write("near.tif", cell_m, 400), write("far.tif", 1500, 680)}), projection,
        region, {});
  }

  // Marches along the great circle that sets out towards `target`.
  double horizon_deg(MapPoint from, const Vector& target) const {
    const Vector up = up_at(projection, from);
    const Vector ahead = (target - up * target.dot(up)).unit();
    const Vector eye = up * (kMoonRadiusM + height_m(from.x_m, from.y_m) + 2);
    double highest = -1;
    for (double distance_m = cell_m; distance_m < 480e3; distance_m *= 1.01) {
      const double angle = distance_m / kMoonRadiusM;
      const Vector there = up * std::cos(angle) + ahead * std::sin(angle);
      const MapPoint at = projection.to_map(there.place());
      highest = std::max(highest,
                         (there * (kMoonRadiusM + height_m(at.x_m, at.y_m)) - eye).unit().dot(up));
    }
    return std::asin(highest) / kRadiansPerDegree;
  }

  double clearance_deg(MapPoint from, const MoonFixed& body) const {
    const Vector up = up_at(projection, from);
    const Vector towards = (vector_of(body) - up * kMoonRadiusM).unit();
    return std::asin(towards.dot(up)) / kRadiansPerDegree - horizon_deg(from, towards);
  }
};

const std::array<World, 4> kWorlds{{{{MapProjection::Pole::south}, {0, 0}, 200},
                                    {{MapProjection::Pole::north}, {0, 0}, 200},
                                    {{MapProjection::Pole::north}, {-60e3, 90e3}, 50},
                                    {{MapProjection::Pole::south}, {300e3, -250e3}, 200}}};

}  // namespace

class SkyTest : public QObject {
  Q_OBJECT

  std::vector<Surroundings> surroundings_;
  std::vector<Horizons> horizons_;

 private slots:
  void initTestCase() {
    for (const World& world : kWorlds) {
      const Surroundings& around = surroundings_.emplace_back(world.read(MapFolder()));
      horizons_.push_back(search_horizons(around, around.region, 2, {}));
    }
  }

  // Meeus, Astronomical Algorithms, example 53.a: 1992 April 12 at 0 h dynamical time.
  void earth_and_sun_match_a_published_example() {
    const UnixTime time = parse_time("1992-04-12T00:00:00Z") - 58.184;
    const LatLon earth = vector_of(earth_position(time)).place();
    const LatLon sun = vector_of(sun_position(time)).place();
    qInfo("Earth %.3f %.3f, Sun %.3f %.3f", earth.lon_deg, earth.lat_deg, sun.lon_deg, sun.lat_deg);
    SUNWARD_COMPARE_NEAR(earth.lon_deg, -1.23, 0.03);
    SUNWARD_COMPARE_NEAR(earth.lat_deg, 4.20, 0.03);
    SUNWARD_COMPARE_NEAR(earth_position(time).distance_m(), 368'409'700, 10'000);
    SUNWARD_COMPARE_NEAR(sun.lon_deg, 67.89, 0.03);
    SUNWARD_COMPARE_NEAR(sun.lat_deg, 1.46, 0.03);
  }

  void earth_keeps_to_the_range_of_libration() {
    LatLon widest;
    for (int day = 0; day < 6800; ++day) {
      const LatLon earth = vector_of(earth_position(1.6e9 + day * kSecondsPerDay)).place();
      widest = {std::max(widest.lat_deg, std::abs(earth.lat_deg)),
                std::max(widest.lon_deg, std::abs(earth.lon_deg))};
    }
    SUNWARD_COMPARE_NEAR(widest.lat_deg, 6.85, 0.1);
    SUNWARD_COMPARE_NEAR(widest.lon_deg, 8.0, 0.2);
  }

  void disk_share_is_the_area_above_a_line() {
    for (const double radii : {-1.5, -0.6, 0.0, 0.3, 0.9, 2.0}) {
      double area = 0;
      for (int i = 0; i < 10'000; ++i) {
        const double y = (i + 0.5) / 5000 - 1;
        if (y + radii > 0) area += 2 * std::sqrt(1 - y * y) / 5000;
      }
      SUNWARD_COMPARE_NEAR(disk_share_above(radii), area / std::numbers::pi, 1e-4);
    }
  }

  void horizons_match_a_march_in_three_dimensions() {
    for (std::size_t i = 0; i < kWorlds.size(); ++i) {
      const World& world = kWorlds[i];
      double worst_deg = 0;
      for (int ray = 0; ray < 720; ++ray) {
        const CellIndex cell = ray % horizons_[i].grid.cell_count();
        const MapPoint from = horizons_[i].grid.centre(cell);
        const double angle = ray / 2.0 * kRadiansPerDegree;
        const Vector ahead = up_at(
            world.projection, {from.x_m + 9 * std::sin(angle), from.y_m + 9 * std::cos(angle)});
        worst_deg = std::max(worst_deg, std::abs(horizons_[i].elevation_deg(cell, ray) -
                                                 world.horizon_deg(from, ahead)));
      }
      qInfo("At most %.4f degrees apart", worst_deg);
      QVERIFY(worst_deg < 0.03);
    }
  }

  void sun_and_earth_show_where_they_clear_the_horizon() {
    constexpr double kMarginDeg = 1.5;
    for (std::size_t i = 0; i < kWorlds.size(); ++i) {
      const Light light = sunlight(
          horizons_[i],
          SampleTimes::covering(1.9e9, 1.9e9 + 366 * kSecondsPerDay, 5.3 * kSecondsPerDay), {});
      const EarthView earth = earth_view(horizons_[i], SampleTimes::of(light), kMarginDeg, {});
      std::array<int, 4> seen{};
      for (int sample = 0; sample < light.sample_count(); ++sample) {
        const MoonFixed sun = sun_position(light.times[sample]);
        const UnixTime from_time = light.times[sample];
        if (eclipsed_share(horizons_[i].projection, horizons_[i].grid, sun, from_time,
                           from_time + 5.3 * kSecondsPerDay) > 0)
          continue;
        const double radius_deg = 0.2665 / light.sun_distance_au[sample];
        for (CellIndex cell = sample % 23; cell < light.cell_count; cell += 23) {
          const MapPoint from = horizons_[i].grid.centre(cell);
          const double sun_deg = kWorlds[i].clearance_deg(from, sun);
          SUNWARD_COMPARE_NEAR(light.fraction(cell, sample), disk_share_above(sun_deg / radius_deg),
                               0.05);
          const double earth_deg =
              kWorlds[i].clearance_deg(from, earth_position(light.times[sample]));
          if (std::abs(earth_deg - kMarginDeg) < 0.03) continue;
          QCOMPARE(earth.is_visible(cell, sample), earth_deg > kMarginDeg);
          ++seen[sun_deg > 0];
          ++seen[2 + (earth_deg > kMarginDeg)];
        }
      }
      QVERIFY(seen[0] > 50 && seen[1] > 50 && seen[2] > 50 && (i == 3 || seen[3] > 50));
    }
  }

  void every_kernel_and_thread_count_gives_the_same_horizons() {
    const MapFolder folder;
    const auto jagged = [](double x, double y) {
      const double noise = test::noise_at(x, y);
      return noise < 0.02    ? NAN
             : noise > 0.999 ? 4000
                             : 3 * rolling_height_m(x / 9, y / 9) + 9 * noise;
    };
    const RasterForm form{
        .transform = {500e3, 400, 0, 700e3, 0, -400}, .columns = 800, .rows = 800};
    const Surroundings around =
        read_surroundings(open_elevations({{"", write_raster(folder / "a.tif", form, jagged)}}), {},
                          {510e3, 690e3, 400, 67, 5}, {});
    const Horizons plain = search_horizons(around, around.region, 2, {}, HorizonKernel::plain);
    int threads = 0;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      set_thread_count(1 + threads++ % 3);
      const Horizons tuned = search_horizons(around, around.region, 2, {});
      hwy::SetSupportedTargetsForTest(0);
      set_thread_count(std::nullopt);
      QVERIFY2(tuned.sines == plain.sines, hwy::TargetName(target));
    }
  }

  void permanent_shadow_is_what_19_years_of_sun_leave_dark() {
    const MapFolder folder;
    const auto bowl = [](double x, double y) {
      return std::min(300.0, 300 * std::pow(std::hypot(x - 42e3, y - 31.5e3) / 1400, 2)) - 0.02 * x;
    };
    const Surroundings around =
        read_surroundings(open_elevations({{"", write_raster(folder / "a.tif", {}, bowl)}}), {},
                          {40'000, 33'000, 100, 40, 30}, {});
    const Horizons horizons = search_horizons(around, around.region, 0, {});
    const Light light = sunlight(
        horizons,
        SampleTimes::covering(1.6e9, 1.6e9 + 6790 * kSecondsPerDay, 0.97 * kSecondsPerDay), {});
    const Layer<std::uint8_t> lit = ever_sunlit(horizons, {});
    int dark = 0, differing = 0;
    for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
      bool is_seen = false;
      for (int sample = 0; sample < light.sample_count(); ++sample) {
        is_seen = is_seen || light.fraction(cell, sample) > 0;
      }
      QVERIFY(!is_seen || lit[cell] != 0);
      dark += int(!is_seen);
      differing += int(is_seen != (lit[cell] != 0));
    }
    QVERIFY(dark > 300 && dark < 900);
    QVERIFY2(differing <= 3, qPrintable(QString::number(differing)));
  }
};

SUNWARD_SUITE(SkyTest);

}  // namespace sunward

#include "sky_test.moc"

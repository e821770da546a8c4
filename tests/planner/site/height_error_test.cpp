#include <algorithm>
#include <numeric>

#include "planner/site/site_ground.h"
#include "planner/site/terrain_draws.h"
#include "planner/terrain/random_field.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class HeightErrorTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  Mission mission_;

  Site site_with(const HeightError& error) {
    mission_.site.height_error = error;
    return uncached_site(mission_);
  }

  // Clone n is the ground with a wave of 2 m on it.
  std::string clone(int n, const RasterForm& form = {}) const {
    return write_raster(folder_ / ("clone" + std::to_string(n) + ".tif"), form,
                        [=](double x, double y) {
                          return rolling_height_m(x, y) + 2 * std::sin(n + (x + n * y) / 170);
                        });
  }

  SiteVariant unseen(const Site& site, int index) const {
    return site.draws->unseen(1, index, sky_recipe(mission_, site), {});
  }

  // Over all unseen terrains, in the columns from `first` up to `end`.
  double drawn_rms_m(const Site& site, int first, int end) const {
    const GridGeometry& grid = site.terrain->grid;
    double squares = 0;
    for (int index = 0; index < site.draws->count(); ++index) {
      const Layer<float> heights_m = unseen(site, index).terrain->elevation_m;
      for (int row = 0; row < grid.rows; ++row) {
        for (CellIndex cell = grid.index(first, row); cell < grid.index(end, row); ++cell) {
          squares += std::pow(heights_m[cell] - site.terrain->elevation_m[cell], 2);
        }
      }
    }
    return std::sqrt(squares / (site.draws->count() * grid.rows * (end - first)));
  }

 private slots:
  void init() {
    mission_ = mission_on(write_raster(folder_ / "ground.tif", {}, rolling_height_m));
    mission_.end_time = mission_.start.time + 2 * kSecondsPerDay;
  }

  void a_random_field_has_the_stated_statistics() {
    constexpr int kSide = 600;
    for (const double length : {0.0, 1.0, 2.5, 10.0}) {
      const Layer<float> field = random_field(kSide, kSide, length, 7);
      const auto covariance = [&](int columns, int rows) {
        const int lag = columns + rows * kSide;
        return std::inner_product(field.begin() + lag, field.end(), field.begin(), 0.0) /
               double(field.size() - lag);
      };
      const double tolerance = 0.02 + 0.008 * length;
      SUNWARD_COMPARE_NEAR(covariance(0, 0), 1, tolerance);
      for (const int lag : {1, 2, 5, 10}) {
        const double expected = length > 0 ? std::exp(-std::pow(lag / length, 2)) : 0;
        SUNWARD_COMPARE_NEAR(covariance(lag, 0), expected, tolerance);
        SUNWARD_COMPARE_NEAR(covariance(0, lag), expected, tolerance);
      }
    }
  }

  void terrains_have_the_stated_rms() {
    SUNWARD_COMPARE_NEAR(drawn_rms_m(site_with({.rms_m = 3, .correlation_m = 150}), 0, 20), 3, 0.2);
  }

  void a_raster_gives_the_rms_of_each_place() {
    const Site site =
        site_with({.rms_raster = write_raster(folder_ / "rms.tif", {}, [](double x, double) {
                     return x < 42'000 ? 0.5 : 4;
                   })});
    SUNWARD_COMPARE_NEAR(drawn_rms_m(site, 0, 10), 0.5, 0.05);
    SUNWARD_COMPARE_NEAR(drawn_rms_m(site, 10, 20), 4, 0.4);
  }

  void a_doubtful_rms_raster_is_not_believed() {
    SUNWARD_VERIFY_REFUSED(site_with({.rms_raster = mission_.site.elevation}), "an RMS error is");
    const std::string holed = write_raster(folder_ / "holed.tif", {.no_data = -9999},
                                           [](double x, double) { return x < 42'000 ? 2 : -9999; });
    const Site site = site_with({.rms_raster = holed});
    SUNWARD_VERIFY_HAS(warnings_of(site), "no data for 100 of the region's 200 cells");
    SUNWARD_COMPARE_NEAR(drawn_rms_m(site, 10, 20), 2, 0.2);
  }

  void the_highest_far_ground_is_never_kinder_than_each_ground_and_seldom_much_harsher() {
    const GridGeometry grid{41'000, 32'000, 100, 20, 10};
    const Surroundings around =
        read_surroundings(open_elevations({{"", mission_.site.elevation}}), {}, grid, {});
    const GridGeometry& near = around.levels.front().grid;
    std::vector<TerrainLevel> grounds;
    grounds.reserve(8);
    for (int draw = 0; draw < 8; ++draw) {
      grounds.push_back(with_errors(around.levels.front(),
                                    random_field(near.columns, near.rows, 1, draw / 2),
                                    draw % 2 == 0 ? 1 : -1, {}));
    }
    const std::vector<int> azimuths{0, 90, 133, 400, 611};
    const Horizons each = highest_horizons(around, grid, {grounds}, azimuths, 2, {});
    const Horizons shared = highest_horizons(around, grid, {grounds, 6}, azimuths, 2, {});
    double added_deg = 0;
    for (const int azimuth : azimuths) {
      for (CellIndex cell = 0; cell < 200; ++cell) {
        QVERIFY(shared.sines_at(azimuth)[cell] >= each.sines_at(azimuth)[cell]);
        added_deg += shared.elevation_deg(cell, azimuth) - each.elevation_deg(cell, azimuth);
      }
    }
    QVERIFY(added_deg > 0 && added_deg / 1000 < 0.05);
  }

  void the_worst_case_is_no_kinder_than_the_map_or_most_unseen_terrains() {
    const Site site = site_with({.rms_m = 3, .correlation_m = 150});
    const auto share_worse = [&](const SiteVariant& other) {
      double worse = 0;
      for (CellIndex cell = 0; cell < 200; ++cell) {
        worse += other.terrain->slope_deg[cell] > site.worst.terrain->slope_deg[cell];
        for (int sample = 0; sample < site.light->sample_count(); ++sample) {
          worse += other.light->fraction(cell, sample) < site.worst.light->fraction(cell, sample);
        }
      }
      return worse / 200;
    };
    QCOMPARE(share_worse({site.terrain, site.light}), 0);
    QVERIFY(site.worst.light->visible != site.light->visible);
    double mean = 0;
    for (int index = 0; index < 32; ++index) mean += share_worse(unseen(site, index)) / 32;
    QVERIFY2(mean < 0.02, qPrintable(QString::number(mean)));
  }

  void the_chances_count_the_unseen_terrains() {
    const Site site = site_with({.rms_m = 5, .correlation_m = 150});
    const Layer<float> lit = site.draws->chance_lit(sky_recipe(mission_, site), 1, {});
    const Layer<float> passable = site.draws->chance_passable(8, {});
    Layer<float> counted_lit(200);
    Layer<float> counted_passable(200);
    for (int index = 0; index < 32; ++index) {
      const SiteVariant drawn = unseen(site, index);
      for (CellIndex cell = 0; cell < 200; ++cell) {
        counted_lit[cell] += float(drawn.light->fraction(cell, 1) >= kLitFraction) / 32;
        counted_passable[cell] += float(drawn.terrain->slope_deg[cell] <= 8) / 32;
      }
    }
    QCOMPARE(lit, counted_lit);
    QCOMPARE(passable, counted_passable);
    QVERIFY(std::ranges::any_of(passable, [](float share) { return share > 0 && share < 1; }));
  }

  void a_clone_is_lit_as_if_it_were_the_elevation() {
    const std::vector<std::string> clones{clone(0), clone(1), clone(2), clone(3)};
    const Site site = site_with({.clones = clones, .safety_factor = 1});
    SUNWARD_VERIFY_HAS(warnings_of(site), "4 clones show only a part");
    QCOMPARE(site.draws->count(), 2);

    Mission plain = mission_;
    plain.site.height_error.reset();
    plain.site.elevation = clones[2];
    const Site third = uncached_site(plain);
    const SiteVariant drawn = unseen(site, 0);
    QVERIFY(largest_difference(drawn.terrain->slope_deg, third.terrain->slope_deg) < 0.01);
    QVERIFY(largest_difference(drawn.light->visible.sums(), third.light->visible.sums()) < 0.05);

    plain.site.elevation = clones[1];
    const Terrain second = terrain_of(plain);
    for (CellIndex cell = 0; cell < 200; ++cell) {
      QVERIFY(site.worst.terrain->slope_deg[cell] >= second.slope_deg[cell] - 0.01);
    }
  }

  void clones_that_cannot_be_right_are_refused() {
    SUNWARD_VERIFY_REFUSED(site_with({.clones = {clone(0), clone(0)}}), "listed twice");
    SUNWARD_VERIFY_REFUSED(site_with({.clones = {clone(1, {.columns = 20}), clone(0)}}),
                           "no height");
    const std::string error_alone =
        write_raster(folder_ / "error.tif", {.unit = "m"},
                     [](double x, double y) { return std::sin(x + 2 * y); });
    SUNWARD_VERIFY_REFUSED(site_with({.clones = {error_alone, clone(0)}}), "not the error alone");
  }

  void a_higher_horizon_only_takes_light_away() {
    mission_.margins.horizon_deg = 0.5;
    const Site site = uncached_site(mission_);
    const Layer<float> stated = site.light->visible.sums();
    const Layer<float> worst = site.worst.light->visible.sums();
    QVERIFY(worst != stated && std::ranges::equal(worst, stated, std::less_equal()));
  }
};

SUNWARD_SUITE(HeightErrorTest);

}  // namespace sunward::test

#include "height_error_test.moc"

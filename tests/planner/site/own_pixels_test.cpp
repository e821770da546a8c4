#include <cmath>
#include <set>

#include "planner/core/chance.h"
#include "planner/model/drive_map.h"
#include "planner/site/shape_cells.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class OwnPixelsTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  Mission mission_;

  static double bumpy_height_m(double x_m, double y_m) {
    const double noise = noise_at(x_m, y_m);
    return 100 + 0.05 * x_m + (noise > 0.995 ? 25 : noise);
  }

  /// Calls `use` with many places on the straight line between two.
  static void along(MapPoint from, MapPoint to, const auto& use) {
    constexpr int kPlaces = 400;
    for (int i = 0; i < kPlaces; ++i) {
      const double share = (i + 0.5) / kPlaces;
      use(MapPoint{std::lerp(from.x_m, to.x_m, share), std::lerp(from.y_m, to.y_m, share)});
    }
  }

  static std::set<CellIndex> forbidden_by(MapShape::Kind kind, std::vector<MapPoint> points) {
    const auto cells = cells_forbidden_by({kind, {std::move(points)}}, {0, 400, 100, 4, 4});
    return {cells.begin(), cells.end()};
  }

 private slots:
  void init() {
    const RasterForm fine{
        .transform = {40'000, 10, 0, 33'000, 0, -10}, .columns = 160, .rows = 160};
    mission_ = mission_on(write_raster(folder_ / "ground.tif", fine, bumpy_height_m));
    mission_.site.bounds_m = {40'400, 31'800, 41'200, 32'600};
    mission_.end_time = mission_.start.time + 30 * kSecondsPerDay;
    mission_.rover.max_slope_deg = 15;
  }

  void no_drive_crosses_a_steep_pixel_and_no_cell_is_brighter_than_its_way_data() {
    QTest::addColumn<double>("cell_m");
    for (const double cell_m : {15.0, 20.0, 30.0, 47.0, 80.0}) {
      QTest::newRow(QByteArray::number(cell_m)) << cell_m;
    }
  }
  void no_drive_crosses_a_steep_pixel_and_no_cell_is_brighter_than_its_way() {
    QFETCH(double, cell_m);
    Mission fine = mission_;
    mission_.site.cell_m = cell_m;
    const Site site = uncached_site(mission_);
    const GridGeometry& grid = site.terrain->grid;
    fine.site.bounds_m = grid.bounds();
    const Site pixels = uncached_site(fine);
    const DriveMap drives(mission_, site);
    int open = 0;
    int closed = 0;
    double lit = 0;
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      std::set<CellIndex> passed;
      for (int way = 0; way < kDirections; ++way) {
        if (!grid.holds(grid.column_of(cell) + kColumnStep[way], grid.row_of(cell) + kRowStep[way]))
          continue;
        const MapPoint to = grid.centre(cell + drives.toward(way).cell_offset);
        float steepest_deg = 0;
        along(grid.centre(cell), to, [&](MapPoint place) {
          const CellIndex pixel = pixels.terrain->grid.cell_at(place).value();
          steepest_deg = std::max(steepest_deg, pixels.terrain->slope_deg[pixel]);
          if (grid.cell_at(place) == cell) passed.insert(pixel);
        });
        QVERIFY(steepest_deg <= 15 || !drives.toward(way).is_open[cell]);
        ++(drives.toward(way).is_open[cell] ? open : closed);
      }
      for (int sample = 0; sample < site.light->sample_count(); ++sample) {
        lit += site.light->fraction(cell, sample);
        for (const CellIndex pixel : passed) {
          // Horizons are rounded to 0.0017°, in which the disk's share changes by 0.004.
          QVERIFY(site.light->fraction(cell, sample) <=
                  pixels.light->fraction(pixel, sample) + 0.005);
        }
      }
    }
    QVERIFY(open > closed && closed > 50 && lit > grid.cell_count());
  }

  void a_drive_costs_what_its_pixels_do() {
    mission_.rover.max_slope_deg = 89;
    mission_.rover.speed_factor_by_slope = {{-10, 0.5}, {0, 1}, {10, 0.3}};
    mission_.rover.power_factor_by_slope = {{-10, 0.8}, {0, 1}, {10, 2}};
    const RasterForm fine{
        .transform = {40'000, 10, 0, 33'000, 0, -10}, .columns = 160, .rows = 160};
    // One rocky row of pixels runs through the centres of the first row of cells.
    mission_.faults = {
        {.mean_distance_m = 1000,
         .fatal = true,
         .rate_raster = write_raster(folder_ / "rocks.tif", fine,
                                     [](double, double y) { return y == 32'575 ? 5 : 0; })}};
    const Site pixels = uncached_site(mission_);
    const Drives by_pixel = DriveMap(mission_, pixels).toward(2);
    mission_.site.cell_m = 50;
    const Site site = uncached_site(mission_);
    const Drives by_cell = DriveMap(mission_, site).toward(2);
    for (CellIndex cell = 0; cell + 1 < site.terrain->grid.columns; ++cell) {
      const CellIndex first = pixels.terrain->grid.cell_at(site.terrain->grid.centre(cell)).value();
      double seconds = 0;
      double joules = 0;
      double p_nominal = 1;
      for (CellIndex pixel = first; pixel < first + 5; ++pixel) {
        seconds += by_pixel.duration_s(pixel);
        joules += by_pixel.duration_s(pixel) * by_pixel.power_w[pixel];
        p_nominal *= by_pixel.p_nominal[pixel];
      }
      SUNWARD_COMPARE_NEAR(by_cell.duration_s(cell), seconds, 1e-3);
      SUNWARD_COMPARE_NEAR(by_cell.duration_s(cell) * by_cell.power_w[cell], joules, 0.1);
      SUNWARD_COMPARE_NEAR(by_cell.p_nominal[cell], p_nominal, 1e-6);
      QVERIFY(p_nominal < 0.78);
    }
  }

  void smaller_cells_are_no_gentler_than_their_pixels() {
    const Terrain pixels = terrain_of(mission_);
    mission_.site.cell_m = 8;
    const Terrain terrain = terrain_of(mission_);
    for (CellIndex cell = 0; cell < terrain.grid.cell_count(); ++cell) {
      const CellIndex pixel = pixels.grid.cell_at(terrain.grid.centre(cell)).value();
      QVERIFY(terrain.slope_deg[cell] >= pixels.slope_deg[pixel]);
    }
  }

  void a_steep_pixel_beside_the_way_blocks_nothing() {
    const RasterForm fine{.transform = {40'000, 10, 0, 33'000, 0, -10}, .columns = 60, .rows = 20};
    mission_.site.elevation = write_raster(folder_ / "rock.tif", fine, [](double x, double y) {
      return x == 40'105 && y == 32'965 ? 130 : 100;
    });
    mission_.site.bounds_m = {40'000, 32'800, 40'600, 33'000};
    mission_.site.cell_m = 200;
    const Site site = uncached_site(mission_);
    QCOMPARE(site.terrain->slope_deg[0], 0.0F);
    QVERIFY(site.terrain->way_out_deg[0][0] > 30);
    QVERIFY(DriveMap(mission_, site).toward(2).is_open[0]);
    SUNWARD_COMPARE_NEAR(site.terrain->elevation_m[0], 100 + 30.0 / 400, 1e-4);
  }

  void a_keep_out_forbids_the_cells_that_it_enters() {
    using enum MapShape::Kind;
    using Cells = std::set<CellIndex>;
    QCOMPARE(forbidden_by(polygon, {{100, 300}, {200, 300}, {200, 200}, {100, 200}}), Cells{5});
    QCOMPARE(forbidden_by(polygon, {{100, 300}, {201, 300}, {201, 200}, {100, 200}}),
             (Cells{5, 6}));
    QCOMPARE(forbidden_by(polygon, {{110, -50}, {120, -50}, {120, 320}, {190, 390}, {110, 390}}),
             (Cells{1, 5, 9, 13}));
    QCOMPARE(forbidden_by(line, {{0, 400}, {300, 100}}), (Cells{0, 5, 10}));
    QCOMPARE(forbidden_by(line, {{100, 390}, {100, 310}}), (Cells{0, 1}));
    QCOMPARE(forbidden_by(polygon, {{500, 0}, {600, 0}, {600, 400}}), Cells{});
  }

  void a_line_meets_the_cells_of_its_places_and_next_to_no_more() {
    const GridGeometry grid{0, 400, 100, 4, 4};
    Chance chance(1, 0);
    const auto place = [&] {
      return MapPoint{600 * chance.uniform() - 100, 600 * chance.uniform() - 100};
    };
    for (int i = 0; i < 500; ++i) {
      const MapPoint from = place();
      const MapPoint to = place();
      std::set<CellIndex> visited;
      along(from, to, [&](MapPoint at) {
        if (const auto cell = grid.cell_at(at)) visited.insert(*cell);
      });
      const auto cells_grown_by = [&](double metres) {
        std::vector<CellIndex> cells;
        grid.add_cells_along(from, to, metres, cells);
        return cells;
      };
      QVERIFY(std::ranges::includes(cells_grown_by(0), visited));
      QVERIFY(std::ranges::includes(visited, cells_grown_by(-2)));
    }
  }

  void a_keep_out_raster_forbids_what_it_touches_and_what_it_does_not_know() {
    mission_.site.bounds_m = {40'400, 32'560, 40'440, 32'600};
    const RasterForm shifted{
        .transform = {40'395, 10, 0, 32'605, 0, -10}, .columns = 5, .rows = 5, .no_data = -1};
    mission_.keep_out = {
        {.raster = write_raster(folder_ / "no.tif", shifted, [](double x, double y) {
           return x == 40'410 && y == 32'590 ? 1 : x == 40'440 && y == 32'560 ? -1 : 0;
         })}};
    const Site site = uncached_site(mission_);
    QCOMPARE(site.rasters->forbidden,
             (Layer<std::uint8_t>{1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}));
  }
};

SUNWARD_SUITE(OwnPixelsTest);

}  // namespace sunward

#include "own_pixels_test.moc"

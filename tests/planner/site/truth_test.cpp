#include <gdal_priv.h>

#include <fstream>
#include <random>

#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/site/site_ground.h"
#include "planner/sky/illumination.h"
#include "planner/sky/surroundings.h"
#include "tests/support/suite.h"

namespace sunward {
namespace {

std::filesystem::path truth_file(const std::string& name) {
  return test::shared_folder() / "truth" / name;
}

Layer<std::uint8_t> read_bytes(const std::filesystem::path& file, const PixelWindow& window) {
  GDALAllRegister();
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(file.c_str()));
  Layer<std::uint8_t> bytes(window.columns * window.rows);
  if (dataset->GetRasterBand(1)->RasterIO(GF_Read, window.column, window.row, window.columns,
                                          window.rows, bytes.data(), window.columns, window.rows,
                                          GDT_Byte, 0, 0) != CE_None) {
    bytes.clear();
  }
  return bytes;
}

Surroundings south_pole_around(const GridGeometry& region) {
  const DataSource source{"", (test::shared_folder() / "data/south_pole_240m.tif").string()};
  return read_surroundings(open_elevations({source}), {}, region, {});
}

// Blocks of 8 × 8 cells, anywhere in the region.
std::vector<PixelWindow> random_blocks(const GridGeometry& region, int count) {
  std::mt19937 random(1);
  std::vector<PixelWindow> blocks(count);
  for (PixelWindow& block : blocks) {
    block = {int(random() % (region.columns - 7)), int(random() % (region.rows - 7)), 8, 8};
  }
  return blocks;
}

GridGeometry grid_of(const PixelWindow& block, const GridGeometry& region) {
  return {region.x_min_m + block.column * region.cell_m, region.y_max_m - block.row * region.cell_m,
          region.cell_m, block.columns, block.rows};
}

// The fields of each line after the first.
std::vector<QStringList> truth_table(const std::string& name) {
  std::ifstream file(truth_file(name));
  file.ignore(1000, '\n');
  std::vector<QStringList> rows;
  for (std::string line; std::getline(file, line);)
    rows.push_back(QString(line.c_str()).split(','));
  return rows;
}

// Over a table of times, azimuths and elevations.
double worst_angle_deg(const std::vector<QStringList>& table, Ephemeris body, LatLon from) {
  const MapProjection south;
  const MapPoint place = south.to_map(from);
  double worst_deg = 0;
  for (const QStringList& row : table) {
    const UnixTime time =
        row[0].contains('T') ? parse_time(row[0].toStdString()) : row[0].toDouble();
    const SkyDirection ours = direction_to(body(time), south, place).angles();
    const double across = std::remainder(
        ours.map_azimuth_deg - north_map_azimuth_deg(south, place) - row[1].toDouble(), 360);
    worst_deg = std::max(worst_deg, std::hypot(across, ours.elevation_deg - row[2].toDouble()));
  }
  qInfo("At most %.4f degrees apart", worst_deg);
  return worst_deg;
}

struct Correlation {
  std::vector<std::pair<double, double>> pairs;

  double coefficient() const {
    const auto mean = [&](auto term) {
      double sum = 0;
      for (const auto& [ours, theirs] : pairs) sum += term(ours, theirs);
      return sum / double(pairs.size());
    };
    const double our_mean = mean([](double a, double) { return a; });
    const double their_mean = mean([](double, double b) { return b; });
    const double result =
        mean([&](double a, double b) { return (a - our_mean) * (b - their_mean); }) /
        std::sqrt(mean([&](double a, double) { return std::pow(a - our_mean, 2); }) *
                  mean([&](double, double b) { return std::pow(b - their_mean, 2); }));
    qInfo("Correlation %.3f; means of %.3f and, for them, %.3f", result, our_mean, their_mean);
    return result;
  }
};

struct Agreement {
  int cells = 0;
  int both = 0;
  int either = 0;

  void add(bool ours, bool theirs) {
    ++cells;
    both += int(ours && theirs);
    either += int(ours || theirs);
  }
  double share() const { return 1 - double(either - both) / cells; }
  double intersection_over_union() const { return double(both) / either; }
  void print() const {
    qInfo("%d cells: %.2f %% agree, intersection over union %.3f", cells, 100 * share(),
          intersection_over_union());
  }
};

}  // namespace

class TruthTest : public QObject {
  Q_OBJECT

 private slots:
  void sun_matches_jpl_horizons() {
    SUNWARD_NEEDS_SHARED();
    const std::vector<QStringList> table = truth_table("horizons_sun.csv");
    QCOMPARE(table.size(), 31U);
    QVERIFY(worst_angle_deg(table, sun_position, {-84.670, 305.557}) <= 0.01);
  }

  void earth_matches_jpl_horizons() {
    SUNWARD_NEEDS_SHARED();
    const std::vector<QStringList> table = truth_table("horizons_earth.csv");
    QCOMPARE(table.size(), 50U);
    QVERIFY(worst_angle_deg(table, earth_position, {-89.4505, 222.84}) <= 0.02);
  }

  void visibility_over_18_years_matches_lola() {
    SUNWARD_NEEDS_SHARED();
    constexpr double kEarthRadiusDeg = 0.95;
    const SampleTimes steps =
        SampleTimes::covering(1.6e9, 1.6e9 + 6798 * kSecondsPerDay, 31 * kSecondsPerHour);
    const std::vector<UnixTime>& times = steps.starts;
    const std::vector<MoonFixed> suns = positions_at(times, sun_position, {});
    const GridGeometry region{-151'680, 151'680, 240, 1264, 1264};
    const Surroundings around = south_pole_around(region);
    Correlation sun;
    Correlation earth;
    for (const QStringList& row : truth_table("lola_visibility.csv")) {
      const CellIndex cell = region.cell_at({row[1].toDouble(), row[2].toDouble()}).value_or(-1);
      const Horizons horizons = search_horizons(
          around, grid_of({cell % region.columns, cell / region.columns, 1, 1}, region), 0, {});
      const EarthView view = earth_view(horizons, steps, -kEarthRadiusDeg, {});
      double sunlit = 0;
      double in_view = 0;
      for (int sample = 0; sample < std::ssize(times); ++sample) {
        std::uint16_t disk = 0;
        shine(horizons, {&suns[sample], 1}, &disk);
        sunlit += disk > 0;
        in_view += view.is_visible(0, sample);
      }
      sun.pairs.emplace_back(sunlit / double(times.size()), row[5].toDouble());
      earth.pairs.emplace_back(in_view / double(times.size()), row[6].toDouble());
    }
    QCOMPARE(sun.pairs.size(), 50U);
    QVERIFY(sun.coefficient() >= 0.96);
    QVERIFY(earth.coefficient() >= 0.96);
  }

  void shadows_match_jpl_maps() {
    SUNWARD_NEEDS_SHARED();
    const GridGeometry region{-196'800, 187'200, 240, 595, 595};
    std::vector<std::pair<MoonFixed, Layer<std::uint8_t>>> maps;
    for (const auto& file : std::filesystem::directory_iterator(truth_file("jpl_cabeus"))) {
      maps.emplace_back(sun_position(std::stod(file.path().stem())),
                        read_bytes(file, {0, 0, region.columns, region.rows}));
    }
    QCOMPARE(maps.size(), 15U);
    const Surroundings around = south_pole_around(region);
    Agreement lit;
    for (const PixelWindow& block : random_blocks(region, 150)) {
      const Horizons horizons = search_horizons(around, grid_of(block, region), 2, {});
      for (const auto& [sun, theirs] : maps) {
        std::array<std::uint16_t, 64> ours{};
        shine(horizons, {&sun, 1}, ours.data());
        for (int i = 0; i < 64; ++i) {
          const int known = theirs.at(region.index(block.column + i % 8, block.row + i / 8));
          if (known != 255) lit.add(ours[i] >= kLitFraction * Light::kWholeDisk, known == 1);
        }
      }
    }
    lit.print();
    QVERIFY(lit.cells > 50'000);
    QVERIFY(lit.share() >= 0.97);
  }

  // The mask's 60 m pixels show craters smaller than a cell, so a cell counts as in its shadow if
  // at least half of its 16 pixels are. Agreement with single pixels is printed as well.
  void permanent_shadow_matches_nasa_mask() {
    SUNWARD_NEEDS_SHARED();
    const GridGeometry region{-151'680, 151'680, 240, 1264, 1264};
    const GridGeometry mask_grid{-151'740, 151'740, 60, 5058, 5058};
    const Layer<std::uint8_t> mask =
        read_bytes(truth_file("permanent_shadow_60m.tif"), {0, 0, 5058, 5058});
    const Surroundings around = south_pole_around(region);
    Agreement shadow;
    Agreement at_centres;
    for (const PixelWindow& block : random_blocks(region, 300)) {
      const GridGeometry grid = grid_of(block, region);
      const Layer<std::uint8_t> lit = ever_sunlit(search_horizons(around, grid, 0, {}), {});
      for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
        const MapPoint at = grid.centre(cell);
        const CellIndex corner = mask_grid.cell_at({at.x_m - 90, at.y_m + 90}).value_or(-1);
        int dark = 0;
        for (int i = 0; i < 16; ++i) dark += mask.at(corner + mask_grid.index(i % 4, i / 4));
        shadow.add(lit[cell] == 0, dark >= 8);
        at_centres.add(lit[cell] == 0, mask.at(corner + mask_grid.index(2, 2)) == 1);
      }
    }
    shadow.print();
    at_centres.print();
    QVERIFY(shadow.intersection_over_union() >= 0.9);
  }

  void samples_load_without_warnings() {
    SUNWARD_NEEDS_SHARED();
    for (const auto& [name, columns, rows] :
         {std::tuple{"cabeus", 13, 13}, {"lcross", 56, 32}, {"connecting_ridge", 160, 88}}) {
      const Mission mission =
          load_mission(test::source_folder() / "sample_missions" / (std::string(name) + ".json"))
              .mission;
      const Site site = load_site(mission, {}, {});
      QCOMPARE(site.terrain->grid.columns, columns);
      QCOMPARE(site.terrain->grid.rows, rows);
      QCOMPARE(site.terrain->grid.bounds(), mission.site.bounds_m);
      QVERIFY2(site.warnings.empty(), site.warnings.empty() ? "" : site.warnings[0].text().c_str());
      QVERIFY(site.light->until > last_time(mission));
    }
  }
};

SUNWARD_SUITE(TruthTest);

}  // namespace sunward

#include "truth_test.moc"

#include <cmath>

#include "planner/site/height_errors.h"
#include "planner/terrain/elevation.h"
#include "tests/support/suite.h"

namespace sunward::test {

// For its 5 m maps NASA gives RMS errors of 0.3 to 0.5 m in height, and of 1.5 to 2.5° in slope
// (Barker et al. 2021).
class SlopeErrorTest : public QObject {
  Q_OBJECT

  static double rms_change(const Layer<float>& from, const Layer<float>& to) {
    double sum = 0;
    for (std::size_t cell = 0; cell < from.size(); ++cell)
      sum += std::pow(to[cell] - from[cell], 2);
    return std::sqrt(sum / double(from.size()));
  }

 private slots:
  void the_default_height_error_is_nasas_data() {
    QTest::addColumn<double>("slope_deg");
    for (const double slope_deg : {2, 5, 10, 20})
      QTest::addRow("%g degrees", slope_deg) << slope_deg;
  }

  void the_default_height_error_is_nasas() {
    QFETCH(double, slope_deg);
    const GridGeometry region{0, 0, 5, 400, 400};
    const GridGeometry grid = with_margin(region, 1);
    const HeightError usual{};
    FileNotes notes;
    const HeightErrors errors(
        {.region = region, .rms_m = usual.rms_m, .correlation_m = usual.correlation_m}, grid, {},
        notes);
    Layer<float> exact_m(grid.cell_count());
    Layer<float> wrong_m = errors.for_planning(0, {});
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      exact_m[cell] = float(grid.centre(cell).x_m * std::tan(slope_deg * kRadiansPerDegree));
      wrong_m[cell] += exact_m[cell];
    }
    const Terrain exact = terrain_from_heights({}, region, exact_m, {});
    const Terrain wrong = terrain_from_heights({}, region, wrong_m, {});
    SUNWARD_COMPARE_NEAR(rms_change(exact.elevation_m, wrong.elevation_m), 0.4, 0.1);
    SUNWARD_COMPARE_NEAR(rms_change(exact.slope_deg, wrong.slope_deg), 2, 0.5);
  }
};
SUNWARD_SUITE(SlopeErrorTest);

}  // namespace sunward::test

#include "slope_error_test.moc"

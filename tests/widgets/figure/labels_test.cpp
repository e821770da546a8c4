#include <QTest>
#include <random>

#include "planner/havens/cell_outlines.h"
#include "tests/support/suite.h"
#include "widgets/dialogs/date_strip.h"
#include "widgets/map/label_placer.h"
#include "widgets/map/map_items.h"

namespace sunward::test {

class LabelsTest : public QObject {
  Q_OBJECT

 private slots:
  void no_label_or_leader_crosses_another() {
    std::mt19937 random(7);
    std::size_t placed = 0;
    for (int map = 0; map < 40; ++map) {
      LabelPlacer placer({0, 0, 600, 400});
      for (int i = 0; i < 25; ++i) {
        const QPointF anchor(200 + double(random() % 200), 150 + double(random() % 100));
        const auto covers = [&](const QRectF& label) { return label.contains(anchor); };
        if (std::ranges::none_of(placer.labels(), covers))
          placer.place_nearest(anchor, {40 + double(random() % 80), 16}, 14);
      }
      const std::vector<QRectF>& labels = placer.labels();
      const std::vector<QLineF>& leaders = placer.leaders();
      placed += labels.size();
      for (std::size_t i = 0; i < labels.size(); ++i) {
        for (std::size_t j = 0; j < labels.size(); ++j) {
          if (i == j || leaders[i].p2() == leaders[j].p2()) continue;
          QVERIFY(!labels[i].intersects(labels[j]));
          QVERIFY(leaders[i].intersects(leaders[j]) != QLineF::BoundedIntersection);
          for (int step = 0; step <= 100; ++step)
            QVERIFY(!labels[j].contains(leaders[i].pointAt(step / 100.0)));
        }
      }
    }
    QVERIFY(placed > 400);
  }

  void a_hole_is_drawn_without_its_seam() {
    const GridGeometry grid{.columns = 5, .rows = 5};
    Layer<std::uint8_t> is_chosen(25, 1);
    is_chosen[12] = 0;
    const std::vector<CellPatch> patches = patches_of(grid, is_chosen);
    QPolygonF outline;
    for (const MapPoint corner : patches.at(0).outline) outline << QPointF(corner.x_m, corner.y_m);
    double length = 0;
    for (const QLineF& side : sides_without_seams(outline)) length += side.length();
    QCOMPARE(length, 24.0);
  }

  void a_rover_that_needs_earth_starts_as_it_rises() {
    LightCalendar calendar;
    for (int day = 0; day < 60; ++day) {
      calendar.times.push_back(day * kSecondsPerDay);
      calendar.lit_share.push_back(day >= 19 && day < 24 ? 1 : 0.8F);
      calendar.earth_share.push_back(day >= 10 && day < 24 ? 1 : 0);
    }
    QCOMPARE(best_start(calendar, 4 * kSecondsPerDay, false), 19 * kSecondsPerDay);
    QCOMPARE(best_start(calendar, 4 * kSecondsPerDay, true), 10 * kSecondsPerDay);
  }
};
SUNWARD_SUITE(LabelsTest);

}  // namespace sunward::test

#include "labels_test.moc"

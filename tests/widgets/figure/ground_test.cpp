#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "tests/support/suite.h"
#include "widgets/figure/animation.h"
#include "widgets/layers/lit_ground.h"
#include "widgets/map/label_placer.h"
#include "widgets/scene/route_marks.h"

namespace sunward::test {

class GroundTest : public QObject {
  Q_OBJECT

  /// A plain of 700 × 700 cells of 2 m, with a tower 10 m high and 80 m across in its middle.
  static Terrain plain_with_tower() {
    Terrain terrain{.grid = {-700, 700, 2, 700, 700}};
    for (CellIndex cell = 0; cell < terrain.grid.cell_count(); ++cell) {
      const MapPoint at = terrain.grid.centre(cell);
      terrain.elevation_m.push_back(std::hypot(at.x_m, at.y_m) < 40 ? 10 : 0);
    }
    return terrain;
  }

 private slots:
  void a_shadow_is_as_long_as_trigonometry_says() {
    const Ground ground = ground_of(plain_with_tower());
    for (int azimuth = 0; azimuth < 360; azimuth += 25) {
      const Layer<float> shares = sun_shares(ground, {double(azimuth), 2}, 0.5).front();
      const auto share_behind = [&](double distance_m) {
        const double angle = azimuth * kRadiansPerDegree;
        return ground.near().sample(
            shares, {-(40 + distance_m) * std::sin(angle), -(40 + distance_m) * std::cos(angle)});
      };
      const auto length_m = [](double elevation_deg) {
        return 9.5 / std::tan(elevation_deg * kRadiansPerDegree);
      };
      QCOMPARE(share_behind(0.9 * length_m(2.27)), 0.0F);
      SUNWARD_COMPARE_NEAR(share_behind(length_m(2) - 8), 0.5, 0.25);
      QCOMPARE(share_behind(1.05 * length_m(1.73)), 1.0F);
      QCOMPARE(share_behind(-120), 1.0F);
    }
  }

  // The two share no code: one sweeps the ground once, the other searches each cell's horizon.
  void the_drawn_shadows_agree_with_the_planners_on_real_terrain() {
    SUNWARD_NEEDS_SHARED();
    for (const char* name : {"viper.json", "connecting_ridge.json"}) {
      const Mission mission = load_mission(source_folder() / "sample_missions" / name).mission;
      const Site site = Pipeline().site(mission, {});
      const GridGeometry& grid = site.terrain->grid;
      const auto ground = ground_of(mission, site.terrain, {}, {});
      double count = 0;
      double lit = 0;
      double unlike = 0;
      for (int sample = 0; sample < site.light->sample_count(); sample += 12) {
        const Layer<float> shares = sun_shares(*ground, site.light->sun[sample], 2).front();
        for (CellIndex cell = 0; cell < grid.cell_count(); ++cell, ++count) {
          const double planned = site.light->fraction(cell, sample);
          lit += planned;
          unlike +=
              double(std::abs(ground->near().sample(shares, grid.centre(cell)) - planned) > 0.5);
        }
      }
      qInfo("%s: %.1f %% of the cells differ before they are matched", name, 100 * unlike / count);
      QVERIFY(lit / count > 0.1 && lit / count < 0.9);
      QVERIFY(unlike / count < 0.06);
    }
  }

  void the_oblique_view_finds_what_it_shows_and_hides_what_is_behind() {
    const auto ground = std::make_shared<Ground>(ground_of(plain_with_tower()));
    const QRectF frame(0, 0, 800, 500);
    const ObliqueScene scene(ground, {-300, -300, 300, 300}, {90, 20, 10}, frame, frame, 1);
    for (const MapPoint point : {MapPoint{-200, 150}, {100, -250}, {0, 0}}) {
      QVERIFY(scene.is_seen(point));
      const MapPoint found = scene.ground_at(scene.to_pixel(point)).value_or(MapPoint{1e6, 1e6});
      QVERIFY(std::hypot(found.x_m - point.x_m, found.y_m - point.y_m) < 6);
    }
    // It looks along +x, so +y is on the left, and the tower hides 270 m behind it.
    QVERIFY(scene.to_pixel({0, 200}).x() < scene.to_pixel({0, -200}).x());
    QVERIFY(!scene.is_seen({150, 0}));
    QVERIFY(scene.is_seen({500, 0}));
  }

  void names_find_room_and_keep_off_the_route() {
    LabelPlacer placer({0, 0, 500, 400});
    for (int y = 120; y <= 280; y += 10)
      placer.avoid(QPolygonF({QPointF(100, y), QPointF(400, y)}));
    for (int i = 0; i < 25; ++i) {
      const QRectF box = placer.place_nearest({250, 200}, {90, 16}, 14).value_or(QRectF());
      QVERIFY(!box.isEmpty() && !box.intersects({100, 120, 300, 160}));
    }
  }

  void stops_ticks_and_frames_follow_the_steps() {
    using enum ActionKind;
    const std::vector<TrialStep> steps = {
        {{0, 0}, drive},    {{1, 3600}, wait},    {{1, 5400}, wait},
        {{1, 7200}, sleep}, {{1, 352'800}, wake}, {{1, 356'400}, drive, Phase::retreat},
        {{2, 360'000}, end}};
    const std::vector<RouteStop> stops = stops_of(steps);
    QCOMPARE(stops.size(), 2U);
    QCOMPARE(stops[0].length_s, 3600.0);
    QVERIFY(stops[1].is_sleep && stops[1].length_s == 96 * kSecondsPerHour);
    QCOMPARE(tick_interval_s(steps), 12 * kSecondsPerHour);
    QCOMPARE(first_return_step(steps), 5U);
    const std::vector<UnixTime> times = animation_times(steps, 41);
    QVERIFY(std::ranges::is_sorted(times) && times.front() == 0 && times.back() == 360'000);
    QCOMPARE(std::ranges::count_if(times, [](UnixTime time) { return time < 3600; }), 11);
  }
};

SUNWARD_SUITE(GroundTest);

}  // namespace sunward::test

#include "ground_test.moc"

#include <QPainter>
#include <future>
#include <random>

#include "tests/support/corridor.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/widgets/figure/toy_picture.h"
#include "widgets/figure/figure.h"
#include "widgets/figure/frame_sheet.h"
#include "widgets/map/label_placer.h"
#include "widgets/map/map_painter.h"
#include "widgets/map/read_out.h"
#include "widgets/plots/time_chart.h"

namespace sunward::test {

class DrawingTest : public QObject {
  Q_OBJECT

  static const Series& series_named(const ChartPanel& panel, const QString& label) {
    return panel.series.at(
        std::ranges::find(panel.series, label, [](const Series& one) { return one.key.label; }) -
        panel.series.begin());
  }

 private slots:
  void light_falls_on_the_right_cell_at_the_right_time() {
    ToyMission toy = flat_mission(5, 4, 12);
    toy.set_light(toy.terrain.grid.index(3, 1), 2, 4, 1);
    Picture picture = picture_of(toy, {LayerKind::relief, LayerKind::light});
    for (const double hour : {1.9, 2.0, 3.9, 4.0}) {
      picture.time = toy.hour(hour);
      const auto drawn = [&, complete = complete_layers(picture, {})](bool shows_cells) {
        QImage image(500, 400, QImage::Format_RGB32);
        QPainter painter(&image);
        paint_flat_map(painter, complete,
                       MapTransform::fitting(toy.terrain.grid.bounds(), image.rect(), 0),
                       {.shows_cells = shows_cells});
        return image;
      };
      const QImage image = drawn(true);
      const QImage smooth = drawn(false);
      for (CellIndex cell = 0; cell < 20; ++cell) {
        const QPoint pixel(cell % 5 * 100 + 80, cell / 5 * 100 + 30);
        if (cell == 19) continue;  // The haven's hatching.
        const bool is_bright =
            std::min({qRed(image.pixel(pixel)), qRed(image.pixel(pixel - QPoint(60, -40))),
                      qRed(image.pixel(pixel + QPoint(0, 25)))}) > 120;
        QCOMPARE(is_bright, cell == 8 && hour >= 2 && hour < 4);
        QCOMPARE(qRed(smooth.pixel(cell % 5 * 100 + 50, cell / 5 * 100 + 50)) > 120, is_bright);
      }
    }
  }

  void recovery_layers_match_the_corridor_by_hand() {
    const ToyMission toy = risky_corridor();
    Picture picture = picture_of(toy, {LayerKind::recovery_risk, LayerKind::recovery_direction});
    for (int cell = 0; cell < 4; ++cell) {
      SUNWARD_COMPARE_NEAR(picture.layers[0]->values[cell], 100 * corridor_risk(3 - cell), 0.05);
    }
    QCOMPARE(picture.layers[1]->values, Layer<float>({90, 90, 90, kAdviceSafe}));
    SUNWARD_VERIFY_HAS(read_out(picture, toy.centre(1)),
                       "Upper bound on risk with 2,100\u00a0Wh: 18\u00a0%");

    picture.settings.charge_wh = 400;
    QCOMPARE(complete_layers(picture, {}).layers[0]->values[1], 100.0F);

    const Layer<float> needed = picture_of(toy, {LayerKind::charge_needed}).layers[0]->values;
    for (int cell = 0; cell < 4; ++cell) {
      const float by_hand = 100.0F + 200.0F * float(3 - cell);
      QVERIFY(needed[cell] >= by_hand && needed[cell] <= by_hand + 100);
    }
  }

  void the_plots_hold_the_plan() {
    const Picture picture = picture_of(risky_corridor());
    const ChartSpec chart = time_chart(picture, busy_span(picture), light_theme());
    QCOMPARE(chart.x.high, 4.0);
    QCOMPARE(series_named(chart.panels[0], "Charge").points.back(), QPointF(4, 1200));
    SUNWARD_COMPARE_NEAR(series_named(chart.panels[0], "Least needed").points.front().y(), 1000, 1);
    SUNWARD_COMPARE_NEAR(series_named(chart.panels[1], "Risk still ahead").points.front().y(),
                         100 * corridor_risk(3), 0.05);
    const ChartSpan& science = chart.strips[0].spans.at(1);
    QCOMPARE(std::tuple(science.from, science.to, science.text),
             std::tuple(2.0, 3.0, QString("1")));
  }

  void the_charge_needed_in_a_long_wait_follows_from_its_end() {
    const ToyMission toy = risky_corridor();
    const double reserve = toy.mission.rover.reserve_wh;
    const double full = toy.mission.rover.battery_wh;
    const auto needed_midway = [&](double first_wh, double midway_wh, double last_wh) {
      Picture picture = picture_of(toy);
      Results results = *picture.scene.results;
      Plan& plan = results.plan;
      plan.steps = {{{0, toy.hour(0), first_wh}, ActionKind::wait, Phase::science, reserve},
                    {{0, toy.hour(4), last_wh}, ActionKind::end, Phase::science, reserve}};
      plan.energy_curve = {
          {toy.hour(0), first_wh}, {toy.hour(1), midway_wh}, {toy.hour(4), last_wh}};
      picture.scene.results = std::make_shared<const Results>(results);
      const ChartSpec chart = time_chart(picture, busy_span(picture), light_theme());
      return series_named(chart.panels[0], "Least needed").points[1].y();
    };
    // Sunlight fills the battery and keeps it full; then sunlight is followed by shadow.
    QCOMPARE(needed_midway(reserve + 100, full, full), reserve);
    QCOMPARE(needed_midway(reserve + 100, reserve + 900, reserve + 600), reserve + 300);
  }

  void earth_is_a_layer_and_a_band() {
    ToyMission toy = risky_corridor();
    toy.mission.link = LinkSpec{.outages = {{toy.hour(2.25), toy.hour(2.75)}}};
    for (int sample = 0; sample < toy.light.sample_count(); ++sample) {
      toy.earth_in_view[sample * 4 + 1] = 0;
    }
    Picture picture = picture_of(toy, {LayerKind::earth});
    QCOMPARE(picture.layers[0]->values, Layer<float>({1, 0, 1, 1}));
    picture.time = toy.hour(2.5);
    SUNWARD_VERIFY_HAS(read_out(complete_layers(picture, {}), toy.centre(0)), "outage");

    const ChartStrip band = time_chart(picture, busy_span(picture), light_theme()).strips.back();
    QCOMPARE(band.title, "Link");
    QList<double> changes;
    for (const ChartSpan& span : band.spans) changes << span.to;
    QCOMPARE(changes, QList<double>({0.5, 1.5, 2.25, 2.75, 4}));
    QCOMPARE(band.spans[1].colour.alpha(), 0);
    QVERIFY(band.spans[3].colour != band.spans[2].colour);
  }

  void labels_never_overlap_or_leave_the_frame() {
    std::mt19937 random(1);
    const QRectF frame(10, 20, 400, 300);
    LabelPlacer placer(frame);
    std::vector<QRectF> placed;
    for (int i = 0; i < 300; ++i) {
      const QPointF anchor(double(random() % 420), double(random() % 340));
      const auto box = placer.place_beside(anchor, {20.0 + double(random() % 80), 16}, 10);
      if (!box) continue;
      QVERIFY(frame.contains(*box));
      for (const QRectF& other : placed) QVERIFY(!other.intersects(*box));
      placed.push_back(*box);
    }
    QVERIFY(placed.size() > 30);
  }

  void frames_show_the_ends_and_every_fault() {
    const std::vector<TrialStep> steps = {{{0, 0}, ActionKind::drive},
                                          {{0, 10}, ActionKind::science},
                                          {{0, 20}, ActionKind::fault},
                                          {{0, 100}, ActionKind::lost}};
    QCOMPARE(frame_times(steps, 3), std::vector<UnixTime>({0, 20, 100}));
    QCOMPARE(frame_times(steps, 5), std::vector<UnixTime>({0, 10, 20, 60, 100}));
  }

  void a_worker_draws_the_same_figure_and_can_be_cancelled() {
    const Picture picture = picture_of(varied_mission(5), {LayerKind::relief, LayerKind::light});
    const FigureOptions options{.width_px = 900};
    const auto draw = [&](const JobControl& control) {
      return figure_image(picture, options, control);
    };
    auto image = std::async(std::launch::async, draw, JobControl());
    while (image.wait_for(std::chrono::seconds(0)) != std::future_status::ready) QTest::qWait(5);
    QCOMPARE(image.get(), draw({}));

    // With the GUI thread waiting, only the cancellation can end it.
    const JobControl control;
    image = std::async(std::launch::async, draw, control);
    control.cancel();
    QVERIFY_THROWS_EXCEPTION(Cancelled, image.get());
  }
};

SUNWARD_SUITE(DrawingTest);

}  // namespace sunward::test

#include "drawing_test.moc"

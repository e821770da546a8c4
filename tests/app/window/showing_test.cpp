#include <QLabel>
#include <QListWidget>
#include <QScrollBar>

#include "planner/mission/mission_file.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/dialogs/date_strip.h"
#include "widgets/oblique/oblique_view.h"

namespace sunward::test {

class ShowingTest : public QObject {
  Q_OBJECT

  /// The names of the visible panels and tables that are wider than their room.
  static QStringList too_wide(WindowDriver& user) {
    QCoreApplication::processEvents();
    QStringList names;
    for (const auto* area : user.window().findChildren<QAbstractScrollArea*>()) {
      if (area->isVisible() && !area->inherits("QHeaderView") &&
          area->horizontalScrollBar()->maximum() > 0) {
        names << area->parent()->objectName() + '/' + area->metaObject()->className();
      }
    }
    return names;
  }

 private slots:
  void the_map_has_the_room_that_readable_plots_leave_and_nothing_scrolls_sideways() {
    WindowDriver user;
    user.results();
    QVERIFY(user.map().width() * user.map().height() >= 0.31 * 1366 * 768);
    const QRectF region = user.map().transform().to_pixels(user.mission().site.bounds_m);
    QVERIFY(QRectF(user.map().rect()).contains(region) && !user.map().key_box().intersects(region));
    user.keys("Ctrl+P");
    user.fill("risk_bound", "60");
    user.results();
    user.keys("Ctrl+T");
    user.settle();
    for (const char* tab :
         {"Steps", "Odds", "Trials", "What if", "Trades", "Plans", "Cell", "Layers"}) {
      open_tab(user, tab);
      QCOMPARE(too_wide(user), QStringList());
    }
    for (const char* study : {"Departure", "Battery", "Best order", "Stress", "Where"}) {
      user.choose({"Plan", "Trade studies", study});
      QCOMPARE(too_wide(user), QStringList());
    }
    QCOMPARE(user.window().size(), QSize(1366, 730));
  }

  void the_ground_is_grey_until_the_user_chooses_colours_and_their_range() {
    WindowDriver user;
    user.results();
    const QPoint pixel = user.pixel_in_region(0.08, 0.12);
    const auto drawn = [&] { return user.map().grab().toImage().pixelColor(pixel); };
    QVERIFY(std::abs(drawn().red() - drawn().green()) < 3);
    open_tab(user, "Layers");
    click_check(user, "layer_list", "Slope");
    user.pick("colour_scale", "inferno");
    user.fill("colour_high", "0.001");
    QCOMPARE(shown_layer(user, LayerKind::slope)->scale.value_or(ColourScale()).high, 0.001);
    // Inferno ends in pale yellow.
    QVERIFY(drawn().red() > 200 && drawn().blue() < drawn().red() - 50);
    user.fill("colour_low", "5");
    SUNWARD_VERIFY_HAS(user.find<QLabel>("colour_refusal")->text(), "must rise");
  }

  void the_oblique_view_turns_and_follows_the_cursor() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("connecting_ridge"));
    user.results();
    open_tab(user, "Odds");
    user.messages().dismiss("havens");
    user.view().set_time(user.mission().start.time + 16 * kSecondsPerHour);
    user.shoot("ridge");
    user.keys("O");
    auto* view = user.find<ObliqueView>();
    const ObliqueCamera first = view->camera();
    user.drag(view, {300, 300}, {500, 300});
    QCOMPARE(
        std::lround(std::fmod(
            view->camera().azimuth_deg.value_or(0) - first.azimuth_deg.value_or(0) + 360, 360)),
        70);
    user.shoot("oblique");
    const QImage before = view->grab().toImage();
    user.view().set_time(user.mission().end_time);
    user.settle();
    QVERIFY(view->grab().toImage() != before);
    user.when_dialog_opens([&] { user.click_button("keep_figure"); });
    user.keys("Ctrl+E");
    QCOMPARE(user.mission().figure.part, "oblique");
    QCOMPARE(user.mission().figure.view_azimuth_deg,
             std::round(view->camera().azimuth_deg.value_or(0)));
    user.keys("W");
    QVERIFY(user.map().isVisible() && !view->isVisible());
  }

  void the_command_repeats_the_previewed_figure() {
    WindowDriver user;
    const auto results = user.results();
    user.when_dialog_opens([&] {
      user.pick("figure_extent", "The route");
      click_check(user, "figure_layers", "Contours");
      click_check(user, "figure_details", "Fastest plan");
      user.fill("figure_width_mm", "180");
      user.fill("figure_type_pt", "7");
      user.fill("figure_elapsed_s", "10");
      user.fill("figure_width_px", "900");
      user.shoot("figure");
      user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("window.png")); });
      user.click_button("save_figure");
    });
    user.keys("Ctrl+E");
    QCOMPARE(user.mission().figure.show, std::vector<std::string>({"fastest-plan"}));
    QVERIFY(user.results() == results);
    save_mission(user.mission(), user.scratch("m.json").toStdString());
    const ProgramResult result =
        run_sunward({"figure", user.scratch("m.json"), "--out", user.scratch("command.png")});
    SUNWARD_COMPARE_STATUS(result, 0);
    QCOMPARE(QImage(user.scratch("window.png")).width(), 900);
    QCOMPARE(QImage(user.scratch("command.png")), QImage(user.scratch("window.png")));
  }

  void a_chart_in_view_is_exported() {
    WindowDriver user;
    user.results();
    user.click(&user.map(), user.pixel_in_region(0.1, 0.1));
    user.settle();
    user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("sky.pdf")); });
    user.choose({"File", "Export", "Chart", "Horizon"});
    SUNWARD_VERIFY_HAS(run_program("pdftotext", {user.scratch("sky.pdf"), "-"}).out,
                       "Elevation (°)");
  }

  void the_year_strip_zooms_to_days() {
    WindowDriver user;
    user.choose({"Edit", "Region and dates"});
    auto* strip = user.find<DateStrip>();
    const UnixTime start = user.mission().start.time;
    for (int i = 0; i < 4; ++i) user.click_button("zoom_dates_in");
    QVERIFY(strip->x_of(start + kSecondsPerDay) - strip->x_of(start) > 20);
    QVERIFY(strip->x_of(start) > 0 && strip->x_of(start) < strip->width());
    user.click_button("Cancel");
  }
};

SUNWARD_SUITE(ShowingTest);

}  // namespace sunward::test

#include "showing_test.moc"

#include <QApplication>
#include <QClipboard>
#include <QLabel>
#include <QListWidget>
#include <QMessageBox>
#include <QTimer>

#include "tests/app/window/result_tabs.h"
#include "tests/support/map_files.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/plots/chart.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/step_table.h"

namespace sunward::test {

class ReviewTest : public QObject {
  Q_OBJECT

  static void toggle_layer(WindowDriver& user, const QString& title) {
    auto* list = user.find<QListWidget>("layer_list");
    QListWidgetItem* item = list->findItems(title, Qt::MatchExactly).value(0);
    QVERIFY2(item != nullptr, qPrintable(title));
    list->scrollToItem(item);
    const QRect row = list->visualItemRect(item);
    user.click(list->viewport(), QPoint(row.left() + 9, row.center().y()));
    user.settle();
  }

  static QString read_out_at(WindowDriver& user, MapPoint point) {
    user.move(&user.map(), user.pixel_of(point));
    return user.find<QLabel>("read_out")->text();
  }

 private slots:
  void each_layer_shows_with_its_key_and_value() {
    WindowDriver user;
    user.results();
    open_tab(user, "Layers");
    for (const LayerInfo& info : layer_catalogue()) {
      if (info.kind == LayerKind::trial_visits || info.kind == LayerKind::trial_losses) continue;
      const bool was_shown = user.view().layer_settings().shows(info.kind);
      if (!was_shown) toggle_layer(user, info.title);
      const auto layer = shown_layer(user, info.kind);
      QVERIFY2(layer, info.name);
      QVERIFY2(layer->scale || !layer->key.empty() || info.kind <= LayerKind::relief, info.name);
      user.shoot(QString("layer-") + info.name);
      if (!was_shown) toggle_layer(user, info.title);
    }
    toggle_layer(user, "Mean irradiance");
    SUNWARD_VERIFY_HAS(read_out_at(user, {-31550, 41050}), "W/m²");

    const QPoint pixel = user.pixel_of(MapPoint{-31550, 41050});
    const QRgb before = user.map().grab().toImage().pixel(pixel);
    user.find("layer_opacity")->setFocus();
    user.keys("Home");
    QCOMPARE(user.view().layer_settings().opacity(LayerKind::mean_irradiance), 0.0);
    QVERIFY(user.map().grab().toImage().pixel(pixel) != before);
  }

  void the_users_own_layers_are_drawn_read_and_exported() {
    WindowDriver user;
    user.results();
    const std::string ice =
        write_raster(user.scratch("<i>ice & co.tif").toStdString(),
                     {.transform = {-32000, 100, 0, 41500, 0, -100}, .unit = "wt%"},
                     [](double x, double) { return (x + 32050) / 100; });
    open_tab(user, "Layers");
    user.click_button("add_layer");
    user.answer_file_dialog(ice.c_str());
    WindowDriver::wait_until([&] { return shown_layer(user, LayerKind::user) != nullptr; },
                             "the layer");
    SUNWARD_VERIFY_HAS(read_out_at(user, {-30850, 41050}), "<i>ice & co: 12.0 wt%");
    QCOMPARE(user.find<QLabel>("read_out")->textFormat(), Qt::PlainText);
    user.shoot("user_layer");

    user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("copy.tif")); });
    user.choose({"File", "Export", "Layer as GeoTIFF", "<i>ice"});
    QCOMPARE(
        run_tool("gdallocationinfo",
                 {"-valonly", "-geoloc", user.scratch("copy.tif").toStdString(), "-30850", "41050"})
            .toDouble(),
        12.0);

    toggle_layer(user, "<i>ice & co");
    QVERIFY(!shown_layer(user, LayerKind::user));
    QFile::remove(ice.c_str());
    toggle_layer(user, "<i>ice & co");
    SUNWARD_VERIFY_HAS(user.find<QLabel>("layer_note")->text(), "ice & co.tif");
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
  }

  void a_click_on_a_cell_shows_its_light_and_horizon() {
    WindowDriver user;
    const Site site = user.results()->site;
    CellIndex cell = site.terrain->grid.index(20, 8);
    const int last = site.light->sample_count() - 1;
    while (site.light->fraction(cell, 0) < site.light->fraction(cell, last) + 0.9) ++cell;
    user.click(&user.map(), user.pixel_of(site.terrain->grid.centre(cell)));
    const QList<QPointF> light = user.find<Chart>("cell_light")->spec().panels[0].series[0].points;
    for (int sample = 0; sample < site.light->sample_count(); ++sample) {
      QCOMPARE(light.at(2 * sample).y(), 100 * site.light->fraction(cell, sample));
    }
    const auto sky = [&] { return user.find<Chart>("cell_sky")->spec().panels[0].series; };
    WindowDriver::wait_until([&] { return !sky().front().points.isEmpty(); }, "the horizon");
    QCOMPARE(sky().back().points.size(), site.light->sample_count());
    user.shoot("cell");
  }

  void one_cursor_drives_the_map_the_plots_and_the_steps() {
    WindowDriver user;
    const auto results = user.results();
    auto* steps = user.find<StepTable>("steps");
    user.click(steps->viewport(),
               steps->visualRect(steps->model()->index(steps->row_of(3), 1)).center());
    QCOMPARE(user.view().time(), results->plan.steps[3].state.time);
    auto* timeline = user.find<TimelinePanel>();
    user.click(timeline, timeline->point_at(results->plan.steps.back().state.time) + QPoint(3, 0));
    QCOMPARE(steps->currentIndex().row(), steps->model()->rowCount() - 1);
    const Light& light = *results->site.light;
    const Layer<float> drawn = shown_layer(user, LayerKind::light)->values;
    for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
      SUNWARD_COMPARE_NEAR(drawn[cell],
                           100 * light.fraction(cell, light.sample_at(user.view().time())), 1e-3);
    }
  }

  void figures_go_to_files_and_the_clipboard() {
    WindowDriver user;
    user.results();
    const auto open = [&] { user.keys("Ctrl+E"); };
    save_figure(user, open, "PNG", user.scratch("figure"));
    const QImage saved(user.scratch("figure.png"));
    QCOMPARE(saved.width(), 2400);
    user.keys("Ctrl+Shift+C");
    QCOMPARE(QApplication::clipboard()->image().size(), saved.size());
    save_figure(user, open, "PDF", user.scratch("figure"));
    SUNWARD_VERIFY_HAS(run_program("pdftotext", {user.scratch("figure.pdf"), "-"}).out,
                       "Charge (Wh)");
  }

  void a_failed_export_says_why_in_plain_text() {
    WindowDriver user;
    user.results();
    QString message;
    QTimer reader;
    connect(&reader, &QTimer::timeout, [&] {
      auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
      if (box == nullptr) return;
      if (box->textFormat() == Qt::PlainText) message = box->text();
      box->parentWidget()->close();
      box->close();
    });
    reader.start(5);
    save_figure(
        user, [&] { user.keys("Ctrl+E"); }, "PNG", user.scratch("<b>.jpg"));
    SUNWARD_VERIFY_HAS(message, "<b>.jpg");
    SUNWARD_VERIFY_HAS(message, ".png, .svg or .pdf");
    QVERIFY(!QFile::exists(user.scratch("<b>.jpg")));
  }
};

SUNWARD_SUITE(ReviewTest);

}  // namespace sunward::test

#include "review_test.moc"

#include <QInputDialog>
#include <QScopeGuard>
#include <QTemporaryDir>
#include <filesystem>

#include "app/document/rover_presets.h"
#include "planner/core/user_folders.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/corridor.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/dialogs/save_dialog.h"

namespace sunward::test {

/// A dialog's "Replace?" is consent for the file that it names, unless that is an input.
class ReplacingTest : public QObject {
  Q_OBJECT

  static void replace_in_dialog(WindowDriver& user, const QString& file) {
    user.when_dialog_opens([&user] { user.click_button("&Yes"); });
    user.answer_file_dialog(file);
  }

 private slots:
  void a_plan_replaces_the_named_file_but_no_input() {
    const QTemporaryDir folder;
    WindowDriver user(write_corridor(folder.path()).toStdString());
    user.results();
    const auto export_to = [&](const QString& name) {
      user.choose({"File", "Export", "Plan for GIS or a spreadsheet"});
      replace_in_dialog(user, folder.filePath(name));
      user.settle();
      return bytes_of(folder.filePath(name));
    };
    write_bytes(folder.filePath("mine.csv"), "mine");
    QVERIFY(export_to("mine.csv").startsWith("step,action"));
    const QByteArray index = bytes_of(folder.filePath("times.csv"));
    QCOMPARE(export_to("times.csv"), index);
    user.shoot("input_refused");

    const QByteArray ground = bytes_of(folder.filePath("ground.tif"));
    user.keys("Ctrl+Shift+S");
    replace_in_dialog(user, folder.filePath("ground.tif"));
    user.settle();
    QCOMPARE(bytes_of(folder.filePath("ground.tif")), ground);
    QCOMPARE(user.mission().file.filename(), "mission.json");
  }

  void consent_for_one_file_is_none_for_the_frames() {
    const QTemporaryDir folder;
    const std::filesystem::path named = folder.filePath("a.png").toStdString();
    const std::filesystem::path frame = folder.filePath("a-0001.png").toStdString();
    for (const auto& file : {named, frame}) write_bytes(file.c_str(), "mine");
    OutputGuard guard = guard_for(Scene(), named);
    guard.check(named, OutputKind::animation);
    SUNWARD_VERIFY_REFUSED(guard.check(frame, OutputKind::animation), "remove that file");
  }

  void a_preset_is_replaced_only_after_asking() {
    WindowDriver user;
    const auto tidy =
        qScopeGuard([] { std::filesystem::remove_all(user_data_folder() / "rovers"); });
    const auto save_with = [&](double heater_w, const QString& reply) {
      user.edit("Heater", [&](Mission& mission) { mission.rover.heater_w = heater_w; });
      user.choose({"Edit", "Save the rover as a preset"});
      user.find<QInputDialog>();
      if (!reply.isEmpty()) user.when_dialog_opens([&] { user.click_button(reply); });
      user.keys("Return");
      user.settle();
      return rover_presets().back().rover.heater_w;
    };
    QCOMPARE(save_with(11, ""), 11.0);
    QCOMPARE(save_with(12, "&No"), 11.0);
    QCOMPARE(save_with(13, "&Yes"), 13.0);
  }
};
SUNWARD_SUITE(ReplacingTest);

}  // namespace sunward::test

#include "replacing_test.moc"

#include <QTemporaryDir>
#include <QUndoStack>

#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class DoubtPromptsTest : public QObject {
  Q_OBJECT

 private slots:
  void a_misspelt_key_stops_the_plan_until_it_is_renamed() {
    const QTemporaryDir folder;
    const QString file = folder.filePath("m.json");
    Mission misspelt = practice_mission();
    misspelt.waypoints[1].unknown_keys = {{"optinal", "true"}};
    write_bytes(file, mission_text(misspelt).c_str());

    WindowDriver user(file.toStdString());
    WindowDriver::wait_until([&] { return user.view().scene().site.terrain != nullptr; },
                             "the ground");
    user.settle();
    QVERIFY(!user.view().scene().results);
    SUNWARD_VERIFY_HAS(user.messages().text("doubt"), "waypoints[1].optinal");
    user.shoot("misspelt_key");

    user.fill("name", "Edited");
    user.keys("Ctrl+S");
    QVERIFY(bytes_of(file).contains("\"optinal\": true") && bytes_of(file).contains("Edited"));

    user.click_button("Rename to optional");
    QVERIFY(user.results()->mission.waypoints[1].optional);
    QVERIFY(user.messages().text("doubt").isEmpty());

    user.document().undo_stack().undo();
    QVERIFY(user.mission().waypoints == misspelt.waypoints);
    user.click_button("Rename to _optinal");
    QVERIFY(!user.results()->mission.waypoints[1].optional);
  }
};

SUNWARD_SUITE(DoubtPromptsTest);

}  // namespace sunward::test

#include "doubt_prompts_test.moc"

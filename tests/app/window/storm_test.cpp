#include <QUndoStack>
#include <random>

#include "app/controllers/mission_files.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/site/practice.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/suite.h"
#include "widgets/editors/fields.h"

namespace sunward::test {
namespace {

/// A restless user: every step is something that the window offers, and none waits for a plan.
class Storm {
 public:
  Storm(WindowDriver& user, unsigned seed) : user_(user), random_(seed) {}

  int below(int count) { return int(random_() % unsigned(count)); }

  void edit() {
    const int choice = below(10);
    if (choice < 4 || !user_.view().scene().site.terrain) return change_a_field();
    if (choice < 6) return drag_a_marker();
    if (choice < 8) {
      user_.map().setFocus();
      user_.keys(QStringList{"W", "H", "K", "S"}[below(4)]);
      user_.drag(&user_.map(), somewhere(), somewhere());
      return user_.keys("V");
    }
    user_.document().select(any_part());
    user_.keys(QStringList{"Del", "Ctrl+D", "Ctrl+Up", "Ctrl+Down"}[below(4)]);
  }

 private:
  QPoint somewhere() { return user_.pixel_in_region(below(100) / 100.0, below(100) / 100.0); }

  MissionPart any_part() {
    const auto kind = MissionPart::Kind(below(int(MissionPart::Kind::solver) + 1));
    const int count = entry_count(user_.mission(), kind);
    return {kind, count > 0 ? below(count) : -1};
  }

  void drag_a_marker() {
    const Mission& mission = user_.mission();
    const int index = below(int(mission.waypoints.size()) + 1) - 1;
    const QPoint from = user_.pixel_of(index < 0 ? mission.start.at : *mission.waypoints[index].at);
    if (user_.map().rect().contains(from)) user_.drag(&user_.map(), from, somewhere());
  }

  QString other_value(const Field& field) {
    if (field.kind == Field::Kind::flag) return field.value.isEmpty() ? "1" : "";
    if (field.kind == Field::Kind::choice) return field.options[below(int(field.options.size()))];
    if (field.kind == Field::Kind::table) return "0\t1\n12\t0.9";
    if (field.kind == Field::Kind::file || field.kind == Field::Kind::files) return field.value;
    bool is_number = false;
    const double number = field.value.toDouble(&is_number);
    return is_number ? QString::number(number * (0.8 + below(40) / 100.0)) : "Ämundsen 月";
  }

  void change_a_field() {
    user_.document().select(any_part());
    const std::vector<Field> fields = fields_of(user_.mission(), user_.document().selection(), {});
    if (fields.empty()) return;
    const Field& field = fields[below(int(fields.size()))];
    if (field.kind == Field::Kind::heading) return;
    user_.document().edit(field.label,
                          [&](Mission& mission) { field.write(mission, other_value(field)); });
  }

  WindowDriver& user_;
  std::mt19937 random_;
};

}  // namespace

class StormTest : public QObject {
  Q_OBJECT

 private slots:
  void random_edits_undo_to_the_first_file() {
    WindowDriver user;
    const QString file = user.scratch("mission.json");
    const QByteArray first = QByteArray::fromStdString(mission_text(practice_mission()))
                                 .replace("\n}", ",\n  \"team_code\": 7\n}");
    write_bytes(file, first);
    QVERIFY(user.files().load(file.toStdString()));
    user.settle();
    Storm storm(user, 20290830);
    for (int i = 0; i < 150; ++i) storm.edit();
    const Mission last = user.mission();
    const QUndoStack& history = user.document().undo_stack();
    QVERIFY(history.count() > 50);
    user.keys("Ctrl+S");
    QVERIFY(load_mission(file.toStdString()).mission == last);

    while (history.canUndo()) user.keys("Ctrl+Z");
    user.keys("Ctrl+S");
    QCOMPARE(bytes_of(file), first);
    while (history.canRedo()) user.keys("Ctrl+Y");
    QVERIFY(user.mission() == last);
  }

  // SUNWARD_STORM_WINDOWS makes it longer.
  void no_result_of_another_mission_is_shown() {
    const int windows = std::max(3, qEnvironmentVariableIntValue("SUNWARD_STORM_WINDOWS"));
    for (int seed = 0; seed < windows; ++seed) {
      WindowDriver user;
      int wrong_scenes = 0;
      connect(&user.view(), &ViewState::scene_changed, &user, [&] {
        const Scene& scene = user.view().scene();
        if (scene.pinned && scene.pinned->mission.file != user.mission().file) ++wrong_scenes;
        if (!scene.results) return;
        const Mission& planned = scene.results->mission;
        const bool is_current = planned == user.mission();
        if (planned.file != user.mission().file || !(is_current || scene.is_outdated))
          ++wrong_scenes;
      });
      Storm storm(user, seed);
      const auto open_another = [&](int number) {
        const std::string file = user.scratch(QString("%1.json").arg(number)).toStdString();
        Mission mission = practice_mission();
        mission.start.energy_wh -= number;
        mission.planner.effort = Effort::quick;
        save_mission(mission, file);
        user.files().load(file);
      };
      for (int step = 0; step < 60; ++step) {
        const int choice = storm.below(12);
        if (choice < 6) storm.edit();
        if (choice == 6 || choice == 7) user.keys(choice == 6 ? "Ctrl+Z" : "Ctrl+Y");
        if (choice == 8 || choice == 9) open_another(step);
        if (choice == 10) user.keys(QStringList{"Shift+Esc", "F5", "Ctrl+H"}[storm.below(3)]);
        if (choice == 11) {
          user.settle();
          user.keys("Ctrl+P");
          user.keys("Ctrl+T");
        }
        QTest::qWait(storm.below(12));
      }
      open_another(60);
      QCOMPARE(user.results()->plan.risk,
               Pipeline().plan(user.mission(), PlanMethod::optimal, {}).risk);
      // The window closes with a job under way.
      user.edit("Slower", [](Mission& mission) { mission.rover.speed_m_s *= 0.9; });
      QCOMPARE(wrong_scenes, 0);
    }
  }
};

SUNWARD_SUITE(StormTest);

}  // namespace sunward::test

#include "storm_test.moc"

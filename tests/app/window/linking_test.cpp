#include <QTest>

#include "app/document/rover_presets.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/folders.h"
#include "tests/support/suite.h"
#include "widgets/map/map_items.h"

namespace sunward::test {

class LinkingTest : public QObject {
  Q_OBJECT

 private slots:
  void a_lander_is_placed_on_the_map_and_the_link_follows_it() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("lander"));
    const auto first = user.results();
    QCOMPARE(first->plan.waypoints_visited, 3);
    open_tab(user, "Layers");
    click_check(user, "layer_list", "Time with the link");
    user.settle();
    user.shoot("lander");

    const MapPoint down_the_slope{-11805, -12705};
    const MarkerShape lander = marker_shapes(user.view().scene(), user.map().transform()).back();
    user.drag(&user.map(), lander.centre.toPoint(), user.pixel_of(down_the_slope));
    QVERIFY(user.mission().link.value().via[0].lander == Position(down_the_slope));
    QVERIFY(user.results()->plan.waypoints_visited < 3);

    open_tab(user, "Mission");
    user.choose({"Edit", "Add a relay orbiter"});
    user.fill("link.via[1].name", "SV-1");
    QCOMPARE(user.mission().link.value().via[1].name, "SV-1");
    QCOMPARE(user.results()->plan.waypoints_visited, 3);
    user.shoot("relay");
    user.choose({"Edit", "Delete"});
    user.choose({"Edit", "Add a lander"});
    QVERIFY(user.mission().link.value().via.at(1).lander == user.mission().start.at);
  }

  void the_presets_bring_their_radio() {
    Mission mission = practice_mission();
    const std::vector<RoverPreset> presets = rover_presets();
    use_preset(mission, presets.at(2));
    QCOMPARE(mission.rover.speed_m_s, 0.01);
    QVERIFY(mission.link.value().haven_in_blackouts_s && validate(mission).empty());
    use_preset(mission, presets.at(3));
    QVERIFY(mission.link.value().via.at(0).lander == mission.start.at);
    QVERIFY(!mission.link.value().haven_in_blackouts_s && validate(mission).empty());
  }
};
SUNWARD_SUITE(LinkingTest);

}  // namespace sunward::test

#include "linking_test.moc"

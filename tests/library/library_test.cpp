#include <sunward/sunward.h>

#include <QTemporaryDir>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "tests/support/corridor.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

class LibraryTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;
  const std::string corridor_ = test::write_corridor(folder_.filePath("site")).toStdString();

  static std::optional<api::Error::Kind> kind_thrown(const std::function<void()>& action) {
    try {
      action();
    } catch (const api::Error& error) {
      return error.kind();
    }
    return std::nullopt;
  }

 private slots:
  void it_gives_the_answers_known_by_hand() {
    api::Mission mission(corridor_);
    const api::Plan plan = mission.plan();
    QCOMPARE(plan.status, "complete");
    SUNWARD_COMPARE_NEAR(plan.duration_s, 3600 + 7200 * test::kToyGroundShare, 0.1);
    QCOMPARE(plan.steps.at(2).action, "science");
    SUNWARD_COMPARE_NEAR(plan.steps.back().state.energy_wh, 1800 - 600 * test::kToyGroundShare,
                         0.01);
    SUNWARD_COMPARE_NEAR(plan.risk, test::corridor_risk(3), 1e-4);
    SUNWARD_COMPARE_NEAR(mission.plan_from(plan.steps[1].state).risk, test::corridor_risk(2), 1e-4);
    SUNWARD_COMPARE_NEAR(mission.risk(plan.steps[3].state).risk, test::corridor_risk(1), 1e-4);
    QCOMPARE(mission.risk(mission.start()).to_x_m, 36540.0);
    SUNWARD_COMPARE_NEAR(mission.simulate("plan", 4000).risk, test::corridor_risk(3), 0.025);

    mission.set("planner.risk_bound", "0.1");
    mission.save(folder_.filePath("strict.json").toStdString());
    QCOMPARE(api::Mission(folder_.filePath("strict.json").toStdString()).plan().status,
             "infeasible");
  }

  void it_keeps_a_plan_judges_its_route_and_plans_from_a_present() {
    api::Mission mission(corridor_);
    mission.keep("A");
    SUNWARD_COMPARE_NEAR(mission.judge({{"--plan", "A"}}).number("/mission_risk"),
                         test::corridor_risk(3), 1e-6);
    mission.adopt(mission.ask(
        "plan", {{"--plan", "A"}, {"--time", std::to_string(mission.start().unix_time_s + 8000)}}));
    const api::Plan rest = mission.plan();
    QCOMPARE(rest.steps.at(0).state.waypoints_done, 1);
    SUNWARD_COMPARE_NEAR(rest.mission_risk.value(), test::corridor_risk(1), 1e-6);
    SUNWARD_COMPARE_NEAR(mission.sheet().number("/rows/0/length_m"), 360 * test::kToyGroundShare,
                         0.1);
  }

  void it_replaces_no_other_file_unasked_and_no_data_ever() {
    const std::string other = folder_.filePath("other.json").toStdString();
    write_atomically(other, "{}");
    api::Mission mission(corridor_);
    const auto refused = api::Error::Kind::bad_input;
    QCOMPARE(kind_thrown([&] { mission.save(other); }), refused);
    QCOMPARE(kind_thrown([&] { mission.ask("order", {{"--out", other}}); }), refused);
    QCOMPARE(read_text_bytes(other), "{}");
    const std::string ground = folder_.filePath("site/ground.tif").toStdString();
    QCOMPARE(kind_thrown([&] { mission.save(ground, true); }), refused);
    mission.ask("order", {{"--out", other}, {"--overwrite", ""}});
    mission.save(other, true);
    QCOMPARE(api::Mission(other).plan().status, "complete");
  }

  void every_result_has_the_warnings() {
    api::Mission mission(corridor_);
    mission.set("keep_out", R"([{"area": [[0, 0], [0, 9], [9, 9]]}])");
    const std::vector<std::string> warnings = mission.plan().warnings;
    SUNWARD_VERIFY_HAS(warnings.at(warnings.size() - 1).c_str(), "keep_out[0]");
    QCOMPARE(mission.risk(mission.start()).warnings, warnings);
    QCOMPARE(mission.simulate("plan", 10).warnings, warnings);
    QCOMPARE(mission.layer("slope").warnings, warnings);
    const api::Answer answer = mission.ask("plan");
    QCOMPARE(answer.warnings, warnings);
    SUNWARD_VERIFY_HAS(answer.json.c_str(), "keep_out[0]");
  }

  void it_answers_every_question() {
    api::Mission mission(corridor_);
    SUNWARD_COMPARE_NEAR(mission.ask("plan").number("/risk"), test::corridor_risk(3), 1e-4);
    QCOMPARE(mission.what_if({{"--faults", "100"}}).number("/lost"), 1.0);
    QCOMPARE(mission.sweep({{"--vary", "start.energy_wh=800,1000"}})
                 .number("/points/1/waypoints_visited"),
             1.0);
    QCOMPARE(mission.order().number("/order/0"), 0.0);
    SUNWARD_COMPARE_NEAR(mission.stress({{"--fault-rate-factor", "2"}}).number("/ranking/0/risk"),
                         test::corridor_risk(6), 0.05);
    const api::Layer risk = mission.layer("recovery-risk");
    QCOMPARE(risk.columns, 4);
    SUNWARD_COMPARE_NEAR(risk.values.at(1), 100 * test::corridor_risk(2), 0.01);

    const std::string start = std::to_string(std::int64_t(mission.start().unix_time_s) + 6 * 3600);
    mission.adopt(mission.havens({{"--arrival", start}, {"--until", start}, {"--replace", ""}}));
    SUNWARD_COMPARE_NEAR(mission.plan().risk, test::corridor_risk(2), 1e-4);
    mission.set("start.energy_wh", "500");
    SUNWARD_VERIFY_HAS(mission.why_not().text.c_str(), "Energy is the limit");
    QVERIFY(kind_thrown([&] {
              mission.stress({{"--trails", "5"}});
            }) == api::Error::Kind::bad_input);
    QVERIFY(kind_thrown([&] { mission.order().number("/nothing"); }) ==
            api::Error::Kind::bad_input);
  }

  void every_failure_is_one_kind_of_error() {
    using Kind = api::Error::Kind;
    api::Mission mission(corridor_);
    QVERIFY(kind_thrown([] { api::Mission("none.json").plan(); }) == Kind::bad_input);
    QVERIFY(kind_thrown([&] { mission.set("planner.risk_bound", "2"); }) == Kind::bad_input);
    QVERIFY(kind_thrown([&] { mission.risk({}); }) == Kind::bad_input);
    QVERIFY(kind_thrown([&] { mission.simulate("lucky"); }) == Kind::bad_input);
    QCOMPARE(mission.plan().status, "complete");
    QVERIFY(kind_thrown([&] { api::Mission(corridor_, {.memory_gb = 1e-9}).plan(); }) ==
            Kind::limit);
    const api::Options impatient{.on_progress = [](std::string_view, double) { return false; }};
    QVERIFY(kind_thrown([&] { api::Mission(corridor_, impatient).plan(); }) == Kind::cancelled);
  }

  void the_example_builds_against_the_installed_package() {
    const QString build = test::program_path().parent_path().parent_path().c_str();
    const QString prefix = folder_.filePath("prefix");
    const QString example = folder_.filePath("example");
    for (const QStringList& arguments :
         {QStringList{"--install", build, "--prefix", prefix},
          QStringList{"-G", "Ninja", "-S", prefix + "/share/doc/sunward/examples/plan_mission",
                      "-B", example, "-DCMAKE_PREFIX_PATH=" + prefix},
          QStringList{"--build", example}}) {
      const test::ProgramResult step = test::run_program("cmake", arguments);
      QVERIFY2(step.status == 0, qPrintable(step.out + step.err));
    }
    const QString practice = prefix + "/share/sunward/sample_missions/practice.json";
    SUNWARD_VERIFY_HAS(test::run_program(example + "/plan_mission", {practice}).out,
                       "bound 0.2    complete");
    QCOMPARE(
        test::run_program(prefix + "/bin/sunward", {"plan", practice, "--json"}).json()["status"],
        "complete");
  }
};
SUNWARD_SUITE(LibraryTest);

}  // namespace sunward

#include "library_test.moc"

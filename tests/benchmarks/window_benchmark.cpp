#include <benchmark/benchmark.h>

#include <QApplication>
#include <QDialog>
#include <QEventLoop>
#include <QProcess>
#include <QThreadPool>
#include <QTimer>
#include <QUndoStack>
#include <ctime>
#include <random>

#include "app/controllers/mission_files.h"
#include "planner/answers/kept_answer.h"
#include "planner/core/stopwatch.h"
#include "planner/mission/mission_file.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/folders.h"
#include "widgets/plots/timeline_panel.h"

// The real window at 1366 × 768, off screen unless QT_QPA_PLATFORM says otherwise. Each benchmark
// reports one figure as its time.
namespace sunward::test {
namespace {

constexpr const char* kFirstPlanFlag = "--until-first-plan";
constexpr int kDragCount = 100;
constexpr double kLongestWatchS = 20;

double percentile_95(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[(values.size() * 95 + 99) / 100 - 1];
}

double processor_time_s(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return double(time.tv_sec) + 1e-9 * double(time.tv_nsec);
}

void report(benchmark::State& state, const std::vector<double>& times_s, double figure_s) {
  state.SetIterationTime(figure_s);
  state.counters["samples"] = double(times_s.size());
  state.counters["longest_ms"] = 1e3 * *std::max_element(times_s.begin(), times_s.end());
}

/// Returns when the plan of the mission as it is, or the reason for none, has been painted.
void wait_until_drawn(Workspace& user) {
  const auto has_answer = [&] {
    return user.planning().current_results() || !user.planning().is_busy();
  };
  while (!has_answer()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
  QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
  QCoreApplication::processEvents();
}

/// 500 × 500 cells around Cabeus. Without a haven it needs no recovery table.
Mission wide_mission() {
  Mission mission = load_mission(sample_mission("cabeus")).mission;
  mission.site.bounds_m = {-157920, 52800, -37920, 172800};
  mission.havens.clear();
  return mission;
}

// Each move is to any cell of the region, hopeless ones included.
void drag_until_drawn(benchmark::State& state, const char* sample) {
  WindowDriver user(sample_mission(sample));
  const GridGeometry grid = user.results()->site.terrain->grid;
  std::mt19937 random(1);
  std::vector<double> times_s;
  for ([[maybe_unused]] auto once : state) {
    for (int i = 0; i < kDragCount; ++i) {
      const std::vector<Waypoint>& waypoints = user.mission().waypoints;
      const QPoint to = user.pixel_of(grid.centre(CellIndex(random() % grid.cell_count())));
      user.press(&user.map(), user.pixel_of(*waypoints[i % waypoints.size()].at));
      const Stopwatch watch;
      user.move(&user.map(), to);
      wait_until_drawn(user);
      times_s.push_back(watch.elapsed_s());
      user.release(&user.map(), to);
      user.document().undo_stack().setIndex(0);
      user.settle();
    }
    report(state, times_s, percentile_95(times_s));
  }
}

void rover_change_until_drawn(benchmark::State& state) {
  WindowDriver user(sample_mission("cabeus"));
  user.select({MissionPart::Kind::rover});
  std::vector<double> times_s;
  for ([[maybe_unused]] auto once : state) {
    for (int drive_w = 80; drive_w < 120; ++drive_w) {
      user.click(user.find("rover.drive_w"));
      user.keys("Ctrl+A");
      user.type(QString::number(drive_w));
      user.settle();
      const Stopwatch watch;
      user.keys("Return");
      wait_until_drawn(user);
      times_s.push_back(watch.elapsed_s());
    }
    report(state, times_s, percentile_95(times_s));
  }
}

// A new process each time, so that loading the libraries counts. The first fills the cache.
void start_until_drawn(benchmark::State& state, const char* sample) {
  std::vector<double> times_s;
  for ([[maybe_unused]] auto once : state) {
    for (int i = 0; i < 6; ++i) {
      const Stopwatch watch;
      if (QProcess::execute(QCoreApplication::applicationFilePath(), {kFirstPlanFlag, sample}) !=
          0) {
        return state.SkipWithError("The window showed no plan.");
      }
      if (i > 0) times_s.push_back(watch.elapsed_s());
    }
    report(state, times_s, percentile_95(times_s));
  }
}

// Until the final plan is drawn, with nothing of it in the cache.
void open_kept_season(benchmark::State& state) {
  const QTemporaryDir folder;
  Subject subject(save_mission(load_mission(sample_mission("season")).mission,
                               folder.filePath("season.json").toStdString()),
                  Pipeline({.use_cache = false}));
  keep({"Board"}, subject, {});
  for ([[maybe_unused]] auto once : state) {
    const Stopwatch watch;
    WindowDriver user(subject.mission.file);
    wait_until_drawn(user);
    if (user.planning().current_results()->plan.is_rough)
      return state.SkipWithError("The plan was solved again.");
    state.SetIterationTime(watch.elapsed_s());
  }
}

void frame_of(benchmark::State& state, const Mission& mission, bool scrubs) {
  constexpr int kFrames = 120;
  WindowDriver user;
  user.document().replace(mission);
  user.settle();
  auto* timeline = user.find<TimelinePanel>();
  QWidget* widget = scrubs ? static_cast<QWidget*>(timeline) : &user.map();
  const auto point = [&](int frame) {
    const double share = 0.05 + 0.9 * frame / kFrames;
    return scrubs ? timeline->point_at(
                        std::lerp(user.mission().start.time, user.mission().end_time, share))
                  : QPoint(40 + frame, 60 + frame / 2);
  };
  for ([[maybe_unused]] auto once : state) {
    user.press(widget, point(0));
    const Stopwatch watch;
    for (int frame = 1; frame <= kFrames; ++frame) {
      user.move(widget, point(frame));
      do QCoreApplication::processEvents();
      while (user.view().is_busy());
      QCoreApplication::processEvents();
    }
    state.SetIterationTime(watch.elapsed_s() / kFrames);
    state.counters["frames_per_s"] = kFrames / watch.elapsed_s();
    user.release(widget, point(kFrames));
  }
}

void frame_on_wide_map(benchmark::State& state, bool scrubs) {
  frame_of(state, wide_mission(), scrubs);
}

void frame_on_season(benchmark::State& state, bool scrubs) {
  frame_of(state, load_mission(sample_mission("season")).mission, scrubs);
}

using StartJob = void (*)(WindowDriver&);

void light_wide_region(WindowDriver& user) {
  user.document().replace(wide_mission());
}
void sweep_recovery_table(WindowDriver& user) {
  user.edit("Drive", [](Mission& mission) { mission.rover.drive_w += 1; });
}
void search_for_plan(WindowDriver& user) {
  user.edit("Longer", [](Mission& mission) { mission.waypoints.back().duration_s += 600; });
}
void look_for_havens(WindowDriver& user) {
  user.keys("Ctrl+H");
  static int day = 1;
  user.fill("until", QString("2029-12-%1 00:00").arg(day++, 2, 10, QChar('0')));
}
void survey_for_new_mission(WindowDriver& user) {
  if (!QApplication::activeModalWidget()) user.keys("Ctrl+N");
  static bool is_second = false;
  user.pick("place", std::exchange(is_second, !is_second) ? "Haworth" : "Nobile");
}

void fly_trials(WindowDriver& user) {
  user.keys("Ctrl+T");
}

void sweep_departures(WindowDriver& user) {
  user.choose({"Plan", "Trade studies", "Departure date"});
  user.click_button("run_study");
}

// The views keep a pool of their own, for layers and trials.
bool is_idle(WindowDriver& user) {
  const auto pools = QCoreApplication::instance()->findChildren<QThreadPool*>();
  return !user.jobs().has_busy_thread() &&
         std::none_of(pools.begin(), pools.end(),
                      [](const QThreadPool* pool) { return pool->activeThreadCount() > 0; });
}

// A dialog keeps keys from the window, so this takes the menu's action itself.
void cancel_all_jobs(WindowDriver& user, StartJob cancelled) {
  user.window().findChild<QAction*>("Cancel all jobs")->trigger();
  // The map's layers are no job, and go on.
  WindowDriver::wait_until(
      [&] { return cancelled == fly_trials ? is_idle(user) : !user.jobs().has_busy_thread(); },
      "the threads");
}

// Between two ticks of a 1 ms timer, until the job's result is drawn or for `kLongestWatchS`.
void stall_during(benchmark::State& state, StartJob start_job) {
  WindowDriver user(sample_mission("lcross"), {.use_cache = false});
  user.settle();
  for ([[maybe_unused]] auto once : state) {
    start_job(user);
    std::vector<double> gaps_s;
    Stopwatch since_tick;
    QTimer ticks;
    double used_s = processor_time_s(CLOCK_THREAD_CPUTIME_ID);
    double longest_use_s = 0;
    QObject::connect(&ticks, &QTimer::timeout, [&] {
      gaps_s.push_back(std::exchange(since_tick, {}).elapsed_s());
      const double before_s = std::exchange(used_s, processor_time_s(CLOCK_THREAD_CPUTIME_ID));
      longest_use_s = std::max(longest_use_s, used_s - before_s);
    });
    ticks.start(1);
    const Stopwatch watch;
    for (int quiet_turns = 0; quiet_turns < 20 && watch.elapsed_s() < kLongestWatchS;) {
      QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
      quiet_turns = is_idle(user) ? quiet_turns + 1 : 0;
    }
    report(state, gaps_s, *std::max_element(gaps_s.begin(), gaps_s.end()));
    // Tells the window's own work from waiting for a processor.
    state.counters["longest_cpu_ms"] = 1e3 * longest_use_s;
    ticks.stop();
    cancel_all_jobs(user, start_job);
  }
}

// Until every thread has stopped, at several moments of the job.
void cancel_of(benchmark::State& state, StartJob start_job) {
  WindowDriver user(sample_mission("lcross"), {.use_cache = false});
  user.settle();
  std::vector<double> times_s;
  for ([[maybe_unused]] auto once : state) {
    for (const int delay_ms : {2, 10, 30, 60, 120, 250, 500, 1000}) {
      start_job(user);
      QEventLoop delay;
      QTimer::singleShot(delay_ms, &delay, &QEventLoop::quit);
      delay.exec();
      const Stopwatch watch;
      const double before_s = processor_time_s(CLOCK_PROCESS_CPUTIME_ID);
      cancel_all_jobs(user, start_job);
      times_s.push_back(watch.elapsed_s());
      double& longest_ms = state.counters["longest_cpu_ms"].value;
      longest_ms =
          std::max(longest_ms, 1e3 * (processor_time_s(CLOCK_PROCESS_CPUTIME_ID) - before_s));
    }
    report(state, times_s, *std::max_element(times_s.begin(), times_s.end()));
  }
}

template <typename... Arguments>
void add(const std::string& name, void (*run)(benchmark::State&, Arguments...),
         std::type_identity_t<Arguments>... arguments) {
  benchmark::RegisterBenchmark(("window/" + name).c_str(), run, arguments...)
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

void add_benchmarks() {
  add("drag_p95/cabeus", drag_until_drawn, "cabeus");
  add("drag_p95/lcross", drag_until_drawn, "lcross");
  add("rover_change_p95/cabeus", rover_change_until_drawn);
  add("start/cabeus", start_until_drawn, "cabeus");
  add("start/lcross", start_until_drawn, "lcross");
  add("open_kept/season", open_kept_season);
  add("frame/scrub", frame_on_wide_map, true);
  add("frame/pan", frame_on_wide_map, false);
  add("season_frame/scrub", frame_on_season, true);
  add("season_frame/pan", frame_on_season, false);
  const std::pair<std::string, StartJob> jobs[] = {{"light", light_wide_region},
                                                   {"recovery", sweep_recovery_table},
                                                   {"search", search_for_plan},
                                                   {"havens", look_for_havens},
                                                   {"new_mission", survey_for_new_mission},
                                                   {"trials", fly_trials},
                                                   {"trades", sweep_departures}};
  for (const auto& [name, start] : jobs) add("longest_stall/" + name, stall_during, start);
  for (const auto& [name, start] : jobs) add("cancel/" + name, cancel_of, start);
}

}  // namespace
}  // namespace sunward::test

int main(int argc, char** argv) {
  using namespace sunward::test;
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
  const QApplication application(argc, argv);
  if (argc == 3 && argv[1] == std::string(kFirstPlanFlag)) {
    sunward::Workspace workspace;
    workspace.files().begin_with(sample_mission(argv[2]));
    workspace.window().resize(1366, 730);
    workspace.window().show();
    wait_until_drawn(workspace);
    std::_Exit(workspace.planning().current_results() ? 0 : 1);
  }
  const QTemporaryDir home;
  for (const char* name : {"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"}) {
    qputenv(name, home.filePath(name).toUtf8());
  }
  qputenv("SUNWARD_DATA", (shared_folder() / "data").c_str());
  benchmark::Initialize(&argc, argv);
  add_benchmarks();
  benchmark::RunSpecifiedBenchmarks();
}

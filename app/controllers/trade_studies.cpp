#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "app/jobs/study_run.h"
#include "planner/core/atomic_file.h"
#include "planner/core/csv.h"
#include "planner/mission/mission_file.h"
#include "planner/shards/study_rows.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/dialogs/save_dialog.h"
#include "widgets/jobs/ask.h"
#include "widgets/theme/wording.h"
#include "widgets/tools/drawing_tools.h"
#include "widgets/trades/landing_page.h"
#include "widgets/trades/order_page.h"
#include "widgets/trades/starts_page.h"
#include "widgets/trades/stress_page.h"
#include "widgets/trades/sweep_page.h"
#include "widgets/trades/trades_view.h"

namespace sunward {
namespace {

/// Puts the page's query whenever it is run, shows the answers there, and keeps them for the
/// report.
template <typename Page, typename MakeQuery>
StudyRun* run_for(Workspace& workspace, Page* page, MakeQuery query) {
  auto* run = new StudyRun(workspace.document(), *page);
  const auto show = [&workspace, page](const auto& answer) {
    page->show_answer(answer);
    workspace.view().keep_answer(answer.title, answer);
  };
  QObject::connect(page, &StudyPage::run_requested, run, [&workspace, run, show, query] {
    run->start([&](Job& job) { ask(job, workspace.subject(), query(), show); });
  });
  return run;
}

// A sweep fills in point by point.
Job::Work sweep_work(Workspace& workspace, SweepPage* page, StudyRun* run) {
  return [&workspace, page, run, query = SweepQuery{page->take_form()},
          subject = workspace.subject()](const Job::Context& context) {
    if (const std::optional<int> own = own_point(subject->mission, query.spec, context.control())) {
      context.send([run, own = *own] { run->admit(run->studied(), own); });
    }
    answer_to(query, *subject, context.control(), [&](const SweepPoint& point) {
      context.send([page, point] { page->add_point(point); });
    });
    context.send([&workspace, page] {
      const Answer answer = page->sweep().answer();
      workspace.view().keep_answer(answer.title, answer);
    });
  };
}

// From the studied mission, so that nothing is left of a point that was applied before.
void apply_point(Workspace& workspace, const ShownSweep& sweep, StudyRun& run, int number) {
  const QString values = sweep.values_text(number);
  Mission point;
  const bool is_valid = workspace.attempt(QObject::tr("The mission was left as it is."), [&] {
    point = with_settings(run.studied(), point_settings(run.studied(), sweep.result.spec, number));
  });
  if (!is_valid) return;
  run.admit(point, number);
  if (workspace.edit(QObject::tr("Apply “%1”").arg(values),
                     [&](Mission& mission) { mission = point; })) {
    workspace.say(QObject::tr("Applied: %1").arg(values));
  }
}

void ask_to_save_sweep(Workspace& workspace, const SweepResult& result) {
  const auto write = [&workspace, csv = csv_of(result)](const std::filesystem::path& file) {
    workspace.attempt(QObject::tr("The sweep was not saved."), [&] {
      const Scene& scene = workspace.view().scene();
      guard_for(scene, file).write(file, OutputKind::sweep, [&] {
        write_atomically(file, with_warnings_column(csv, warnings_of(scene)));
      });
      workspace.say(QObject::tr("Saved %1").arg(to_text(file)));
    });
  };
  ask_to_save(&workspace.window(), QObject::tr("Save the sweep"),
              QObject::tr("Spreadsheet (*.csv)"),
              suggested_file(workspace.document().mission(), ".csv"), write);
}

StudyPage* sweep_study(Workspace& workspace, std::optional<SweepPreset> preset) {
  auto* page = new SweepPage(workspace.document(), preset);
  auto* run = new StudyRun(workspace.document(), *page);
  QObject::connect(page, &StudyPage::run_requested, run, [&workspace, page, run] {
    run->start([&](Job& job) { job.start(sweep_work(workspace, page, run)); });
  });
  QObject::connect(run, &StudyRun::point_changed, page,
                   [page, run] { page->set_present(run->present_point()); });
  QObject::connect(page, &SweepPage::point_chosen, run, [&workspace, page, run](int number) {
    apply_point(workspace, page->sweep(), *run, number);
  });
  QObject::connect(page, &SweepPage::saving_requested, run,
                   [&workspace, page] { ask_to_save_sweep(workspace, page->sweep().result); });
  return page;
}

StudyPage* order_study(Workspace& workspace) {
  auto* page = new OrderPage(workspace.document());
  StudyRun* run = run_for(workspace, page, [] { return OrderQuery(); });
  QObject::connect(page, &OrderPage::order_chosen, run, [&workspace, run](const Order& order) {
    const auto reorder = [&](Mission& mission) { mission = in_order(mission, order); };
    if (workspace.edit(QObject::tr("Apply the suggested order"), reorder)) run->clear();
  });
  QObject::connect(page, &OrderPage::skip_chosen, run, [&workspace, run](const WordedRemedy& skip) {
    const auto remove = [&](Mission& mission) { mission = with_settings(mission, skip.settings); };
    if (workspace.edit(one_line(skip.change), remove)) run->clear();
  });
  return page;
}

/// Borrows the map for one drag, which gives the page its zone.
class ZoneDrawing : public QObject {
 public:
  ZoneDrawing(Workspace& workspace, StartsPage* page)
      : QObject(page), tool_([this, &workspace, page](const MapBounds& zone) {
          page->set_zone(zone);
          workspace.map().set_tool(other_tool_);
        }) {
    connect(page, &StartsPage::zone_wanted, this, [this, &workspace] {
      if (workspace.map().tool() != &tool_) other_tool_ = workspace.map().tool();
      tool_.set_region(std::nullopt);
      workspace.map().set_tool(&tool_);
      workspace.say(tr("Drag out the zone on the map."));
    });
  }

 private:
  RegionTool tool_;
  MapTool* other_tool_ = nullptr;
};

StudyPage* landing_study(Workspace& workspace) {
  auto* page = new LandingPage(workspace.document());
  run_for(workspace, page, [] { return LandingQuery(); });
  QObject::connect(page, &LandingPage::map_changed, &workspace.view(), &ViewState::set_tool_layer);
  QObject::connect(&workspace.document(), &Document::changed, page,
                   [page](Document::Change change) {
                     if (change != Document::Change::saved) page->forget_map();
                   });
  return page;
}

StudyPage* starts_study(Workspace& workspace) {
  auto* page = new StartsPage(workspace.document());
  new ZoneDrawing(workspace, page);
  StudyRun* run = run_for(workspace, page, [page] { return page->query(); });
  QObject::connect(
      page, &StartsPage::start_chosen, run, [&workspace, run](const RankedStart& start) {
        const auto move = [&](Mission& mission) { mission = starting_at(mission, start); };
        if (workspace.edit(QObject::tr("Apply the suggested start"), move)) run->clear();
      });
  return page;
}

StudyPage* stress_study(Workspace& workspace) {
  auto* page = new StressPage(workspace.document());
  run_for(workspace, page, [page] { return page->query(); });
  return page;
}

}  // namespace

void mount_trade_studies(Workspace& workspace) {
  MainWindow& window = workspace.window();
  auto* view = new TradesView;
  window.add_result_tab(view, QObject::tr("Trades"));
  QMenu* menu = window.menu(Menu::plan).addMenu(QObject::tr("Trade &studies"));
  const auto add = [&](const QString& title, StudyPage* page) {
    view->add_study(title, page);
    menu->addAction(title, view, [&window, view, page] {
      view->choose(page);
      window.reveal(view);
    });
  };
  add(QObject::tr("Science against the risk bound"),
      sweep_study(workspace, SweepPreset::risk_bound));
  add(QObject::tr("Departure date"), sweep_study(workspace, SweepPreset::departure));
  add(QObject::tr("Battery against panel area"),
      sweep_study(workspace, SweepPreset::battery_panel));
  add(QObject::tr("Any one or two values"), sweep_study(workspace, std::nullopt));
  add(QObject::tr("Best order of waypoints"), order_study(workspace));
  add(QObject::tr("Stress test"), stress_study(workspace));
  add(QObject::tr("Where and when to start"), starts_study(workspace));
  add(QObject::tr("Landing ellipse"), landing_study(workspace));
}

}  // namespace sunward

#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/judge_answer.h"
#include "planner/plan/line.h"
#include "planner/waypoints/route_file.h"
#include "planner/waypoints/waypoint_file.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/results/route_view.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

/// The user's own route: where it comes from, and the nearest one that keeps the bound.
class OwnRoute : public QObject {
 public:
  explicit OwnRoute(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        import_job_(tr("Reading the route")),
        nearest_job_(tr("Finding the nearest safe route")) {
    MainWindow& window = workspace.window();
    QAction* copy =
        window.add_action(Menu::plan, tr("Make this plan &my route"), {}, [this] { copy_plan(); });
    workspace.enable_with_results(copy);
    untime_ = window.add_action(Menu::plan, tr("Find my route's best sc&hedule"), {}, [this] {
      take(tr("Drop the route's times"), untimed(workspace_.document().mission().own_route));
    });
    remove_ = window.add_action(Menu::plan, tr("&Delete my route"), {},
                                [this] { take(tr("Delete route"), {}); });
    window.menu(Menu::plan).addSeparator();
    QAction* import = window.add_action(Menu::imports, tr("My &route from a file…"), {}, [this] {
      ask_to_open(&workspace_.window(), tr("A line, or a table of places"),
                  tr("Lines and tables (*.gpkg *.geojson *.shp *.zip *.kml *.kmz *.csv *.tsv *.txt "
                     "*.xlsx *.ods);;All files (*)"),
                  [this](const auto& file) { read(file); });
    });
    view_ = new RouteView(workspace.view(), {copy, import, untime_, remove_});
    window.add_result_tab(view_, tr("Route"));

    connect(view_, &RouteView::nearest_taken, this, [this](const NearRoute& nearest) {
      take(tr("Take the nearest route"), nearest.route);
    });
    connect(&workspace.view(), &ViewState::scene_changed, this, &OwnRoute::follow);
    connect(&workspace.document(), &Document::gesture_ended, this, &OwnRoute::follow);
    connect(&workspace.document(), &Document::changed, this, [this](Document::Change change) {
      if (change == Document::Change::replaced) import_job_.cancel();
    });
    connect(&import_job_, &Job::failed, this, [this](const JobFailure& why) {
      workspace_.messages().post("import", tr("Nothing was imported."), why.problems);
    });
    connect(&nearest_job_, &Job::failed, this,
            [this](const JobFailure& why) { view_->show_nearest(why.text()); });
    connect(&nearest_job_, &Job::cancelled, this, [this] { view_->show_nearest({}); });
    follow();
  }

 private:
  void take(const QString& name, const RoutePoints& route) {
    if (workspace_.edit(name, [&](Mission& mission) { mission.own_route = route; }))
      workspace_.planning().choose(route.empty() ? PlanMethod::optimal : PlanMethod::route);
  }

  void copy_plan() {
    const std::shared_ptr<const Results> results = workspace_.planning().current_results();
    if (results->plan.steps.empty()) return workspace_.say(tr("There is no plan to begin from."));
    take(tr("Make this plan my route"),
         timed_route(results->plan.steps, results->site.terrain->grid));
  }

  void read(const std::filesystem::path& file) {
    import_job_.start(
        [file, mission = workspace_.document().mission(),
         options = workspace_.planning().options()](const JobControl&) {
          return read_route_file(file, import_target(mission, {}, options));
        },
        [this](const RouteFile& route) {
          workspace_.messages().post("import", tr("The route is imported, but take note:"),
                                     route.warnings);
          take(tr("Import route"), route.points);
        });
  }

  void follow() {
    const RoutePoints& route = workspace_.document().mission().own_route;
    untime_->setEnabled(untimed(route) != route);
    remove_->setEnabled(!route.empty());
    const std::shared_ptr<const Results> results = workspace_.planning().current_results();
    const bool is_judged = results && !results->kept && results->plan.method == PlanMethod::route;
    if (results && !std::exchange(was_judged_, is_judged) && is_judged)
      workspace_.window().reveal(view_);
    const bool needs_help = is_judged && results->recommended &&
                            !workspace_.document().is_in_gesture() &&
                            (results->plan.steps.empty() ||
                             results->plan.mission_risk() > results->mission.planner.risk_bound);
    if (std::exchange(is_helping_, needs_help) == needs_help) return;
    nearest_job_.abandon();
    view_->show_nearest(needs_help ? tr("Looking for the nearest route that keeps the bound…")
                                   : "");
    if (!needs_help) return;
    nearest_job_.start(
        [results](const JobControl& control) {
          return nearest_route(*results->pipeline, results->mission, control);
        },
        [this, results](const std::optional<NearRoute>& nearest) {
          view_->show_nearest(engine_text(nearest_sentence(nearest, results->mission)),
                              nearest ? std::make_shared<const NearRoute>(*nearest) : nullptr);
        });
  }

  Workspace& workspace_;
  RouteView* view_ = nullptr;
  QAction* untime_ = nullptr;
  QAction* remove_ = nullptr;
  bool was_judged_ = false;
  bool is_helping_ = false;
  Job import_job_;
  Job nearest_job_;
};

}  // namespace

void mount_own_route(Workspace& workspace) {
  new OwnRoute(workspace);
}

}  // namespace sunward

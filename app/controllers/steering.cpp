#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/steering_answer.h"
#include "planner/plan/line.h"
#include "widgets/jobs/ask.h"
#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

/// Locks the plan, and shows under the verdict what each kind of steering costs.
class Steering : public QObject {
 public:
  explicit Steering(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        costs_(with_name(new TextTableView, "steering_costs", tr("What steering costs"))),
        job_(tr("Finding what steering costs")) {
    MainWindow& window = workspace.window();
    workspace.enable_with_results(window.add_action(Menu::plan, tr("&Lock up to the cursor"),
                                                    {"Ctrl+L"}, [this] { lock(); }));
    unlock_ = window.add_action(Menu::plan, tr("&Unlock"), {}, [this] {
      workspace_.edit(tr("Unlock"), [](Mission& mission) { mission.locked.clear(); });
    });
    costs_->setFont(picture_font());
    costs_->fit_height();
    costs_->setToolTip(
        tr("The change from the plan without it. One within 1 % of the science may be chance."));
    window.add_under_verdict(costs_);
    connect(&workspace.view(), &ViewState::scene_changed, this, &Steering::follow);
    connect(&workspace.document(), &Document::gesture_ended, this, &Steering::follow);
    follow();
  }

 private:
  void lock() {
    const std::shared_ptr<const Results> results = workspace_.planning().current_results();
    const std::vector<PlanStep>& steps = results->plan.steps;
    if (steps.empty() || workspace_.view().time() <= steps.front().state.time)
      return workspace_.say(
          tr("First move the timeline's cursor to the time up to which the plan is to stay."));
    const RoutePoints locked =
        timed_route(steps, results->site.terrain->grid, workspace_.view().time());
    if (workspace_.edit(tr("Lock"), [&](Mission& mission) { mission.locked = locked; }))
      workspace_.planning().choose(PlanMethod::optimal);
  }

  void follow() {
    const Mission& mission = workspace_.document().mission();
    unlock_->setEnabled(!mission.locked.empty());
    const Results* const shown = workspace_.view().scene().results.get();
    const bool applies = is_steered(mission) && shown != nullptr && !shown->kept &&
                         shown->plan.method == PlanMethod::optimal;
    // The fastest plan is the last thing that planning works out.
    const bool is_current = applies && workspace_.planning().current_results() && shown->fastest &&
                            !workspace_.document().is_in_gesture();
    if (!applies) costs_->hide();
    if (std::exchange(is_current_, is_current) == is_current) return;
    costs_->set_outdated(true);
    job_.abandon();
    if (!is_current) return;
    ask(job_, workspace_.subject(), SteeringQuery(), [this](const Answer& answer) {
      workspace_.view().keep_answer("steering", answer);
      TextTable table = text_table(answer.tables.front());
      // A long list would leave the tabs no room, and the report has it all.
      constexpr int kMostRows = 6;
      if (std::ssize(table.rows) > kMostRows)
        table.rows.erase(table.rows.begin() + kMostRows - 1, table.rows.end() - 1);
      costs_->set_table(std::move(table));
      costs_->set_outdated(false);
      costs_->show();
    });
  }

  Workspace& workspace_;
  TextTableView* costs_;
  QAction* unlock_ = nullptr;
  bool is_current_ = false;
  Job job_;
};

}  // namespace

void mount_steering(Workspace& workspace) {
  new Steering(workspace);
}

}  // namespace sunward

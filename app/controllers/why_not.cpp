#include <QTabWidget>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/mission/mission_file.h"
#include "planner/table/plan_cost.h"
#include "planner/trade/variants.h"
#include "widgets/advice/advice_panel.h"
#include "widgets/jobs/ask.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// The search takes dozens of plans. By the size of the recovery table it runs whole, or until one
// value helps, or only when asked.
constexpr double kMostCellHoursForAll = 3e4;
constexpr double kMostCellHoursUnasked = 1e6;
// A lower window has room for the advice above the steps, but not above a chart.
constexpr int kRoomyWindowHeightPx = 1000;

/// Explains each plan that is not complete, and drops the advice as soon as the mission changes.
class Adviser : public QObject {
 public:
  explicit Adviser(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        panel_(new AdvicePanel),
        job_(tr("Finding out why")) {
    using enum AdvicePanel::Search;
    workspace.window().add_under_verdict(panel_);
    panel_->hide();
    connect(panel_->parentWidget()->findChild<QTabWidget*>(), &QTabWidget::currentChanged, this,
            [this](int tab) {
              panel_->set_foldable(tab > 0 && workspace_.window().height() < kRoomyWindowHeightPx);
            });
    connect(&workspace.view(), &ViewState::scene_changed, this, &Adviser::follow);
    connect(&workspace.document(), &Document::gesture_ended, this, &Adviser::follow);
    connect(panel_, &AdvicePanel::search_requested, this, [this] { search(Extent::all); });
    connect(panel_, &AdvicePanel::remedy_chosen, this, &Adviser::apply);
    connect(&job_, &Job::finished, this, [this] { panel_->show_search(finished); });
    connect(&job_, &Job::failed, this,
            [this](const JobFailure& failure) { panel_->show_search(stopped, failure.text()); });
    connect(&job_, &Job::cancelled, this, [this] {
      if (is_current_) panel_->show_search(stopped, tr("The search for changes was cancelled."));
    });
  }

 private:
  void follow() {
    const Scene& scene = workspace_.view().scene();
    const Results* results = scene.message.empty() ? scene.results.get() : nullptr;
    const bool needs_advice = results && results->can_fly() && !results->kept &&
                              results->plan.method == PlanMethod::optimal &&
                              results->plan.status != PlanStatus::complete;
    if (!needs_advice) panel_->hide();
    const bool is_current =
        needs_advice && !scene.is_outdated && !workspace_.document().is_in_gesture();
    panel_->setEnabled(is_current);
    if (std::exchange(is_current_, is_current) == is_current) return;
    if (!is_current) return job_.cancel();

    panel_->show();
    panel_->show_advice({});
    const double cell_hours = cell_hours_of(results->mission, results->site.terrain->grid);
    if (cell_hours <= kMostCellHoursForAll) return search(Extent::all);
    if (cell_hours <= kMostCellHoursUnasked) return search(Extent::until_one_helps);
    panel_->show_search(AdvicePanel::Search::stopped,
                        tr("Finding the cause and what mends it takes some dozens of plans."));
  }

  void search(Extent extent) {
    panel_->show_search(AdvicePanel::Search::running);
    ask(job_, workspace_.subject(), WhyNotQuery{extent}, [this](const WhyNotAnswer& answer) {
      workspace_.view().keep_answer("why-not", answer);
      // A second search first finds again what is already shown.
      if (!answer.is_partial || answer.remedies.size() >= panel_->advice().remedies.size())
        panel_->show_advice(answer);
    });
  }

  void apply(const WordedRemedy& remedy) {
    workspace_.edit(tr("Apply “%1”").arg(one_line(remedy.change)),
                    [&](Mission& mission) { mission = with_settings(mission, remedy.settings); });
  }

  Workspace& workspace_;
  AdvicePanel* panel_;
  bool is_current_ = false;  ///< The panel speaks of the mission as it is.
  Job job_;
};

}  // namespace

void mount_why_not(Workspace& workspace) {
  new Adviser(workspace);
}

}  // namespace sunward

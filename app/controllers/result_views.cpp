#include <QActionGroup>
#include <QDoubleSpinBox>
#include <QKeyEvent>
#include <QLabel>
#include <QMenu>
#include <QToolBar>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/legs_answer.h"
#include "planner/answers/verdict.h"
#include "widgets/editors/field_text.h"
#include "widgets/jobs/ask.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/expectation_view.h"
#include "widgets/results/legs_view.h"
#include "widgets/results/step_table.h"
#include "widgets/results/verdict_panel.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

/// Shows as many decimals as the bound has, and reads either decimal mark.
class PercentBox : public QDoubleSpinBox {
 public:
  PercentBox() {
    setRange(0, 100);
    setDecimals(6);
    setSingleStep(0.5);
    setSuffix(" %");
    setKeyboardTracking(false);
    setFixedWidth(fontMetrics().horizontalAdvance("00.000 %") + 32);
  }

 private:
  // With nothing typed, undo and redo mean the mission's.
  bool event(QEvent* event) override {
    if (event->type() == QEvent::ShortcutOverride && text() == textFromValue(value()) + suffix()) {
      const auto* key = static_cast<QKeyEvent*>(event);
      if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) return false;
    }
    return QDoubleSpinBox::event(event);
  }

  QString textFromValue(double percent) const override { return quantity_text(percent); }
  QValidator::State validate(QString& typed, int& position) const override {
    return QDoubleSpinBox::validate(typed.replace(',', '.'), position);
  }
};

void add_risk_bound_box(Workspace& workspace) {
  auto* box = with_name(new PercentBox, "risk_bound", QObject::tr("Risk bound"));
  box->setLocale(QLocale::c());
  box->setToolTip(QObject::tr("The greatest chance of losing the rover that a plan may take"));
  QToolBar& bar = workspace.window().tool_bar();
  bar.addSeparator();
  bar.addWidget(new QLabel(QObject::tr("  Risk bound ")));
  bar.addWidget(box);

  Document& document = workspace.document();
  const auto follow = [box, &document] {
    const QSignalBlocker quiet(box);
    box->setValue(document.mission().planner.risk_bound / kInPercent.size);
  };
  follow();
  QObject::connect(&document, &Document::changed, box, follow);
  QObject::connect(box, &QDoubleSpinBox::valueChanged, box, [&workspace](double percent) {
    workspace.edit(QObject::tr("Change “Risk bound”"), [&](Mission& mission) {
      mission.planner.risk_bound = read_quantity(quantity_text(percent), kInPercent);
    });
  });
}

void add_plan_choice(Workspace& workspace) {
  auto* group = new QActionGroup(&workspace.window());
  for (const auto& [text, method] :
       {std::pair("Show the &recommended plan", PlanMethod::optimal),
        std::pair("Show &your route", PlanMethod::route),
        std::pair("Show the paper's risk-&bounded plan", PlanMethod::risk_bounded),
        std::pair("Show the fast&est plan", PlanMethod::risk_agnostic)}) {
    QAction* action = workspace.window().add_action(
        Menu::plan, text, {},
        [&workspace, chosen = method] { workspace.planning().choose(chosen); });
    action->setCheckable(true);
    action->setChecked(method == PlanMethod::optimal);
    group->addAction(action);
    const auto follow = [&workspace, action, own = method] {
      const Planning& planning = workspace.planning();
      const bool has_route = !workspace.document().mission().own_route.empty();
      const PlanMethod shown = planning.chosen() == PlanMethod::route && !has_route
                                   ? PlanMethod::optimal
                                   : planning.chosen();
      action->setChecked(shown == own && !planning.shown_kept());
      action->setEnabled(own != PlanMethod::route || has_route);
    };
    follow();
    QObject::connect(&workspace.planning(), &Planning::choice_changed, action, follow);
  }
  workspace.window().menu(Menu::plan).addSeparator();
  QObject::connect(
      &workspace.planning(), &Planning::baseline_failed, group,
      [&workspace](const JobFailure& why) {
        workspace.messages().post(
            "refusal", Severity::warning,
            QObject::tr("That plan could not be made, so the recommended one is shown. ") +
                why.text());
      });
}

LegsView* legs_view(Workspace& workspace) {
  auto* view = new LegsView(workspace.view());
  auto* job = new Job(QObject::tr("Judging the direct way"), view);
  QObject::connect(view, &LegsView::why_wanted, job, [&workspace, view, job](int leg) {
    const Scene& scene = workspace.view().scene();
    view->show_why(QObject::tr("Judging the direct way…"));
    ask(*job, subject_of(*scene.results, scene.options), WhyQuery{scene.results->plan.method, leg},
        [&workspace, view](const Answer& answer) {
          view->show_why(answer);
          workspace.view().keep_answer(answer.title, answer);
        });
  });
  QObject::connect(view, &LegsView::plan_changed, job, &Job::abandon);
  QObject::connect(&workspace.document(), &Document::changed, job, &Job::cancel);
  QObject::connect(job, &Job::cancelled, view, [view] { view->show_why(QString()); });
  QObject::connect(job, &Job::failed, view,
                   [view](const JobFailure& why) { view->show_why(why.text()); });
  return view;
}

void add_detail_choice(Workspace& workspace) {
  QMenu* menu = workspace.window().menu(Menu::view).addMenu(QObject::tr("Also &show"));
  for (const Detail detail : kFurtherDetails) {
    menu->addAction(
            kDetails.at(std::size_t(detail)).title, menu,
            [&workspace, detail](bool is_shown) { workspace.view().show_detail(detail, is_shown); })
        ->setCheckable(true);
  }
}

}  // namespace

void mount_result_views(Workspace& workspace) {
  MainWindow& window = workspace.window();
  auto* timeline = new TimelinePanel(workspace.view());
  auto* verdict = new VerdictPanel(workspace.view());
  window.add_under_verdict(verdict);
  QObject::connect(verdict, &VerdictPanel::margins_wanted, verdict, [&workspace] {
    workspace.edit(QObject::tr("Add margins"),
                   [](Mission& mission) { mission = with_modest_margins(mission); });
  });
  QObject::connect(verdict, &VerdictPanel::skipping_wanted, verdict, [&workspace] {
    const std::shared_ptr<const Results> results = workspace.planning().current_results();
    workspace.edit(QObject::tr("Make optional"), [&](Mission& mission) {
      mission = with_impossible_optional(mission, results->plan);
    });
  });
  window.add_result_tab(new StepTable(workspace.view()), QObject::tr("Steps"));
  window.add_result_tab(new ExpectationView(workspace.view(), legs_view(workspace)),
                        QObject::tr("Odds"));
  window.add_dock(timeline, QObject::tr("Timeline"), Qt::BottomDockWidgetArea);
  add_risk_bound_box(workspace);
  add_plan_choice(workspace);
  add_detail_choice(workspace);
  const auto toggle_plots = [&window, timeline] { window.toggle_alone(timeline); };
  window.add_action(Menu::view, QObject::tr("Plots a&lone"), {"P"}, toggle_plots);
  QObject::connect(timeline, &TimelinePanel::window_wanted, timeline, toggle_plots);
  window.add_action(Menu::view, QObject::tr("Pla&y or pause"), {"Ctrl+Space"},
                    [timeline] { timeline->set_playing(!timeline->is_playing()); });
  window.add_action(Menu::plan, QObject::tr("Plan &again"), {"F5"},
                    [&workspace] { workspace.planning().plan_again(); });
  window.add_action(Menu::plan, QObject::tr("&Cancel all jobs"), {"Shift+Esc"},
                    [&workspace] { workspace.jobs().cancel_all(); });
  window.menu(Menu::plan).addSeparator();
}

}  // namespace sunward

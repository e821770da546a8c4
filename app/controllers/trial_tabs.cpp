#include <QMenu>

#include <algorithm>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/trials/fault_choice.h"
#include "widgets/trials/trials_view.h"
#include "widgets/trials/what_if_view.h"

namespace sunward {
namespace {

void add_trials_tab(Workspace& workspace, TimelinePanel* timeline) {
  MainWindow& window = workspace.window();
  auto* trials = new TrialsView(workspace.view());
  window.add_result_tab(trials, QObject::tr("Trials"));
  workspace.enable_with_results(
      window.add_action(Menu::plan, QObject::tr("Run &trials"), {"Ctrl+T"}, [&window, trials] {
        window.reveal(trials);
        trials->run();
      }));
  QObject::connect(trials, &TrialsView::playback_ready, timeline,
                   [timeline] { timeline->set_playing(true); });
}

void offer_fault(QMenu& menu, MainWindow& window, WhatIfView* what_if,
                 std::optional<UnixTime> time) {
  QAction* action = menu.addAction(QObject::tr("What if a fault strikes here?"), what_if,
                                   [&window, what_if, strike = time.value_or(0)] {
                                     window.reveal(what_if);
                                     what_if->inject_fault(strike);
                                   });
  action->setEnabled(time.has_value());
}

void fill_what_if_menu(QMenu& menu, const MapEvent& event, Workspace& workspace,
                       WhatIfView* what_if) {
  if (!what_if->isEnabled()) return;
  MainWindow& window = workspace.window();
  const GridGeometry& grid = workspace.view().scene().results->site.terrain->grid;
  menu.addSeparator();
  offer_fault(menu, window, what_if,
              drive_time_near(what_if->open_steps(), grid, workspace.map().transform(), event.pixel,
                              workspace.view().time()));
}

void add_what_if_tab(Workspace& workspace, TimelinePanel* timeline) {
  MainWindow& window = workspace.window();
  auto* what_if = new WhatIfView(workspace.view());
  window.add_result_tab(what_if, QObject::tr("What if"));
  QObject::connect(&workspace, &Workspace::map_menu_opening, what_if,
                   [&workspace, what_if](QMenu& menu, const MapEvent& event) {
                     fill_what_if_menu(menu, event, workspace, what_if);
                   });
  QObject::connect(
      timeline, &TimelinePanel::context_menu_requested, what_if,
      [&workspace, &window, timeline, what_if](double time, QPoint at) {
        auto* menu = new QMenu(timeline);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        const bool goes_by_time = std::ranges::any_of(
            workspace.document().mission().faults,
            [](const FaultKind& fault) { return fault.mean_time_s.has_value(); });
        const bool can_fault =
            with_fault_at(what_if->open_steps(), {}, time, 0, goes_by_time).has_value();
        offer_fault(*menu, window, what_if, can_fault ? std::optional(time) : std::nullopt);
        menu->popup(at);
      });
}

}  // namespace

void mount_trial_tabs(Workspace& workspace) {
  auto* timeline = workspace.window().findChild<TimelinePanel*>();
  add_trials_tab(workspace, timeline);
  add_what_if_tab(workspace, timeline);
}

}  // namespace sunward

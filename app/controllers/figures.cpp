#include <QContextMenuEvent>
#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/figure/export_dialogs.h"
#include "widgets/oblique/oblique_view.h"
#include "widgets/plots/chart.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/trials/trials_view.h"

namespace sunward {
namespace {

/// Figures, charts and the report, from what the window shows.
class Figures : public QObject {
 public:
  explicit Figures(Workspace& workspace) : QObject(&workspace.window()), workspace_(workspace) {
    MainWindow& window = workspace.window();
    QMenu& exports = window.menu(Menu::exports);
    QAction* first = exports.actions().value(0);
    const auto add = [&](const QString& text, const char* keys, std::function<void()> act) {
      QAction* action =
          window.add_action(Menu::exports, text, {keys}, [this, act = std::move(act)] {
            workspace_.attempt(tr("The mission's figure cannot be drawn."), act);
          });
      workspace.enable_with_results(action);
      exports.insertAction(first, action);
    };
    add(tr("&Figure or animation…"), "Ctrl+E", [this] { preview(shown_figure()); });
    add(tr("Figure to the &clipboard"), "Ctrl+Shift+C", [this] { copy(); });
    add(tr("&Report…"), "Ctrl+R",
        [this] { export_report(picture(), shown_figure(), &workspace_.window()); });
    auto* charts = new QMenu(tr("C&hart"), &exports);
    exports.insertMenu(first, charts);
    connect(charts, &QMenu::aboutToShow, this, [this, charts] { list_charts(*charts); });
    for (Chart* chart : window.findChildren<Chart*>()) chart->installEventFilter(this);
    connect(window.findChild<TrialsView*>(), &TrialsView::frames_requested, this, [this] {
      workspace_.attempt(tr("The mission's figure cannot be drawn."), [this] {
        FigureSpec spec = shown_figure();
        spec.part = "frames";
        preview(spec);
      });
    });
  }

 private:
  const Picture& picture() const { return workspace_.view().picture(); }

  FigureSpec shown_figure() const {
    workspace_.window().findChild<TimelinePanel*>()->set_playing(false);
    FigureSpec spec = figure_as_shown(picture());
    if (const ObliqueView& view = workspace_.oblique(); view.isVisible()) {
      const ObliqueCamera camera = view.camera();
      spec.part = "oblique";
      spec.view_azimuth_deg = std::round(camera.azimuth_deg.value_or(0));
      spec.view_elevation_deg = std::round(camera.elevation_deg);
      spec.exaggeration = camera.exaggeration;
    }
    // A mistake in the file is told here, and not from within the dialog.
    figure_options(spec);
    figure_picture(picture(), spec);
    return spec;
  }

  void preview(const FigureSpec& spec) {
    const auto exported = export_figure({picture(), spec, workspace_.map().transform().in_view()},
                                        &workspace_.window());
    if (!exported) return;
    workspace_.edit(tr("Change the figure"),
                    [&](Mission& mission) { mission.figure = exported->spec; });
    workspace_.say(exported->remark);
  }

  void copy() {
    if (copy_figure(picture(), shown_figure(), &workspace_.window()))
      workspace_.say(tr("The figure is on the clipboard."));
  }

  void offer(QMenu& menu, const QString& text, Chart* chart) {
    menu.addAction(text, chart, [this, chart] {
      export_chart(*chart, workspace_.view().scene(), &workspace_.window());
    });
  }

  void list_charts(QMenu& menu) {
    menu.clear();
    for (Chart* chart : workspace_.window().findChildren<Chart*>()) {
      if (chart->isVisible()) offer(menu, chart->accessibleName().replace('&', "&&") + "…", chart);
    }
    menu.addSeparator();
    menu.addAction(tr("Show a chart to list it here"))->setEnabled(false);
  }

  bool eventFilter(QObject* watched, QEvent* event) override {
    if (event->type() != QEvent::ContextMenu) return false;
    auto* menu = new QMenu(&workspace_.window());
    menu->setAttribute(Qt::WA_DeleteOnClose);
    offer(*menu, tr("Save this chart…"), static_cast<Chart*>(watched));
    menu->popup(static_cast<QContextMenuEvent*>(event)->globalPos());
    return true;
  }

  Workspace& workspace_;
};

}  // namespace

void mount_figures(Workspace& workspace) {
  new Figures(workspace);
}

}  // namespace sunward

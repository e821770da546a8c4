#include <QDoubleSpinBox>
#include <QLabel>
#include <QMenu>
#include <QToolBar>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/answers/prospect_answer.h"
#include "planner/gis/exports.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/field_text.h"
#include "widgets/figure/export_dialogs.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/step_table.h"
#include "widgets/results/verdict_panel.h"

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
  QString textFromValue(double percent) const override { return quantity_text(percent); }
  QValidator::State validate(QString& typed, int& position) const override {
    return QDoubleSpinBox::validate(typed.replace(',', '.'), position);
  }
};

void add_risk_bound_box(Workspace& workspace) {
  auto* box = new PercentBox;
  box->setObjectName("risk_bound");
  box->setLocale(QLocale::c());
  box->setAccessibleName(QObject::tr("Risk bound"));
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

void ask_to_export_plan(Workspace& workspace) {
  const std::shared_ptr<const Results> results = workspace.planning().current_results();
  const auto write = [&workspace, results](const std::filesystem::path& file) {
    workspace.attempt(QObject::tr("The plan was not exported."), [&] {
      export_plan(results->mission, *results->site.terrain, results->plan, file,
                  flight_rules(results->plan, results->mission));
      workspace.say(QObject::tr("Exported %1").arg(to_text(file)));
    });
  };
  ask_to_save(&workspace.window(), QObject::tr("Export the plan"),
              QObject::tr("GeoPackage (*.gpkg);;Spreadsheet (*.csv);;GeoJSON (*.geojson)"),
              suggested_file(workspace.document().mission(), ""), write);
}

void add_exports(Workspace& workspace) {
  MainWindow& window = workspace.window();
  const auto add = [&](const QString& text, const char* keys, std::function<void()> act) {
    workspace.enable_with_results(window.add_action(Menu::exports, text, {keys}, std::move(act)));
  };
  ViewState& view = workspace.view();
  add(QObject::tr("&Figure…"), "Ctrl+E", [&] { export_figure(view, &window); });
  add(QObject::tr("Figure to the &clipboard"), "Ctrl+Shift+C", [&] {
    if (copy_figure(view, {}, &window))
      workspace.say(QObject::tr("The figure is on the clipboard."));
  });
  add(QObject::tr("&Report…"), "Ctrl+R", [&] { export_report(view, &window); });
  add(QObject::tr("&Plan for GIS or a spreadsheet…"), "", [&] { ask_to_export_plan(workspace); });
}

}  // namespace

void mount_result_views(Workspace& workspace) {
  MainWindow& window = workspace.window();
  auto* timeline = new TimelinePanel(workspace.view());
  window.add_under_verdict(new VerdictPanel(workspace.view()));
  window.add_result_tab(new StepTable(workspace.view()), QObject::tr("Steps"));
  window.add_dock(timeline, QObject::tr("Timeline"), Qt::BottomDockWidgetArea);
  add_risk_bound_box(workspace);
  add_exports(workspace);

  window.add_action(Menu::view, QObject::tr("Pla&y or pause"), {"Ctrl+Space"},
                    [timeline] { timeline->set_playing(!timeline->is_playing()); });
  window.add_action(Menu::plan, QObject::tr("Plan &again"), {"F5"},
                    [&workspace] { workspace.planning().plan_again(); });
  window.add_action(Menu::plan, QObject::tr("&Cancel all jobs"), {"Shift+Esc"},
                    [&workspace] { workspace.jobs().cancel_all(); });
  window.menu(Menu::plan).addSeparator();
}

}  // namespace sunward

#include <QActionGroup>
#include <QApplication>
#include <QClipboard>
#include <QDockWidget>
#include <QKeyEvent>
#include <QMenu>
#include <QStatusBar>
#include <QToolBar>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/editors/field_text.h"
#include "widgets/oblique/oblique_view.h"
#include "widgets/plots/profile_plot.h"
#include "widgets/tools/drawing_tools.h"
#include "widgets/tools/select_tool.h"
#include "widgets/tools/tool_icons.h"

namespace sunward {
namespace {

constexpr double kZoomStep = 1.5;

/// The toolbar's tools, the map's context menu and its zoom commands.
class MapTools : public QObject {
 public:
  explicit MapTools(Workspace& workspace)
      : QObject(&workspace.window()), workspace_(workspace), group_(new QActionGroup(this)) {
    add<SelectTool>(ToolGlyph::select);
    add<PlaceTool>(ToolGlyph::start, MapItem::Kind::start);
    add<PlaceTool>(ToolGlyph::waypoint, MapItem::Kind::waypoint);
    add<AreaTool>(ToolGlyph::science_area, AreaTool::Kind::science);
    add<AreaTool>(ToolGlyph::haven, AreaTool::Kind::haven);
    add<AreaTool>(ToolGlyph::keep_out, AreaTool::Kind::keep_out);
    add<AreaTool>(ToolGlyph::avoid, AreaTool::Kind::avoided);
    add<RouteTool>(ToolGlyph::route, [this] {
      workspace_.planning().choose(PlanMethod::route);
      QMetaObject::invokeMethod(this, &MapTools::choose_select_tool, Qt::QueuedConnection);
    });
    add<MeasureTool>(ToolGlyph::measure, [this](const auto& line) { show_profile(line); });
    add_oblique_action();
    add_zoom_actions();
    workspace.window().add_dock(profile_, tr("Height profile"), Qt::BottomDockWidgetArea)->hide();
    choose_select_tool();

    MapView& map = workspace.map();
    connect(&workspace, &Workspace::map_menu_opening, this, &MapTools::fill_menu);
    connect(&map, &MapView::clicked, this, [this](const MapEvent& event) {
      const bool is_on_something = event.hit.item.kind != MapItem::Kind::none;
      const bool has_selection = workspace_.map().selection().kind != MapItem::Kind::none;
      if (is_on_something || has_selection) workspace_.document().select(part_of(event.hit.item));
    });
    connect(&workspace.document(), &Document::changed, this, [this](Document::Change change) {
      if (change == Document::Change::replaced) choose_select_tool();
    });
    map.installEventFilter(this);
  }

 private:
  template <typename Tool>
  void add(ToolGlyph glyph, auto... arguments) {
    tools_.push_back(
        std::make_unique<Tool>(workspace_.document(), workspace_.view(), arguments...));
    EditingTool* tool = tools_.back().get();
    const auto [name, key, hint] = tool->description();
    QAction* action = workspace_.window().add_action(Menu::tools, name, key, [this, tool] {
      choose(*tool);
      workspace_.map().setFocus();
      workspace_.say(tool->description().hint);
    });
    action->setIcon(tool_icon(glyph));
    action->setToolTip(
        QString("<b>%1</b> (%2)<br>%3").arg(name, QKeySequence(key).toString(), hint));
    action->setCheckable(true);
    group_->addAction(action);
    workspace_.window().tool_bar().insertAction(first_other_action_, action);
  }

  void add_oblique_action() {
    oblique_ = workspace_.window().add_action(Menu::view, tr("O&blique"), {"O"}, [this] {
      if (oblique_->isChecked()) {
        workspace_.say(
            tr("Drag to turn and tilt. The wheel zooms; with Shift it stretches the heights."));
      }
    });
    oblique_->setCheckable(true);
    oblique_->setToolTip(tr("<b>Oblique</b> (O)<br>The ground in perspective, under the real Sun"));
    workspace_.window().tool_bar().insertSeparator(first_other_action_);
    workspace_.window().tool_bar().insertAction(first_other_action_, oblique_);
    connect(oblique_, &QAction::toggled, this, [this](bool is_shown) {
      QWidget& map = workspace_.map();
      QWidget& oblique = workspace_.oblique();
      (is_shown ? map : oblique).hide();
      (is_shown ? oblique : map).show();
      (is_shown ? oblique : map).setFocus();
    });
  }

  void add_zoom_actions() {
    MainWindow& window = workspace_.window();
    const auto zoom_by = [this](double factor) {
      oblique_->isChecked() ? workspace_.oblique().zoom_by(factor)
                            : workspace_.map().zoom_by(factor);
    };
    window.menu(Menu::view).addSeparator();
    window.add_action(Menu::view, tr("Zoom &in"), {}, [zoom_by] { zoom_by(kZoomStep); })
        ->setShortcuts({QKeySequence::ZoomIn, QKeySequence("Ctrl+=")});
    window.add_action(Menu::view, tr("Zoom &out"), QKeySequence::ZoomOut,
                      [zoom_by] { zoom_by(1 / kZoomStep); });
    window.add_action(Menu::view, tr("&Fit the region"), {"Ctrl+0"}, [this] {
      oblique_->isChecked() ? workspace_.oblique().reset_camera() : workspace_.map().zoom_to_fit();
    });
    workspace_.enable_with_results(
        window.add_action(Menu::view, tr("Fit the rou&te"), {"Ctrl+9"}, [this] {
          oblique_->setChecked(false);
          workspace_.map().zoom_to(route_extent(workspace_.view().picture()));
        }));
  }

  void choose(EditingTool& tool) {
    if (current_ != nullptr) current_->reset();
    workspace_.window().statusBar()->clearMessage();
    current_ = &tool;
    oblique_->setChecked(false);
    if (profile_->isVisible()) profile_->parentWidget()->close();
    workspace_.map().set_tool(&tool);
    workspace_.map().update();
  }

  void choose_select_tool() {
    group_->actions().front()->setChecked(true);
    choose(*tools_.front());
  }

  // Esc first drops what is half done, and then the tool.
  bool eventFilter(QObject* /*map*/, QEvent* event) override {
    if (event->type() != QEvent::KeyPress) return false;
    const auto& key = *static_cast<QKeyEvent*>(event);
    if (key.key() != Qt::Key_Escape) return false;
    if (!current_->key_press(key)) choose_select_tool();
    workspace_.map().update();
    return true;
  }

  void fill_menu(QMenu& menu, const MapEvent& event) {
    const std::shared_ptr<const Terrain> terrain = workspace_.view().scene().site.terrain;
    if (!terrain) return;
    Document& document = workspace_.document();
    const MapItem item = event.hit.item;
    if (const std::optional<int> corner = event.hit.vertex) {
      menu.addAction(tr("Remove this corner"), this,
                     [&document, item, i = *corner] { remove_corner(document, item, i); });
    } else if (const std::optional<int> edge = event.hit.edge; edge && part_of(item).is_entry()) {
      menu.addAction(tr("Add a corner here"), this, [&document, item, i = *edge, terrain, event] {
        insert_corner(document, item, i, snapped_corner(terrain->grid, event));
      });
    }
    const auto offer = [&](const QString& text, void (*place)(EditTarget&, MapPoint)) {
      const MapPoint centre = nearest_centre(terrain->grid, event.point);
      menu.addAction(text, this, [&document, place, centre] { place(document, centre); })
          ->setEnabled(terrain->grid.cell_at(event.point).has_value());
    };
    offer(tr("Add a waypoint here"), add_waypoint);
    offer(tr("Add a haven here"), add_haven);
    offer(tr("Add a lander here"), add_lander);
    offer(tr("Start here"), place_start);
    menu.addSeparator();
    const QString place = lat_lon_text(terrain->projection.to_lat_lon(event.point));
    menu.addAction(tr("Copy %1").arg(place),
                   [place] { QApplication::clipboard()->setText(place); });
  }

  void show_profile(const std::vector<MapPoint>& line) {
    const std::shared_ptr<const Terrain> terrain = workspace_.view().scene().site.terrain;
    if (!terrain) return;
    // The panel moves the map as it appears, so it waits for the end of a drag.
    if (QApplication::mouseButtons() == Qt::NoButton) workspace_.window().reveal(profile_);
    profile_->set_profile(*terrain, line);
  }

  Workspace& workspace_;
  QActionGroup* group_;
  QAction* oblique_ = nullptr;
  QAction* first_other_action_ = workspace_.window().tool_bar().actions().value(0);
  std::vector<std::unique_ptr<EditingTool>> tools_;
  EditingTool* current_ = nullptr;
  ProfilePlot* profile_ = new ProfilePlot;
};

}  // namespace

void mount_map_tools(Workspace& workspace) {
  new MapTools(workspace);
}

}  // namespace sunward

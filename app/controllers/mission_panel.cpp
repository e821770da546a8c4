#include <QMenu>
#include <QSplitter>
#include <QUndoStack>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/mission_tree.h"
#include "widgets/editors/property_editor.h"
#include "widgets/tools/editing_tool.h"

namespace sunward {
namespace {

/// The outline, the properties, and the Edit menu's commands on the selection.
class MissionPanel : public QObject {
 public:
  explicit MissionPanel(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        document_(workspace.document()),
        tree_(new MissionTree(document_)) {
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(tree_);
    splitter->addWidget(&workspace.properties());
    splitter->setChildrenCollapsible(false);
    splitter->setSizes({400, 600});
    workspace.window().add_dock(splitter, tr("Mission"), Qt::LeftDockWidgetArea);
    add_undo_actions();
    add_entry_actions();
    add_section_actions();

    tree_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(tree_, &QWidget::customContextMenuRequested, this, &MissionPanel::show_tree_menu);
    connect(&workspace, &Workspace::map_menu_opening, this, &MissionPanel::fill_map_menu);
    connect(&document_, &Document::changed, this, &MissionPanel::refresh);
    connect(&document_, &Document::selection_changed, this, &MissionPanel::refresh);
    connect(&workspace.planning(), &Planning::problems_changed, this, &MissionPanel::show_findings);
    connect(&workspace.view(), &ViewState::scene_changed, this, [this] {
      const auto& sources = workspace_.view().scene().site.sources;
      if (shown_sources_.lock() != sources || !sources) show_findings();
    });
    refresh();
  }

 private:
  void add_undo_actions() {
    QAction* undo = document_.undo_stack().createUndoAction(this, tr("&Undo"));
    QAction* redo = document_.undo_stack().createRedoAction(this, tr("&Redo"));
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    workspace_.window().menu(Menu::edit).addActions({undo, redo});
    workspace_.window().menu(Menu::edit).addSeparator();
  }

  void add_entry_actions() {
    const auto add = [this](const QString& text, const char* keys, std::function<void()> act) {
      entry_actions_ << workspace_.window().add_action(Menu::edit, text, {keys}, std::move(act));
    };
    add(tr("Re&name"), "F2", [this] { begin_renaming(); });
    add(tr("Du&plicate"), "Ctrl+D", [this] { edit_entry(tr("Duplicate"), duplicate_entry, 1); });
    add(tr("Move &earlier"), "Ctrl+Up", [this] { move_selection(-1); });
    add(tr("Move &later"), "Ctrl+Down", [this] { move_selection(1); });
    add(tr("&Delete"), "Del", [this] { edit_entry(tr("Delete"), remove_entry, 0); });
    workspace_.window().menu(Menu::edit).addSeparator();
  }

  void add_section_actions() {
    using enum MissionPart::Kind;
    workspace_.offer(faults, Menu::edit, tr("Add a kind of &fault"), {}, [this] {
      workspace_.edit(tr("Add fault"),
                      [](Mission& mission) { mission.faults.push_back(new_fault(mission)); });
      select_last(document_, MissionPart::Kind::faults);
    });
    workspace_.offer(success, Menu::edit, tr("Add a criterion of su&ccess"), {}, [this] {
      workspace_.edit(tr("Add criterion"), [](Mission& mission) { add_criterion(mission); });
      select_last(document_, MissionPart::Kind::success);
    });
    const auto offer_path = [this](const QString& text, LinkPath (*make)(const Mission&)) {
      workspace_.offer(paths, Menu::edit, text, {}, [this, make] {
        workspace_.edit(tr("Add way to Earth"),
                        [&](Mission& mission) { add_link_path(mission, make(mission)); });
        select_last(document_, MissionPart::Kind::paths);
      });
    };
    offer_path(tr("Add a way straight to Earth"), [](const Mission& /*mission*/) {
      return LinkPath{.name = "Deep Space Network",
                      .earth = true,
                      .stations = {{"Goldstone"}, {"Canberra"}, {"Madrid"}}};
    });
    offer_path(tr("Add a lander"),
               [](const Mission& mission) { return new_lander(mission.start.at); });
    offer_path(tr("Add a relay orbiter"), [](const Mission& /*mission*/) { return new_orbiter(); });
    workspace_.offer(keep_out, Menu::edit, tr("Add a &keep-out raster…"), {}, [this] {
      ask_to_open(&workspace_.window(), tr("A raster whose non-zero cells are forbidden"),
                  tr("All files (*)"), [this](const auto& file) { add_keep_out_raster(file); });
    });
  }

  void add_keep_out_raster(const std::filesystem::path& file) {
    workspace_.edit(tr("Add keep-out area"), [&](Mission& mission) {
      mission.keep_out.push_back(
          {.name = file.stem().string(), .raster = name_in_mission(file, mission.file)});
    });
    select_last(document_, MissionPart::Kind::keep_out);
  }

  void edit_entry(const QString& verb, const std::function<void(Mission&, MissionPart)>& change,
                  int selection_step) {
    document_.end_gesture();
    const MissionPart entry = document_.selection();
    if (workspace_.edit(verb + ' ' + entry_noun(entry.kind),
                        [&](Mission& mission) { change(mission, entry); })) {
      document_.select({entry.kind, entry.index + selection_step});
    }
  }

  void move_selection(int step) {
    const int index = document_.selection().index + step;
    if (index < 0 || index >= entry_count(document_.mission(), document_.selection().kind)) return;
    const auto move = [&](Mission& mission, MissionPart entry) {
      move_entry(mission, entry, index);
    };
    edit_entry(tr("Reorder"), move, step);
  }

  void begin_renaming() {
    workspace_.window().reveal(tree_);
    workspace_.properties().focus_first_field();
  }

  void show_tree_menu(QPoint point) {
    const MissionPart part = document_.selection();
    const QList<QAction*> actions =
        part.is_entry() ? entry_actions_ : workspace_.properties().offers(part.kind);
    if (actions.isEmpty()) return;
    auto* menu = new QMenu(tree_);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addActions(actions);
    menu->popup(tree_->viewport()->mapToGlobal(point));
  }

  void fill_map_menu(QMenu& menu, const MapEvent& event) {
    if (!part_of(event.hit.item).is_entry()) return;
    document_.select(part_of(event.hit.item));
    menu.addActions(entry_actions_);
    menu.addSeparator();
  }

  void refresh() {
    tree_->refresh();
    workspace_.properties().refresh();
    workspace_.map().set_selection(map_item_of(document_.selection()));
    for (QAction* action : entry_actions_) action->setEnabled(document_.selection().is_entry());
  }

  void show_findings() {
    const Site& site = workspace_.view().scene().site;
    shown_sources_ = site.sources;
    tree_->set_problems(workspace_.planning().problems());
    workspace_.properties().set_findings(site, workspace_.planning().problems());
  }

  Workspace& workspace_;
  Document& document_;
  MissionTree* tree_;
  QList<QAction*> entry_actions_;
  std::weak_ptr<const SiteSources> shown_sources_;
};

}  // namespace

void mount_mission_panel(Workspace& workspace) {
  new MissionPanel(workspace);
}

}  // namespace sunward

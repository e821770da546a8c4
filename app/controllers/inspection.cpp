#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/layer_choice/layer_export.h"
#include "widgets/plots/cell_view.h"

namespace sunward {
namespace {

void add_cell_tab(Workspace& workspace) {
  MainWindow& window = workspace.window();
  MapView& map = workspace.map();
  auto* cell = new CellView(workspace.view());
  window.add_result_tab(cell, QObject::tr("Cell"));
  const auto inspect = [&window, cell](MapPoint point) {
    if (cell->show_cell(point)) window.reveal(cell);
  };
  QObject::connect(cell, &CellView::mark_changed, &map, &MapView::mark_cell);
  QObject::connect(&map, &MapView::clicked, cell,
                   [inspect](const MapEvent& event) { inspect(event.point); });
  // A click on a marker drags it, so its cell needs another way.
  QObject::connect(&workspace, &Workspace::map_menu_opening, cell,
                   [cell, inspect](QMenu& menu, const MapEvent& event) {
                     menu.addAction(QObject::tr("Light and horizon of this cell"), cell,
                                    [inspect, point = event.point] { inspect(point); });
                   });
}

void add_layer_exports(Workspace& workspace) {
  QMenu* menu = workspace.window().menu(Menu::exports).addMenu(QObject::tr("&Layer as GeoTIFF"));
  QObject::connect(menu, &QMenu::aboutToShow, menu, [&workspace, menu] {
    menu->clear();
    const Picture& picture = workspace.view().picture();
    for (const auto& layer : picture.layers) {
      if (layer->values.empty() || layer->kind == LayerKind::context) continue;
      menu->addAction(QString(layer->title).replace('&', "&&") + "…", menu, [&workspace, layer] {
        ask_to_export_layer(&workspace.window(), workspace.view().scene(), layer);
      });
    }
    menu->addSeparator();
    menu->addAction(QObject::tr("Show a layer to list it here"))->setEnabled(false);
  });
}

}  // namespace

void mount_inspection(Workspace& workspace) {
  add_cell_tab(workspace);
  add_layer_exports(workspace);
}

}  // namespace sunward

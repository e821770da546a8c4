#pragma once

#include <QListWidget>
#include <QTabBar>

#include "tests/app/window/window_driver.h"
#include "widgets/layers/map_layer.h"

// Steps that the tests of the result views share.
namespace sunward::test {

/// Clicks the tab of a result view or of a dock.
inline void open_tab(WindowDriver& user, const QString& title) {
  for (QTabBar* bar : user.window().findChildren<QTabBar*>()) {
    for (int i = 0; bar->isVisible() && i < bar->count(); ++i) {
      if (bar->tabText(i) == title) return user.click(bar, bar->tabRect(i).center());
    }
  }
  throw std::runtime_error("No tab is " + title.toStdString());
}

inline void click_check(WindowDriver& user, const QString& list_name, const QString& title) {
  auto* list = user.find<QListWidget>(list_name);
  QListWidgetItem* item = list->findItems(title, Qt::MatchExactly).at(0);
  list->scrollToItem(item);
  user.click(list->viewport(), list->visualItemRect(item).topLeft() + QPoint(9, 8));
  user.settle();
}

/// Null if the map does not show it.
inline std::shared_ptr<const MapLayer> shown_layer(WindowDriver& user, LayerKind kind) {
  user.settle();
  for (const auto& layer : user.view().picture().layers) {
    if (layer->kind == kind) return layer;
  }
  return nullptr;
}

/// Goes through the figure dialog, which `open` brings up.
inline void save_figure(WindowDriver& user, const std::function<void()>& open,
                        const QString& format, const QString& file) {
  user.when_dialog_opens([&] {
    user.pick("figure_format", format);
    user.when_dialog_opens([&] { user.answer_file_dialog(file); });
    user.click_button("save_figure");
  });
  open();
}

}  // namespace sunward::test

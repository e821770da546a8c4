#include "app/window/main_window.h"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QDockWidget>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QTabBar>
#include <QTabWidget>
#include <QToolBar>

#include "app/window/window_style.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr QSize kFirstWindowSize(1600, 950);
constexpr QSize kWindowFrame(8, 38);
// A layout saved with another number was made for other panels.
constexpr int kLayoutVersion = 3;
constexpr const char* kGeometryKey = "window/geometry";
constexpr const char* kLayoutKey = "window/layout";

QStringList local_files(const QMimeData& data) {
  QStringList files;
  for (const QUrl& url : data.urls()) {
    if (url.isLocalFile()) files << url.toLocalFile();
  }
  return files;
}

}  // namespace

MainWindow::MainWindow()
    : panels_(new QMenu(tr("&Panels"), this)),
      tool_bar_(new QToolBar(tr("Tools"), this)),
      result_tabs_(new QTabWidget) {
  use_window_style();
  menus_ = {menuBar()->addMenu(tr("&File")),  new QMenu(tr("&Import"), this),
            new QMenu(tr("&Export"), this),   menuBar()->addMenu(tr("&Edit")),
            menuBar()->addMenu(tr("&Tools")), menuBar()->addMenu(tr("&View")),
            menuBar()->addMenu(tr("&Plan")),  menuBar()->addMenu(tr("&Help"))};
  menu(Menu::view).addMenu(panels_);
  tool_bar_->setObjectName("tools");
  tool_bar_->setMovable(false);
  tool_bar_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  tool_bar_->setIconSize({18, 18});
  tool_bar_->layout()->setContentsMargins({});
  // The tools share the menus' row, which leaves the map one more.
  menuBar()->setNativeMenuBar(false);
  menuBar()->setCornerWidget(tool_bar_);
  setAcceptDrops(true);
  setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
  setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
  setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);

  auto* results = new QWidget;
  results_ = bare_column(results, 2);
  results_->addWidget(result_tabs_, 1);
  result_tabs_->setMinimumHeight(7 * fontMetrics().height());
  result_tabs_->setDocumentMode(true);
  result_tabs_->tabBar()->setFont(picture_font());
  add_dock(results, tr("Results"), Qt::RightDockWidgetArea);
}

QAction* MainWindow::add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                                std::function<void()> act) {
  auto* action = new QAction(text, this);
  action->setObjectName(QString(text).remove('&').remove("…"));
  action->setShortcut(shortcut);
  connect(action, &QAction::triggered, this, std::move(act));
  menu(which).addAction(action);
  return action;
}

QDockWidget* MainWindow::add_dock(QWidget* content, const QString& title, Qt::DockWidgetArea area) {
  auto* dock = new QDockWidget(title, this);
  dock->setObjectName(title);
  dock->setWidget(content);
  if (area == Qt::BottomDockWidgetArea)
    dock->setFeatures(dock->features() | QDockWidget::DockWidgetVerticalTitleBar);
  const QList<QDockWidget*> docks = findChildren<QDockWidget*>();
  // Raising a dock makes it the last child, so the search from the end finds the one in front.
  const auto front = std::find_if(docks.rbegin(), docks.rend(), [&](QDockWidget* other) {
    return other != dock && dockWidgetArea(other) == area;
  });
  addDockWidget(area, dock);
  // Side by side, two docks would each be too small on a laptop's screen.
  if (front != docks.rend()) {
    tabifyDockWidget(*front, dock);
    (*front)->raise();
  }
  panels_->addAction(dock->toggleViewAction());
  return dock;
}

void MainWindow::add_under_verdict(QWidget* widget) {
  results_->insertWidget(results_->count() - 1, widget);
}

void MainWindow::add_result_tab(QWidget* page, const QString& title) {
  result_tabs_->addTab(page, title);
}

void MainWindow::toggle_alone(QWidget* content) {
  if (!shared_layout_.isEmpty()) return end_alone();
  reveal(content);
  shared_layout_ = saveState();
  shared_focus_ = focusWidget();
  centralWidget()->hide();
  for (QDockWidget* dock : findChildren<QDockWidget*>())
    dock->setVisible(dock->isAncestorOf(content));
  content->setFocus();
}

void MainWindow::end_alone() {
  if (shared_layout_.isEmpty()) return;
  centralWidget()->show();
  restoreState(std::exchange(shared_layout_, {}));
  if (shared_focus_) shared_focus_->setFocus();
}

void MainWindow::reveal(QWidget* content) {
  end_alone();
  for (QWidget* widget = content; widget != nullptr; widget = widget->parentWidget()) {
    if (result_tabs_->indexOf(widget) >= 0) result_tabs_->setCurrentWidget(widget);
    if (auto* dock = qobject_cast<QDockWidget*>(widget)) {
      dock->show();
      dock->raise();
    }
  }
}

QSize MainWindow::first_size_on(QSize available) {
  return kFirstWindowSize.boundedTo(available - kWindowFrame);
}

// On a laptop each panel has just what it needs; it gets a share of any more room.
void MainWindow::size_docks() {
  const int em = fontMetrics().height();
  const QSize spare = (size() - QSize(1366, 730)).expandedTo({0, 0});
  for (QDockWidget* dock : findChildren<QDockWidget*>()) {
    const Qt::DockWidgetArea area = dockWidgetArea(dock);
    if (area == Qt::LeftDockWidgetArea)
      resizeDocks({dock}, {16 * em + spare.width() / 7}, Qt::Horizontal);
    if (area == Qt::RightDockWidgetArea)
      resizeDocks({dock}, {23 * em + spare.width() / 3}, Qt::Horizontal);
    if (area == Qt::BottomDockWidgetArea)
      resizeDocks({dock}, {264 + spare.height() / 2}, Qt::Vertical);
  }
}

void MainWindow::restore_layout() {
  resize(first_size_on(screen()->availableSize()));
  default_layout_ = saveState();
  panels_->addSeparator();
  panels_->addAction(tr("&Reset the layout"), this, [this] {
    end_alone();
    restoreState(default_layout_);
    size_docks();
  });
  const QSettings settings("sunward", "sunward");
  restoreGeometry(settings.value(kGeometryKey).toByteArray());
  has_sized_docks_ = restoreState(settings.value(kLayoutKey).toByteArray(), kLayoutVersion);
}

void MainWindow::showEvent(QShowEvent* /*event*/) {
  if (!std::exchange(has_sized_docks_, true)) size_docks();
}

void MainWindow::closeEvent(QCloseEvent* event) {
  if (close_guard_ && !may_close_) {
    close_guard_([this] {
      may_close_ = true;
      QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
    });
    if (!may_close_) return event->ignore();
  }
  end_alone();
  QSettings settings("sunward", "sunward");
  settings.setValue(kGeometryKey, saveGeometry());
  settings.setValue(kLayoutKey, saveState(kLayoutVersion));
  event->accept();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!local_files(*event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  emit files_dropped(local_files(*event->mimeData()));
  event->acceptProposedAction();
}

}  // namespace sunward

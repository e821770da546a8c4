#pragma once

#include <QKeySequence>
#include <QMainWindow>
#include <QPointer>
#include <array>
#include <functional>

class QBoxLayout;

namespace sunward {

enum class Menu { file, imports, exports, edit, tools, view, plan, help };

/// The frame that features fill: menus, the toolbar, docks and the result tabs. It remembers its
/// layout and knows nothing of missions.
class MainWindow : public QMainWindow {
  Q_OBJECT
 public:
  MainWindow();

  QMenu& menu(Menu which) const { return *menus_[std::size_t(which)]; }
  QToolBar& tool_bar() const { return *tool_bar_; }
  /// Its object name is its text without `&` and `…`.
  QAction* add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                      std::function<void()> act);

  /// The dock's object name is its title. The View menu lists it.
  QDockWidget* add_dock(QWidget* content, const QString& title, Qt::DockWidgetArea area);
  /// Above the result tabs, in the order added; the verdict comes first.
  void add_under_verdict(QWidget* widget);
  void add_result_tab(QWidget* page, const QString& title);
  /// Brings a dock's content or a result tab to the front.
  void reveal(QWidget* content);

  /// Gives a dock's content the whole window, or else puts all back.
  void toggle_alone(QWidget* content);

  /// Call once, when every dock has been added.
  void restore_layout();
  /// The first window on a screen of that size: room is left for its title bar and frame.
  static QSize first_size_on(QSize available);

  /// Is asked before the window closes, and calls its argument if it may.
  using CloseGuard = std::function<void(const std::function<void()>& close)>;
  void set_close_guard(CloseGuard guard) { close_guard_ = std::move(guard); }

 signals:
  void files_dropped(const QStringList& files);

 protected:
  void showEvent(QShowEvent* event) override;
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void size_docks();
  void end_alone();

  std::array<QMenu*, std::size_t(Menu::help) + 1> menus_{};
  QMenu* panels_;
  QToolBar* tool_bar_;
  QBoxLayout* results_ = nullptr;
  QTabWidget* result_tabs_;
  QByteArray default_layout_;
  QByteArray shared_layout_;  ///< While one dock is alone.
  QPointer<QWidget> shared_focus_;
  CloseGuard close_guard_;
  bool has_sized_docks_ = false;
  bool may_close_ = false;
};

}  // namespace sunward

#pragma once

#include <QAbstractButton>
#include <QTemporaryDir>
#include <functional>

#include "app/controllers/workspace.h"

namespace sunward::test {

/// The real window, worked as a user does: every event goes through the window system's path, so
/// focus, shortcuts and whatever lies on top all count. A step that cannot be done throws.
class WindowDriver : public Workspace {
 public:
  /// Shows `mission`, or the practice mission, without waiting for its plan.
  explicit WindowDriver(const std::optional<std::filesystem::path>& mission = {},
                        const RunOptions& options = {});

  const Mission& mission() { return document().mission(); }
  /// A name in a folder that goes with the driver.
  QString scratch(const QString& name) const { return scratch_.filePath(name); }

  static void wait_until(const std::function<bool()>& holds, const QString& what);
  /// Waits for every job and layer.
  void settle();
  /// Settles, and requires the plans of the mission as it is.
  std::shared_ptr<const Results> results();

  /// Waits for a visible widget of that type and name, in the foremost window.
  template <typename Widget = QWidget>
  Widget* find(const QString& name = {}) {
    return static_cast<Widget*>(find_widget(
        name, [](QWidget* widget) { return dynamic_cast<Widget*>(widget) != nullptr; }));
  }

  void click(QWidget* widget, std::optional<QPoint> at = {},
             Qt::MouseButton button = Qt::LeftButton);
  /// By object name or by text; waits until it is enabled.
  void click_button(const QString& name);
  void double_click(QWidget* widget, QPoint at);
  void press(QWidget* widget, QPoint at);
  void move(QWidget* widget, QPoint to);
  void release(QWidget* widget, QPoint at);
  void drag(QWidget* widget, QPoint from, QPoint to);

  /// Such as "Ctrl+Z".
  void keys(const QString& sequence);
  void type(const QString& text);
  /// Clicks into the line, replaces its text and presses Enter.
  void fill(const QString& name, const QString& text);
  void pick(const QString& combo_box, const QString& item);
  /// Goes through the menu bar, or through the context menu that is open.
  void choose(const QStringList& path);
  void select(MissionPart part);
  /// Types the name into the file dialog that is opening.
  void answer_file_dialog(const QString& file);

  /// For a dialog that blocks the step that opens it: call this before that step.
  void when_dialog_opens(const std::function<void()>& steps);

  QPoint pixel_of(const Position& position);
  /// From (0, 0) at the region's top left to (1, 1) at its bottom right.
  QPoint pixel_in_region(double across, double down);

  /// Saves a picture of the foremost window, if SUNWARD_SCREENSHOTS names a folder.
  void shoot(const QString& name);

 private:
  QWidget* foremost();
  QWidget* find_widget(const QString& name, const std::function<bool(QWidget*)>& fits);

  QTemporaryDir scratch_;
};

std::filesystem::path sample_mission(const std::string& name);
QByteArray bytes_of(const QString& file);
void write_bytes(const QString& file, const QByteArray& bytes);

}  // namespace sunward::test

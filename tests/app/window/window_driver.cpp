#include "tests/app/window/window_driver.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QDeadlineTimer>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenuBar>
#include <QScrollArea>
#include <QTest>
#include <QTimer>
#include <QWindow>

#include "app/controllers/mission_files.h"
#include "tests/support/folders.h"
#include "widgets/editors/mission_tree.h"

namespace sunward::test {
namespace {

// Generous, for the sanitizers. A passing test never waits that long.
constexpr int kLongestWaitMs = 300'000;
constexpr int kLongestWidgetWaitMs = 20'000;

[[noreturn]] void give_up(const QString& why) {
  qWarning("%s", qPrintable(why));
  throw std::runtime_error(why.toStdString());
}

void wait_for(const std::function<bool()>& holds, const QString& what, int limit_ms) {
  for (const QDeadlineTimer deadline(limit_ms); !holds(); QTest::qWait(2)) {
    if (deadline.hasExpired()) give_up("Waited in vain for " + what);
  }
}

void send_mouse(QTest::MouseAction action, QWidget* widget, QPoint at,
                Qt::MouseButton button = Qt::LeftButton) {
  QTest::mouseEvent(action, widget->window()->windowHandle(), button, {},
                    widget->mapTo(widget->window(), at));
}

QString caption(QString text) {
  return text.remove('&').remove("…");
}

QAction* action_in(QWidget* menu, const QString& text) {
  for (QAction* action : menu->actions()) {
    if (caption(action->text()).startsWith(text) && action->isEnabled()) return action;
  }
  give_up("No menu entry is " + text);
}

}  // namespace

WindowDriver::WindowDriver(const std::optional<std::filesystem::path>& mission,
                           const RunOptions& options)
    : Workspace(options) {
  if (!mission) {
    // Most tests plan the practice mission again and again, and care little for its last per cent.
    Mission practice = document().mission();
    practice.planner.effort = Effort::quick;
    document().replace(practice);
  }
  files().begin_with(mission);
  // What is left of a 1366 × 768 screen.
  window().resize(1366, 730);
  window().show();
  foremost();
}

void WindowDriver::wait_until(const std::function<bool()>& holds, const QString& what) {
  wait_for(holds, what, kLongestWaitMs);
}

void WindowDriver::settle() {
  QCoreApplication::processEvents();
  wait_until([this] { return jobs().running().empty() && !view().is_busy(); }, "the jobs");
}

std::shared_ptr<const Results> WindowDriver::results() {
  settle();
  if (auto current = planning().current_results()) return current;
  give_up("There is no plan: " + QString::fromStdString(view().scene().message));
}

QWidget* WindowDriver::foremost() {
  QCoreApplication::processEvents();
  if (QWidget* popup = QApplication::activePopupWidget()) return popup;
  QWidget* top = QApplication::activeModalWidget() ? QApplication::activeModalWidget() : &window();
  if (QApplication::activeWindow() != top) {
    top->activateWindow();
    wait_for([top] { return top->isActiveWindow(); }, "a window", kLongestWidgetWaitMs);
  }
  return top;
}

QWidget* WindowDriver::find_widget(const QString& name, const std::function<bool(QWidget*)>& fits) {
  QWidget* found = nullptr;
  const auto is_wanted = [&](QWidget* widget) {
    const auto* button = qobject_cast<QAbstractButton*>(widget);
    const bool has_name = name.isEmpty() || widget->objectName() == name ||
                          (button && caption(button->text()) == caption(name));
    return has_name && widget->isVisible() && fits(widget);
  };
  const auto search = [&] {
    QWidget* top = foremost();
    const QList<QWidget*> widgets = QList{top} + top->findChildren<QWidget*>();
    const auto match = std::find_if(widgets.begin(), widgets.end(), is_wanted);
    found = match == widgets.end() ? nullptr : *match;
    return found != nullptr;
  };
  wait_for(search, "the widget " + name, kLongestWidgetWaitMs);
  return found;
}

void WindowDriver::click(QWidget* widget, std::optional<QPoint> at, Qt::MouseButton button) {
  for (QWidget* outer = widget; outer != nullptr; outer = outer->parentWidget()) {
    if (auto* area = qobject_cast<QScrollArea*>(outer)) area->ensureWidgetVisible(widget);
  }
  send_mouse(QTest::MouseClick, widget, at.value_or(widget->rect().center()), button);
}

void WindowDriver::click_button(const QString& name) {
  auto* button = find<QAbstractButton>(name);
  wait_until([button] { return button->isEnabled(); }, name);
  QCoreApplication::processEvents();
  click(button, QPoint(std::min(10, button->width() / 2), button->height() / 2));
}

void WindowDriver::double_click(QWidget* widget, QPoint at) {
  send_mouse(QTest::MouseDClick, widget, at);
}

void WindowDriver::press(QWidget* widget, QPoint at) {
  send_mouse(QTest::MousePress, widget, at);
}

void WindowDriver::move(QWidget* widget, QPoint to) {
  send_mouse(QTest::MouseMove, widget, to, Qt::NoButton);
}

void WindowDriver::release(QWidget* widget, QPoint at) {
  send_mouse(QTest::MouseRelease, widget, at);
}

void WindowDriver::drag(QWidget* widget, QPoint from, QPoint to) {
  constexpr int kSteps = 6;
  press(widget, from);
  for (int step = 1; step <= kSteps; ++step) move(widget, from + (to - from) * step / kSteps);
  release(widget, to);
}

void WindowDriver::keys(const QString& sequence) {
  QTest::keySequence(foremost()->windowHandle(), QKeySequence(sequence));
}

void WindowDriver::type(const QString& text) {
  QWindow* top = foremost()->windowHandle();
  for (const QChar letter : text) {
    QTest::sendKeyEvent(QTest::Click, top, Qt::Key_unknown, QString(letter), {});
  }
}

void WindowDriver::fill(const QString& name, const QString& text) {
  click(find(name));
  keys("Ctrl+A");
  text.isEmpty() ? keys("Backspace") : type(text);
  keys("Return");
}

void WindowDriver::pick(const QString& combo_box, const QString& item) {
  auto* box = find<QComboBox>(combo_box);
  wait_until([&] { return box->findText(item, Qt::MatchStartsWith) >= 0; }, item);
  click(box);
  keys("Home");
  for (int row = box->findText(item, Qt::MatchStartsWith); row > 0; --row) keys("Down");
  keys("Return");
}

void WindowDriver::choose(const QStringList& path) {
  for (const QString& text : path) {
    if (auto* menu = qobject_cast<QMenu*>(foremost())) {
      // Keys, since a menu ignores the mouse until it has moved a while.
      menu->setActiveAction(action_in(menu, text));
      if (foremost() == menu) keys("Return");
    } else {
      QMenuBar* bar = window().menuBar();
      click(bar, bar->actionGeometry(action_in(bar, text)).center());
    }
  }
}

void WindowDriver::select(MissionPart part) {
  auto* tree = find<MissionTree>();
  tree->scrollToItem(tree->item_of(part));
  click(tree->viewport(), tree->visualItemRect(tree->item_of(part)).center());
}

void WindowDriver::answer_file_dialog(const QString& file) {
  auto* line = find<QFileDialog>()->findChild<QLineEdit*>("fileNameEdit");
  line->setFocus();
  keys("Ctrl+A");
  // In one piece, as a paste does: letter by letter the completer would search every folder.
  QTest::sendKeyEvent(QTest::Click, line, Qt::Key_unknown, file, {});
  if (QWidget* completions = QApplication::activePopupWidget()) completions->hide();
  keys("Return");
}

void WindowDriver::when_dialog_opens(const std::function<void()>& steps) {
  auto* watch = new QTimer(this);
  connect(watch, &QTimer::timeout, this,
          [watch, steps, before = QApplication::activeModalWidget()] {
            if (QApplication::activeModalWidget() == before) return;
            watch->stop();
            steps();
          });
  watch->start(5);
}

QPoint WindowDriver::pixel_of(const Position& position) {
  QCoreApplication::processEvents();
  const MapPoint point = view().scene().site.terrain->projection.to_map(position);
  return map().transform().to_pixel(point).toPoint();
}

QPoint WindowDriver::pixel_in_region(double across, double down) {
  const auto [left, bottom, right, top] = mission().site.bounds_m;
  return pixel_of(MapPoint{std::lerp(left, right, across), std::lerp(top, bottom, down)});
}

void WindowDriver::shoot(const QString& name) {
  const QString folder = qEnvironmentVariable("SUNWARD_SCREENSHOTS");
  if (folder.isEmpty()) return;
  settle();
  QTest::qWait(100);
  foremost()->grab().save(folder + '/' + name + ".png");
}

std::filesystem::path sample_mission(const std::string& name) {
  return source_folder() / "sample_missions" / (name + ".json");
}

QByteArray bytes_of(const QString& file) {
  QFile stream(file);
  return stream.open(QIODevice::ReadOnly) ? stream.readAll() : QByteArray();
}

void write_bytes(const QString& file, const QByteArray& bytes) {
  QFile stream(file);
  if (!stream.open(QIODevice::WriteOnly) || stream.write(bytes) != bytes.size()) {
    give_up("Cannot write " + file);
  }
}

}  // namespace sunward::test

#include "app/commands/start_qt.h"

#include <QString>
#include <cstdlib>

#include "app/commands/command.h"
#include "app/commands/terminal.h"

namespace sunward {
namespace {

QtMessageHandler print_qt_message = nullptr;

std::string display_failure() {
  std::string settings;
  for (const char* name : {"QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY"}) {
    if (qEnvironmentVariableIsEmpty(name)) continue;
    settings += (settings.empty() ? "" : ", ") + (name + ('=' + qgetenv(name).toStdString()));
  }
  return "Qt cannot start with " + settings +
         ". Either that display is not running, or Qt's plugin for it is missing: Debian has "
         "Wayland's in qt6-wayland, and the others in qt6-qpa-plugins.";
}

void end_without_abort(QtMsgType type, const QMessageLogContext& context, const QString& message) {
  if (type != QtFatalMsg) {
    if (print_qt_message) print_qt_message(type, context, message);
    return;
  }
  print_problems({{.message = display_failure()}});
  std::_Exit(int(ExitStatus::bad_input));  // Qt is half made, so nothing may be destroyed.
}

}  // namespace

std::unique_ptr<QApplication> start_qt(int& argc, char** argv) {
  print_qt_message = qInstallMessageHandler(end_without_abort);
  auto application = std::make_unique<QApplication>(argc, argv);
  qInstallMessageHandler(print_qt_message);
  return application;
}

}  // namespace sunward

#include "app/controllers/run_window.h"

#include <QApplication>
#include <QIcon>
#include <clocale>

#include "app/commands/start_qt.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/core/version.h"

namespace sunward {

int run_window(int& argc, char** argv, const std::optional<std::filesystem::path>& mission,
               const RunOptions& options) {
  // Older versions of Qt try X11 alone unless a desktop session names Wayland.
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM") && qEnvironmentVariableIsEmpty("DISPLAY")) {
    qputenv("QT_QPA_PLATFORM", "wayland");
  }
  const auto application = start_qt(argc, argv);
  // Qt has just adopted the user's locale. Numbers read and look as they do in files and commands.
  std::setlocale(LC_NUMERIC, "C");
  QLocale::setDefault(QLocale::c());
  QApplication::setApplicationName("sunward");
  QApplication::setApplicationDisplayName("Sunward");
  QApplication::setApplicationVersion(QString::fromStdString(std::string(program_version())));
  QApplication::setDesktopFileName("sunward");
  QApplication::setWindowIcon(QIcon(":/sunward.svg"));

  Workspace workspace(options);
  workspace.files().begin_with(mission);
  workspace.window().show();
  return QApplication::exec();
}

}  // namespace sunward

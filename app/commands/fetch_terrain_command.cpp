#include <QCoreApplication>
#include <QDir>
#include <QTimer>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "app/download/terrain_download.h"
#include "planner/core/text_file.h"

namespace sunward {
namespace {

TerrainSource chosen_source(const Invocation& invocation) {
  TerrainSource source;
  if (invocation.has("--from")) {
    source.url = QUrl::fromUserInput(QString::fromStdString(invocation.text("--from")),
                                     QDir::currentPath(), QUrl::AssumeLocalFile);
  }
  source.sha256 = lower_case(invocation.text("--sha256", source.sha256));
  return source;
}

ExitStatus run_fetch_terrain(const Invocation& invocation) {
  int argument_count = 1;
  std::string program = "sunward";
  char* argument = program.data();
  const QCoreApplication application(argument_count, &argument);

  QString failure;
  TerrainDownload download(chosen_source(invocation));
  QObject::connect(&download, &TerrainDownload::progress, [](qint64 received, qint64 total) {
    print_progress("Downloading", double(received) / double(total));
  });
  QObject::connect(&download, &TerrainDownload::failed, [&](const QString& message) {
    failure = message;
    QCoreApplication::exit(1);
  });
  QObject::connect(&download, &TerrainDownload::cancelled, [] { QCoreApplication::exit(1); });
  QObject::connect(&download, &TerrainDownload::finished, [] { QCoreApplication::exit(0); });
  QTimer watch;
  watch.callOnTimeout([&] {
    if (invocation.control().is_cancelled()) download.cancel();
  });
  watch.start(50);
  download.start();

  if (QCoreApplication::exec() != 0) {
    invocation.control().throw_if_cancelled();
    throw InputError("", "", failure.toStdString());
  }
  const std::string file = downloaded_terrain_file();
  return invocation.answer(JsonValue::object({{"file", file}}), "Wrote " + file);
}

}  // namespace

Command fetch_terrain_command() {
  return {"fetch-terrain",
          "Download NASA's 240 m terrain of the south pole (29 MB)",
          {{"--from", "URL", "Another address or a local copy of ldem_75s_240m.img"},
           {"--sha256", "HEX", "The checksum to expect, should NASA reissue the file"}},
          run_fetch_terrain};
}

}  // namespace sunward

#pragma once

#include <QCoreApplication>
#include <QDir>

namespace sunward {

/// Where it is installed, under `share`; or else in the checkout that the program was built in.
inline QDir shipped_folder(const QString& installed, const QString& in_checkout) {
  const QDir program(QCoreApplication::applicationDirPath());
  const QDir folder(program.filePath("../share/" + installed));
  return QDir::cleanPath(folder.exists() ? folder.path()
                                         : program.filePath("../../" + in_checkout));
}

}  // namespace sunward

#pragma once

#include <QApplication>
#include <memory>

namespace sunward {

/// Qt aborts if it has no plugin for the display, or cannot reach it. Here the process ends with a
/// message and the status of bad input instead. The arguments must outlive the application.
std::unique_ptr<QApplication> start_qt(int& argc, char** argv);

}  // namespace sunward

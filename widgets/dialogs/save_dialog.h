#pragma once

#include <QString>
#include <filesystem>
#include <functional>

#include "planner/core/job_control.h"

class QWidget;

// Exports run on a worker thread, which may outlive a cancelled call: the work must own all that it
// reads. The window keeps painting meanwhile. What the work throws is shown, as plain text.
namespace sunward {

struct Scene;

/// Behind a dialog with a Cancel button, if it takes a while. True if the work came to its end.
bool work_behind_dialog(QWidget* parent, const QString& title,
                        const std::function<void(const JobControl&)>& work);

/// Asks for a file, by default beside the mission and named after it and `name`, whose extension is
/// the default. True if the file was written.
bool save_through_dialog(
    QWidget* parent, const QString& title, const Scene& scene, const QString& name,
    const QString& filter,
    const std::function<void(const std::filesystem::path&, const JobControl&)>& write);

}  // namespace sunward

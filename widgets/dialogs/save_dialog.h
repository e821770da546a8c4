#pragma once

#include <QString>
#include <filesystem>
#include <functional>

#include <string>
#include <vector>
#include "planner/core/job_control.h"
#include "planner/gis/output_guard.h"

class QWidget;

// Exports run on a worker thread, which may outlive a cancelled call: the work must own all that it
// reads. The window keeps painting meanwhile. What the work throws is shown, as plain text.
namespace sunward {

struct Scene;

/// Behind a dialog with a Cancel button, if it takes a while. True if the work came to its end.
bool work_behind_dialog(QWidget* parent, const QString& title,
                        const std::function<void(const JobControl&)>& work);

/// For exports of what the scene shows, to a file about which a dialog has asked.
OutputGuard guard_for(const Scene& scene, const std::filesystem::path& file);

/// All that an export of the scene carries.
std::vector<std::string> warnings_of(const Scene& scene);

/// Where an export goes, and with what.
struct SaveTarget {
  std::filesystem::path file;
  std::vector<std::string> warnings;
  OutputGuard guard;  ///< It watches the writing. Check any further files with it first.
};

/// Asks for a file, by default beside the mission and named after it and `name`, whose extension is
/// the default. True if the file was written.
bool save_through_dialog(QWidget* parent, const QString& title, const Scene& scene,
                         const QString& name, const QString& filter, OutputKind kind,
                         const std::function<void(SaveTarget&, const JobControl&)>& write);

}  // namespace sunward

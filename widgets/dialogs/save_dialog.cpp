#include "widgets/dialogs/save_dialog.h"

#include <QEventLoop>
#include <QFileDialog>
#include <QMessageBox>
#include <QProgressDialog>
#include <QTimer>

#include "planner/answers/export_warnings.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/jobs/job.h"
#include "widgets/scene/scene.h"

namespace sunward {
namespace {

constexpr int kPatienceMs = 400;

}  // namespace

bool work_behind_dialog(QWidget* parent, const QString& title,
                        const std::function<void(const JobControl&)>& work) {
  QProgressDialog progress("Working…", "Cancel", 0, 0, parent);
  progress.setWindowTitle(title);
  QEventLoop patience;
  std::optional<QString> failure;  // Empty if all went well; absent until the work ends.
  const auto end = [&](const QString& why) {
    failure = why;
    patience.quit();
    progress.accept();
  };
  Job job(title);
  QObject::connect(&job, &Job::finished, &progress, [&] { end({}); });
  QObject::connect(&job, &Job::failed, &progress, [&](const JobFailure& why) { end(why.text()); });
  QObject::connect(&job, &Job::cancelled, &progress, &QDialog::reject);
  job.start([work](const Job::Context& context) { work(context.control()); });
  QObject::connect(&progress, &QProgressDialog::canceled, &progress, &QDialog::reject);
  QObject::connect(&JobMonitor::shared(), &JobMonitor::progressed, &progress, [&] {
    if (const auto now = job.progress(); !now.stage.isEmpty()) {
      progress.setLabelText(now.stage + ": " + QString::number(int(100 * now.fraction)) + " %");
    }
  });
  QTimer::singleShot(kPatienceMs, &patience, &QEventLoop::quit);
  patience.exec(QEventLoop::ExcludeUserInputEvents);
  if (!failure) progress.exec();
  job.abandon();
  progress.reset();
  if (!failure || failure->isEmpty()) return failure.has_value();
  QMessageBox box(QMessageBox::Warning, title, *failure, QMessageBox::Ok, parent);
  box.setTextFormat(Qt::PlainText);
  box.exec();
  return false;
}

OutputGuard guard_for(const Scene& scene, const std::filesystem::path& file) {
  OutputGuard guard(Overwrite::after_asking(file), scene.options);
  if (scene.mission) guard.protect(*scene.mission);
  for (const auto& results : {scene.results, scene.pinned}) {
    if (results) guard.protect(results->mission);
  }
  return guard;
}

std::vector<std::string> warnings_of(const Scene& scene) {
  if (const auto& results = scene.results) {
    return export_warnings(results->mission, results->site, &results->plan);
  }
  std::vector<std::string> warnings;
  for (const Problem& problem : scene.site.warnings) warnings.push_back(problem.text());
  return warnings;
}

bool save_through_dialog(QWidget* parent, const QString& title, const Scene& scene,
                         const QString& name, const QString& filter, OutputKind kind,
                         const std::function<void(SaveTarget&, const JobControl&)>& write) {
  const std::filesystem::path mission_file = scene.mission ? scene.mission->file : "";
  const std::string prefix = mission_file.empty() ? "" : mission_file.stem().string() + '-';
  const auto suggested = mission_file.parent_path() / (prefix + name.toStdString());
  QFileDialog dialog(parent, title, to_text(suggested), filter);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(QFileInfo(name).suffix());
  if (dialog.exec() != QDialog::Accepted || !confirm_completed_name(dialog)) return false;
  return work_behind_dialog(parent, title,
                            [write, scene, kind, file = to_path(dialog.selectedFiles().front())](
                                const JobControl& control) {
                              std::vector<std::string> warnings = warnings_of(scene);
                              OutputGuard guard = guard_for(scene, file);
                              SaveTarget target{file, std::move(warnings), std::move(guard)};
                              target.guard.write(file, kind, [&] { write(target, control); });
                            });
}

}  // namespace sunward

#include "widgets/dialogs/save_dialog.h"

#include <QEventLoop>
#include <QFileDialog>
#include <QMessageBox>
#include <QProgressDialog>
#include <QTimer>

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

bool save_through_dialog(
    QWidget* parent, const QString& title, const Scene& scene, const QString& name,
    const QString& filter,
    const std::function<void(const std::filesystem::path&, const JobControl&)>& write) {
  const std::filesystem::path mission_file = scene.mission ? scene.mission->file : "";
  const std::string prefix = mission_file.empty() ? "" : mission_file.stem().string() + '-';
  const auto suggested = mission_file.parent_path() / (prefix + name.toStdString());
  QFileDialog dialog(parent, title, to_text(suggested), filter);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(QFileInfo(name).suffix());
  if (dialog.exec() != QDialog::Accepted) return false;
  return work_behind_dialog(parent, title,
                            [write, file = to_path(dialog.selectedFiles().front())](
                                const JobControl& control) { write(file, control); });
}

}  // namespace sunward

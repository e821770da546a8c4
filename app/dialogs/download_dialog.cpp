#include "app/dialogs/download_dialog.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QProgressBar>
#include <QPushButton>

#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {

DownloadDialog::DownloadDialog(std::vector<TerrainFile> files, std::filesystem::path mission_file,
                               QWidget* parent, QString purpose)
    : QDialog(parent),
      files_(std::move(files)),
      mission_file_(std::move(mission_file)),
      purpose_(std::move(purpose)),
      description_(with_name(new PlainLabel, "offer")),
      stage_(with_name(new PlainLabel({}, PlainLabel::Tone::quiet), "stage")),
      bar_(new QProgressBar),
      failure_(refusal_label("failure")),
      job_(tr("Downloading terrain")) {
  setWindowTitle(tr("Download terrain"));
  setAttribute(Qt::WA_DeleteOnClose);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  start_ = buttons->addButton(tr("Download"), QDialogButtonBox::AcceptRole);
  start_->setObjectName("start_download");
  connect(buttons, &QDialogButtonBox::accepted, this, &DownloadDialog::start);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(this, &QDialog::rejected, &job_, &Job::abandon);
  connect(&job_, &Job::finished, this, &DownloadDialog::finish);
  connect(&job_, &Job::cancelled, this, [this] { show_failure(tr("It was cancelled.")); });
  connect(&job_, &Job::failed, this, [this](const JobFailure& why) { show_failure(why.text()); });
  connect(&JobMonitor::shared(), &JobMonitor::progressed, this, &DownloadDialog::show_progress);

  auto* column = new QVBoxLayout(this);
  column->setSizeConstraint(QLayout::SetFixedSize);
  description_->setMinimumWidth(42 * fontMetrics().height());
  add_widgets(*column, {description_, stage_, bar_, failure_, buttons});
  stage_->hide();
  bar_->hide();
  set_source(TerrainSource::usual());
}

void DownloadDialog::set_source(const TerrainSource& source) {
  source_ = source;
  description_->setText((purpose_.isEmpty() ? QString() : purpose_ + "\n\n") +
                        QString::fromStdString(download_offer(files_, source)));
}

void DownloadDialog::start() {
  if (files_.empty()) return accept();
  start_->setEnabled(false);
  failure_->hide();
  bar_->setValue(0);
  bar_->show();
  stage_->show();
  job_.start([this, files = files_, source = source_,
              mission_file = mission_file_](const Job::Context& context) {
    for (const TerrainFile& file : files) {
      context.send(
          [this, warnings = download_terrain({file}, source, mission_file, context.control())] {
            files_.erase(files_.begin());
            for (const std::string& warning : warnings)
              warnings_ << QString::fromStdString(warning);
          });
    }
  });
}

void DownloadDialog::show_progress() {
  if (!job_.is_running()) return;
  const Job::Progress progress = job_.progress();
  stage_->setText(progress.stage);
  bar_->setValue(int(bar_->maximum() * progress.fraction));
}

void DownloadDialog::show_failure(const QString& message) {
  stage_->hide();
  bar_->hide();
  failure_->show_text(message);
  start_->setText(tr("Try again"));
  start_->setEnabled(true);
}

void DownloadDialog::finish() {
  if (warnings_.empty()) return accept();
  bar_->hide();
  stage_->setText(tr("The terrain is installed, but:\n") + warnings_.join('\n'));
  start_->setText(tr("Continue"));
  start_->setEnabled(true);
}

}  // namespace sunward

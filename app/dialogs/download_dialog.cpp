#include "app/dialogs/download_dialog.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QProgressBar>
#include <QPushButton>

#include "widgets/dialogs/file_prompts.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {

DownloadDialog::DownloadDialog(QWidget* parent)
    : QDialog(parent),
      description_(new PlainLabel),
      bar_(new QProgressBar),
      failure_(refusal_label("failure")) {
  setWindowTitle(tr("Download terrain"));
  setAttribute(Qt::WA_DeleteOnClose);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  start_ = buttons->addButton(tr("Download"), QDialogButtonBox::AcceptRole);
  start_->setObjectName("start_download");
  connect(buttons, &QDialogButtonBox::accepted, this, &DownloadDialog::start);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

  auto* column = new QVBoxLayout(this);
  column->setSizeConstraint(QLayout::SetFixedSize);
  description_->setMinimumWidth(32 * fontMetrics().height());
  add_widgets(*column, {description_, bar_, failure_, buttons});
  bar_->hide();
  set_source({});
}

void DownloadDialog::set_source(const TerrainSource& source) {
  source_ = source;
  description_->setText(
      tr("NASA's LOLA elevation model of the lunar south pole (LDEM_75S_240M) is a download of "
         "%1 MB from %2. It is checked against its checksum and kept for all missions, as\n\n%3")
          .arg(QString::number(double(source.size_bytes) / 1e6, 'f', 0), source.url.host(),
               to_text(downloaded_terrain_file())));
}

void DownloadDialog::start() {
  start_->setEnabled(false);
  failure_->hide();
  bar_->setValue(0);
  bar_->show();
  auto* download = new TerrainDownload(source_, this);
  connect(download, &TerrainDownload::progress, this, [this](qint64 received, qint64 total) {
    if (total > 0) bar_->setValue(int(bar_->maximum() * received / total));
  });
  connect(download, &TerrainDownload::finished, this, &QDialog::accept);
  connect(download, &TerrainDownload::failed, this, &DownloadDialog::show_failure);
  connect(download, &TerrainDownload::failed, download, &QObject::deleteLater);
  connect(this, &QDialog::rejected, download, &TerrainDownload::cancel);
  download->start();
}

void DownloadDialog::show_failure(const QString& message) {
  bar_->hide();
  failure_->show_text(message);
  start_->setText(tr("Try again"));
  start_->setEnabled(true);
}

}  // namespace sunward

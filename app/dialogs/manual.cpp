#include "app/dialogs/manual.h"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QImage>
#include <QPushButton>
#include <QScreen>
#include <QTextBrowser>

#include "app/document/shipped_files.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

constexpr QSize kManualSize(960, 800);

class ManualBrowser : public QTextBrowser {
 public:
  QVariant loadResource(int type, const QUrl& name) override {
    QVariant resource = QTextBrowser::loadResource(type, name);
    const QImage image =
        type == QTextDocument::ImageResource ? QImage::fromData(resource.toByteArray()) : QImage();
    const int room = viewport()->width() - 40;
    return image.width() > room ? image.scaledToWidth(room, Qt::SmoothTransformation) : resource;
  }
};

}  // namespace

void show_manual(QWidget* parent, const QString& page) {
  auto* dialog = new QDialog(parent);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(QObject::tr("Sunward's manual"));
  auto* browser = with_name(new ManualBrowser, "manual", QObject::tr("Manual"));
  browser->setOpenExternalLinks(true);
  browser->document()->setDocumentMargin(14);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  QPushButton* back = buttons->addButton(QObject::tr("&Back"), QDialogButtonBox::ResetRole);
  back->setEnabled(false);
  QObject::connect(back, &QPushButton::clicked, browser, &QTextBrowser::backward);
  QObject::connect(browser, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
  QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
  add_widgets(*new QVBoxLayout(dialog), {browser, buttons});
  dialog->resize(kManualSize.boundedTo(dialog->screen()->availableSize() - QSize(60, 80)));
  dialog->show();
  const QDir folder = shipped_folder("doc/sunward", "");
  browser->setSource(QUrl::fromLocalFile(folder.absoluteFilePath(page)));
  if (!folder.exists(page)) browser->setPlainText(QObject::tr("The manual is not installed."));
}

}  // namespace sunward

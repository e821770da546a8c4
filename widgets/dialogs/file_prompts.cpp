#include "widgets/dialogs/file_prompts.h"

#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QSettings>

namespace sunward {
namespace {

constexpr const char* kLastFolderKey = "last_folder";

QFileDialog* new_file_dialog(QWidget* parent, const QString& title, const QString& filters,
                             const UseFile& use) {
  const QString folder = QSettings("sunward", "sunward").value(kLastFolderKey).toString();
  auto* dialog = new QFileDialog(parent, title, folder, filters);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(dialog, &QDialog::accepted, parent, [dialog, use] {
    const QString file = dialog->selectedFiles().value(0);
    if (dialog->acceptMode() == QFileDialog::AcceptSave && !confirm_completed_name(*dialog)) return;
    QSettings("sunward", "sunward").setValue(kLastFolderKey, QFileInfo(file).absolutePath());
    use(to_path(file));
  });
  return dialog;
}

}  // namespace

void ask_to_open(QWidget* parent, const QString& title, const QString& filters,
                 const UseFile& use) {
  QFileDialog* dialog = new_file_dialog(parent, title, filters, use);
  dialog->setFileMode(QFileDialog::ExistingFile);
  dialog->open();
}

void ask_to_save(QWidget* parent, const QString& title, const QString& filters,
                 const std::filesystem::path& suggestion, const UseFile& use) {
  QFileDialog* dialog = new_file_dialog(parent, title, filters, use);
  const auto follow_filter = [dialog](const QString& filter) {
    dialog->setDefaultSuffix(filter.section("*.", 1, 1).section(')', 0, 0).trimmed());
  };
  dialog->setAcceptMode(QFileDialog::AcceptSave);
  follow_filter(filters);
  QObject::connect(dialog, &QFileDialog::filterSelected, dialog, follow_filter);
  dialog->selectFile(to_text(suggestion));
  dialog->open();
}

bool confirm_completed_name(QFileDialog& dialog) {
  const QString file = dialog.selectedFiles().value(0);
  const bool is_qts_own = dialog.findChild<QLineEdit*>() != nullptr;
  if (is_qts_own || !QFileInfo::exists(file)) return true;
  const QString suffix = dialog.defaultSuffix();
  dialog.setDefaultSuffix({});
  const QString typed = dialog.selectedFiles().value(0);
  dialog.setDefaultSuffix(suffix);
  return typed == file || ask_to_replace(dialog.parentWidget(), file);
}

bool ask_to_replace(QWidget* parent, const QString& name) {
  QMessageBox box(QMessageBox::Warning, "Sunward",
                  QObject::tr("%1 exists already. Replace it?").arg(name),
                  QMessageBox::Yes | QMessageBox::No, parent);
  box.setTextFormat(Qt::PlainText);
  box.setDefaultButton(QMessageBox::No);
  return box.exec() == QMessageBox::Yes;
}

void ask_for_folder(QWidget* parent, const QString& title, const UseFile& use) {
  QFileDialog* dialog = new_file_dialog(parent, title, {}, use);
  dialog->setFileMode(QFileDialog::Directory);
  dialog->setOption(QFileDialog::ShowDirsOnly);
  dialog->open();
}

std::string name_in_mission(const std::filesystem::path& file,
                            const std::filesystem::path& mission_file) {
  const std::filesystem::path relative = file.lexically_relative(mission_file.parent_path());
  const bool is_under = !mission_file.empty() && !relative.empty() && *relative.begin() != "..";
  return (is_under ? relative : file).string();
}

QString to_text(const std::filesystem::path& file) {
  return QFile::decodeName(file.c_str());
}

std::filesystem::path to_path(const QString& text) {
  return QFile::encodeName(text).toStdString();
}

}  // namespace sunward

#pragma once

#include <QDialog>

#include "app/download/terrain_download.h"
#include "widgets/jobs/job.h"

class QProgressBar;

namespace sunward {

class PlainLabel;

/// Says what would be fetched from where, and fetches it once the user agrees. It is accepted when
/// all the files are in the user's data folder, and deletes itself.
class DownloadDialog : public QDialog {
  Q_OBJECT
 public:
  /// `purpose` stands above the files.
  DownloadDialog(std::vector<TerrainFile> files, std::filesystem::path mission_file,
                 QWidget* parent, QString purpose = {});

  /// In place of the usual one.
  void set_source(const TerrainSource& source);

 private:
  void start();
  void show_progress();
  void show_failure(const QString& message);
  void finish();

  std::vector<TerrainFile> files_;  ///< Those still to come.
  std::filesystem::path mission_file_;
  QString purpose_;
  TerrainSource source_;
  QStringList warnings_;
  PlainLabel* description_;
  PlainLabel* stage_;
  QProgressBar* bar_;
  PlainLabel* failure_;
  QPushButton* start_ = nullptr;
  Job job_;
};

}  // namespace sunward

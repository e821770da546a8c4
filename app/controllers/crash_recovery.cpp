#include <QDateTime>
#include <QDir>
#include <QLockFile>
#include <QThreadPool>
#include <QTimer>
#include <QUuid>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/core/atomic_file.h"
#include "planner/core/user_folders.h"
#include "planner/mission/mission_file.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/jobs/hand_over.h"

namespace sunward {
namespace {

constexpr int kBackupDelayMs = 500;

/// A copy of unsaved work: the mission's file name on the first line, percent-encoded, and then its
/// text. The window that writes it holds its lock, so one that can be locked was left by a crash.
struct Backup {
  explicit Backup(const QString& name) : file(name), lock(name + ".lock") {
    lock.setStaleLockTime(0);
  }

  Mission read() const {
    QFile stream(file);
    if (!stream.open(QIODevice::ReadOnly))
      throw InputError(file.toStdString(), "", "cannot be read.");
    const QByteArray origin = QByteArray::fromPercentEncoding(stream.readLine().trimmed());
    return parse_unvalidated_mission(stream.readAll().toStdString(), origin.toStdString()).mission;
  }

  void write(const Mission& mission) const {
    const QByteArray origin = QByteArray(mission.file.c_str()).toPercentEncoding("/");
    write_atomically(to_path(file), origin.toStdString() + '\n' + mission_text(mission));
  }

  QString file;
  QLockFile lock;
};

class CrashRecovery : public QObject {
 public:
  explicit CrashRecovery(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        folder_(to_text(user_data_folder() / "unsaved")),
        own_(folder_.filePath(QUuid::createUuid().toString(QUuid::Id128) + ".backup")) {
    writer_.setMaxThreadCount(1);
    delay_.setSingleShot(true);
    delay_.setInterval(kBackupDelayMs);
    connect(&delay_, &QTimer::timeout, this, &CrashRecovery::back_up);
    connect(&workspace.document(), &Document::changed, this, [this] {
      if (!delay_.isActive()) delay_.start();
    });
    offer_left_work();
  }

  // The window only closes once the user has saved or discarded.
  ~CrashRecovery() override {
    writer_.waitForDone();
    QFile::remove(own_.file);
  }

 private:
  void back_up() {
    const Document& document = workspace_.document();
    if (!document.is_modified())
      return writer_.start(HandOver([this] { QFile::remove(own_.file); }));
    if (!own_.lock.isLocked() && folder_.mkpath(".")) own_.lock.tryLock();
    writer_.start(HandOver([this, mission = document.mission()] {
      const std::optional<JobFailure> failure = failure_of([&] { own_.write(mission); });
      if (failure) QMetaObject::invokeMethod(this, [this, why = *failure] { warn_once(why); });
    }));
  }

  void warn_once(const JobFailure& failure) {
    if (std::exchange(has_warned_, true)) return;
    workspace_.messages().post("backup", tr("Unsaved work would not survive a crash."),
                               failure.problems);
  }

  void offer_left_work() {
    for (const QFileInfo& file : folder_.entryInfoList({"*.backup"}, QDir::Files, QDir::Time)) {
      const auto backup = std::make_shared<Backup>(file.filePath());
      Mission mission;
      if (!backup->lock.tryLock() || failure_of([&] { mission = backup->read(); })) continue;
      const auto discard = [this, backup] {
        QFile::remove(backup->file);
        offer_left_work();
      };
      const auto restore = [this, mission, discard] {
        workspace_.document().replace(mission, true);
        back_up();
        writer_.waitForDone();
        if (QFile::exists(own_.file)) discard();
      };
      workspace_.messages().post(
          "recovery", Severity::warning,
          tr("Sunward stopped on %1 with unsaved changes to “%2”.")
              .arg(file.lastModified().toString("yyyy-MM-dd 'at' HH:mm"), display_name(mission)),
          {{tr("Bring them back"),
            [this, restore] { workspace_.files().after_saving_prompt(restore); }},
           {tr("Discard them"), discard}});
      return;
    }
  }

  Workspace& workspace_;
  QDir folder_;
  Backup own_;
  QTimer delay_;
  QThreadPool writer_;  // One thread, so that writes and removals keep their order.
  bool has_warned_ = false;
};

}  // namespace

void mount_crash_recovery(Workspace& workspace) {
  new CrashRecovery(workspace);
}

}  // namespace sunward

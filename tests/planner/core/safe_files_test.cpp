#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QRandomGenerator>
#include <QTemporaryDir>
#include <csignal>
#include <fstream>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "planner/mission/mission_file.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

namespace fs = std::filesystem;

class SafeFilesTest : public QObject {
  Q_OBJECT

  std::unique_ptr<QTemporaryDir> scratch_;
  fs::path folder_;
  fs::path file_;

  // Runs `action` in a process of its own, where it may give up rights and room.
  static bool holds_in_child(const std::function<bool()>& action) {
    const pid_t child = fork();
    if (child == 0) _exit(action() ? 0 : 1);
    int status = 1;
    waitpid(child, &status, 0);
    return status == 0;
  }

  void verify_only_the_old_file_remains() const {
    QCOMPARE(read_text_file(file_), "old");
    QCOMPARE(std::distance(fs::directory_iterator(folder_), {}), 1);
  }

 private slots:
  void init() {
    scratch_ = std::make_unique<QTemporaryDir>();
    folder_ = scratch_->path().toStdString();
    file_ = folder_ / "mission.json";
    write_atomically(file_, "old");
  }

  void a_save_keeps_permissions_and_links() {
    fs::permissions(file_, fs::perms(0640));
    fs::create_symlink(file_, folder_ / "link.json");
    write_atomically(folder_ / "link.json", "new");
    QCOMPARE(read_text_file(file_), "new");
    QVERIFY(fs::is_symlink(folder_ / "link.json"));
    QCOMPARE(fs::status(file_).permissions(), fs::perms(0640));
  }

  // A limit on file size cuts a write short just as a full disk does, and needs no rights.
  void running_out_of_room_leaves_the_old_file() {
    QVERIFY(holds_in_child([&] {
      std::signal(SIGXFSZ, SIG_IGN);
      const rlimit limit{1000, 1000};
      setrlimit(RLIMIT_FSIZE, &limit);
      return test::refusal_of([&] { write_atomically(file_, std::string(5000, 'x')); })
          .contains("The old file is whole");
    }));
    verify_only_the_old_file_remains();
  }

  void a_read_only_folder_leaves_the_old_file() {
    fs::permissions(file_, fs::perms(0666));
    fs::permissions(folder_, fs::perms(0555));
    const bool is_refused = holds_in_child([&] {
      constexpr uid_t kNobody = 65534;
      if (geteuid() == 0 && setuid(kNobody) != 0) return false;
      return test::refusal_of([&] { write_atomically(file_, "new"); }).contains("read-only");
    });
    fs::permissions(folder_, fs::perms(0755));
    QVERIFY(is_refused);
    verify_only_the_old_file_remains();
    SUNWARD_VERIFY_REFUSED(write_atomically(folder_ / "no/file", ""), "folder does not exist");
  }

  void a_kill_during_saves_leaves_the_old_or_the_new_mission() {
    Mission small = load_mission(test::source_folder() / "sample_missions/cabeus.json").mission;
    small.file = file_;
    Mission large = small;
    large.notes.assign(200'000, 'n');
    save_mission(small, file_);

    QRandomGenerator random(7);
    for (int kills = 0; kills < 200; ++kills) {
      std::array<int, 2> ready{};
      QCOMPARE(pipe(ready.data()), 0);
      const pid_t child = fork();
      QVERIFY(child >= 0);
      if (child == 0) {
        close(ready[1]);
        for (int i = kills;; ++i) save_mission(i % 2 == 0 ? large : small, file_);
      }
      close(ready[1]);
      char unused = 0;
      const ssize_t count = read(ready[0], &unused, 1);
      close(ready[0]);
      usleep(random.bounded(8000));
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
      QCOMPARE(count, 0);
      const Mission found = load_mission(file_).mission;
      QVERIFY(found == small || found == large);
    }
    std::ofstream(temporary_name_for(fs::canonical(file_))) << "left by a kill";
    write_atomically(file_, "old");
    verify_only_the_old_file_remains();
  }

  void data_is_looked_for_beside_the_mission_then_in_the_data_folders() {
    const QByteArray usual = qgetenv("SUNWARD_DATA");
    qputenv("SUNWARD_DATA", ("/no/such:" + (folder_ / "data").string()).c_str());
    SUNWARD_VERIFY_REFUSED(find_data_file("a.tif", file_, "site.elevation"), "site.elevation");
    for (const fs::path& place : {user_data_folder(), folder_ / "data", folder_}) {
      fs::create_directories(place);
      write_atomically(place / "a.tif", "");
      QCOMPARE(find_data_file("a.tif", file_, ""), place / "a.tif");
    }
    QCOMPARE(find_data_file("data\\a.tif", file_, ""), folder_ / "data/a.tif");
    qputenv("SUNWARD_DATA", usual);
  }
};
SUNWARD_SUITE(SafeFilesTest);

}  // namespace sunward

#include "safe_files_test.moc"

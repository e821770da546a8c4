#include "app/controllers/mission_files.h"

#include <QApplication>
#include <QDir>
#include <QMenu>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>
#include <QUndoStack>

#include "app/controllers/workspace.h"
#include "app/document/disk_watch.h"
#include "app/document/shipped_files.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr const char* kMissionFilter = "Sunward missions (*.json);;All files (*)";
constexpr const char* kRecentKey = "recent_files";
constexpr int kMostRecentFiles = 10;

QStringList recent_files() {
  return QSettings("sunward", "sunward").value(kRecentKey).toStringList();
}

void remember(const std::filesystem::path& file) {
  QStringList files = recent_files();
  files.removeAll(to_text(file));
  files.prepend(to_text(file));
  QSettings("sunward", "sunward").setValue(kRecentKey, files.mid(0, kMostRecentFiles));
}

void ask(QWidget* parent, const QString& question, QMessageBox::StandardButtons buttons,
         const std::function<void(int)>& answered) {
  auto* box = new QMessageBox(QMessageBox::Warning, "Sunward", question, buttons, parent);
  box->setTextFormat(Qt::PlainText);
  box->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(box, &QMessageBox::finished, parent, answered);
  box->open();
}

}  // namespace

QString display_name(const Mission& mission) {
  if (!mission.name.empty()) return QString::fromStdString(mission.name).simplified().left(80);
  return mission.file.empty() ? "Untitled" : to_text(mission.file.stem());
}

std::filesystem::path suggested_file(const Mission& mission, const std::string& extension) {
  if (!mission.file.empty())
    return std::filesystem::path(mission.file).replace_extension(extension);
  static const QRegularExpression gaps(R"(\W+)", QRegularExpression::UseUnicodePropertiesOption);
  const QStringList words = display_name(mission).toLower().split(gaps, Qt::SkipEmptyParts);
  return to_path(words.isEmpty() ? "mission" : words.join('_')).concat(extension);
}

MissionFiles::MissionFiles(Workspace& workspace)
    : QObject(&workspace.window()),
      workspace_(workspace),
      watch_(new DiskWatch(workspace.document(), this)) {
  add_open_actions();
  add_save_actions();
  MainWindow& window = workspace.window();
  window.set_close_guard(
      [this](const std::function<void()>& close) { after_saving_prompt(close); });
  connect(&window, &MainWindow::files_dropped, this, [this](const QStringList& files) {
    const QString file = files.value(0);
    if (file.endsWith(".json", Qt::CaseInsensitive)) open(to_path(file));
  });
  connect(watch_, &DiskWatch::changed_on_disk, this, &MissionFiles::offer_reload);
  connect(&workspace.document(), &Document::changed, this, [this](Document::Change change) {
    show_title();
    if (change == Document::Change::edited) return;
    workspace_.messages().dismiss("disk");
    workspace_.messages().dismiss("opened");
  });
  connect(&workspace.document().undo_stack(), &QUndoStack::cleanChanged, this,
          &MissionFiles::show_title);
}

void MissionFiles::add_open_actions() {
  MainWindow& window = workspace_.window();
  window.add_action(Menu::file, tr("&Open…"), QKeySequence::Open, [this] {
    ask_to_open(&workspace_.window(), tr("Open a mission"), kMissionFilter,
                [this](const std::filesystem::path& file) { open(file); });
  });
  QMenu* recent = window.menu(Menu::file).addMenu(tr("Open &recent"));
  recent->setObjectName("Open recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { list_recent(*recent); });
  list_samples(*window.menu(Menu::file).addMenu(tr("Open a sa&mple")));
  window.menu(Menu::file).addSeparator();
}

void MissionFiles::add_save_actions() {
  MainWindow& window = workspace_.window();
  window.add_action(Menu::file, tr("&Save"), QKeySequence::Save, [this] { save(); });
  window.add_action(Menu::file, tr("Save &as…"), QKeySequence("Ctrl+Shift+S"),
                    [this] { save_as(); });
  window.menu(Menu::file).addSeparator();
  window.menu(Menu::file).addMenu(&window.menu(Menu::imports));
  window.menu(Menu::file).addMenu(&window.menu(Menu::exports));
  window.menu(Menu::file).addSeparator();
  window.add_action(Menu::file, tr("&Quit"), QKeySequence("Ctrl+Q"), [&window] { window.close(); });
}

void MissionFiles::list_recent(QMenu& menu) {
  menu.clear();
  for (const QString& file : recent_files()) {
    menu.addAction(QString(file).replace('&', "&&"), this, [this, file] { open(to_path(file)); });
  }
  if (menu.isEmpty()) menu.addAction(tr("None yet"))->setEnabled(false);
}

// A sample opens as a copy without a file, so that saving never overwrites it.
void MissionFiles::list_samples(QMenu& menu) {
  const auto add = [&](const QString& title, const std::function<Mission()>& read) {
    const auto show = [this, read] {
      workspace_.attempt(tr("The sample was not opened."), [&] {
        Mission mission = read();
        mission.file.clear();
        workspace_.document().replace(std::move(mission));
      });
    };
    menu.addAction(title, this, [this, show] { after_saving_prompt(show); })->setObjectName(title);
  };
  add(tr("Practice (synthetic terrain)"), practice_mission);
  const QDir samples = shipped_folder("sunward/sample_missions", "sample_missions");
  for (const QFileInfo& sample : samples.entryInfoList({"*.json"}, QDir::Files)) {
    if (sample.baseName() == "practice") continue;
    const auto read = [file = to_path(sample.filePath())] { return load_mission(file).mission; };
    QString title = sample.fileName();
    failure_of([&] { title = one_line(read().name); });
    add(title, read);
  }
}

void MissionFiles::begin_with(const std::optional<std::filesystem::path>& file) {
  if (file && load(*file)) return;
  workspace_.planning().plan_again();
  show_title();
}

void MissionFiles::open(const std::filesystem::path& file) {
  after_saving_prompt([this, file] { load(file); });
}

bool MissionFiles::load(const std::filesystem::path& file) {
  return workspace_.attempt(tr("The mission was not opened."), [&] {
    LoadedMission loaded = load_mission(std::filesystem::absolute(file).lexically_normal());
    remember(loaded.mission.file);
    workspace_.document().replace(std::move(loaded.mission));
    workspace_.messages().post("opened", tr("The mission is open, but take note:"),
                               loaded.warnings);
  });
}

void MissionFiles::after_saving_prompt(const std::function<void()>& proceed) {
  finish_typing();
  const Document& document = workspace_.document();
  if (!document.is_modified()) return proceed();
  ask(&workspace_.window(), tr("Save the changes to “%1”?").arg(display_name(document.mission())),
      QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, [this, proceed](int answer) {
        if (answer == QMessageBox::Save) save(proceed);
        if (answer == QMessageBox::Discard) proceed();
      });
}

void MissionFiles::save(const std::function<void()>& then) {
  finish_typing();
  const std::filesystem::path file = workspace_.document().mission().file;
  if (file.empty()) return save_as(then);
  if (!watch_->would_overwrite_changes()) return write(file, then);
  ask(&workspace_.window(),
      tr("Something else has changed %1 since you opened it. Save over those changes?")
          .arg(to_text(file)),
      QMessageBox::Save | QMessageBox::Cancel, [this, file, then](int answer) {
        if (answer == QMessageBox::Save) write(file, then);
      });
}

void MissionFiles::save_as(const std::function<void()>& then) {
  finish_typing();
  ask_to_save(&workspace_.window(), tr("Save the mission"), kMissionFilter,
              suggested_file(workspace_.document().mission(), ".json"),
              [this, then](const std::filesystem::path& file) { write(file, then); });
}

void MissionFiles::write(const std::filesystem::path& file, const std::function<void()>& then) {
  const auto save_document = [&] { workspace_.document().save(file); };
  if (!workspace_.attempt(tr("The mission was not saved."), save_document)) return;
  remember(file);
  workspace_.say(tr("Saved %1").arg(to_text(file)));
  if (then) then();
}

void MissionFiles::offer_reload() {
  const std::filesystem::path file = workspace_.document().mission().file;
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) {
    workspace_.document().undo_stack().resetClean();
    return workspace_.messages().post("disk", Severity::warning,
                                      tr("%1 is no longer on disk.").arg(to_text(file)),
                                      {{tr("Save it again"), [this] { save(); }}});
  }
  workspace_.messages().post(
      "disk", Severity::warning, tr("Something else has changed %1.").arg(to_text(file)),
      {{workspace_.document().is_modified() ? tr("Reload, and drop my changes") : tr("Reload"),
        [this, file] { load(file); }},
       {tr("Keep mine"), [this] { workspace_.document().undo_stack().resetClean(); }}});
}

// A field hands over its text when it loses the focus, which a shortcut does not take from it.
void MissionFiles::finish_typing() {
  QWidget* focus = workspace_.window().focusWidget();
  if (focus == nullptr || !focus->hasFocus()) return;
  focus->clearFocus();
  focus->setFocus();
}

void MissionFiles::show_title() {
  const Mission& mission = workspace_.document().mission();
  const QString file = mission.file.empty() ? "" : " (" + to_text(mission.file.filename()) + ')';
  workspace_.window().setWindowTitle(display_name(mission) + file + "[*]");
  workspace_.window().setWindowModified(workspace_.document().is_modified());
}

}  // namespace sunward

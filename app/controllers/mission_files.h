#pragma once

#include <QObject>
#include <filesystem>
#include <functional>
#include <optional>

#include "planner/mission/mission.h"

class QMenu;

namespace sunward {

class DiskWatch;
class Workspace;

/// The File menu: opening and saving, never at the cost of unsaved work.
class MissionFiles : public QObject {
  Q_OBJECT
 public:
  explicit MissionFiles(Workspace& workspace);

  /// Opens `file`, or the practice mission if there is none or it is bad.
  void begin_with(const std::optional<std::filesystem::path>& file);
  /// Without asking about unsaved work. A bad file gets a message and changes nothing.
  bool load(const std::filesystem::path& file);
  /// Calls `proceed` at once if nothing is unsaved, or else when the user has saved or discarded.
  void after_saving_prompt(const std::function<void()>& proceed);

  /// Asks for a name, and calls `then` once the mission is saved under it.
  void save_as(const std::function<void()>& then = {});

 private:
  void add_open_actions();
  void add_save_actions();
  void open(const std::filesystem::path& file);
  void save(const std::function<void()>& then = {});
  void write(const std::filesystem::path& file, const std::function<void()>& then);
  void offer_reload();
  void list_recent(QMenu& menu);
  void list_samples(QMenu& menu);
  void finish_typing();
  void show_title();

  Workspace& workspace_;
  DiskWatch* watch_;
};

/// The mission's name, or else its file's.
QString display_name(const Mission& mission);

/// A name beside the mission's file, for an export: `cabeus.gpkg` for ".gpkg".
std::filesystem::path suggested_file(const Mission& mission, const std::string& extension);

}  // namespace sunward

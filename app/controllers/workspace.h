#pragma once

#include <QObject>
#include <memory>

#include "app/document/document.h"
#include "app/jobs/planning.h"
#include "app/window/main_window.h"
#include "app/window/message_bar.h"
#include "widgets/jobs/job.h"
#include "widgets/map/map_view.h"
#include "widgets/state/view_state.h"

namespace sunward {

class MissionFiles;
class ObliqueView;
class PropertyEditor;

/// One window and all that its features share. A feature's objects are children of `window()`, so
/// they go before anything here does. features.cpp lists the features.
class Workspace : public QObject {
  Q_OBJECT
 public:
  /// Nothing is planned until `files()` opens a mission.
  explicit Workspace(const RunOptions& options = {});
  ~Workspace() override;

  Document& document() { return document_; }
  JobMonitor& jobs() { return JobMonitor::shared(); }
  ViewState& view() { return view_; }
  Planning& planning() { return planning_; }
  MainWindow& window() { return *window_; }
  MapView& map() { return *map_; }
  /// It takes the map's place while it is shown.
  ObliqueView& oblique() { return *oblique_; }
  MessageBar& messages() { return *messages_; }
  PropertyEditor& properties() { return *properties_; }
  MissionFiles& files() { return *files_; }

  /// For a question about the mission as it is now.
  std::shared_ptr<Subject> subject();

  /// Edits the document, and posts a message if that is refused.
  bool edit(const QString& name, const std::function<void(Mission&)>& change);
  /// Runs `act`, and posts what it throws under `heading`: "The plan was not exported."
  bool attempt(const QString& heading, const std::function<void()>& act);
  /// Adds an action to the menu, which is also a button with that section's properties.
  QAction* offer(MissionPart::Kind section, Menu menu, const QString& text,
                 const QKeySequence& shortcut, std::function<void()> act);
  /// In the status bar, for a few seconds.
  void say(const QString& text);
  /// Keeps the action enabled only while the scene has the results of the mission as it is.
  void enable_with_results(QAction* action);

 signals:
  /// A chance to add to the map's context menu.
  void map_menu_opening(QMenu& menu, const sunward::MapEvent& event);

 private:
  Document document_;
  ViewState view_;
  Planning planning_;
  std::unique_ptr<MainWindow> window_;
  MessageBar* messages_;
  MapView* map_;
  ObliqueView* oblique_;
  PropertyEditor* properties_;
  MissionFiles* files_ = nullptr;
};

}  // namespace sunward

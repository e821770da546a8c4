#include <QApplication>
#include <QClipboard>
#include <QFileInfo>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/import_preview.h"
#include "planner/gis/gplanetary_import.h"
#include "planner/gis/user_layers.h"
#include "planner/waypoints/waypoint_file.h"
#include "planner/waypoints/waypoint_text.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/layer_choice/layers_panel.h"

namespace sunward {
namespace {

// None if anything was guessed, left out or wrong.
std::vector<Waypoint> doubtless_waypoints(const WaypointSheet& sheet, const ImportTarget& target) {
  try {
    WaypointTable table = waypoints_in(sheet, target);
    leave_out_strays(table, sheet.source, target);
    return table.warnings.empty() ? table.waypoints : std::vector<Waypoint>();
  } catch (const InputError&) {
    return {};
  }
}

/// Brings the user's own files into the mission: waypoints, areas, layers and gplanetary-nav sites.
class Imports : public QObject {
 public:
  explicit Imports(Workspace& workspace)
      : QObject(&workspace.window()), workspace_(workspace), job_(tr("Importing")) {
    MainWindow& window = workspace.window();
    using enum MissionPart::Kind;
    workspace.offer(waypoints, Menu::imports, tr("&Waypoints from a file…"), {"Ctrl+I"},
                    [this] { ask_for_waypoints(); });
    workspace.offer(waypoints, Menu::imports, tr("&Paste waypoints"), QKeySequence::Paste,
                    [this] { paste_waypoints(); });
    workspace.offer(havens, Menu::imports, tr("&Havens from a file…"), {},
                    [this] { ask_for_areas(havens); });
    workspace.offer(keep_out, Menu::imports, tr("&Keep-out areas from a file…"), {},
                    [this] { ask_for_areas(keep_out); });
    workspace.offer(layers, Menu::imports, tr("Raster or vector &layer…"), {},
                    [this] { ask_for_layer(); });
    window.add_action(Menu::imports, tr("&gplanetary-nav folder…"), {}, [this] {
      ask_for_folder(&workspace_.window(), tr("A gplanetary-nav site"),
                     [this](const auto& folder) { import_site(folder); });
    });
    add_layers_panel();

    connect(&window, &MainWindow::files_dropped, this, [this](const QStringList& files) {
      for (const QString& file : files) take_dropped(QFileInfo(file));
    });
    connect(&job_, &Job::failed, this, [this](const JobFailure& failure) {
      workspace_.messages().post("import", tr("Nothing was imported."), failure.problems);
    });
    connect(&workspace.document(), &Document::changed, this, [this](Document::Change change) {
      if (change != Document::Change::replaced) return;
      job_.cancel();
      workspace_.messages().dismiss("import");
    });
  }

 private:
  void add_layers_panel() {
    auto* panel = new LayersPanel(workspace_.view());
    workspace_.window().add_dock(panel, tr("Layers"), Qt::LeftDockWidgetArea);
    connect(panel, &LayersPanel::add_layer_requested, this, &Imports::ask_for_layer);
    connect(panel, &LayersPanel::remove_layer_requested, this, [this](int index) {
      workspace_.edit(tr("Delete layer"), [&](Mission& mission) {
        remove_entry(mission, {MissionPart::Kind::layers, index});
      });
    });
    connect(panel, &LayersPanel::layer_opacity_requested, this, [this](int index, double opacity) {
      workspace_.document().adjust(
          QString("layers[%1].opacity").arg(index), tr("Change “Opacity”"),
          [&](Mission& mission) { mission.layers.at(index).opacity = opacity; });
    });
  }

  void take_dropped(const QFileInfo& info) {
    const std::filesystem::path file = to_path(info.absoluteFilePath());
    const QString suffix = info.suffix().toLower();
    if (suffix == "json") return;
    if (info.isDir() || suffix == "yaml") return import_site(file);
    if (QStringList{"csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"}.contains(suffix))
      return import_waypoints(file);
    if (!QStringList{"gpkg", "geojson", "shp", "zip", "kml", "kmz"}.contains(suffix))
      return add_layer(file);
    workspace_.messages().post(
        "import", Severity::warning, tr("What should %1 become?").arg(info.fileName()),
        {{tr("Waypoints"), [this, file] { import_waypoints(file); }},
         {tr("Keep-out areas"), [this, file] { add_areas(file, MissionPart::Kind::keep_out); }},
         {tr("Havens"), [this, file] { add_areas(file, MissionPart::Kind::havens); }},
         {tr("A layer"), [this, file] { add_layer(file); }}});
  }

  void ask_for_waypoints() {
    ask_to_open(&workspace_.window(), tr("Import waypoints"),
                tr("Tables and points (*.csv *.tsv *.txt *.xlsx *.ods *.gpkg *.geojson *.shp *.zip "
                   "*.kml *.kmz);;All files (*)"),
                [this](const auto& file) { import_waypoints(file); });
  }

  using SheetReader = std::function<WaypointSheet(const ImportTarget&)>;

  void import_waypoints(const std::filesystem::path& file) {
    read_waypoints([file](const ImportTarget& target) { return read_waypoint_sheet(file, target); },
                   false);
  }

  void paste_waypoints() {
    read_waypoints(
        [text = QApplication::clipboard()->text().toStdString()](const ImportTarget& target) {
          return parse_waypoint_sheet(text, "The clipboard", target);
        },
        true);
  }

  // What is pasted needs no preview if it leaves no doubt.
  void read_waypoints(const SheetReader& read, bool is_pasted) {
    Waypoint defaults = new_waypoint(workspace_.document().mission(), Position());
    defaults.name.clear();
    job_.start(
        [read, mission = workspace_.document().mission(), defaults,
         options = workspace_.planning().options()](const JobControl&) {
          ImportTarget target = import_target(mission, defaults, options);
          WaypointSheet sheet = read(target);
          return std::pair(std::move(sheet), std::move(target));
        },
        [this, is_pasted](const std::pair<WaypointSheet, ImportTarget>& found) {
          workspace_.messages().dismiss("import");
          const auto& [sheet, target] = found;
          const std::vector<Waypoint> plain =
              is_pasted ? doubtless_waypoints(sheet, target) : std::vector<Waypoint>();
          if (!plain.empty()) return add_waypoints(plain);
          auto* preview =
              new ImportPreview(sheet, target, workspace_.view().picture(), &workspace_.window());
          preview->setAttribute(Qt::WA_DeleteOnClose);
          connect(preview, &QDialog::accepted, this,
                  [this, preview] { add_waypoints(preview->waypoints()); });
          preview->open();
        });
  }

  void add_waypoints(const std::vector<Waypoint>& waypoints) {
    const auto append = [&](Mission& mission) {
      mission.waypoints.insert(mission.waypoints.end(), waypoints.begin(), waypoints.end());
    };
    if (!workspace_.edit(tr("Import waypoints"), append)) return;
    select_last(workspace_.document(), MissionPart::Kind::waypoints);
    workspace_.say(tr("Waypoints added: %1.").arg(waypoints.size()));
  }

  // Where the rover may stay, or may not go.
  void add_areas(const std::filesystem::path& file, MissionPart::Kind kind) {
    const bool is_haven = kind == MissionPart::Kind::havens;
    const auto add = [&](Mission& mission) {
      const std::string name = name_in_mission(file, mission.file);
      if (is_haven) {
        mission.havens.push_back(new_haven(mission));
        mission.havens.back().file = name;
      } else {
        mission.keep_out.push_back({.name = file.stem().string(), .file = name});
      }
    };
    if (workspace_.edit(is_haven ? tr("Add haven") : tr("Add keep-out area"), add))
      select_last(workspace_.document(), kind);
  }

  void ask_for_areas(MissionPart::Kind kind) {
    ask_to_open(&workspace_.window(), tr("A vector file of areas"),
                tr("Vectors (*.gpkg *.geojson *.shp *.zip *.kml *.kmz);;All files (*)"),
                [this, kind](const auto& file) { add_areas(file, kind); });
  }

  void ask_for_layer() {
    ask_to_open(&workspace_.window(), tr("Add a raster or vector layer"), tr("All files (*)"),
                [this](const auto& file) { add_layer(file); });
  }

  // It is read once first, so that a bad file never enters the mission.
  void add_layer(const std::filesystem::path& file) {
    constexpr int kTrialSide = 16;
    const std::shared_ptr<const Terrain> terrain = workspace_.view().scene().site.terrain;
    Mission trial = workspace_.document().mission();
    trial.layers = {{.name = file.stem().string(), .file = name_in_mission(file, trial.file)}};
    // Several may be dropped at once, so each has a job of its own.
    auto* job = new Job(job_.title(), this);
    connect(job, &Job::failed, &job_, &Job::failed);
    connect(job, &Job::failed, job, &QObject::deleteLater);
    connect(job, &Job::finished, job, &QObject::deleteLater);
    connect(&workspace_.document(), &Document::changed, job, [job](Document::Change change) {
      if (change == Document::Change::replaced) job->cancel();
    });
    job->start(
        [trial, terrain, options = workspace_.planning().options()](const JobControl& control) {
          read_user_layer(trial, 0, terrain ? terrain->projection : MapProjection(),
                          trial.site.bounds_m, kTrialSide, options, control);
          return trial.layers.front();
        },
        [this](const UserLayer& layer) {
          workspace_.edit(tr("Add layer"),
                          [&](Mission& mission) { mission.layers.push_back(layer); });
        });
  }

  void import_site(const std::filesystem::path& folder) {
    job_.start([folder](const JobControl&) { return import_gplanetary_nav(folder); },
               [this](const ImportedMission& imported) {
                 workspace_.files().after_saving_prompt([this, imported] {
                   workspace_.document().replace(imported.mission, true);
                   workspace_.messages().post("import", tr("The site is imported, but take note:"),
                                              imported.warnings);
                 });
               });
  }

  Workspace& workspace_;
  Job job_;
};

}  // namespace

void mount_imports(Workspace& workspace) {
  new Imports(workspace);
}

}  // namespace sunward

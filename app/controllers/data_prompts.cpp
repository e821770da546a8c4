#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/download_dialog.h"
#include "planner/gis/terrain_needs.h"
#include "planner/mission/data_files.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/fields.h"

namespace sunward {
namespace {

constexpr const char* kDataTopic = "data";
constexpr const char* kFineTopic = "fine terrain";

/// Turns what keeps the mission's data from being read into a choice for the user.
class DataPrompts : public QObject {
 public:
  explicit DataPrompts(Workspace& workspace) : QObject(&workspace.window()), workspace_(workspace) {
    Planning& planning = workspace.planning();
    connect(&planning, &Planning::started, this, [this] {
      for (const char* topic : {kDataTopic, kFineTopic}) workspace_.messages().dismiss(topic);
    });
    connect(&needs_job_, &Job::failed, this, [this](const JobFailure& failure) {
      workspace_.messages().post(kFineTopic, tr("Fine terrain cannot be had:"), failure.problems);
    });
    connect(&planning, &Planning::failed, this, [this](const JobFailure& failure) {
      if (!failure.missing_file.empty()) return offer_to_find(failure.missing_file);
      if (failure.needs_network) return ask_for_consent(failure);
      if (workspace_.planning().current_results()) {
        workspace_.messages().post(kDataTopic, Severity::warning,
                                   tr("The fastest plan is missing. %1").arg(failure.text()));
      }
    });
    connect(&workspace.view(), &ViewState::scene_changed, this, &DataPrompts::warn_about_site);
    workspace.window().add_action(Menu::imports, tr("&Download NASA's terrain…"), {},
                                  [this] { download_missing(); });
    workspace.offer(MissionPart::Kind::site, Menu::edit, tr("Use NASA's &fine terrain…"), {},
                    [this] { use_fine_terrain(); });
  }

 private:
  // A doubtful reading of the data can make the risk too low, so it must not wait to be looked up.
  void warn_about_site() {
    const std::vector<Problem>& warnings = workspace_.view().scene().site.warnings;
    if (warnings == posted_warnings_) return;
    posted_warnings_ = warnings;
    std::vector<Problem> worded;
    for (const Problem& warning : warnings) {
      const QString text = placed_text(warning, workspace_.document().mission());
      worded.push_back({Severity::warning, "", "", text.toStdString()});
    }
    workspace_.messages().post("site", tr("Check the data before you trust the plan:"), worded);
  }

  void offer_to_find(const std::string& name) {
    std::vector<MessageBar::Choice> choices;
    if (const std::optional<TerrainFile> file = terrain_file_named(name)) {
      choices.push_back({tr("Download it from NASA…"), [this, file] { download_missing(file); }});
    } else if (name == workspace_.document().mission().site.elevation) {
      choices.push_back({tr("Use NASA's terrain in its place…"), [this] { use_fine_terrain(); }});
    }
    choices.push_back({tr("Locate the file…"), [this, name] { locate(name); }});
    // The offer stays until the data is there, since either dialog may be cancelled.
    for (MessageBar::Choice& choice : choices) choice.keeps_message = true;
    workspace_.messages().post(
        kDataTopic, Severity::warning,
        tr("This mission needs %1, which was not found.").arg(QString::fromStdString(name)),
        choices);
  }

  // One question covers all that the mission lacks. It need not name the wide map that it wants.
  void download_missing(const std::optional<TerrainFile>& wanted = std::nullopt) {
    const Mission& mission = workspace_.document().mission();
    std::vector<TerrainFile> files = missing_terrain(mission);
    if (wanted && !is_installed(wanted->name, mission) &&
        std::ranges::count(files, wanted->name, &TerrainFile::name) == 0) {
      files.insert(files.begin(), *wanted);
    }
    if (files.empty() && wanted) return workspace_.planning().plan_again();
    if (files.empty()) files.push_back(wide_terrain_file({}));
    auto* dialog = new DownloadDialog(files, mission.file, &workspace_.window());
    connect(dialog, &QDialog::accepted, &workspace_.planning(), &Planning::plan_again);
    dialog->open();
  }

  void use_fine_terrain() {
    needs_job_.start(
        [mission = workspace_.document().mission(), options = workspace_.planning().options()](
            const JobControl&) { return terrain_needs(mission, std::nullopt, options); },
        [this, asked = workspace_.document().mission()](const TerrainNeeds& needs) {
          if (asked == workspace_.document().mission()) offer_fine_terrain(needs);
        });
  }

  void offer_fine_terrain(const TerrainNeeds& needs) {
    QStringList notes;
    for (const std::string& warning : needs.warnings)
      notes << tr("Note: %1").arg(QString::fromStdString(warning));
    if (!needs.refined) {
      if (notes.empty()) notes << tr("This mission's terrain is fine already, or is made up.");
      return workspace_.messages().post(kFineTopic, Severity::warning, notes.join('\n'));
    }
    const auto use = [this, site = needs.refined->site] {
      workspace_.edit(tr("Use fine terrain"), [&](Mission& mission) { mission.site = site; });
    };
    if (needs.missing.empty()) return use();
    notes.prepend(tr("The mission will then plan on this terrain. Undo takes that back."));
    auto* dialog = new DownloadDialog(needs.missing, needs.refined->file, &workspace_.window(),
                                      notes.join('\n'));
    connect(dialog, &QDialog::accepted, this, use);
    dialog->open();
  }

  void locate(const std::string& name) {
    const auto use = [this, name](const std::filesystem::path& file) {
      workspace_.edit(tr("Locate data"), [&](Mission& mission) {
        for (const DataFileName& data : data_file_names(mission)) {
          if (*data.name == name) *data.name = name_in_mission(file, mission.file);
        }
      });
      workspace_.planning().plan_again();
    };
    ask_to_open(&workspace_.window(), tr("Locate %1").arg(QString::fromStdString(name)),
                tr("All files (*)"), use);
  }

  void ask_for_consent(const JobFailure& failure) {
    workspace_.messages().post(
        kDataTopic, Severity::warning,
        tr("This mission would read data over the network. Allow that only if you trust whoever "
           "made it.\n%1")
            .arg(placed_text(failure.problems.front(), workspace_.document().mission())),
        {{tr("Allow for this mission"), [this] { workspace_.planning().allow_network(); }},
         {tr("Do not allow")}});
  }

  Workspace& workspace_;
  std::vector<Problem> posted_warnings_;
  Job needs_job_{tr("Reading the terrain")};
};

}  // namespace

void mount_data_prompts(Workspace& workspace) {
  new DataPrompts(workspace);
}

}  // namespace sunward

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/download_dialog.h"
#include "planner/mission/data_files.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/fields.h"

namespace sunward {
namespace {

constexpr const char* kDataTopic = "data";

/// Turns what keeps the mission's data from being read into a choice for the user.
class DataPrompts : public QObject {
 public:
  explicit DataPrompts(Workspace& workspace) : QObject(&workspace.window()), workspace_(workspace) {
    Planning& planning = workspace.planning();
    connect(&planning, &Planning::started, this,
            [this] { workspace_.messages().dismiss(kDataTopic); });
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
                                  [this] { download(); });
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
    if (name == kDownloadedTerrainName) {
      choices.push_back({tr("Download it from NASA…"), [this] { download(); }});
    }
    choices.push_back({tr("Locate the file…"), [this, name] { locate(name); }});
    // The offer stays until the data is there, since either dialog may be cancelled.
    for (MessageBar::Choice& choice : choices) choice.keeps_message = true;
    workspace_.messages().post(
        kDataTopic, Severity::warning,
        tr("This mission needs %1, which was not found.").arg(QString::fromStdString(name)),
        choices);
  }

  void download() {
    auto* dialog = new DownloadDialog(&workspace_.window());
    connect(dialog, &QDialog::accepted, &workspace_.planning(), &Planning::plan_again);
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
};

}  // namespace

void mount_data_prompts(Workspace& workspace) {
  new DataPrompts(workspace);
}

}  // namespace sunward

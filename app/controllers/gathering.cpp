#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/gis/gather.h"
#include "widgets/dialogs/file_prompts.h"

namespace sunward {
namespace {

void gather_into(const std::filesystem::path& folder, Workspace& workspace, Job& job) {
  job.start(
      [mission = workspace.document().mission(), folder, options = workspace.planning().options()](
          const JobControl& control) { return gather_mission(mission, folder, options, control); },
      [&workspace](const GatheredMission& gathered) {
        const QString done = QObject::tr("The mission and its data are in %1.")
                                 .arg(to_text(gathered.file.parent_path()));
        workspace.say(done);
        workspace.messages().post("gather", done, gathered.warnings);
      });
}

}  // namespace

void mount_gathering(Workspace& workspace) {
  MainWindow& window = workspace.window();
  auto* job = new Job(QObject::tr("Gathering"), &window);
  QObject::connect(job, &Job::failed, &window, [&workspace](const JobFailure& failure) {
    workspace.messages().post("gather", QObject::tr("Nothing was gathered."), failure.problems);
  });
  window.add_action(Menu::exports, QObject::tr("&Mission with its data…"), {}, [&workspace, job] {
    ask_to_save(&workspace.window(), QObject::tr("Name a new folder for the mission and its data"),
                {}, suggested_file(workspace.document().mission(), "").concat("_with_data"),
                [&workspace, job](const auto& folder) { gather_into(folder, workspace, *job); });
  });
}

}  // namespace sunward

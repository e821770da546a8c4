#include <QFileSystemWatcher>
#include <QMenu>
#include <QMessageBox>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/answers/kept_answer.h"
#include "planner/gis/kept_data.h"
#include "planner/kept/kept_files.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/dialogs/save_dialog.h"
#include "widgets/results/plans_view.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

/// Keeps, shows, restores and forgets plans. The list follows the mission's folder of plans.
class KeptPlans : public QObject {
 public:
  explicit KeptPlans(Workspace& workspace)
      : QObject(&workspace.window()),
        workspace_(workspace),
        view_(new PlansView(workspace.view())),
        job_(tr("Reading the kept plans")) {
    MainWindow& window = workspace.window();
    window.add_result_tab(view_, tr("Plans"));
    workspace.enable_with_results(
        window.add_action(Menu::plan, tr("&Keep this plan"), {"Ctrl+K"}, [this] {
          workspace_.window().reveal(view_);
          view_->keep();
        }));
    window.menu(Menu::plan).addSeparator();
    connect(view_, &PlansView::keep_wanted, this, &KeptPlans::keep_shown);
    connect(view_, &PlansView::show_wanted, &workspace.planning(), &Planning::show_kept);
    connect(view_, &PlansView::restore_wanted, this, &KeptPlans::restore);
    connect(view_, &PlansView::forget_wanted, this, &KeptPlans::forget);
    connect(&workspace.planning(), &Planning::choice_changed, this, &KeptPlans::say_what_is_shown);
    connect(&watch_, &QFileSystemWatcher::directoryChanged, this, &KeptPlans::list);
    connect(&workspace.document(), &Document::changed, this, [this](Document::Change change) {
      if (change == Document::Change::replaced) view_->set_plans({}, {});
      if (change != Document::Change::edited) list();
    });
  }

 private:
  void list() {
    const std::filesystem::path file = workspace_.document().mission().file;
    if (!watch_.directories().isEmpty()) watch_.removePaths(watch_.directories());
    std::error_code ignored;
    if (file.empty() || !std::filesystem::exists(kept_folder(file), ignored)) {
      job_.abandon();
      return view_->set_plans({}, {});
    }
    watch_.addPath(to_text(kept_folder(file)));
    job_.start(
        [this, file, options = workspace_.planning().options()](const Job::Context& context) {
          std::vector<Problem> problems;
          std::vector<PlansView::Entry> entries;
          for (KeptPlan& kept : kept_plans(file, problems))
            entries.push_back({std::make_shared<const KeptPlan>(std::move(kept))});
          const auto show = [&] {
            context.send([this, entries, trouble = JobFailure{problems}.text()] {
              view_->set_plans(entries, trouble);
            });
          };
          show();
          for (PlansView::Entry& entry : entries)
            entry.has_changed_data = !changed_data(*entry.kept, options, context.control()).empty();
          if (std::ranges::any_of(entries, &PlansView::Entry::has_changed_data)) show();
        });
  }

  void keep_shown(const QString& name, const QString& note) {
    const std::filesystem::path file = workspace_.document().mission().file;
    if (file.empty()) return workspace_.files().save_as([=, this] { keep_shown(name, note); });
    const std::shared_ptr<const Results> results = workspace_.planning().current_results();
    if (!results || results->plan.is_rough)
      return workspace_.say(tr("The plan is not final yet, so it was not kept."));
    std::error_code ignored;
    std::filesystem::path target;
    if (!workspace_.attempt(tr("The plan was not kept."),
                            [&] { target = file_to_keep(name.toStdString(), file, true); }))
      return;
    const bool is_taken = std::filesystem::exists(target, ignored);
    if (is_taken && !ask_to_replace(&workspace_.window(), tr("The kept plan “%1”").arg(name)))
      return;
    // The results are those of the shown plan, but the mission may have been saved elsewhere since.
    const std::shared_ptr<Subject> subject = subject_of(*results, workspace_.planning().options());
    if (!results->kept) subject->mission = workspace_.document().mission();
    const KeepQuery query{name.toStdString(), note.toStdString(), results->plan.method, is_taken};
    if (work_behind_dialog(&workspace_.window(), tr("Keeping the plan"),
                           [=](const JobControl& control) { keep(query, *subject, control); }))
      workspace_.say(tr("Kept the plan as “%1”.").arg(name));
    list();
  }

  void restore(const PlansView::Kept& kept) {
    if (workspace_.edit(tr("Restore “%1”").arg(one_line(kept->name)),
                        [&](Mission& mission) { mission = kept->mission; }))
      workspace_.planning().choose(kept->plan.method);
  }

  void forget(const PlansView::Kept& kept) {
    auto* box = new QMessageBox(
        QMessageBox::Warning, "Sunward",
        tr("Delete the kept plan “%1”? This cannot be undone.").arg(one_line(kept->name)),
        QMessageBox::Yes | QMessageBox::Cancel, &workspace_.window());
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    connect(box, &QMessageBox::finished, this, [this, kept](int answer) {
      if (answer != QMessageBox::Yes) return;
      workspace_.attempt(tr("The plan was not deleted."), [&] { forget_kept_plan(*kept); });
      if (const auto& shown = workspace_.planning().shown_kept();
          shown && shown->file == kept->file)
        workspace_.planning().plan_again();
      list();
    });
    box->open();
  }

  void say_what_is_shown() {
    const PlansView::Kept kept = workspace_.planning().shown_kept();
    if (!kept) return workspace_.messages().dismiss("kept");
    workspace_.messages().post(
        "kept", Severity::warning,
        tr("The map and all exports show the kept plan “%1”, with its mission as it was.")
            .arg(one_line(kept->name)),
        {{tr("Restore it as the mission"), [this, kept] { restore(kept); }},
         {tr("Back to the current plan"), [this] { workspace_.planning().plan_again(); }}});
  }

  Workspace& workspace_;
  PlansView* view_;
  QFileSystemWatcher watch_;
  Job job_;
};

}  // namespace

void mount_kept_plans(Workspace& workspace) {
  new KeptPlans(workspace);
}

}  // namespace sunward

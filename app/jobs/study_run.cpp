#include "app/jobs/study_run.h"

#include <algorithm>

#include "planner/mission/data_files.h"
#include "widgets/editors/fields.h"
#include "widgets/trades/study_page.h"

namespace sunward {

StudyRun::StudyRun(Document& document, StudyPage& page)
    : QObject(&page), document_(document), page_(page), job_(tr("Trades")) {
  connect(&document, &Document::changed, this, &StudyRun::follow);
  connect(&page, &StudyPage::cancel_requested, &job_, &Job::cancel);
  connect(&job_, &Job::finished, this, [this] { page_.end(); });
  connect(&job_, &Job::cancelled, this, [this] { page_.end(tr("Cancelled before the end.")); });
  connect(&job_, &Job::failed, this, &StudyRun::show_failure);
}

void StudyRun::start(const std::function<void(Job&)>& begin) {
  job_.cancel();
  const auto failure = failure_of([&] {
    if (document_.mission().havens.empty()) {
      throw InputError("", "", "A study needs a mission with a haven.");
    }
    begin(job_);
  });
  if (failure) return show_failure(*failure);
  forms_ = {{document_.mission()}};
  present_point_.reset();
  page_.begin();
}

void StudyRun::admit(Mission mission, int point) {
  const auto known = std::ranges::find(forms_, mission, &Form::mission);
  if (known == forms_.end()) return forms_.push_back({std::move(mission), point});
  known->point = point;
  follow(Document::Change::edited);
}

void StudyRun::clear() {
  job_.cancel();
  forms_.clear();
  present_point_.reset();
  page_.clear();
}

void StudyRun::follow(Document::Change change) {
  const Mission& mission = document_.mission();
  if (change == Document::Change::replaced) clear();
  page_.follow_mission(change == Document::Change::replaced);
  if (forms_.empty()) return;
  for (Form& form : forms_) {
    if (form.mission.file != mission.file) form.mission = moved_to(form.mission, mission.file);
    form.mission.figure = mission.figure;
  }
  const auto present = std::ranges::find(forms_, mission, &Form::mission);
  const bool is_outdated = present == forms_.end();
  if (is_outdated) job_.cancel();
  page_.set_outdated(is_outdated);
  present_point_ = is_outdated ? std::nullopt : present->point;
  emit point_changed();
}

void StudyRun::show_failure(const JobFailure& failure) {
  QString text = labelled_text(failure.problems.front(), document_.mission());
  if (!text.isEmpty()) text[0] = text[0].toUpper();
  page_.end(text, true);
}

}  // namespace sunward

#include "widgets/trades/study_page.h"

#include <QBoxLayout>
#include <QScrollArea>
#include <QScrollBar>

#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {

StudyPage::StudyPage(const EditTarget& target, QString purpose)
    : target_(target),
      purpose_(std::move(purpose)),
      form_(new QVBoxLayout),
      status_(with_name(new PlainLabel, "study_status")),
      findings_(new QWidget) {
  bare_column(findings_, 4);
  QBoxLayout* column = scrolling_column(this);
  column->addLayout(form_);
  add_widgets(*column, {status_, findings_});
  column->addStretch();

  // On a low screen the findings lie below the settings, out of sight.
  QScrollBar* bar = findChild<QScrollArea*>()->verticalScrollBar();
  connect(bar, &QScrollBar::rangeChanged, this, [this, bar] {
    if (scrolls_to_findings_) bar->setValue(form_->geometry().bottom() + 1);
  });
  connect(bar, &QScrollBar::actionTriggered, this, [this] { scrolls_to_findings_ = false; });
  clear();
}

void StudyPage::begin() {
  clear();
  is_running_ = scrolls_to_findings_ = true;
  remark_ = "Working…";
  show_state();
}

void StudyPage::end(const QString& remark, bool is_error) {
  is_running_ = false;
  remark_ = remark;
  is_error_ = is_error;
  show_state();
}

void StudyPage::clear() {
  findings_->hide();
  is_outdated_ = scrolls_to_findings_ = false;
  end(purpose_);
}

void StudyPage::set_outdated(bool is_outdated) {
  if (std::exchange(is_outdated_, is_outdated) == is_outdated) return;
  if (std::exchange(is_error_, false)) remark_.clear();
  show_state();
}

void StudyPage::follow_mission(bool is_another) {
  if (is_another) forget_mission();
  if (isVisible()) show_mission();
}

QBoxLayout& StudyPage::findings() const {
  return *static_cast<QBoxLayout*>(findings_->layout());
}

void StudyPage::show_findings() {
  if (!findings_->isHidden()) return;
  findings_->show();
  // The findings fill in, which says enough.
  if (is_running_) remark_.clear();
  show_state();
}

void StudyPage::showEvent(QShowEvent* /*event*/) {
  show_mission();
}

void StudyPage::show_state() {
  using Tone = PlainLabel::Tone;
  findings_->setEnabled(!is_outdated_);
  status_->set_tone(is_error_ ? Tone::error : is_outdated_ ? Tone::warning : Tone::quiet);
  status_->show_text(is_outdated_ && !is_error_ ? "The mission has changed. Run the study again."
                                                : remark_);
  emit running_changed();
}

}  // namespace sunward

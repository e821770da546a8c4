#include "widgets/results/verdict_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {

VerdictPanel::VerdictPanel(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      headline_(plain_label("headline", this)),
      detail_(plain_label("detail", this)),
      success_(plain_label("success", this)),
      cautions_(plain_label("cautions", this)),
      unfold_(with_name(new QToolButton(this), "unfold_notes")),
      notes_(plain_label("notes", this)),
      add_margins_(new QPushButton(tr("Add margins"), this)),
      make_optional_(named_button(tr("Make it optional"), "make_optional", this)) {
  setObjectName("verdict");
  QFont font = headline_->font();
  font.setBold(true);
  font.setPointSizeF(QFontInfo(font).pointSizeF() * 1.12);
  headline_->setFont(font);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(11, 6, 4, 6);
  column->setSpacing(3);
  column->addWidget(headline_);
  add_widgets(*column, {detail_, success_, cautions_});
  column->addWidget(unfold_, 0, Qt::AlignLeft);
  column->addWidget(notes_);
  for (QWidget* minor : std::initializer_list<QWidget*>{cautions_, unfold_, notes_})
    minor->setFont(picture_font(12));
  success_->setFont(picture_font(12, true));
  unfold_->setAutoRaise(true);
  unfold_->setCheckable(true);
  unfold_->setFixedHeight(fontMetrics().height() + 2);
  connect(unfold_, &QToolButton::toggled, this, &VerdictPanel::show_scene);
  column->addWidget(add_margins_, 0, Qt::AlignLeft);
  column->addWidget(make_optional_, 0, Qt::AlignLeft);
  make_optional_->setToolTip(
      tr("Let the plan skip what can never be done, and go on to the later waypoints"));
  connect(make_optional_, &QPushButton::clicked, this, &VerdictPanel::skipping_wanted);
  add_margins_->setObjectName("add_margins");
  connect(add_margins_, &QPushButton::clicked, this, &VerdictPanel::margins_wanted);
  connect(&state, &ViewState::scene_changed, this, &VerdictPanel::show_scene);
  show_scene();
}

QString VerdictPanel::text() const {
  QStringList parts;
  for (const QLabel* label : {headline_, detail_, success_, cautions_, notes_})
    parts << label->text().replace('\n', ' ');
  parts.removeAll(QString());
  return parts.join(' ');
}

void VerdictPanel::show_scene() {
  const Scene& scene = state_.scene();
  Verdict verdict{.headline = "Planning…"};
  tone_.reset();
  if (!scene.message.empty()) {
    verdict = {Verdict::Tone::warning, "No plan yet.", QString::fromStdString(scene.message)};
    tone_ = verdict.tone;
  } else if (scene.results) {
    verdict = verdict_of(*scene.results);
    if (scene.results->plan.obstacle == Obstacle::no_haven)
      verdict.outcome = tr("Every plan ends in one. Choose Plan › Find havens, or draw one (H).");
    if (!scene.is_outdated) tone_ = verdict.tone;
  }
  headline_->setText(verdict.headline);
  say(detail_, verdict.outcome);
  say(success_, verdict.success);
  say(cautions_, verdict.cautions);
  notes_->setText(verdict.notes.join('\n'));
  notes_->setVisible(unfold_->isChecked() && !verdict.notes.isEmpty());
  unfold_->setText((unfold_->isChecked() ? "▾ " : "▸ ") + count_text(verdict.notes.size(), "note"));
  unfold_->setVisible(!verdict.notes.isEmpty());
  for (QLabel* label : {headline_, detail_, success_, cautions_, notes_})
    label->setEnabled(tone_.has_value());
  const Results* results = scene.message.empty() && scene.results && !scene.results->kept
                               ? scene.results.get()
                               : nullptr;
  make_optional_->setVisible(results != nullptr &&
                             with_impossible_optional(results->mission, results->plan) !=
                                 results->mission);
  make_optional_->setEnabled(tone_.has_value());
  const bool offers_margins = results != nullptr && wants_margins(results->plan, results->mission);
  add_margins_->setVisible(offers_margins);
  add_margins_->setEnabled(tone_.has_value());
  if (offers_margins) {
    add_margins_->setToolTip(engine_text(
        "Plan for " + margins_words(with_modest_margins(results->mission).margins) + '.'));
  }
  update();
}

void VerdictPanel::paintEvent(QPaintEvent* /*event*/) {
  const Theme theme = theme_of(palette());
  const QColor accent = tone_ ? colour_of(*tone_, theme) : theme.grid;
  QPainter painter(this);
  painter.fillRect(rect(), mixed(theme.background, accent, 0.07));
  painter.fillRect(QRect(0, 0, 5, height()), accent);
}

}  // namespace sunward

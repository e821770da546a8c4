#include "widgets/results/verdict_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>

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
  column->addWidget(detail_);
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
  return (headline_->text() + ' ' + detail_->text()).trimmed();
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
    if (!scene.is_outdated) tone_ = verdict.tone;
  }
  headline_->setText(verdict.headline);
  say(detail_, verdict.detail);
  headline_->setEnabled(tone_.has_value());
  detail_->setEnabled(tone_.has_value());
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

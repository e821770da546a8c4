#include "widgets/results/verdict_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>

#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"

namespace sunward {

VerdictPanel::VerdictPanel(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      headline_(plain_label("headline", this)),
      detail_(plain_label("detail", this)) {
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

#include "widgets/results/comparison_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "widgets/results/plan_tables.h"
#include "widgets/results/text_table_view.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"

namespace sunward {

ComparisonView::ComparisonView(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      pin_(named_button("Pin this plan", "pin_plan", this)),
      unpin_(named_button("Unpin", "unpin_plan", this)),
      hint_(plain_label("comparison_hint", this)),
      table_(new TextTableView(this)) {
  setObjectName("comparison");
  hint_->setText(
      "Pin the plan and keep editing. Both plans then show on the map and in the plots, "
      "and their differences here.");
  hint_->setAlignment(Qt::AlignTop);
  table_->setObjectName("differences");
  table_->setFont(picture_font());
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(6, 6, 6, 6);
  column->addLayout(row_of({pin_, unpin_}));
  column->addWidget(hint_, 1);
  column->addWidget(table_, 1);
  connect(pin_, &QPushButton::clicked, this, &ComparisonView::pin);
  connect(unpin_, &QPushButton::clicked, this, [this] { set_pinned(nullptr); });
  connect(&state, &ViewState::scene_changed, this, &ComparisonView::follow_scene);
  follow_scene();
}

void ComparisonView::pin() {
  const Scene& scene = state_.scene();
  if (!scene.results || scene.is_outdated) return;
  // Without the recovery table, which can take gigabytes.
  set_pinned(std::make_shared<Results>(
      Results{scene.results->mission, {scene.results->site.terrain}, scene.results->plan}));
}

void ComparisonView::set_pinned(std::shared_ptr<const Results> results) {
  Scene scene = state_.scene();
  scene.pinned = std::move(results);
  state_.set_scene(std::move(scene));
}

void ComparisonView::follow_scene() {
  const Scene& scene = state_.scene();
  const bool has_both = scene.pinned && scene.results;
  pin_->setEnabled(scene.results && !scene.is_outdated);
  unpin_->setEnabled(scene.pinned != nullptr);
  hint_->setVisible(!has_both);
  table_->setVisible(has_both);
  table_->set_outdated(scene.is_outdated);
  if (scene.pinned == pinned_ && scene.results == current_) return;
  pinned_ = scene.pinned;
  current_ = scene.results;
  table_->set_table(has_both ? differences_table(*pinned_, *current_) : TextTable());
}

}  // namespace sunward

#include "widgets/results/expectation_view.h"

#include <QBoxLayout>
#include <QLabel>

#include "planner/answers/expectation_answer.h"
#include "planner/answers/rules_answer.h"
#include "widgets/results/text_table_view.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"

namespace sunward {

ExpectationView::ExpectationView(ViewState& state, QWidget* legs, QWidget* parent)
    : QWidget(parent),
      state_(state),
      hint_(plain_label("expectation_hint", this)),
      success_(with_name(new TextTableView(this), "success_chances")),
      chances_(new TextTableView(this)),
      about_rules_(plain_label("about_rules", this)),
      rules_(new TextTableView(this)) {
  setObjectName("expectation");
  hint_->setText(
      "With the recommended plan, this gives each waypoint's chance, and what to do after a "
      "fault.");
  chances_->setObjectName("chances");
  rules_->setObjectName("flight_rules");
  QBoxLayout* column = scrolling_column(this);
  column->addWidget(hint_);
  for (TextTableView* table : {success_, chances_, rules_}) {
    table->setFont(picture_font());
    table->fit_height();
    column->addWidget(table);
  }
  column->insertWidget(3, legs);
  column->insertWidget(4, about_rules_);
  about_rules_->setToolTip(plain_tooltip(kHowToReadRules));
  column->addStretch();
  connect(rules_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
    const QModelIndexList rows = rules_->selectionModel()->selectedRows();
    state_.choose_gate(rows.isEmpty() ? std::nullopt : std::optional(rows.front().row()));
  });
  connect(&state, &ViewState::scene_changed, this, &ExpectationView::follow_scene);
  follow_scene();
}

void ExpectationView::follow_scene() {
  const Scene& scene = state_.scene();
  const bool has_expectation = scene.results && scene.results->plan.expectation;
  if (has_expectation && shown_.lock() != scene.results) {
    shown_ = scene.results;
    success_->set_table(text_table(success_table(scene.results->plan, scene.results->mission)));
    chances_->set_table(text_table(chances_table(scene.results->plan, scene.results->mission)));
    rules_->set_table(text_table(flight_rules_table(scene.results->plan, scene.results->mission,
                                                    scene.results->site.terrain->grid)));
    if (const std::optional<int> gate = state_.picture().gate;
        gate && chosen_gate(state_.picture())) {
      const QSignalBlocker quiet(rules_->selectionModel());
      rules_->select_row(*gate);
    }
  }
  hint_->setVisible(!has_expectation);
  const QString about =
      has_expectation ? engine_text(rules_sentence(scene.results->plan, scene.results->mission))
                      : "";
  say(about_rules_, about.isEmpty() ? "" : about + " Choose a gate to see it on the map.");
  for (TextTableView* table : {success_, chances_, rules_}) {
    table->setVisible(has_expectation && !table->table().rows.empty());
    table->set_outdated(scene.is_outdated);
  }
}

}  // namespace sunward

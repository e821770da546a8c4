#include "widgets/results/legs_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <utility>

#include "widgets/plots/chart.h"
#include "widgets/results/risk_chart.h"
#include "widgets/results/text_table_view.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {

LegsView::LegsView(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      shadows_(with_name(new Chart(this), "shadow_risks", "What each entry into shadow costs")),
      legs_(with_name(new TextTableView(this), "legs", "Legs")),
      ask_(named_button("Why this way?", "why_this_way", this)),
      why_(plain_label("why", this)),
      direct_(with_name(new TextTableView(this), "direct_way", "Against the direct way")),
      reasons_(with_name(new TextTableView(this), "reasons", "Reasons")) {
  QBoxLayout* column = bare_column(this, 6);
  add_widgets(*column, {heading_label(tr("Where the risk lies")), shadows_, legs_});
  column->addWidget(ask_, 0, Qt::AlignLeft);
  add_widgets(*column, {why_, direct_, reasons_});
  for (TextTableView* table : {legs_, direct_, reasons_}) {
    table->setFont(picture_font());
    table->fit_height();
  }
  legs_->setSelectionMode(QAbstractItemView::SingleSelection);
  ask_->setToolTip(tr("Compare the chosen leg with the direct way"));
  connect(ask_, &QPushButton::clicked, this,
          [this] { emit why_wanted(std::max(0, legs_->currentIndex().row())); });
  connect(legs_, &QTableView::clicked, this, [this](const QModelIndex& index) {
    state_.set_time(state_.scene().results->plan.legs.at(index.row()).from);
  });
  connect(reasons_, &QTableView::clicked, this, [this](const QModelIndex& index) {
    state_.set_time(state_.scene().results->plan.reasons.at(index.row()).from);
  });
  connect(&state, &ViewState::scene_changed, this, &LegsView::follow_scene);
  show_why(QString());
  follow_scene();
}

void LegsView::show_why(const QString& remark) {
  say(why_, remark);
  direct_->hide();
}

void LegsView::show_why(const Answer& answer) {
  show_why(engine_text(answer.title + ". " + joined(answer.sentences)));
  if (answer.tables.size() < 2) return scroll_to(why_);
  direct_->set_table(text_table(answer.tables.front()));
  direct_->show();
  scroll_to(direct_);
}

void LegsView::follow_scene() {
  const Scene& scene = state_.scene();
  setVisible(scene.results && !scene.results->plan.legs.empty());
  ask_->setEnabled(!scene.is_outdated && scene.results && scene.results->site.light);
  for (TextTableView* table : {legs_, direct_, reasons_}) table->set_outdated(scene.is_outdated);
  if (!scene.results || std::exchange(shown_, scene.results).lock() == scene.results) return;
  const Plan& plan = scene.results->plan;
  const Mission& mission = scene.results->mission;
  const std::vector<NamedRisk> risks = risks_by_shadow(plan, mission);
  shadows_->show_chart([risks](const Theme& theme) { return risk_chart(risks, theme); });
  shadows_->setFixedHeight(risk_chart_height(risks));
  shadows_->setVisible(!risks.empty());
  reasons_->set_table(text_table(reasons_table(plan, mission)));
  reasons_->setVisible(!plan.reasons.empty());
  // The fastest plan arrives later, and must not undo the user's choice.
  const TextTable legs = text_table(legs_table(plan, mission));
  if (legs.rows == legs_->table().rows) return;
  legs_->set_table(legs);
  show_why(QString());
  emit plan_changed();
}

}  // namespace sunward

#include "widgets/results/route_view.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "planner/advice/nearest_route.h"
#include "planner/answers/comparison.h"
#include "planner/answers/plan_answer.h"
#include "widgets/results/text_table_view.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"

namespace sunward {

RouteView::RouteView(ViewState& state, const QList<QAction*>& actions, QWidget* parent)
    : QWidget(parent),
      state_(state),
      hint_(plain_label("route_hint", this)),
      breaches_(with_name(new TextTableView(this), "breaches", "Limits that the route breaks")),
      nearest_words_(plain_label("nearest_route", this)),
      take_(named_button("Take that route", "take_nearest", this)),
      beside_(with_name(new TextTableView(this), "route_comparison",
                        "Your route beside the recommended plan")) {
  setObjectName("route");
  hint_->setText(
      "Draw a route of your own with the Route tool, or begin from a plan or a file. Sunward then "
      "gives its risk and science. Drag it to change it.");
  QBoxLayout* column = scrolling_column(this);
  add_widgets(*column, {hint_, nearest_words_});
  column->addWidget(take_, 0, Qt::AlignLeft);
  for (TextTableView* table : {breaches_, beside_}) {
    table->setFont(picture_font());
    table->fit_height();
    column->addWidget(table);
  }
  for (QAction* action : actions) {
    auto* button = new QToolButton(this);
    button->setDefaultAction(action);
    column->addWidget(button);
  }
  column->addStretch();
  connect(take_, &QPushButton::clicked, this,
          [this] { emit nearest_taken(*std::shared_ptr(nearest_)); });
  connect(&state, &ViewState::scene_changed, this, &RouteView::show_route);
  show_nearest({});
}

void RouteView::show_nearest(const QString& words, std::shared_ptr<const NearRoute> nearest) {
  nearest_ = std::move(nearest);
  say(nearest_words_, words);
  take_->setVisible(nearest_ != nullptr);
  show_route();
}

void RouteView::show_route() {
  const Scene& scene = state_.scene();
  const Results* const results = scene.results.get();
  const bool is_judged = results != nullptr && results->plan.method == PlanMethod::route;
  hint_->setVisible(!is_judged);
  std::vector<NamedPlan> plans;
  if (is_judged && results->recommended) plans.push_back({"Recommended", &*results->recommended});
  if (is_judged) plans.push_back({"Yours", &results->plan});
  if (is_judged && nearest_) plans.push_back({"Nearest", &nearest_->plan});
  beside_->set_table(is_judged ? text_table(comparison_table(plans)) : TextTable());
  breaches_->set_table(
      results != nullptr
          ? text_table(breaches_table(results->plan, results->mission, results->site.terrain->grid))
          : TextTable());
  for (TextTableView* table : {breaches_, beside_}) {
    table->setVisible(!table->table().rows.empty());
    table->set_outdated(scene.is_outdated);
  }
}

}  // namespace sunward

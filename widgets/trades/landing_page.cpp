#include "widgets/trades/landing_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <cmath>
#include <utility>

#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {

std::shared_ptr<const ToolLayer> landing_layer(const LandingStudy& study, bool is_of_science) {
  ToolLayer layer{"Science to expect", "", "Breaks the bound", study.grid, study.values};
  if (!is_of_science) {
    layer.title = "Risk of a retreat";
    layer.unit = "%";
    for (std::size_t cell = 0; cell < layer.values.size(); ++cell) {
      if (std::isfinite(layer.values[cell])) layer.values[cell] = 100 * study.risks[cell];
    }
  }
  return std::make_shared<const ToolLayer>(std::move(layer));
}

LandingPage::LandingPage(const EditTarget& target)
    : StudyPage(target,
                "Maps the science and the risk over the landing ellipse, and gives the share of it "
                "that keeps the bound."),
      ellipse_(plain_label("landing_ellipse", this)),
      quantity_(with_name(new QComboBox(this), "landing_map", "What the map shows")),
      verdict_(plain_label("landing_verdict", this)),
      table_(with_name(new TextTableView(this), "landings")) {
  form().addWidget(ellipse_);
  quantity_->addItems({"Map the science to expect", "Map the risk of a retreat"});
  table_->setFont(picture_font());
  table_->fit_height();
  add_widgets(findings(), {verdict_, quantity_, table_});
  connect(quantity_, &QComboBox::activated, this, &LandingPage::show_map);
}

void LandingPage::show_answer(const Answer& answer) {
  study_ = std::any_cast<LandingStudy>(answer.detail);
  verdict_->setText(engine_text(joined(answer.sentences)));
  table_->set_table(text_table(answer.tables.front()));
  show_findings();
  show_map();
}

void LandingPage::forget_map() {
  if (std::exchange(study_, std::nullopt) && isVisible()) emit map_changed(nullptr);
}

void LandingPage::show_map() {
  if (study_ && isVisible())
    emit map_changed(landing_layer(*study_, quantity_->currentIndex() == 0));
}

void LandingPage::show_mission() {
  const std::optional<LandingEllipse>& ellipse = mission().start.ellipse;
  ellipse_->setText(ellipse ? "An ellipse of " + distance_text(ellipse->length_m) + " × " +
                                  distance_text(ellipse->width_m) + " around the start."
                            : "First give the ellipse, under “Start and dates” in the outline.");
}

void LandingPage::showEvent(QShowEvent* event) {
  StudyPage::showEvent(event);
  show_map();
}

void LandingPage::hideEvent(QHideEvent* /*event*/) {
  if (study_) emit map_changed(nullptr);
}

}  // namespace sunward

#include "widgets/trades/starts_page.h"

#include <QBoxLayout>
#include <QLineEdit>
#include <QPushButton>
#include <cmath>

#include "widgets/editors/field_text.h"
#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"

namespace sunward {

StartsPage::StartsPage(const EditTarget& target)
    : StudyPage(target,
                "Ranks every cell on each date by the science to expect from there, and plans the "
                "best few in full."),
      dates_(with_name(new QLineEdit(this), "start_dates", "Dates")),
      clearance_(with_name(new QLineEdit("0", this), "start_clearance",
                           "Least distance from the waypoints")),
      zone_(with_name(new QLineEdit(this), "start_zone", "Zone")),
      verdict_(plain_label("starts_verdict", this)),
      table_(with_name(new TextTableView(this), "best_starts")),
      apply_(named_button("Start at the chosen one", "apply_start", this)) {
  dates_->setToolTip("A list of dates, or FROM .. TO : STEP");
  form().addLayout(row_of({new QLabel("Dates", this), dates_}));
  form().addLayout(
      row_of({new QLabel("At least", this), clearance_, new QLabel("m from each waypoint", this)}));
  zone_->setPlaceholderText("the whole region");
  zone_->setToolTip("Least x, least y, greatest x, greatest y, in metres");
  zone_->setClearButtonEnabled(true);
  QPushButton* draw = named_button("Draw", "draw_start_zone", this);
  form().addLayout(row_of({new QLabel("Within", this), zone_, draw}));
  connect(draw, &QPushButton::clicked, this, &StartsPage::zone_wanted);
  table_->setFont(picture_font());
  table_->setSelectionMode(QAbstractItemView::SingleSelection);
  add_widgets(findings(), {verdict_, table_, apply_});
  connect(apply_, &QPushButton::clicked, this, [this] {
    emit start_chosen(RankedStart(offered_.at(std::max(0, table_->currentIndex().row()))));
  });
}

StartsQuery StartsPage::query() const {
  StartsQuery query{.clearance_m = read_quantity(clearance_->text(), {"m"})};
  query.dates = dates_->text().trimmed().toStdString();
  if (!zone_->text().trimmed().isEmpty()) query.within = read_bounds(zone_->text());
  return query;
}

void StartsPage::set_zone(const MapBounds& zone) {
  zone_->setText(bounds_text({std::floor(zone.x_min_m), std::floor(zone.y_min_m),
                              std::ceil(zone.x_max_m), std::ceil(zone.y_max_m)}));
}

void StartsPage::show_answer(const StartsAnswer& answer) {
  offered_ = answer.ranking.best;
  verdict_->setText(engine_text(joined(answer.sentences)));
  table_->set_table(text_table(answer.tables.front()));
  table_->fit_height();
  table_->select_row(0);
  for (QWidget* part : std::initializer_list<QWidget*>{table_, apply_})
    part->setVisible(!offered_.empty());
  show_findings();
}

void StartsPage::show_mission() {
  if (dates_->isModified()) return;
  const auto day = [this](int later) {
    return time_field_text(mission().start.time + later * kSecondsPerDay).left(10);
  };
  dates_->setText(day(-1) + " .. " + day(2) + " : 24h");
}

void StartsPage::forget_mission() {
  dates_->setModified(false);
  zone_->clear();
}

}  // namespace sunward

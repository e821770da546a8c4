#include "widgets/trades/order_page.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>

#include "widgets/advice/remedy_row.h"
#include "widgets/editors/field_text.h"
#include "widgets/editors/fields.h"
#include "widgets/editors/mission_part.h"
#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

enum WaypointColumn { kNameColumn, kValueColumn, kPinColumn, kColumnCount };
constexpr int kMostVisibleWaypoints = 8;

}  // namespace

OrderPage::OrderPage(EditTarget& target)
    : StudyPage(target,
                "Finds the order that gets the most value within the risk bound, and among those "
                "the soonest. A pinned waypoint keeps its place."),
      edited_(target),
      waypoints_(with_name(new QTableWidget(0, kColumnCount, this), "order_waypoints")),
      refusal_(refusal_label("order_refusal", this)),
      verdict_(plain_label("order_verdict", this)),
      order_(with_name(new TextTableView(this), "best_order")),
      apply_(named_button("Apply this order", "apply_order", this)),
      skip_(new RemedyRow("apply_skip", this)) {
  waypoints_->setHorizontalHeaderLabels({"Waypoint", "Value", "Pinned"});
  waypoints_->setSelectionMode(QAbstractItemView::SingleSelection);
  waypoints_->setEditTriggers(QAbstractItemView::AllEditTriggers);
  waypoints_->setTabKeyNavigation(false);
  waypoints_->setWordWrap(false);
  waypoints_->verticalHeader()->hide();
  waypoints_->verticalHeader()->setMinimumSectionSize(12);
  waypoints_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  QHeaderView* header = waypoints_->horizontalHeader();
  header->setHighlightSections(false);
  header->setDefaultSectionSize(fontMetrics().horizontalAdvance("Pinned") + 20);
  header->setSectionResizeMode(kNameColumn, QHeaderView::Stretch);
  add_widgets(form(), {waypoints_, refusal_});

  order_->setFont(picture_font());
  findings().addWidget(verdict_);
  findings().addWidget(apply_, 0, Qt::AlignLeft);
  add_widgets(findings(), {order_, skip_});

  connect(waypoints_, &QTableWidget::itemChanged, this, &OrderPage::take_edit);
  connect(apply_, &QPushButton::clicked, this, [this] { emit order_chosen(offered_); });
  connect(skip_, &RemedyRow::chosen, this, &OrderPage::skip_chosen);
}

void OrderPage::show_answer(const OrderAnswer& answer) {
  const OrderAdvice& advice = answer.advice;
  offered_ = advice.best.order;
  verdict_->setText(engine_text(joined(answer.sentences)));
  order_->set_table(text_table(answer.tables.front()));
  order_->fit_height();
  order_->setVisible(advice.is_improved());
  apply_->setVisible(advice.is_improved());
  if (answer.skip) skip_->show_remedy(*answer.skip);
  skip_->setVisible(answer.skip.has_value());
  show_findings();
}

// Items are kept, since one of them may be in the middle of telling of its change.
void OrderPage::show_mission() {
  const QSignalBlocker quiet(waypoints_);
  const int count = int(mission().waypoints.size());
  waypoints_->setRowCount(count);
  const auto item_at = [this](int row, int column, Qt::ItemFlags flags) {
    if (waypoints_->item(row, column) == nullptr) {
      waypoints_->setItem(row, column, new QTableWidgetItem);
      waypoints_->item(row, column)->setFlags(flags | Qt::ItemIsEnabled);
    }
    return waypoints_->item(row, column);
  };
  for (int row = 0; row < count; ++row) {
    const Waypoint& waypoint = mission().waypoints[row];
    item_at(row, kNameColumn, {})->setText(numbered_title(mission(), row));
    item_at(row, kValueColumn, Qt::ItemIsEditable)->setText(quantity_text(waypoint.value));
    item_at(row, kPinColumn, Qt::ItemIsUserCheckable)
        ->setCheckState(waypoint.pinned ? Qt::Checked : Qt::Unchecked);
  }
  waypoints_->setFixedHeight(
      waypoints_->horizontalHeader()->sizeHint().height() + 2 * waypoints_->frameWidth() +
      std::min(count, kMostVisibleWaypoints) * waypoints_->verticalHeader()->defaultSectionSize());
  refusal_->hide();
}

void OrderPage::take_edit(const QTableWidgetItem* item) {
  const bool is_pin = item->column() == kPinColumn;
  const std::vector<Problem> problems =
      edited_.edit(is_pin ? "Change “Keep in its place”" : "Change “Value”", [&](Mission& changed) {
        Waypoint& waypoint = changed.waypoints.at(item->row());
        if (is_pin) waypoint.pinned = item->checkState() == Qt::Checked;
        if (!is_pin) waypoint.value = read_quantity(item->text());
      });
  show_mission();
  if (!problems.empty()) refusal_->show_text(labelled_text(problems.front(), mission()));
}

}  // namespace sunward

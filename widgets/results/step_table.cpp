#include "widgets/results/step_table.h"

#include <QHeaderView>
#include <QKeyEvent>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <algorithm>

#include "widgets/scene/track.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr std::size_t kMostStepsUnfolded = 100;

}  // namespace

StepTable::StepTable(ViewState& state, QWidget* parent) : TextTableView(parent), state_(state) {
  setObjectName("steps");
  setAccessibleName("Steps");
  keep_to_one_line();
  setFont(picture_font());
  horizontalHeader()->setMinimumSectionSize(12);
  connect(&state, &ViewState::scene_changed, this, [this] {
    set_outdated(state_.scene().is_outdated);
    if (state_.scene().results != results_) show_itinerary();
  });
  connect(&state, &ViewState::flight_changed, this, &StepTable::show_itinerary);
  connect(&state, &ViewState::time_changed, this, &StepTable::follow_time);
  connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this,
          [this](const QModelIndex& current) {
            if (is_following_ || !current.isValid()) return;
            const QScopedValueRollback following(is_following_, true);
            state_.set_time(itinerary_.steps()[rows_[current.row()].step].state.time);
          });
  const auto toggle = [this](const QModelIndex& index) {
    const Row row = rows_.at(index.row());
    if (row.is_leg) set_open(row.leg, !is_open_[row.leg]);
  };
  connect(this, &QTableView::clicked, this, [toggle](const QModelIndex& index) {
    if (index.column() == 0) toggle(index);
  });
  connect(this, &QTableView::doubleClicked, this, [toggle](const QModelIndex& index) {
    if (index.column() > 0) toggle(index);
  });
  show_itinerary();
}

int StepTable::row_of(std::size_t step) const {
  return int(std::ranges::upper_bound(rows_, step, {}, &Row::step) - rows_.begin()) - 1;
}

void StepTable::show_itinerary() {
  results_ = state_.scene().results;
  const ItineraryTable earlier = std::exchange(itinerary_, ItineraryTable(state_.picture()));
  // The fastest plan arrives later, and must not fold what the user has opened.
  if (earlier.legs() != itinerary_.legs()) {
    is_open_.assign(itinerary_.legs().size(), itinerary_.steps().size() <= kMostStepsUnfolded);
  }
  show_rows();
  follow_time();
}

void StepTable::show_rows() {
  TextTable shown = itinerary_.headed();
  shown.headers.prepend("");
  shown.alignments.prepend('l');
  rows_.clear();
  for (std::size_t index = 0; index < itinerary_.legs().size(); ++index) {
    const TraverseLeg& leg = itinerary_.legs()[index];
    if (is_open_[index]) shown.bold_rows.insert(int(rows_.size()));
    rows_.push_back({index, leg.first, true});
    shown.rows.push_back(QStringList(is_open_[index] ? "▾" : "▸") + itinerary_.row_of(leg));
    for (std::size_t step = leg.first; is_open_[index] && step < leg.end; ++step) {
      rows_.push_back({index, step});
      shown.rows.push_back(QStringList("") + itinerary_.row_of(step));
    }
  }
  set_table(std::move(shown));
}

void StepTable::set_open(std::size_t leg, bool is_open) {
  if (is_open_[leg] == is_open) return;
  is_open_[leg] = is_open;
  const int scrolled = verticalScrollBar()->value();
  const QScopedValueRollback following(is_following_, true);
  show_rows();
  doItemsLayout();
  verticalScrollBar()->setValue(scrolled);
  select_row(int(std::ranges::find(rows_, leg, &Row::leg) - rows_.begin()));
}

void StepTable::follow_time() {
  if (is_following_ || rows_.empty()) return;
  const QScopedValueRollback following(is_following_, true);
  select_row(row_of(step_at(itinerary_.steps(), state_.time())));
}

void StepTable::keyPressEvent(QKeyEvent* event) {
  const bool opens = event->key() == Qt::Key_Right;
  if ((!opens && event->key() != Qt::Key_Left) || !currentIndex().isValid()) {
    return TextTableView::keyPressEvent(event);
  }
  set_open(rows_[currentIndex().row()].leg, opens);
}

}  // namespace sunward

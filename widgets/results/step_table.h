#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "widgets/results/itinerary_table.h"
#include "widgets/results/text_table_view.h"

namespace sunward {

class ViewState;

/// The legs of the flight, or else of the plan, each of which opens to its steps. Its current row
/// and the time cursor follow each other.
class StepTable : public TextTableView {
  Q_OBJECT

 public:
  explicit StepTable(ViewState& state, QWidget* parent = nullptr);

  /// The step's own row, or that of its leg while it is folded.
  int row_of(std::size_t step) const;

 protected:
  void keyPressEvent(QKeyEvent* event) override;

 private:
  struct Row {
    std::size_t leg = 0;
    std::size_t step = 0;  ///< For the leg's own row, its first.
    bool is_leg = false;
  };

  void show_itinerary();
  void show_rows();
  void set_open(std::size_t leg, bool is_open);
  void follow_time();

  ViewState& state_;
  std::shared_ptr<const Results> results_;
  ItineraryTable itinerary_;
  std::vector<bool> is_open_;
  std::vector<Row> rows_;
  bool is_following_ = false;
};

}  // namespace sunward

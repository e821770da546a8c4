#pragma once

#include "planner/answers/starts_answer.h"
#include "widgets/trades/study_page.h"

class QLabel;
class QLineEdit;
class QPushButton;

namespace sunward {

class TextTableView;

/// Ranks places and dates to start from, and offers to move the start to one of the best.
class StartsPage : public StudyPage {
  Q_OBJECT

 public:
  explicit StartsPage(const EditTarget& target);

  /// Throws `InputError`.
  StartsQuery query() const;
  void show_answer(const StartsAnswer& answer);

  void set_zone(const MapBounds& zone);

 signals:
  void zone_wanted();
  void start_chosen(const sunward::RankedStart& start);

 private:
  void show_mission() override;
  void forget_mission() override;

  std::vector<RankedStart> offered_;
  QLineEdit* dates_;
  QLineEdit* clearance_;
  QLineEdit* zone_;
  QLabel* verdict_;
  TextTableView* table_;
  QPushButton* apply_;
};

}  // namespace sunward

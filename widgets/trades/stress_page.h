#pragma once

#include "planner/answers/stress_answer.h"
#include "widgets/trades/study_page.h"

class QDoubleSpinBox;
class QGridLayout;
class QLabel;

namespace sunward {

class Chart;
class TextTableView;
class TrialFields;

/// Asks how wrong each assumption should be, and ranks them by the risk that they add.
class StressPage : public StudyPage {
 public:
  explicit StressPage(const EditTarget& target);

  StressQuery query() const;
  void show_answer(const StressAnswer& answer);

 private:
  QDoubleSpinBox* add_size(const QString& name, const QString& label, const QString& unit,
                           double most);
  void show_mission() override;
  void forget_mission() override { is_edited_ = false; }

  bool is_edited_ = false;  ///< The sizes are the user's, and no longer follow the mission.
  QGridLayout* sizes_;
  QDoubleSpinBox* delay_h_;
  QDoubleSpinBox* missing_wh_;
  QDoubleSpinBox* more_power_;
  QDoubleSpinBox* less_speed_;
  QDoubleSpinBox* more_faults_;
  QDoubleSpinBox* height_error_m_;
  TrialFields* trials_;
  QLabel* verdict_;
  PlainLabel* warning_;
  Chart* chart_;
  TextTableView* table_;
};

}  // namespace sunward

#pragma once

#include <array>

#include "widgets/trades/shown_sweep.h"
#include "widgets/trades/study_page.h"

class QComboBox;
class QPushButton;
class QTimer;

namespace sunward {

class AxisFields;
class SweepPlot;
class TextTableView;
class TrialFields;

/// Larger sweeps are for the command line, which keeps each point on disk.
inline constexpr int kMostWindowPoints = 2500;

/// Varies one or two of the mission's values, beginning with those of a ready-made study if given.
class SweepPage : public StudyPage {
  Q_OBJECT

 public:
  SweepPage(const EditTarget& target, std::optional<SweepPreset> preset);

  /// Empties the findings for the sweep that the form describes. Throws `InputError`.
  const SweepSpec& take_form();
  void add_point(const SweepPoint& point);
  void set_present(std::optional<int> point);
  const ShownSweep& sweep() const { return sweep_; }

 signals:
  void point_chosen(int number);
  void saving_requested();

 private:
  void show_mission() override;
  void forget_mission() override;
  void add_findings();
  void show_sweep();

  std::optional<SweepPreset> preset_;
  ShownSweep sweep_;
  std::array<AxisFields*, 2> axes_;
  TrialFields* trials_;
  PlainLabel* warnings_;
  QComboBox* measure_;
  QPushButton* save_;
  SweepPlot* plot_;
  PlainLabel* caption_;
  TextTableView* table_;
  QTimer* redraw_;
};

}  // namespace sunward

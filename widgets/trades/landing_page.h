#pragma once

#include "planner/answers/landing_answer.h"
#include "widgets/scene/layer_settings.h"
#include "widgets/trades/study_page.h"

class QComboBox;
class QLabel;

namespace sunward {

class TextTableView;

/// A map of the study's science, or else of its risk.
std::shared_ptr<const ToolLayer> landing_layer(const LandingStudy& study, bool is_of_science);

/// The science and the risk over the landing ellipse. Its map shows while the page does.
class LandingPage : public StudyPage {
  Q_OBJECT

 public:
  explicit LandingPage(const EditTarget& target);

  void show_answer(const Answer& answer);
  void forget_map();

 signals:
  /// Null takes it away.
  void map_changed(std::shared_ptr<const sunward::ToolLayer> layer);

 private:
  void show_mission() override;
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;
  void show_map();

  std::optional<LandingStudy> study_;
  QLabel* ellipse_;
  QComboBox* quantity_;
  QLabel* verdict_;
  TextTableView* table_;
};

}  // namespace sunward

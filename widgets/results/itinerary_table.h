#pragma once

#include "widgets/results/text_table.h"
#include "widgets/scene/picture.h"

namespace sunward {

/// "Drive", "Science 2", "Safe".
QString action_text(const TrialStep& step, const Mission& mission);

/// A run of steps: the way to a waypoint with its science, to a sleep or to the end; or one sleep
/// with its waking.
struct TraverseLeg {
  std::size_t first = 0;
  std::size_t end = 0;  ///< Past its last step.
  bool operator==(const TraverseLeg&) const = default;
};

/// The picture's `followed_steps` and their legs, as rows under one set of headers. Rows are worded
/// when asked for, since a season has thousands.
class ItineraryTable {
 public:
  ItineraryTable() = default;
  explicit ItineraryTable(const Picture& picture);

  const std::vector<TrialStep>& steps() const { return steps_; }
  const std::vector<TraverseLeg>& legs() const { return legs_; }

  /// Without rows.
  TextTable headed() const;
  /// The state before the action.
  QStringList row_of(std::size_t step) const;
  /// When and where it begins, its length, its lowest charge and its highest risk.
  QStringList row_of(const TraverseLeg& leg) const;

  TextTable of_steps() const;

 private:
  const Plan* plan() const;
  UnixTime end_of(const TraverseLeg& leg) const;
  double lowest_charge_wh(const TraverseLeg& leg) const;
  QStringList framed(const TraverseLeg& leg, const QString& action, const QStringList& state) const;

  std::shared_ptr<const Results> results_;
  std::shared_ptr<const Flight> flight_;
  std::vector<TrialStep> steps_;
  std::vector<TraverseLeg> legs_;
  bool is_in_days_ = false;
};

}  // namespace sunward

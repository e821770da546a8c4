#pragma once

#include <memory>
#include <vector>

#include "planner/policy/reach.h"
#include "planner/table/recovery_table.h"

namespace sunward {

/// What the tables of one pass share, whatever their price: the graph and the times of a band, and
/// V on them.
class PolicyGrid {
 public:
  /// `wider` is V of the first pass, which has none itself. Each of `places` has a node.
  PolicyGrid(std::shared_ptr<const Reach> reach, const Band& band, const Resolution& resolution,
             std::shared_ptr<const RecoveryTable> wider, const std::vector<CellIndex>& places,
             const JobControl& control);

  const Reach& reach() const { return *reach_; }
  const World& world() const { return reach_->world(); }
  const Itinerary& itinerary() const { return reach_->problem().itinerary; }
  int last_stage() const { return reach_->problem().last_stage(); }
  const RecoveryTable& retreats() const { return *retreats_; }
  const std::shared_ptr<const RecoveryTable>& shared_retreats() const { return retreats_; }
  const RouteGraph& graph() const { return retreats_->graph(); }
  /// Those of V, with waits of one step.
  const TableAxes& axes() const { return axes_; }
  /// One for each stage.
  const std::vector<Goal>& goals() const { return goals_; }
  double row_count() const { return row_count_; }

 private:
  void add_goals(const Band& band);
  void set_leads();

  std::shared_ptr<const Reach> reach_;
  std::shared_ptr<const RecoveryTable> retreats_;
  TableAxes axes_;
  std::vector<Goal> goals_;
  double row_count_ = 0;
};

}  // namespace sunward

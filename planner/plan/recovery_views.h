#pragma once

#include <optional>

#include "planner/model/rover_state.h"
#include "planner/plan/plan.h"

// What the recovery table says, for people and maps. Blocked cells hold NaN in every layer.
namespace sunward {

class RecoveryTable;

struct RecoveryAdvice {
  double risk = 1;  ///< V.
  /// `drive`, `wait`, `sleep`, `end` (the state is safe) or `lost` (it is outside the limits).
  ActionKind action = ActionKind::lost;
  CellIndex to = 0;   ///< Where a drive leads; otherwise the state's own cell.
  double wait_s = 0;  ///< How long a wait lasts, or a sleep before its waking.
  std::optional<TerrainCheck> terrain_check;
};

RecoveryAdvice recovery_advice(const RecoveryTable& table, const RoverState& state);

Layer<float> recovery_risk_layer(const RecoveryTable& table, UnixTime time, double energy_wh);

/// The least charge with which V is at most `risk_bound`; infinity where a full battery is too
/// little.
Layer<float> charge_needed_layer(const RecoveryTable& table, UnixTime time, double risk_bound);

/// The recovery policy in every cell. Blocked cells are `lost`.
Layer<RecoveryAdvice> recovery_advice_layer(const RecoveryTable& table, UnixTime time,
                                            double energy_wh);

}  // namespace sunward

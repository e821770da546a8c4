#pragma once

#include <memory>
#include <optional>
#include <string>

#include "planner/policy/strategy.h"

namespace sunward {

/// A strategy as one line of plain values: its steps, its plays, and the settings and places from
/// which the tables of its retreats are made again.
std::string policy_text(const Strategy& strategy);

/// In a world on the grid for which the text was written.
std::shared_ptr<const Strategy> strategy_from(const std::string& text,
                                              const std::shared_ptr<const World>& world,
                                              const Itinerary& itinerary, const RunOptions& options,
                                              const JobControl& control);

/// The risk of the policy from the first of its steps and plays that a rover in this state can
/// still keep up with. Nothing if there is none; it then retreats.
std::optional<double> risk_of_rejoining(const std::string& text, const World& world,
                                        const RoverState& state);

}  // namespace sunward

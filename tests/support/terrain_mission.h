#pragma once

#include <cstdint>

#include "planner/mission/mission.h"

namespace sunward::test {

/// A seeded mission on real terrain, whose table would have between `rows` and `spread` times as
/// many rows if every cell were a node. Seeds take turns between a fast vehicle on cells of 240 m,
/// a slow rover on cells of 20 m, and weeks on cells of 240 m. It computes the light, to find a
/// sunny start.
Mission terrain_mission(std::uint64_t seed, double rows, double spread);

/// The same with less time and dearer science, so that its bound and its deadline matter.
Mission tight_mission(std::uint64_t seed, double rows);

/// One of the small missions in `tests/planner/missions/hard`, which each show one weakness.
Mission hard_mission(const std::string& name, const std::vector<std::string>& settings = {});

}  // namespace sunward::test

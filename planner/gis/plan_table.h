#pragma once

#include <string>
#include <variant>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/plan/plan.h"
#include "planner/terrain/terrain.h"

// A plan as tables of features, the same for every file format.
namespace sunward {

/// A number that is not finite stands for none.
using FieldValue = std::variant<int, double, std::string>;

struct FeatureRow {
  std::vector<MapPoint> shape;
  std::vector<FieldValue> values;
};

struct FeatureTable {
  enum class Shape { point, line, polygon };
  std::string name;
  Shape shape = Shape::point;
  std::vector<std::string> columns;
  std::vector<FeatureRow> rows;
};

/// A plan's rules as people read them.
struct RuleWords {
  std::vector<std::string> contingencies;
  std::vector<std::string> gates;
};

FeatureTable step_table(const Mission& mission, const Terrain& terrain, const Plan& plan);

/// The route, steps, waypoints, havens, keep-out areas, rules and track; those that have any rows.
std::vector<FeatureTable> plan_tables(const Mission& mission, const Terrain& terrain,
                                      const Plan& plan, const RuleWords& rules = {});

/// A line for each drive from one stop to the next, with its times in seconds since 1970.
FeatureTable timed_lines(const Mission& mission, const GridGeometry& grid, const Plan& plan);

/// "Drive to Ridge", "Science at Ridge", "Sleep".
std::string activity_name(const Mission& mission, const Plan& plan, const PlanStep& first);

}  // namespace sunward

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

FeatureTable step_table(const Mission& mission, const Terrain& terrain, const Plan& plan);

/// The route, steps, waypoints, havens, keep-out areas and contingencies; those that have any rows.
/// `flight_rules` are the plan's contingencies in words.
std::vector<FeatureTable> plan_tables(const Mission& mission, const Terrain& terrain,
                                      const Plan& plan,
                                      const std::vector<std::string>& flight_rules = {});

}  // namespace sunward

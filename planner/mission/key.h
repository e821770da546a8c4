#pragma once

#include <cstddef>

#include "planner/core/units.h"
#include "planner/mission/limits.h"

// The terms in which mission_keys.h describes each key.
namespace sunward {

enum class KeyNeed {
  required,
  shown,     ///< May be left out, but is always saved.
  optional,  ///< Saved unless it has its default.
  unused,    ///< Another key's value leaves it without meaning, so the editor hides it.
};

/// How a stored number is shown to people: `stored = shown × size`.
struct ShownUnit {
  const char* name = "";
  double size = 1;
};
inline constexpr ShownUnit kInPercent{"%", 0.01};
inline constexpr ShownUnit kInHours{"h", kSecondsPerHour};

// Far beyond any rover, and near enough to 1 that no product of values overflows.
inline constexpr double kLargestQuantity = 1e9;
inline constexpr double kSmallestQuantity = 1e-6;

/// What a key holds. The range is that of a number, of each number in a list, or of the factors of
/// a slope table.
struct KeyValue {
  enum class Kind { plain, paragraph, time, file };

  ShownUnit unit;
  double least = 0;
  double most = kLargestQuantity;
  Kind kind = Kind::plain;
  bool is_load = false;  ///< Power or energy that the rover draws.
  std::size_t most_entries = kMaxListLength;
  double least_slope_deg = -90;

  constexpr bool is_above_zero() const { return least == kSmallestQuantity; }
  constexpr bool is_fraction() const { return unit.size == kInPercent.size; }
};

constexpr KeyValue above_zero(ShownUnit unit, double most = kLargestQuantity) {
  return {unit, kSmallestQuantity, most};
}
inline constexpr KeyValue kLoadW{.unit = {"W"}, .is_load = true};
inline constexpr KeyValue kLoadWh{.unit = {"Wh"}, .is_load = true};
inline constexpr KeyValue kChargeWh{{"Wh"}};
inline constexpr KeyValue kFractionValue{kInPercent, 0, 1};
inline constexpr KeyValue kHeightM{{"m"}, 0, 1000};
inline constexpr KeyValue kTimeValue{.unit = {"UTC"}, .kind = KeyValue::Kind::time};
inline constexpr KeyValue kFileValue{.kind = KeyValue::Kind::file};

/// The editor's headings, in its order.
enum class KeyGroup {
  none,
  dates,
  ellipse,
  light,
  height_error,
  battery,
  panel,
  power,
  sleep,
  driving,
  science,
  order,
  table,
  search
};
inline constexpr const char* kKeyGroupTitles[] = {"",
                                                  "Dates",
                                                  "Landing ellipse",
                                                  "Light",
                                                  "Error of the heights",
                                                  "Battery",
                                                  "Solar panel",
                                                  "Power drawn",
                                                  "Sleep",
                                                  "Driving",
                                                  "Science",
                                                  "Among the waypoints",
                                                  "Recovery table",
                                                  "Search"};

struct Key {
  const char* name;
  KeyNeed need;
  KeyValue value;
  const char* label;  ///< In the editor.
  const char* help;   ///< In the editor, the schema and the manual.
  KeyGroup group = KeyGroup::none;
  const char* if_absent = "";  ///< For a key whose default is not a value.
};

}  // namespace sunward

#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "planner/answers/layers.h"

namespace sunward {

/// Values that a tool lays over the map for a while, such as the charge needed to hibernate.
/// NaN is left clear; infinity is drawn in grey and called `infinity_name`.
struct ToolLayer {
  std::string title;
  std::string unit;
  std::string infinity_name;
  GridGeometry grid;
  Layer<float> values;
};

/// The user's colour scale and range for a layer. What is absent stays the layer's own.
struct ColourChoice {
  std::optional<ColourMap> map;
  std::optional<double> low;
  std::optional<double> high;
  bool operator==(const ColourChoice&) const = default;
};

/// The scales on offer, in the order of `ColourMap`.
inline constexpr std::array kColourMapNames = {"viridis", "inferno", "cividis", "magma", "grey"};

struct MapLayer;

/// Which layers the user wants to see.
struct LayerSettings {
  std::set<LayerKind> shown = {LayerKind::context, LayerKind::relief, LayerKind::light,
                               LayerKind::permanent_shadow, LayerKind::blocked};
  std::map<LayerKind, double> opacities;
  /// By a layer's name, or by the file of one of the user's own.
  std::map<std::string, ColourChoice> colours;
  std::set<std::string> hidden_user_files;
  /// The charge for the recovery layers. Absent: the rover's own at the cursor's time.
  std::optional<double> charge_wh;
  std::shared_ptr<const ToolLayer> tool;
  /// Made elsewhere, and drawn with the rest in the order of their kinds.
  std::vector<std::shared_ptr<const MapLayer>> ready_made;

  bool shows(LayerKind kind) const { return shown.contains(kind); }
  bool shows_any(LayerBasis basis) const;
  /// Showing a colour layer hides the other colour layers.
  void set_shown(LayerKind kind, bool is_shown);
  double opacity(LayerKind kind) const;

  bool operator==(const LayerSettings&) const = default;
};

}  // namespace sunward

#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "planner/site/site.h"
#include "planner/trials/trials.h"

// The one description of each map layer: its traits, and the function that makes its values.
namespace sunward {

class RecoveryTable;

/// In drawing order, bottom first.
enum class LayerKind {
  context,
  relief,
  light,
  // These colour the whole region, so only one of them shows at a time.
  elevation,
  slope,
  mean_irradiance,
  longest_darkness,
  earth_visibility,
  link_visibility,
  chance_lit,
  chance_passable,
  recovery_risk,
  charge_needed,
  expected_science,
  trial_visits,
  // These lie over the colours.
  user,
  tool,
  permanent_shadow,
  earth,
  blocked,
  cells,
  contours,
  graticule,
  recovery_direction,
  trial_losses,
};

/// What a layer is made from. It is made again only when that changes.
enum class LayerBasis {
  terrain,
  blockage,                ///< The terrain, the slope limit and the keep-out areas.
  light_span,              ///< The light, and the mission's dates.
  light_now,               ///< The light at the time.
  earth_now,               ///< Earth's view and the outages at the time.
  earth_span,              ///< Earth's view, and the mission's dates.
  link_span,               ///< The same and the outages.
  drawn_slopes,            ///< The terrains of the height error, and the slope limit.
  drawn_light_now,         ///< Those terrains' light at the time.
  recovery,                ///< The recovery table, the bound and the time.
  recovery_and_charge,     ///< The same and the charge.
  recovery_and_waypoints,  ///< Those of `recovery`, the waypoints and the starting charge.
  trials,
};

/// Holds at least what the layer's basis names.
struct LayerSource {
  std::shared_ptr<const Mission> mission;
  Site site;
  RunOptions options;
  UnixTime time = 0;
  double charge_wh = 0;
  std::shared_ptr<const RecoveryTable> recovery;
  std::shared_ptr<const TrialSummary> trials;
};

/// All but `shadow` are perceptually uniform. `shadow` fades from dark to nearly clear.
enum class ColourMap { viridis, inferno, cividis, magma_reversed, grey, shadow };

/// A value that stands for a kind of cell.
struct LayerClass {
  float value = 0;
  std::string read_out;
  std::string key;  ///< Empty: such cells are left clear.
  std::uint32_t rgb = 0;
};

struct LayerValues {
  Layer<float> values;  ///< NaN where there is nothing to say.
  std::string title;    ///< Empty: the layer's own.
  /// The ends of the colour bar, where they are not those of the values.
  std::optional<double> low;
  std::optional<double> high;
  std::vector<LayerClass> classes;
  std::string infinity_name;
  std::string if_none;  ///< For the key, if no cell is coloured.
};

struct LayerInfo {
  LayerKind kind;
  const char* name;  ///< On the command line.
  const char* title;
  double opacity;  ///< Until the user chooses another.
  LayerBasis basis = LayerBasis::terrain;
  const char* unit = "";
  /// Null for what is only drawn, such as the graticule.
  LayerValues (*make)(const LayerSource&, const JobControl&) = nullptr;
  std::optional<ColourMap> colours;
  bool is_chance = false;         ///< A percentage that spans decades.
  bool is_slow = false;           ///< However small the region.
  bool is_always_stated = false;  ///< The read-out under the pointer has it anyway.

  bool is_colour() const { return kind >= LayerKind::elevation && kind < LayerKind::user; }
  bool is_result() const { return basis >= LayerBasis::recovery; }
};

/// Every kind but `user` and `tool`, in drawing order.
const std::vector<LayerInfo>& layer_catalogue();
const LayerInfo& info_of(LayerKind kind);
std::optional<LayerKind> layer_named(std::string_view name);
std::string layer_names();

/// Values of `LayerKind::recovery_direction`; a drive is its azimuth on the map, in degrees.
inline constexpr float kAdviceWait = -1;
inline constexpr float kAdviceSafe = -2;
inline constexpr float kAdviceHopeless = -3;
inline constexpr float kAdviceSleep = -4;

/// Whether no ground station listens at `time`.
bool is_outage(const Mission& mission, UnixTime time);

}  // namespace sunward

#pragma once

#include "widgets/oblique/oblique_scene.h"

// What a mission's `figure` means: the choices that it names, as values.
namespace sunward {

enum class FigurePart { both, map, plots, frames, oblique, profile };

/// In the order of `FigurePart`.
inline const std::vector<std::string> kFigurePartNames = {"both",   "map",     "plots",
                                                          "frames", "oblique", "profile"};

inline bool has_map(FigurePart part) {
  return part == FigurePart::both || part == FigurePart::map || part == FigurePart::oblique;
}

struct FigureOptions {
  FigurePart part = FigurePart::both;
  int width_px = 2400;  ///< Of a PNG; the layout is the same at every resolution.
  int frame_count = 8;  ///< For `frames`, which follow the flight, or else the plan.
  std::optional<MapBounds> extent;
  std::optional<double> width_mm;
  std::optional<double> height_mm;
  double type_pt = 8;
  ObliqueCamera camera;
  QString credit;
  bool has_key_below = false;         ///< Even where there is room beside the map.
  std::vector<std::string> warnings;  ///< For the file's metadata.
};

inline constexpr int kLeastFigureWidthPx = 400;
inline constexpr int kMostFigureWidthPx = 10000;
inline constexpr int kMostFrames = 24;

// Those that read names throw an `InputError` with `key`, or with the figure's own.

FigureOptions figure_options(const FigureSpec& spec);

/// The picture with the figure's time, details and layers. No layer is made.
Picture figure_picture(Picture picture, const FigureSpec& spec);

/// Only these layers. A name of ours may end in `=OPACITY`.
LayerSettings layers_named(const std::vector<std::string>& names, const Mission& mission,
                           const std::string& key);
/// Each is `LAYER=SCALE`, `LAYER=LOW,HIGH` or `LAYER=SCALE,LOW,HIGH`. An end may be empty.
std::map<std::string, ColourChoice> colours_named(const std::vector<std::string>& choices,
                                                  const Mission& mission, const std::string& key);
std::set<Detail> details_named(const std::vector<std::string>& names, const std::string& key);

/// The mission's figure, with the layers, colours and time of a picture in which the user has
/// changed them.
FigureSpec figure_as_shown(const Picture& picture);

/// Writes what `layers_named` and `colours_named` read.
void name_layers(FigureSpec& spec, const LayerSettings& settings, const Mission& mission);

}  // namespace sunward

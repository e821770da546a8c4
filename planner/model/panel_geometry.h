#pragma once

#include <array>
#include <span>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/sky/light.h"
#include "planner/terrain/terrain.h"

namespace sunward {

/// A unit vector along the map's axes, and up, as the middle of the region has them.
struct Bearing {
  double x = 0;
  double y = 0;
  double up = 1;

  double dot(const Bearing& other) const { return x * other.x + y * other.y + up * other.up; }
};
Bearing bearing_of(const SkyDirection& direction);

/// Where the Sun stands while a sample holds.
struct SunArc {
  std::array<Bearing, 2> ends;
  double sag = 0;  ///< How far it may leave the straight line between them.
};

/// How much of the panels' area the Sun sees, in panels, on a rover that tilts with the ground.
class PanelGeometry {
 public:
  PanelGeometry(const Rover& rover, const Terrain& terrain);

  /// At the best heading.
  double standing(CellIndex cell, const SunArc& sun) const;
  double toward(int direction, CellIndex cell, const SunArc& sun) const;
  /// The least share of `standing` on level ground, until the Sun has moved on by so much.
  double share_after_turn(double turn_deg) const {
    return shares_[std::size_t(std::min(std::ceil(turn_deg), 180.0))];
  }

 private:
  struct Deck {
    Bearing normal;
    double doubt = 0;
  };
  /// What the ground's doubt may take from a vertical face.
  static double loss_of_face(const Deck& deck, const SunArc& sun);

  PanelMount mount_;
  std::vector<std::array<double, 2>> faces_;  ///< How far each looks ahead, and to the right.
  double best_faces_ = 0;
  std::array<double, 181> shares_{};
  Layer<Deck> decks_;  ///< Empty for a panel that tracks.
};

}  // namespace sunward

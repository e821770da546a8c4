#include "planner/model/panel_geometry.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace sunward {
namespace {

// The faces' area as a low Sun sees it, in faces, with the Sun `bearing_deg` right of the heading.
double faces_in_sun(const std::vector<double>& faces_deg, double bearing_deg) {
  double sum = 0;
  for (const double face_deg : faces_deg)
    sum += std::max(0.0, std::cos((bearing_deg - face_deg) * kRadiansPerDegree));
  return sum;
}

// At the best heading the lit faces span less than 180°, and the Sun lies along their summed
// normals.
double best_bearing_deg(const std::vector<double>& faces_deg) {
  double best_deg = 0;
  for (const double first_deg : faces_deg) {
    for (const double last_deg : faces_deg) {
      const auto turn_deg = [&](double to_deg) {
        return std::fmod(to_deg - first_deg + 1440, 360);
      };
      std::complex<double> sum;
      for (const double face_deg : faces_deg) {
        if (turn_deg(face_deg) > turn_deg(last_deg)) continue;
        sum += std::polar(1.0, face_deg * kRadiansPerDegree);
      }
      const double bearing_deg = std::arg(sum) / kRadiansPerDegree;
      if (faces_in_sun(faces_deg, bearing_deg) > faces_in_sun(faces_deg, best_deg))
        best_deg = bearing_deg;
    }
  }
  return best_deg;
}

}  // namespace

Bearing bearing_of(const SkyDirection& direction) {
  const double azimuth = direction.map_azimuth_deg * kRadiansPerDegree;
  const double elevation = direction.elevation_deg * kRadiansPerDegree;
  return {std::cos(elevation) * std::sin(azimuth), std::cos(elevation) * std::cos(azimuth),
          std::sin(elevation)};
}

PanelGeometry::PanelGeometry(const Rover& rover, const Terrain& terrain)
    : mount_(rover.panel_mount) {
  shares_.fill(1);
  if (mount_ == PanelMount::tracking) return;
  // The Moon's curve tilts a rover by 1° for each 30 km from the middle.
  const GridGeometry& grid = terrain.grid;
  const double cell_radians = middle_side_m(grid) / kMoonRadiusM;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const Gradient ground = terrain.gradient.empty() ? Gradient() : terrain.gradient[cell];
    const double x =
        std::tan((grid.column_of(cell) + 0.5 - grid.columns / 2.0) * cell_radians) - ground.x;
    const double y =
        std::tan((grid.rows / 2.0 - grid.row_of(cell) - 0.5) * cell_radians) - ground.y;
    const double length = std::sqrt(x * x + y * y + 1);
    decks_.push_back({{x / length, y / length, 1 / length}, ground.doubt});
  }

  const std::vector<double>& faces_deg = rover.panel_faces_deg;
  for (const double face_deg : faces_deg)
    faces_.push_back(
        {std::cos(face_deg * kRadiansPerDegree), std::sin(face_deg * kRadiansPerDegree)});
  const double best_deg = best_bearing_deg(faces_deg);
  best_faces_ = faces_in_sun(faces_deg, best_deg);
  for (int turn_deg = 1; turn_deg < std::ssize(shares_) && best_faces_ > 0; ++turn_deg) {
    shares_[turn_deg] =
        std::min({shares_[turn_deg - 1], faces_in_sun(faces_deg, best_deg + turn_deg) / best_faces_,
                  faces_in_sun(faces_deg, best_deg - turn_deg) / best_faces_});
  }
}

// A face's normal tips toward the deck's by the doubt at most, and turns within the deck only as
// far as that slopes.
double PanelGeometry::loss_of_face(const Deck& deck, const SunArc& sun) {
  if (deck.doubt == 0) return sun.sag;
  const double over_deck =
      std::max(std::abs(deck.normal.dot(sun.ends[0])), std::abs(deck.normal.dot(sun.ends[1])));
  const double slope = std::sqrt(1 - deck.normal.up * deck.normal.up);
  return sun.sag + deck.doubt * (over_deck + sun.sag + slope + deck.doubt);
}

double PanelGeometry::standing(CellIndex cell, const SunArc& sun) const {
  if (mount_ == PanelMount::tracking) return 1;
  const Deck& deck = decks_[cell];
  const auto [low, high] =
      std::minmax({deck.normal.dot(sun.ends[0]), deck.normal.dot(sun.ends[1])});
  if (mount_ == PanelMount::horizontal) return std::max(0.0, low - deck.doubt - sun.sag);
  const double steepest = std::min(1.0, std::max(-low, high));
  return best_faces_ * std::max(0.0, std::sqrt(1 - steepest * steepest) - loss_of_face(deck, sun));
}

double PanelGeometry::toward(int direction, CellIndex cell, const SunArc& sun) const {
  if (mount_ != PanelMount::vertical) return standing(cell, sun);
  const Deck& deck = decks_[cell];
  const Bearing& normal = deck.normal;
  // Ahead lies in the deck, above the heading. Neither vector has unit length yet.
  const double x = kColumnStep[direction];
  const double y = -kRowStep[direction];
  const Bearing ahead{x * normal.up, y * normal.up, -(x * normal.x + y * normal.y)};
  const Bearing right{ahead.y * normal.up - ahead.up * normal.y,
                      ahead.up * normal.x - ahead.x * normal.up,
                      ahead.x * normal.y - ahead.y * normal.x};
  const double scale = 1 / std::sqrt(ahead.dot(ahead));
  const std::array from_ahead{scale * ahead.dot(sun.ends[0]), scale * ahead.dot(sun.ends[1])};
  const std::array from_right{scale * right.dot(sun.ends[0]), scale * right.dot(sun.ends[1])};
  const double loss = loss_of_face(deck, sun);
  double sum = 0;
  for (const auto& [forward, sideways] : faces_) {
    sum += std::max(0.0, std::min(forward * from_ahead[0] + sideways * from_right[0],
                                  forward * from_ahead[1] + sideways * from_right[1]) -
                             loss);
  }
  return sum;
}

}  // namespace sunward

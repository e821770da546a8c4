#include "planner/radio/orbit.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace sunward {
namespace {

using Eigen::Vector3d;

Celestial celestial(const Vector3d& vector) {
  return {vector.x(), vector.y(), vector.z()};
}

}  // namespace

// Kepler's equation for the change in eccentric anomaly, and then Lagrange's f and g.
Celestial two_body_position_km(const OrbitState& state, UnixTime time) {
  const Vector3d position(state.position_km.data());
  const Vector3d velocity(state.velocity_km_s.data());
  const double axis_km = 1 / (2 / position.norm() - velocity.squaredNorm() / kMoonGravityKm3S2);
  const double per_s = std::sqrt(kMoonGravityKm3S2 / (axis_km * axis_km * axis_km));
  const double e_cosine = 1 - position.norm() / axis_km;
  const double e_sine = position.dot(velocity) / std::sqrt(kMoonGravityKm3S2 * axis_km);
  const double mean = std::remainder(per_s * (time - state.time), 2 * std::numbers::pi);

  double low = mean - 2;
  double high = mean + 2;
  double turn = mean;
  for (int round = 0; round < 60; ++round) {
    const double excess = turn - e_cosine * std::sin(turn) + e_sine * (1 - std::cos(turn)) - mean;
    if (std::abs(excess) < 1e-11) break;
    (excess > 0 ? high : low) = turn;
    turn -= excess / (1 - e_cosine * std::cos(turn) + e_sine * std::sin(turn));
    if (!(low < turn && turn < high)) turn = (low + high) / 2;
  }
  return celestial((1 - axis_km / position.norm() * (1 - std::cos(turn))) * position +
                   (mean - turn + std::sin(turn)) / per_s * velocity);
}

std::optional<Celestial> OrbitArc::position_km(UnixTime time) const {
  // On a circle the cubic then errs by a thousandth of the radius.
  constexpr double kMostTurnRad = 0.8;
  if (time < from || time > to) return std::nullopt;
  const auto after =
      std::ranges::upper_bound(states.begin() + 1, states.end() - 1, time, {}, &OrbitState::time);
  const double step_s = after->time - after[-1].time;
  const Vector3d first(after[-1].position_km.data());
  const Vector3d last(after->position_km.data());
  const Vector3d first_step = Vector3d(after[-1].velocity_km_s.data()) * step_s;
  const Vector3d last_step = Vector3d(after->velocity_km_s.data()) * step_s;
  if (!(first_step.norm() <= kMostTurnRad * first.norm() &&
        last_step.norm() <= kMostTurnRad * last.norm()))
    return std::nullopt;
  const double x = (time - after[-1].time) / step_s;
  return celestial(first + x * x * (3 - 2 * x) * (last - first) +
                   x * (1 - x) * ((1 - x) * first_step - x * last_step));
}

}  // namespace sunward

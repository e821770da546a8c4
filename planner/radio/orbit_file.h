#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/radio/orbit.h"

// The CCSDS orbit ephemeris message (502.0-B-3), as lines of text.
namespace sunward {

struct OrbitBlock {
  int line = 0;  ///< At which it begins.
  std::string object;
  std::string centre;
  std::string frame;
  OrbitArc arc;  ///< In UTC.
};

/// Throws `InputError`, naming the line.
std::vector<OrbitBlock> parse_orbit_file(std::string_view text);

/// Throws `InputError` unless all are of one object, about the Moon, in the ICRF's axes.
std::vector<OrbitArc> lunar_arcs(std::vector<OrbitBlock> blocks);

}  // namespace sunward

#pragma once

#include <vector>

#include "planner/pipeline.h"

namespace sunward {

/// A polygon that stands for it.
std::vector<MapPoint> ellipse_outline(MapPoint centre, const LandingEllipse& ellipse);

/// What a mission can expect from each place in its landing ellipse.
struct LandingStudy {
  struct Planned {
    enum class Place { centre, poorest, richest };

    Place place;
    MapPoint at;
    Plan plan;
  };

  GridGeometry grid;
  /// These two are NaN outside the ellipse.
  Layer<float> values;  ///< An estimate of the science to expect; infinity above the bound.
  Layer<float> risks;   ///< Of going straight to a haven, which is never too low; 1 if blocked.
  /// Of the ellipse's area. Ground beyond the region does not keep the bound.
  double share_in_bound = 0;
  double share_blocked = 0;
  double share_beyond_region = 0;
  /// The centre; then the poorest and the richest in the bound, unless they are much like it.
  /// `values` is scaled to agree with them.
  std::vector<Planned> planned;
};

/// The mission must have an ellipse.
LandingStudy study_landing(const Pipeline& pipeline, Mission mission, const JobControl& control);

}  // namespace sunward

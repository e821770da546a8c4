#pragma once

#include "planner/answers/layers.h"
#include "planner/answers/trials_answer.h"

// What are a layer's values?
namespace sunward {

/// The time and the charge for which layers are made.
struct LayerMoment {
  UnixTime time = 0;
  std::optional<double> charge_wh;  ///< Absent: the plan's at that time.
};

/// `--time` and `--energy`.
Options moment_options();
LayerMoment chosen_moment(const Arguments& arguments, const Mission& mission);

/// With light only if this layer needs it.
Site site_for_layer(LayerKind kind, Subject& subject, const JobControl& control);

struct LayerAnswer : Answer {
  MapProjection projection;
  GridGeometry grid;
  std::string unit;
  Layer<float> values;
};

/// The window and the figures make layers from `layers.h` as the cursor moves, so this question is
/// only ever asked in text.
LayerAnswer layer_answer(const Arguments& arguments, Subject& subject, const JobControl& control);

}  // namespace sunward

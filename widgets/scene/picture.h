#pragma once

#include <memory>
#include <string>
#include <vector>

#include "planner/trials/trials.h"
#include "widgets/scene/details.h"
#include "widgets/scene/layer_settings.h"
#include "widgets/scene/scene.h"

namespace sunward {

struct Answer;
struct MapLayer;

/// One run of the mission that is shown beside the plan: a trial or a what-if.
struct Flight {
  std::string title;
  TrialLog log;
};

/// All that a painter reads, so that the screen and every export show the same.
struct Picture {
  Scene scene;
  UnixTime time = 0;
  LayerSettings settings;
  /// What `settings` asks for, bottom first, as far as it is ready.
  std::vector<std::shared_ptr<const MapLayer>> layers;
  /// Trials of `scene.results`, one summary for each policy.
  std::vector<std::shared_ptr<const TrialSummary>> trials;
  /// The one among them whose visits, losses and bands are drawn.
  std::shared_ptr<const TrialSummary> shown_trials;
  std::shared_ptr<const Flight> flight;
  /// Other answers about the mission, each with the name of who asked: the report holds them all.
  std::vector<std::pair<std::string, std::shared_ptr<const Answer>>> answers;
  std::optional<int> gate;  ///< Of the plan's flight rules: it is marked, with its ways out.
  std::set<Detail> hidden{kFurtherDetails.begin(), kFurtherDetails.end()};

  bool shows(Detail detail) const { return !hidden.contains(detail); }
};

struct TimeSpan {
  UnixTime from = 0;
  UnixTime to = 0;
};

/// Where the cursor can go: from the start to the deadline.
TimeSpan time_span(const Picture& picture);

/// The part of it in which some rover is under way.
TimeSpan busy_span(const Picture& picture);

/// The start of the mission whose results are shown: hours are counted from it.
UnixTime zero_hour(const Picture& picture);

/// The steps of the flight, or else of the plan. Empty without either.
std::vector<TrialStep> followed_steps(const Picture& picture);

/// Around the start, the waypoints and those steps. It needs a mission and its terrain.
MapBounds route_extent(const Picture& picture);

/// The shown plan, or null if there is none with steps.
const Plan* drawn_plan(const Results* results);

/// Null if there is none, or while a flight is shown, which is enough to compare with the plan.
const Plan* shown_fastest(const Picture& picture);

/// Null unless one of a current plan is chosen.
const Gate* chosen_gate(const Picture& picture);

/// Whether a current plan leaves that waypoint out.
bool is_dropped(const Scene& scene, int waypoint);

/// Null unless a current plan has one, and no flight is shown in front of it.
const Expectation* shown_expectation(const Picture& picture);

/// The charge of the flight's rover, or else the plan's, at the cursor.
std::optional<double> charge_at_cursor(const Picture& picture);

}  // namespace sunward

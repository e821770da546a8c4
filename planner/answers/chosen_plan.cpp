#include "planner/answers/chosen_plan.h"

#include <utility>

#include "planner/answers/present.h"
#include "planner/gis/kept_data.h"
#include "planner/kept/kept_files.h"
#include "planner/waypoints/route_file.h"
#include "planner/waypoints/waypoint_file.h"

namespace sunward {
namespace {

RoutePoints route_in(const std::string& file, Subject& subject) {
  RouteFile route =
      read_route_file(file, import_target(subject.mission, {}, subject.pipeline.options()));
  subject.warn(route.warnings);
  return std::move(route.points);
}

}  // namespace

Options plan_choice_options() {
  return {{"--plan", "NAME", "Use this kept plan, without solving"},
          {"--route", "FILE", "Use your own route: a line from a GIS, or a table of places"}};
}

void choose_plan(const Arguments& arguments, Subject& subject, TimeMeans time_means,
                 const JobControl& control) {
  const bool states_progress = arguments.has("--at") || arguments.has("--done") ||
                               arguments.has("--halted-until") || arguments.has("--track");
  StatedPresent present;
  if (time_means == TimeMeans::present || states_progress) present = stated_present(arguments);
  if (time_means == TimeMeans::moment) present.waypoints_done = 0;
  const bool has_present = present != StatedPresent();
  if (!has_present && !states_progress && !arguments.has("--plan") && !arguments.has("--route"))
    return;

  Mission mission = subject.mission;
  if (arguments.has("--plan")) {
    if (arguments.has("--route"))
      throw InputError("", "--plan", "names a plan, so it does not go with --route.");
    const auto kept =
        std::make_shared<const KeptPlan>(kept_plan_named(arguments.text("--plan"), mission.file));
    if (!has_present) {
      if (arguments.has("--set"))
        throw InputError("", "--plan",
                         "gives a plan as it was kept, so it does not go with --set.");
      for (const std::string& warning : kept->warnings) subject.warn(warning);
      subject.warn(changed_data(*kept, subject.pipeline.options(), control));
      return subject.turn_to(kept->mission, kept);
    }
    if (present.time)
      mission = advanced(std::move(mission), kept->plan, kept->mission, kept->grid, *present.time);
    // A rover somewhere else did not drive the kept plan's way.
    if (mission.present && present.at)
      mission.present->track = subject.mission.present.value_or(Present()).track;
    if (!present.at && !present.halted_until) present.time.reset();
    mission = with_present(std::move(mission), present, subject.site_to_plan_on(control));
    mission.present->plan = kept->name;
  } else if (has_present) {
    mission = with_present(std::move(mission), present, subject.site_to_plan_on(control));
  }
  if (arguments.has("--track")) {
    if (!mission.present)
      throw InputError("", "--track", "needs a present: give --at, --time and --energy too.");
    mission.present->track = route_in(arguments.text("--track"), subject);
  }
  if (arguments.has("--route")) mission.own_route = route_in(arguments.text("--route"), subject);
  subject.turn_to(std::move(mission));
}

}  // namespace sunward

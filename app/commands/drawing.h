#pragma once

#include "app/commands/command.h"
#include "planner/answers/layer_answer.h"
#include "planner/answers/plan_answer.h"
#include "widgets/scene/picture.h"

// What the commands that draw have in common.
namespace sunward {

/// `--layer`, `--time`, `--energy` and the options of trials.
Options layer_options();
/// Those, `--compare`, `--colours`, `--hide`, `--show`, `--extent` and the options of
/// `choose_plan`.
Options picture_options();

/// The site alone, with the layers and the cursor that the options ask for. No layer is made yet.
/// For the values of one layer, it has only what that needs.
Picture site_picture(const Invocation& invocation, OpenMission& open, bool is_for_values = false);
/// `--method` leaves out the other plan.
void add_plans(Picture& picture, const Invocation& invocation, OpenMission& open);
/// The mission's figure, as those options change it.
FigureSpec chosen_map(const Invocation& invocation, const Mission& mission);
/// The site and the plans, as that figure shows them. Warns if the plan falls short.
Picture planned_picture(const Invocation& invocation, OpenMission& open, const FigureSpec& spec);

/// Refuses a chosen layer that this mission cannot have, once the layers are made.
void require_chosen_layers(const Picture& picture);

/// With traces. Prints a warning if the trials contradict the predicted risk.
std::shared_ptr<const TrialSummary> flown_trials(PolicyKind policy, OpenMission& open,
                                                 const Invocation& invocation);

/// Runs `draw` with Qt ready to paint, without a display.
void with_offscreen_painting(const std::function<void()>& draw);

/// Says what was written, with the plan's status.
ExitStatus answer_with_status(const Invocation& invocation, const Picture& picture, JsonValue json,
                              const std::string& text);

}  // namespace sunward

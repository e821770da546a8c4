#include "planner/answers/layer_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/answers/energy_curve.h"
#include "planner/answers/formats.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

LayerSource source_for(const LayerInfo& info, const Arguments& arguments, Subject& subject,
                       const JobControl& control) {
  const Mission& mission = subject.mission;
  const LayerMoment moment = chosen_moment(arguments, mission);
  TrialsQuery trials = chosen_trials(arguments);
  trials.options.with_traces = true;
  if (info.is_result() && mission.havens.empty()) {
    throw InputError("", "--layer", std::string(info.name) + " needs a haven in the mission");
  }
  LayerSource source{std::make_shared<Mission>(mission)};
  source.site = site_for_layer(info.kind, subject, control);
  source.options = subject.pipeline.options();
  source.time = moment.time;
  source.charge_wh = moment.charge_wh.value_or(mission.start.energy_wh);
  if (info.is_result()) source.recovery = subject.pipeline.recovery(mission, control);
  if (info.basis == LayerBasis::trials) source.trials = answer_to(trials, subject, control).summary;
  if (info.basis == LayerBasis::recovery_and_charge && !moment.charge_wh) {
    const Plan plan = subject.pipeline.plan(mission, PlanMethod::optimal, control);
    source.charge_wh = energy_at(plan.energy_curve, moment.time).value_or(source.charge_wh);
  }
  return source;
}

}  // namespace

Options moment_options() {
  return {{"--time", "T", "The time of the layers and the rover (default: the start)"},
          {"--energy", "WH", "The charge for the recovery layers (default: the rover's own)"}};
}

LayerMoment chosen_moment(const Arguments& arguments, const Mission& mission) {
  const UnixTime time = arguments.parsed("--time", parse_time).value_or(mission.start.time);
  if (time < mission.start.time || time > mission.end_time) {
    throw InputError(
        "", "--time",
        fmt::format("{} must be between the start, {}, and end_time, {}", iso_time(time),
                    iso_time(mission.start.time), iso_time(mission.end_time)));
  }
  return {time, arguments.number("--energy", 0, mission.rover.battery_wh)};
}

Site site_for_layer(LayerKind kind, Subject& subject, const JobControl& control) {
  using enum LayerKind;
  // Where ready-made light is unknown, cells are blocked.
  const bool is_of_ground = kind == elevation || kind == slope || kind == chance_passable ||
                            (kind == blocked && subject.mission.site.illumination.index.empty());
  return is_of_ground ? subject.ground(control) : subject.site(control);
}

LayerAnswer layer_answer(const Arguments& arguments, Subject& subject, const JobControl& control) {
  std::vector<std::string> names;
  for (const LayerInfo& info : layer_catalogue()) {
    if (info.make != nullptr) names.emplace_back(info.name);
  }
  const LayerInfo& info = info_of(
      layer_named(names[arguments.choice("--layer", names)]).value_or(LayerKind::elevation));
  const LayerSource source = source_for(info, arguments, subject, control);
  LayerValues made = info.make(source, control);
  LayerAnswer answer{{made.title.empty() ? info.title : made.title},
                     source.site.terrain->projection,
                     source.site.terrain->grid,
                     info.unit,
                     made.values};
  std::erase_if(made.values, [](float value) { return !std::isfinite(value); });
  answer.json =
      JsonValue::object({{"layer", info.name}, {"unit", info.unit}, {"cells", made.values.size()}});
  answer.sentences = {fmt::format("{} of {} have a value ({}).",
                                  fixed_words(double(made.values.size())),
                                  counted(answer.grid.cell_count(), "cell"), info.unit)};
  if (made.values.empty()) return answer;
  std::ranges::sort(made.values);
  Table& table = answer.tables.emplace_back(Table{{}, "rrr", {{}}});
  for (const auto& [name, value] : {std::pair("least", made.values.front()),
                                    std::pair("median", made.values[made.values.size() / 2]),
                                    std::pair("greatest", made.values.back())}) {
    answer.json.set(name, double(value));
    table.headers.push_back(capitalised(name));
    table.rows[0].push_back(short_words(value));
  }
  return answer;
}

Question layer_question() {
  return {"layer", "Give the range of a layer's values",
          Options{{"--layer", "NAME", "The layer (default: elevation)"}} + moment_options() +
              trial_options(),
          [](const Arguments& arguments, auto& subject, auto& control) -> Answer {
            return layer_answer(arguments, subject, control);
          },
          false};
}

}  // namespace sunward

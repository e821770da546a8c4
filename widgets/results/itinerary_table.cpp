#include "widgets/results/itinerary_table.h"

#include <algorithm>
#include <span>

#include "planner/terrain/drive_profile.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

std::vector<TraverseLeg> legs_of(const std::vector<TrialStep>& steps) {
  std::vector<TraverseLeg> legs;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool begins = i == 0 || steps[i].action == ActionKind::sleep ||
                        steps[i - 1].action == ActionKind::science ||
                        steps[i - 1].action == ActionKind::wake;
    if (begins) legs.push_back({i, i});
    ++legs.back().end;
  }
  return legs;
}

QString science_text(const QString& noun, const TrialStep& step, const Mission& mission) {
  const int number = waypoint_number(mission, step.state.waypoints_done);
  return number == 0 ? "Via point" : noun + ' ' + QString::number(number);
}

QString title_of(const TraverseLeg& leg, const std::vector<TrialStep>& steps,
                 const Mission& mission) {
  const TrialStep& last = steps[leg.end - 1];
  if (last.action == ActionKind::lost) return "Until lost";
  if (steps[leg.first].action == ActionKind::sleep) return "Sleep";
  if (last.action == ActionKind::science) {
    const QString name = one_line(mission.waypoints[last.state.waypoints_done].name);
    return name.isEmpty() ? science_text("Waypoint", last, mission) : name.left(24);
  }
  if (last.action != ActionKind::end) return "To a sleep";
  return leg.end - leg.first > 1 ? "To a haven" : "Safe";
}

}  // namespace

QString action_text(const TrialStep& step, const Mission& mission) {
  switch (step.action) {
    case ActionKind::drive:
      return step.phase == Phase::science ? "Drive" : "To haven";
    case ActionKind::sleep:
      return "Sleep";
    case ActionKind::wake:
      return "Wake";
    case ActionKind::wait:
      return "Wait";
    case ActionKind::science:
      return science_text("Science", step, mission);
    case ActionKind::fault:
      return "Fault";
    case ActionKind::end:
      return "Safe";
    case ActionKind::lost:
      break;
  }
  return "Lost";
}

ItineraryTable::ItineraryTable(const Picture& picture)
    : results_(picture.scene.results), flight_(picture.flight) {
  if (!results_) return;
  steps_ = followed_steps(picture);
  legs_ = legs_of(steps_);
  is_in_days_ = !steps_.empty() && steps_.back().state.time - zero_hour(picture) >= kManyDaysS;
}

const Plan* ItineraryTable::plan() const {
  return flight_ ? nullptr : drawn_plan(results_.get());
}

TextTable ItineraryTable::headed() const {
  const QString elapsed = is_in_days_ ? "Day" : "Hour";
  if (flight_) {
    return {{elapsed, "Action", "Charge", "Note", "Lasts", "Drives", "Time", "Place"}, "rlrlrrll"};
  }
  return {{elapsed, "Action", "Charge", "Risk", "Needed", "Lasts", "Drives", "Time", "Place"},
          "rlrrrrrll"};
}

UnixTime ItineraryTable::end_of(const TraverseLeg& leg) const {
  return steps_[std::min(leg.end, steps_.size() - 1)].state.time;
}

double ItineraryTable::lowest_charge_wh(const TraverseLeg& leg) const {
  const std::vector<EnergySample>& curve =
      flight_ ? flight_->log.energy_curve : plan()->energy_curve;
  const RoverState& first = steps_[leg.first].state;
  double lowest_wh = first.energy_wh;
  for (auto sample = std::ranges::lower_bound(curve, first.time, {}, &EnergySample::time);
       sample != curve.end() && sample->time <= end_of(leg); ++sample) {
    lowest_wh = std::min(lowest_wh, sample->energy_wh);
  }
  return lowest_wh;
}

QStringList ItineraryTable::framed(const TraverseLeg& leg, const QString& action,
                                   const QStringList& state) const {
  const Terrain& terrain = *results_->site.terrain;
  const RoverState& first = steps_[leg.first].state;
  const double elapsed_s = first.time - results_->mission.start.time;
  double length_m = 0;
  for (std::size_t i = leg.first; i < leg.end && i + 1 < steps_.size(); ++i) {
    length_m += drive_length_m(terrain, steps_[i].state.cell, steps_[i + 1].state.cell);
  }
  QStringList row = {is_in_days_ ? fixed_text(elapsed_s / kSecondsPerDay, 2)
                                 : fixed_text(elapsed_s / kSecondsPerHour, 1),
                     action};
  return row << state << (end_of(leg) > first.time ? duration_text(end_of(leg) - first.time) : "")
             << (length_m > 0 ? distance_text(length_m) : "") << utc_text(first.time)
             << place_text(terrain.projection.to_lat_lon(terrain.grid.centre(first.cell)));
}

QStringList ItineraryTable::row_of(std::size_t index) const {
  const TrialStep& step = steps_[index];
  QStringList state = {energy_text(step.state.energy_wh)};
  if (const Plan* planned = plan()) {
    state << risk_text(planned->steps[index].mission_risk)
          << energy_text(planned->steps[index].min_energy_wh);
  } else if (step.action == ActionKind::fault) {
    state << one_line(results_->mission.faults.at(step.fault_kind).name);
  } else {
    state << (step.is_new_plan ? "Change of plan" : "");
  }
  return framed({index, index + 1}, action_text(step, results_->mission), state);
}

QStringList ItineraryTable::row_of(const TraverseLeg& leg) const {
  QStringList state = {"≥" + energy_text(lowest_charge_wh(leg))};
  if (const Plan* planned = plan()) {
    double peak = 0;
    for (std::size_t i = leg.first; i < leg.end; ++i)
      peak = std::max(peak, planned->steps[i].mission_risk);
    const QString risk = risk_text(peak);
    state << (peak > 0 && risk.front().isDigit() ? "≤" + risk : risk) << "";
  } else {
    const auto faults =
        std::ranges::count(std::span(steps_).subspan(leg.first, leg.end - leg.first),
                           ActionKind::fault, &TrialStep::action);
    state << (faults > 0 ? count_text(faults, "fault") : "");
  }
  return framed(leg, title_of(leg, steps_, results_->mission), state);
}

TextTable ItineraryTable::of_steps() const {
  TextTable table = headed();
  for (std::size_t i = 0; i < steps_.size(); ++i) table.rows.push_back(row_of(i));
  return table;
}

}  // namespace sunward

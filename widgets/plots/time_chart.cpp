#include "widgets/plots/time_chart.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/answers/layers.h"
#include "planner/model/link.h"
#include "widgets/plots/time_axis.h"
#include "widgets/scene/strokes.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr QRgb kSunInk = 0xffffd95a;
constexpr QRgb kShadeInk = 0xff2f3b5c;
constexpr QRgb kEarthInk = 0xff2f8be6;
constexpr QRgb kOutageInk = 0xff9aa7b8;

double hours_after(UnixTime zero, UnixTime time) {
  return (time - zero) / kSecondsPerHour;
}

void extend_strip(ChartStrip& strip, const ChartSpan& span) {
  if (!strip.spans.empty() && strip.spans.back().colour == span.colour &&
      strip.spans.back().text == span.text) {
    strip.spans.back().to = span.to;
  } else {
    strip.spans.push_back(span);
  }
}

KeyEntry action_key(ActionKind action, Phase phase, const Theme& theme) {
  const auto box = [](const char* label, const QColor& colour) {
    return KeyEntry{label, Symbol::box, {colour}};
  };
  if (action == ActionKind::science) return box("Science", theme.text);
  if (action == ActionKind::fault) return box("Fault", theme.danger);
  if (action == ActionKind::sleep) return box("Sleep", sleep_colour());
  if (action == ActionKind::wake) return box("Wake", mixed(sleep_colour(), Qt::white, 0.55));
  if (action != ActionKind::drive) return box("Wait", mixed(theme.background, theme.text, 0.22));
  if (phase == Phase::science) return box("Drive", mixed(theme.plan, theme.background, 0.15));
  return box("To a haven", mixed(theme.plan, theme.background, 0.55));
}

void add_action_strip(ChartSpec& spec, const std::vector<TrialStep>& steps, const Mission& mission,
                      const Theme& theme) {
  const UnixTime zero = mission.start.time;
  ChartStrip strip{"Action"};
  std::map<std::pair<ActionKind, QString>, KeyEntry> used;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const TrialStep& step = steps[i];
    const KeyEntry key = action_key(step.action, step.phase, theme);
    const UnixTime end = steps[i + 1].state.time;
    ChartSpan span{hours_after(zero, step.state.time), hours_after(zero, end), key.stroke.colour};
    span.is_event = step.action == ActionKind::science || step.action == ActionKind::fault;
    if (step.action == ActionKind::science) {
      if (mission.waypoints.at(step.state.waypoints_done).via) continue;
      span.text = QString::number(waypoint_number(mission, step.state.waypoints_done));
    }
    if (step.action == ActionKind::sleep) span.text = duration_text(end - step.state.time);
    extend_strip(strip, span);
    used.emplace(std::pair(step.action, key.label), key);
  }
  for (const auto& [order, key] : used) spec.strip_key.push_back(key);
  spec.strips.push_back(std::move(strip));
}

// Every time at which the sky over the rover can change.
std::vector<UnixTime> sky_changes(const std::vector<TrialStep>& steps, const Link& link,
                                  const Light& light, TimeSpan span) {
  std::vector<UnixTime> times = light.times;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    times.push_back((steps[i].state.time + steps[i + 1].state.time) / 2);
    const std::array cells{steps[i].state.cell, steps[i + 1].state.cell};
    for (const CellIndex& cell : cells) {
      for (Gap gap = link.next_gap({&cell, 1}, steps[i].state.time);
           gap.from < steps[i + 1].state.time; gap = link.next_gap({&cell, 1}, gap.to))
        times.insert(times.end(), {gap.from, gap.to});
    }
  }
  for (const Gap& gap : link.gaps_in(steps.back().state.cell))
    times.insert(times.end(), {gap.from, gap.to});
  const UnixTime from = std::max(span.from, steps.front().state.time);
  const UnixTime to = std::min(span.to, light.until);
  std::erase_if(times, [&](UnixTime time) { return time <= from || time >= to; });
  if (from < to) times.insert(times.end(), {from, to});
  std::sort(times.begin(), times.end());
  return times;
}

void add_sky_strips(ChartSpec& spec, const std::vector<TrialStep>& steps, const Mission& mission,
                    const Site& site, TimeSpan span) {
  const GridGeometry& grid = site.terrain->grid;
  const Link link(mission, site.earth);
  const Link ways({}, site.earth);
  const std::vector<UnixTime> times = sky_changes(steps, link, *site.light, span);
  ChartStrip light{"Light"};
  ChartStrip earth{"Link"};
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    const UnixTime middle = (times[i] + times[i + 1]) / 2;
    const CellIndex cell = grid.cell_at(position_at(steps, grid, middle)).value_or(0);
    const int sample = site.light->sample_at(middle);
    ChartSpan part{hours_after(mission.start.time, times[i]),
                   hours_after(mission.start.time, times[i + 1]),
                   mixed(QColor(kShadeInk), QColor(kSunInk), site.light->fraction(cell, sample))};
    extend_strip(light, part);
    if (!site.earth) continue;
    part.colour = !ways.holds(cell, middle, middle)   ? QColor(Qt::transparent)
                  : !link.holds(cell, middle, middle) ? QColor(kOutageInk)
                                                      : QColor(kEarthInk);
    extend_strip(earth, part);
  }
  spec.strips.push_back(std::move(light));
  spec.strip_key.push_back({"Sun", Symbol::box, {QColor(kSunInk)}});
  spec.strip_key.push_back({"Shadow", Symbol::box, {QColor(kShadeInk)}});
  if (!site.earth) return;
  spec.strips.push_back(std::move(earth));
  spec.strip_key.push_back({"Link", Symbol::box, {QColor(kEarthInk)}});
  if (mission.link && !mission.link->outages.empty()) {
    spec.strip_key.push_back({"Outage", Symbol::box, {QColor(kOutageInk)}});
  }
}

// Without a plan, the sky is that of a rover which stays at the start.
void add_strips(ChartSpec& spec, const Picture& picture, const Mission& mission, TimeSpan span,
                const Theme& theme) {
  const Site& site = picture.scene.results ? picture.scene.results->site : picture.scene.site;
  if (!site.terrain || !site.light) return;
  std::vector<TrialStep> steps = followed_steps(picture);
  if (!steps.empty()) {
    add_action_strip(spec, steps, mission, theme);
  } else if (const auto cell =
                 site.terrain->grid.cell_at(site.terrain->projection.to_map(mission.start.at))) {
    steps = {{{*cell, mission.start.time}}};
  }
  if (!steps.empty() && steps.back().action == ActionKind::lost) {
    span.to = std::min(span.to, steps.back().state.time);
  }
  if (!steps.empty()) add_sky_strips(spec, steps, mission, site, span);
}

Series level_line(const KeyEntry& key, const ChartAxis& x, double y) {
  return {key, Series::Shape::line, {{x.low, y}, {x.high, y}}};
}

Series charge_series(const KeyEntry& key, const std::vector<EnergySample>& curve, UnixTime zero) {
  Series series{key};
  for (const EnergySample& sample : curve) {
    series.points.append({hours_after(zero, sample.time), sample.energy_wh});
  }
  return series;
}

// A wait or a sleep can last days and has no faults, so what it needs follows backwards from its
// end. A full battery hides how much could have been gained: before one, that is only an upper
// limit.
void work_back_through_wait(const Plan& plan, std::size_t wait, const Mission& mission,
                            std::vector<EnergySample>& least) {
  const PlanStep& next = plan.steps[wait + 1];
  double needed_wh = next.min_energy_wh;
  double later_wh = next.state.energy_wh;
  bool is_exact = true;
  const auto end = std::ranges::lower_bound(least, next.state.time, {}, &EnergySample::time);
  for (auto index = std::size_t(end - least.begin()); index-- > 0;) {
    const auto [time, charge_wh] = plan.energy_curve[index];
    if (time <= plan.steps[wait].state.time) return;
    is_exact = is_exact && std::min(charge_wh, later_wh) < mission.rover.battery_wh - 1e-3;
    needed_wh = std::max(mission.rover.reserve_wh, needed_wh + charge_wh - later_wh);
    later_wh = charge_wh;
    least[index].energy_wh = is_exact ? needed_wh : std::min(least[index].energy_wh, needed_wh);
  }
}

// The least charge is known at the steps. Between them it keeps its distance from the prediction,
// since both see the same light and loads.
Series least_series(const Plan& plan, const Mission& mission, const QColor& colour) {
  std::vector<EnergySample> spare;
  for (const PlanStep& step : plan.steps) {
    spare.push_back({step.state.time, step.state.energy_wh - step.min_energy_wh});
  }
  std::vector<EnergySample> least = plan.energy_curve;
  for (EnergySample& sample : least) {
    sample.energy_wh = std::max(mission.rover.reserve_wh,
                                sample.energy_wh - energy_at(spare, sample.time).value_or(0));
  }
  for (std::size_t step = 0; step + 1 < plan.steps.size(); ++step) {
    const ActionKind action = plan.steps[step].action;
    if (action == ActionKind::wait || action == ActionKind::sleep) {
      work_back_through_wait(plan, step, mission, least);
    }
  }
  Series series = charge_series({"Least needed", Symbol::box, {colour}}, least, mission.start.time);
  series.shape = Series::Shape::area;
  return series;
}

Series band_series(const QString& label, const QColor& colour, const TrialSummary& trials,
                   UnixTime zero, double EnergyBand::*low, double EnergyBand::*high) {
  Series series{{label, Symbol::box, {colour}}, Series::Shape::area};
  for (const EnergyBand& band : trials.energy_bands) {
    series.points.append({hours_after(zero, band.time), band.*high});
    series.lows.append({hours_after(zero, band.time), band.*low});
  }
  return series;
}

std::vector<ChartMark> flight_marks(const Flight& flight, UnixTime zero) {
  std::vector<ChartMark> marks;
  for (const TrialStep& step : flight.log.steps) {
    const QPointF at(hours_after(zero, step.state.time), std::max(0.0, step.state.energy_wh));
    if (step.is_new_plan) marks.push_back({at, Symbol::new_plan});
    if (step.action == ActionKind::fault) marks.push_back({at, Symbol::fault});
    if (step.action == ActionKind::lost) marks.push_back({at, Symbol::lost});
  }
  return marks;
}

struct KeyedPlan {
  KeyEntry key;
  const Plan* plan;
  UnixTime zero;
};

// Bottom first.
std::vector<KeyedPlan> keyed_plans(const Picture& picture, const Theme& theme) {
  const Scene& scene = picture.scene;
  const UnixTime zero = zero_hour(picture);
  std::vector<KeyedPlan> plans;
  if (scene.pinned)
    plans.push_back({pinned_key(*scene.pinned, theme), drawn_plan(scene.pinned.get()),
                     scene.pinned->mission.start.time});
  plans.push_back({fastest_key(theme), shown_fastest(picture), zero});
  if (const Plan* plan = drawn_plan(scene.results.get())) {
    plans.push_back({plan_key(*plan, theme), plan, zero});
  }
  std::erase_if(plans, [](const KeyedPlan& keyed) { return keyed.plan == nullptr; });
  return plans;
}

ChartPanel charge_panel(const Picture& picture, const Mission& mission, const ChartAxis& x,
                        const Theme& theme) {
  const UnixTime zero = mission.start.time;
  ChartPanel panel;
  panel.series.push_back(
      level_line({"Reserve", Symbol::line, {theme.faint_text, 1.2, Qt::DashLine}}, x,
                 mission.rover.reserve_wh));
  const Plan* plan = picture.flight ? nullptr : drawn_plan(picture.scene.results.get());
  if (const auto& trials = picture.shown_trials; trials && !trials->energy_bands.empty()) {
    panel.series.push_back(band_series("90 % of trials", with_alpha(theme.flight, 0.16), *trials,
                                       zero, &EnergyBand::p5_wh, &EnergyBand::p95_wh));
    panel.series.push_back(band_series("50 % of trials", with_alpha(theme.flight, 0.3), *trials,
                                       zero, &EnergyBand::p25_wh, &EnergyBand::p75_wh));
  } else if (plan != nullptr) {
    panel.series.push_back(least_series(*plan, mission, with_alpha(theme.plan, 0.22)));
  }
  for (KeyedPlan keyed : keyed_plans(picture, theme)) {
    if (keyed.plan == plan && !plan->nominal_energy_curve.empty()) {
      panel.series.push_back(
          charge_series({"Charge as stated", Symbol::line, {theme.plan, 1.2, Qt::DotLine}},
                        plan->nominal_energy_curve, zero));
    }
    if (keyed.plan == drawn_plan(picture.scene.results.get()) && !picture.flight)
      keyed.key.label = keyed.plan->nominal_energy_curve.empty() ? "Charge" : "Charge at worst";
    panel.series.push_back(charge_series(keyed.key, keyed.plan->energy_curve, keyed.zero));
  }
  if (picture.flight) {
    panel.series.push_back(charge_series(flight_key(theme, one_line(picture.flight->title)),
                                         picture.flight->log.energy_curve, zero));
    panel.marks = flight_marks(*picture.flight, zero);
  }
  const auto& pinned = picture.scene.pinned;
  const double most_wh =
      std::max({mission.rover.battery_wh, pinned ? pinned->mission.rover.battery_wh : 0, 1.0});
  panel.y = {"Charge (Wh)", 0, 1.06 * most_wh};
  return panel;
}

// It is linear, unless the plan would then lie on its floor.
struct RiskScale {
  RiskScale(double own_peak, double highest) {
    constexpr double kMostLinearRange = 5;
    if (own_peak <= 0 || own_peak * kMostLinearRange >= highest) {
      axis = {"Risk (%)", -4 * highest, 112 * highest};
      return;
    }
    lowest_power = std::max(-8, int(std::floor(std::log10(100 * own_peak))) - 1);
    axis = {"Risk (%)", *lowest_power - 0.18, height_of(highest) + 0.25};
    for (int power = *lowest_power; power <= axis.high; ++power) {
      axis.ticks.push_back(
          {double(power), (power == lowest_power ? "≤" : "") + short_text(std::pow(10.0, power))});
    }
  }

  double height_of(double risk) const {
    return lowest_power ? std::max<double>(std::log10(100 * risk), *lowest_power) : 100 * risk;
  }

  ChartAxis axis;
  std::optional<int> lowest_power;
};

ChartPanel risk_panel(const Picture& picture, const Mission& mission, const ChartAxis& x,
                      const Theme& theme) {
  const double bound = mission.planner.risk_bound;
  const std::vector<KeyedPlan> plans = keyed_plans(picture, theme);
  double own_peak = 0;
  double highest = std::max(bound, 1e-6);
  for (const KeyedPlan& keyed : plans) {
    own_peak = std::ranges::max(keyed.plan->steps, {}, &PlanStep::mission_risk).mission_risk;
    highest = std::max(highest, own_peak);
  }
  const RiskScale scale(own_peak, highest);
  ChartPanel panel{scale.axis};
  panel.series.push_back(level_line(
      {"Risk bound, " + percent_text(bound), Symbol::line, {theme.danger, 1.2, Qt::DashLine}}, x,
      scale.height_of(bound)));
  for (const KeyedPlan& keyed : plans) {
    Series series{keyed.key, Series::Shape::steps};
    if (keyed.plan == drawn_plan(picture.scene.results.get())) {
      series.key = {"Risk still ahead", Symbol::line, {theme.danger, 2.2}};
    } else {
      series.key.label.prepend("Risk: ");
      series.key.stroke.style = Qt::SolidLine;
      series.key.stroke.width = 1.1;
    }
    for (const PlanStep& step : keyed.plan->steps) {
      series.points.append(
          {hours_after(keyed.zero, step.state.time), scale.height_of(step.mission_risk)});
    }
    panel.series.push_back(std::move(series));
  }
  return panel;
}

// Lines that run far beyond a close-up are slow to draw, or are drawn wrongly.
void cut_to(const ChartAxis& x, Series::Shape shape, QList<QPointF>& points) {
  const auto first = std::ranges::upper_bound(points, x.low, {}, &QPointF::x) - points.begin();
  const auto last = std::ranges::lower_bound(points, x.high, {}, &QPointF::x) - points.begin();
  points = points.mid(std::max<qsizetype>(0, first - 1), last - first + (first > 0 ? 2 : 1));
  if (points.size() < 2) return;
  const auto point_at = [shape](QPointF from, QPointF to, double at) {
    const double share = shape == Series::Shape::steps ? 0 : (at - from.x()) / (to.x() - from.x());
    return QPointF(at, std::lerp(from.y(), to.y(), share));
  };
  if (points.front().x() < x.low) points.front() = point_at(points[0], points[1], x.low);
  if (points.back().x() > x.high) {
    points.back() = point_at(points[points.size() - 2], points.back(), x.high);
  }
}

}  // namespace

ChartSpec time_chart(const Picture& picture, TimeSpan span, const Theme& theme) {
  const Scene& scene = picture.scene;
  const Mission* mission = scene.results ? &scene.results->mission : scene.mission.get();
  ChartSpec spec{.has_key_beside = true, .is_outdated = scene.is_outdated && scene.results};
  if (mission == nullptr) return spec;
  spec.x = time_axis(mission->start.time, span);
  add_strips(spec, picture, *mission, span, theme);
  spec.panels = {charge_panel(picture, *mission, spec.x, theme),
                 risk_panel(picture, *mission, spec.x, theme)};
  for (ChartPanel& panel : spec.panels) {
    for (Series& series : panel.series) {
      cut_to(spec.x, series.shape, series.points);
      cut_to(spec.x, series.shape, series.lows);
    }
  }
  return spec;
}

double hour_of(const Picture& picture, UnixTime time) {
  return hours_after(zero_hour(picture), time);
}

}  // namespace sunward

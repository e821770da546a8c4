#include "tests/support/worlds_within.h"

#include "planner/site/site_sky.h"
#include "planner/trials/flight.h"

namespace sunward::test {

std::vector<Margins> errors_within(const Margins& margins, Chance& chance) {
  std::vector<Margins> errors{{}, margins};
  for (int i = 0; i < 5; ++i) {
    const auto share = [&] {
      const double inside = 2 * chance.uniform() - 1;
      return i < 3 ? std::copysign(1.0, inside) : inside;
    };
    errors.push_back({share() * margins.power_draw, share() * margins.solar_power,
                      share() * margins.speed, share() * margins.horizon_deg});
  }
  return errors;
}

Truth wrong_by(const Margins& error, const Policy& policy) {
  Mission mission = with_loads_scaled(as_stated(policy.inputs().mission), 1 + error.power_draw);
  mission.rover.panel_area_m2 *= 1 - error.solar_power;
  mission.rover.speed_m_s *= 1 - error.speed;
  Site site = policy.table().world().as_stated().site();
  if (error.horizon_deg != 0) {
    site.light = std::make_shared<const Light>(
        sunlight(*site.horizons, SampleTimes::of(*site.light), {}, error.horizon_deg));
  }
  Itinerary itinerary = itinerary_of(mission, site);
  return {std::make_shared<const World>(mission, site), std::move(itinerary),
          policy.inputs().start};
}

std::string broken_promise(const Policy& policy, const Truth& truth, int trials) {
  const auto unharmed = [&](const Truth& world) {
    return fly(policy, world, FaultClock(FaultProfile()), {}, nullptr);
  };
  const TrialOutcome planned = unharmed(planned_truth(policy.inputs()));
  const TrialOutcome real = unharmed(truth);
  if (planned.loss == LossCause::none) {
    if (real.loss != LossCause::none) return "lost without a fault";
    if (real.last.waypoints_done != planned.last.waypoints_done) return "other science";
  }
  int lost = 0;
  for (int number = 0; number < trials; ++number) {
    lost += fly(policy, truth, FaultClock(1, number), {}, nullptr).loss != LossCause::none;
  }
  const double risk = policy.forecast.predicted_risk.value_or(0);
  if (!is_too_many(lost, trials, risk, 1e6)) return {};
  return std::to_string(lost) + " lost at a risk of " + std::to_string(risk);
}

}  // namespace sunward::test

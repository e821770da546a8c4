#include "planner/trials/truths.h"

#include <algorithm>
#include <cmath>

#include "planner/site/terrain_draws.h"

namespace sunward {
namespace {

Mission under_stress(const Mission& planned, const Stress& stress) {
  if (!(stress.start_delay_s >= 0 && stress.missing_charge_wh >= 0 && stress.power_factor > 0 &&
        stress.speed_factor > 0 && stress.fault_rate_factor >= 0 && stress.height_error_m >= 0)) {
    throw InputError("", "stress",
                     "a delay, missing charge or height error must not be negative, and a factor "
                     "must be above 0");
  }
  Mission mission = with_loads_scaled(as_stated(planned), stress.power_factor);
  mission.rover.speed_m_s *= stress.speed_factor;
  for (FaultKind& fault : mission.faults)
    (fault.mean_time_s ? *fault.mean_time_s : fault.mean_distance_m) /= stress.fault_rate_factor;
  return mission;
}

std::shared_ptr<const TerrainDraws> draws_with_further_error(double rms_m,
                                                             const PolicyInputs& inputs,
                                                             const Terrain& terrain,
                                                             const JobControl& control) {
  if (!inputs.mission.site.illumination.index.empty()) {
    throw InputError("", "--height-error-m",
                     "needs computed light, but the mission's light is ready-made.");
  }
  const HeightError own = inputs.mission.site.height_error.value_or(HeightError{.rms_m = 0});
  HeightErrorRecipe recipe = height_error_recipe(own, inputs.mission, terrain, inputs.options);
  recipe.further_rms_m = rms_m;
  FileNotes notes;
  return std::make_shared<const TerrainDraws>(recipe, inputs.options, control, notes);
}

// The rover stands at its start, so it can leave that cell however steep it proves.
SiteVariant with_start_open(SiteVariant ground, CellIndex start, double max_slope_deg) {
  if (!ground.terrain || ground.terrain->slope_deg[start] <= max_slope_deg) return ground;
  Terrain terrain = *ground.terrain;
  const float most_deg = std::nextafter(float(max_slope_deg), 0.0F);
  terrain.slope_deg[start] = most_deg;
  for (Layer<float>& out_deg : terrain.way_out_deg) {
    if (!out_deg.empty()) out_deg[start] = std::min(out_deg[start], most_deg);
  }
  ground.terrain = std::make_shared<const Terrain>(std::move(terrain));
  return ground;
}

}  // namespace

Truth planned_truth(const PolicyInputs& inputs) {
  return {{inputs.table, &inputs.table->world()}, inputs.itinerary, inputs.start};
}

Truths::Truths(const PolicyInputs& inputs, const TrialOptions& options, const JobControl& control)
    : inputs_(inputs),
      options_(options),
      mission_(under_stress(options.uses_up_margins ? worst_case(inputs.mission) : inputs.mission,
                            options.stress)) {
  const Site& site = inputs.table->world().as_stated().site();
  const Stress& stress = options.stress;
  if (!stress.true_elevation.empty()) {
    const DataSource file =
        find_source(stress.true_elevation, inputs.mission.file, "--true-elevation", inputs.options);
    true_ground_ = on_other_elevation(file, mission_, site, inputs.options, control, warnings_);
    if (std::isnan(true_ground_.terrain->elevation_m[inputs.start.cell])) {
      file.refuse("it has no height at the rover's start.");
    }
  } else if (options.terrains != Terrains::none) {
    draws_ = stress.height_error_m > 0
                 ? draws_with_further_error(stress.height_error_m, inputs, *site.terrain, control)
                 : site.draws;
  }
  if (!draws_) return;
  count_ = options.terrains == Terrains::all ? draws_->count()
                                             : draws_->affordable_count(sky_recipe(mission_, site));
}

SiteVariant Truths::ground_of(int index, const JobControl& control) const {
  const Site& site = inputs_.table->world().site();
  SkyRecipe sky = sky_recipe(mission_, site);
  if (options_.uses_up_margins) sky.horizon_raised_deg = inputs_.mission.margins.horizon_deg;
  if (draws_) return draws_->unseen(options_.seed, index, sky, control);
  if (sky.horizon_raised_deg == 0) return true_ground_;
  return site.draws ? site.draws->without_error(sky, control)
                    : SiteVariant{nullptr, site.light, site.earth};
}

Truth Truths::on_terrain(int index, const JobControl& control) const {
  const World& stated = inputs_.table->world().as_stated();
  Truth truth{{inputs_.table, &stated}, {}, inputs_.start};
  truth.itinerary = itinerary_of(mission_, stated.site());
  truth.start.time += options_.stress.start_delay_s;
  truth.start.energy_wh -= options_.stress.missing_charge_wh;
  if (options_.stress == Stress() && !draws_ && !options_.uses_up_margins) return truth;

  const SiteVariant ground =
      with_start_open(ground_of(index, control), truth.start.cell, mission_.rover.max_slope_deg);
  truth.world = std::make_shared<const World>(mission_, with_variant(stated.site(), ground));
  return truth;
}

}  // namespace sunward

#include "planner/pipeline.h"

#include "planner/stages.h"
#include "planner/trials/terrain_check.h"

namespace sunward {

Pipeline::Pipeline(RunOptions options)
    : stages_(std::make_unique<Stages>(options)),
      cautious_stages_(std::make_unique<Stages>(options)) {}
Pipeline::Pipeline(const Pipeline& other)
    : stages_(std::make_unique<Stages>(*other.stages_)),
      cautious_stages_(std::make_unique<Stages>(*other.cautious_stages_)) {}
Pipeline::~Pipeline() = default;

const RunOptions& Pipeline::options() const {
  return stages_->options;
}

Site Pipeline::site(const Mission& mission, const JobControl& control) {
  return stages_->site(mission, control);
}

std::shared_ptr<const World> Pipeline::world(const Mission& mission, const JobControl& control) {
  return stages_->draft(mission, control).world;
}

void Pipeline::require_room_to_plan(const Mission& mission) {
  stages_->require_room_for_recovery(mission);
}

std::shared_ptr<const RecoveryTable> Pipeline::recovery(const Mission& mission,
                                                        const JobControl& control,
                                                        const std::optional<TerrainCheck>& check) {
  const Mission checked = as_checked(mission, check);
  Stages& stages = stages_for(mission, checked);
  Stages::Setting setting = stages.draft(checked, control);
  return stages.recovery(setting, control);
}

Stages& Pipeline::stages_for(const Mission& stated, const Mission& attempted) {
  if (attempted.site == stated.site) return *stages_;
  // Both have the same horizons and draws, which must not be made twice.
  const auto site = stages_->last_site.get();
  const auto own = cautious_stages_->last_site.get();
  if (site && (!own || own->draws != site->draws)) cautious_stages_->last_site.replace(site);
  return *cautious_stages_;
}

}  // namespace sunward

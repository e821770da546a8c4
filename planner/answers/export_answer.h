#pragma once

#include "planner/answers/questions.h"

namespace sunward {

/// The files that a plan can become; `by_name` goes by the extension, as `export_plan` does.
enum class PlanFormat { by_name, open_mct, timed_geojson };

void write_plan(const Plan& plan, const Mission& mission, const Terrain& terrain,
                const std::filesystem::path& file, PlanFormat format,
                const std::vector<std::string>& warnings);

}  // namespace sunward

#include "planner/pipeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "planner/core/memo.h"
#include "planner/core/memory_budget.h"
#include "planner/core/stopwatch.h"
#include "planner/core/time_text.h"
#include "planner/solve/planning.h"
#include "planner/solve/resolution.h"
#include "planner/study/policy.h"

namespace sunward {
namespace {

struct WorldKey {
  Mission mission;  ///< Less what the world does not depend on; a new member counts until removed.
  std::shared_ptr<const Terrain> terrain;
  std::shared_ptr<const Light> light;
  std::shared_ptr<const SiteRasters> rasters;
  std::shared_ptr<const EarthView> earth;
  bool operator==(const WorldKey&) const = default;
};

WorldKey world_key(Mission mission, const Site& site) {
  mission.file.clear();
  mission.name.clear();
  mission.notes.clear();
  mission.waypoints.clear();
  mission.layers.clear();
  mission.start = {.time = mission.start.time};
  mission.planner = {};
  for (Haven& haven : mission.havens) haven.name.clear();
  return {std::move(mission), site.terrain, site.light, site.rasters, site.earth};
}

struct TableKey {
  SameObject<World> world;
  double time_step_s;
  double energy_step_wh;
  double wait_s;
  bool operator==(const TableKey&) const = default;
};

struct PlanKey {
  SameObject<RecoveryTable> table;
  std::vector<Waypoint> waypoints;
  PlannerSettings settings;
  RoverState start;
  bool operator==(const PlanKey&) const = default;
};

/// The stages before the search, and the time that this call spent on them.
struct Prepared {
  Site site;
  Resolution resolution;
  std::shared_ptr<const RecoveryTable> table;
  StageTimes timing;
};

Plan reported(Plan plan, PlanMethod method, const Prepared& prepared, const Stopwatch& search) {
  plan.method = method;
  plan.timing = prepared.timing;
  plan.timing.search_s = search.elapsed_s();
  return plan;
}

void require_placed(const Mission& mission, const Site& site, bool has_own_start) {
  std::vector<Problem> problems = placement_problems(mission, site);
  std::erase_if(problems, [&](const Problem& problem) {
    return problem.severity != Severity::error || (has_own_start && problem.key == "start.at");
  });
  if (!problems.empty()) throw InputError(std::move(problems));
}

void require_possible(const RoverState& present, const Mission& mission, const World& world) {
  const auto refuse = [&](const std::string& message) {
    throw InputError(mission.file.string(), "the present state", message);
  };
  if (present.cell < 0 || present.cell >= world.cell_count()) refuse("is outside the region");
  if (!world.drives().is_open(present.cell)) refuse("is in a blocked cell");
  if (!(present.time >= mission.start.time)) {
    refuse("is before start.time, " + readable_time(mission.start.time));
  }
  if (!(present.energy_wh <= mission.rover.battery_wh)) {
    refuse(fmt::format("has {:g} Wh, more than rover.battery_wh", present.energy_wh));
  }
  if (present.waypoints_done < 0 || present.waypoints_done > int(mission.waypoints.size())) {
    refuse(fmt::format("has {} waypoints done, of {}", present.waypoints_done,
                       mission.waypoints.size()));
  }
}

}  // namespace

struct Pipeline::Stages {
  explicit Stages(const RunOptions& run_options) : options(run_options) {}
  Stages(const Stages& other)
      : options(other.options),
        last_site(other.known_site()),
        world(other.world),
        table(other.table),
        first_plan(other.first_plan),
        bounded_plan(other.bounded_plan) {}

  std::optional<Site> known_site() const {
    const std::lock_guard lock(site_mutex);
    return last_site;
  }

  Site site(const Mission& mission, const JobControl& control) {
    const std::optional<Site> previous = known_site();
    Site loaded = load_site(mission, options, control, previous ? &*previous : nullptr);
    const std::lock_guard lock(site_mutex);
    last_site = loaded;
    return loaded;
  }

  /// `check_placement` runs as soon as the site is known, before the table is paid for.
  template <typename Check>
  Prepared prepare(const Mission& mission, const JobControl& control, Check check_placement) {
    Prepared prepared;
    const Stopwatch light_watch;
    prepared.site = site(mission, control);
    prepared.timing.illumination_s = light_watch.elapsed_s();
    check_placement(prepared.site);

    const Stopwatch table_watch;
    const auto model = world.get(world_key(mission, prepared.site), [&] {
      require_memory(world_bytes(mission, prepared.site), options, "The rover's model of the site",
                     "a smaller site.bounds_m, a larger site.cell_m or an earlier end_time");
      return std::make_shared<const World>(mission, prepared.site);
    });
    const Resolution& resolution = prepared.resolution = choose_resolution(mission.planner, *model);
    prepared.table = table.get(
        {{model}, resolution.time_step_s, resolution.energy_step_wh, resolution.wait_s},
        [&] { return std::make_shared<const RecoveryTable>(model, resolution, options, control); });
    prepared.timing.recovery_s = table_watch.elapsed_s();
    return prepared;
  }

  Prepared prepare_to_plan(const Mission& mission, const JobControl& control, bool has_own_start) {
    return prepare(mission, control,
                   [&](const Site& loaded) { require_placed(mission, loaded, has_own_start); });
  }

  PlanRequest request(const Prepared& prepared, const RoverState& start) const {
    return {start, prepared.resolution, std::min(memory_budget_bytes(options), 16e9)};
  }

  /// One call's way through the searches. Each guide is made once, and only if it is needed.
  class Searches {
   public:
    Searches(Stages& stages, const Mission& mission, const Prepared& prepared,
             const RoverState& start, const JobControl& control)
        : stages_(stages),
          mission_(mission),
          prepared_(prepared),
          control_(control),
          request_(stages.request(prepared, start)),
          key_{{prepared.table}, mission.waypoints, mission.planner, start} {}

    std::shared_ptr<const Planned> first_plan() {
      return stages_.first_plan.get(key_, [&] { return search(mission_.planner.risk_bound, {}); });
    }

    std::shared_ptr<const Planned> plan(PlanMethod method) {
      auto bounded = stages_.bounded_plan.get(
          key_, [&] { return looked_at_again(first_plan(), mission_.planner.risk_bound); });
      if (method == PlanMethod::risk_bounded) return bounded;
      // Ignoring faults must never look slower than heeding them, whatever the classes hide.
      return looked_at_again(search(1, bounded->traverse), 1);
    }

   private:
    const SearchGuide& guide(double bound) {
      if (!guide_ || guide_->risk_bound() != bound) {
        guide_.emplace(prepared_.table, itinerary_of(mission_, prepared_.site), bound, control_);
      }
      return *guide_;
    }

    std::shared_ptr<const Planned> search(double bound, const Traverse& known) {
      return std::make_shared<const Planned>(make_plan(guide(bound), request_, control_, known));
    }

    std::shared_ptr<const Planned> looked_at_again(std::shared_ptr<const Planned> first,
                                                   double bound) {
      if (first->plan.status == PlanStatus::complete) return first;
      std::optional<Planned> better = second_look(guide(bound), request_, first->plan, control_);
      return better ? std::make_shared<const Planned>(std::move(*better)) : first;
    }

    Stages& stages_;
    const Mission& mission_;
    const Prepared& prepared_;
    const JobControl& control_;
    PlanRequest request_;
    PlanKey key_;
    std::optional<SearchGuide> guide_;
  };

  RunOptions options;
  mutable std::mutex site_mutex;
  std::optional<Site> last_site;
  Memo<WorldKey, World> world;
  Memo<TableKey, RecoveryTable> table;
  Memo<PlanKey, Planned> first_plan;
  Memo<PlanKey, Planned> bounded_plan;
};

Pipeline::Pipeline(RunOptions options) : stages_(std::make_unique<Stages>(options)) {}
Pipeline::Pipeline(const Pipeline& other) : stages_(std::make_unique<Stages>(*other.stages_)) {}
Pipeline::~Pipeline() = default;

const RunOptions& Pipeline::options() const {
  return stages_->options;
}

Site Pipeline::site(const Mission& mission, const JobControl& control) {
  return stages_->site(mission, control);
}

std::shared_ptr<const RecoveryTable> Pipeline::recovery(const Mission& mission,
                                                        const JobControl& control) {
  return stages_->prepare(mission, control, [](const Site&) {}).table;
}

Plan Pipeline::plan(const Mission& mission, PlanMethod method, const JobControl& control,
                    const std::optional<RoverState>& present) {
  const Prepared prepared = stages_->prepare_to_plan(mission, control, present.has_value());
  if (present) require_possible(*present, mission, prepared.table->world());
  const Stopwatch watch;
  const RoverState start = present ? *present : start_state(mission, prepared.site);
  Stages::Searches searches(*stages_, mission, prepared, start, control);
  return reported(searches.plan(method)->plan, method, prepared, watch);
}

std::optional<Plan> Pipeline::sketch(const Mission& /*mission*/, const JobControl& /*control*/) {
  return std::nullopt;
}

Plan Pipeline::first_plan(const Mission& mission, const JobControl& control) {
  const Prepared prepared = stages_->prepare_to_plan(mission, control, false);
  const Stopwatch watch;
  const RoverState start = start_state(mission, prepared.site);
  Stages::Searches searches(*stages_, mission, prepared, start, control);
  return reported(searches.first_plan()->plan, PlanMethod::risk_bounded, prepared, watch);
}

std::shared_ptr<const Policy> Pipeline::policy(const Mission& mission, PolicyKind kind,
                                               const JobControl& control) {
  const Prepared prepared = stages_->prepare_to_plan(mission, control, false);
  const RoverState start = start_state(mission, prepared.site);
  const PolicyInputs inputs{.mission = mission,
                            .table = prepared.table,
                            .itinerary = itinerary_of(mission, prepared.site),
                            .request = stages_->request(prepared, start),
                            .options = options(),
                            .time_so_far_s = prepared.timing.recovery_s};
  return make_policy(kind, inputs, control, [&](PlanMethod method) {
    return Stages::Searches(*stages_, mission, prepared, start, control).plan(method)->traverse;
  });
}

RoverState start_state(const Mission& mission, const Site& site) {
  return {cell_of(mission.start.at, mission, site, "start.at"), mission.start.time,
          mission.start.energy_wh, 0};
}

}  // namespace sunward

#include "planner/pipeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "planner/core/memo.h"
#include "planner/core/memory_budget.h"
#include "planner/core/stopwatch.h"
#include "planner/core/time_text.h"
#include "planner/mission/doubts.h"
#include "planner/site/survey.h"
#include "planner/solve/plan_cost.h"
#include "planner/solve/planning.h"
#include "planner/solve/resolution.h"
#include "planner/solve/slack.h"
#include "planner/stage_keys.h"
#include "planner/study/policy.h"
#include "planner/study/terrain_check.h"
#include "planner/study/vetting.h"

namespace sunward {
namespace {

/// The stages before the search, and the time that this call spent on them.
struct Prepared {
  Site site;
  std::shared_ptr<const World> world;
  Resolution resolution;
  std::shared_ptr<const RecoveryTable> table;
  StageTimes timing;
};

/// The risk-bounded plan in its final form.
struct Settled {
  Planned planned;
  std::optional<Resolution> finer;  ///< If it needed a finer table than the usual one.
};

// A sketch's table has this share of the usual size, and is made if that one takes seconds.
constexpr double kSketchShare = 1.0 / 12;
constexpr double kRowsWorthASketch = 2.5e6;

/// Which of the mission's places must be sound before work begins.
enum class Places { none, all_but_start, all };

void require_placed(const Mission& mission, const Site& site, Places checked) {
  if (checked == Places::none) return;
  std::vector<Problem> problems = placement_problems(mission, site);
  std::erase_if(problems, [&](const Problem& problem) {
    return problem.severity != Severity::error ||
           (checked == Places::all_but_start && problem.key == "start.at");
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

  Site site(const Mission& mission, const JobControl& control) {
    require_no_doubt(mission);
    const std::shared_ptr<const Site> previous = last_site.get();
    Site loaded = load_site(mission, options, control, previous.get());
    last_site.replace(std::make_shared<const Site>(loaded));
    return loaded;
  }

  void require_room_to_plan(const Mission& mission) {
    require_no_doubt(mission);
    std::shared_ptr<const GridGeometry> cells;
    try {
      cells = grid.get({mission.file, mission.site}, [&] {
        return std::make_shared<const GridGeometry>(estimate_light_cost(mission, options).grid);
      });
    } catch (const InputError&) {
      // Loading the site tells best what is wrong with its files.
    }
    if (cells) {
      require_memory(estimate_plan_cost(mission, *cells).memory_bytes, options,
                     "The recovery table", kSmallerTable);
    }
  }

  /// All but the table.
  Prepared prepare_world(const Mission& mission, const JobControl& control, Places checked) {
    Prepared prepared;
    const Stopwatch light_watch;
    require_room_to_plan(mission);
    prepared.site = site(mission, control);
    prepared.timing.illumination_s = light_watch.elapsed_s();
    require_placed(mission, prepared.site, checked);

    const Stopwatch watch;
    prepared.world = world.get(world_key(mission, prepared.site), [&] {
      table.forget();
      finer_table.forget();
      optimal_policy.forget();
      require_memory(world_bytes(mission, prepared.site), options, "The rover's model of the site",
                     "a smaller site.bounds_m, a larger site.cell_m or an earlier end_time");
      return std::make_shared<const World>(mission, prepared.site);
    });
    prepared.resolution = choose_resolution(mission.planner, *prepared.world);
    prepared.timing.recovery_s = watch.elapsed_s();
    return prepared;
  }

  Prepared with_table(Prepared prepared, Memo<TableKey, RecoveryTable>& memo,
                      const JobControl& control) const {
    const Stopwatch watch;
    prepared.table = memo.get(table_key(prepared.world, prepared.resolution), [&] {
      return std::make_shared<const RecoveryTable>(prepared.world, prepared.resolution, options,
                                                   control);
    });
    prepared.timing.recovery_s += watch.elapsed_s();
    return prepared;
  }

  Prepared prepare(const Mission& mission, const JobControl& control, Places checked) {
    return with_table(prepare_world(mission, control, checked), table, control);
  }

  /// One call's way through the searches. Each guide is made once, and only if it is needed.
  class Searches {
   public:
    Searches(Stages& stages, const Mission& mission, Prepared prepared, const RoverState& start,
             const JobControl& control)
        : stages_(stages),
          mission_(mission),
          prepared_(std::move(prepared)),
          start_(start),
          control_(control),
          bound_(mission.planner.risk_bound),
          key_{{prepared_.table}, mission.waypoints, mission.planner, start} {}

    /// After `plan`, its table is the one that the plan was made with.
    const Prepared& prepared() const { return prepared_; }
    const PlanKey& key() const { return key_; }
    PlanRequest request() const {
      return {start_, prepared_.resolution, std::min(memory_budget_bytes(stages_.options), 16e9)};
    }

    Planned search() { return make_plan(guide(bound_), request(), control_); }

    std::shared_ptr<const Planned> first_plan() {
      return stages_.first_plan.get(key_,
                                    [&] { return std::make_shared<const Planned>(search()); });
    }

    Planned plan(PlanMethod method) {
      const auto settled =
          stages_.settled_plan.get(key_, [&] { return std::make_shared<const Settled>(settle()); });
      if (settled->finer) use_finer_table(*settled->finer);
      if (method == PlanMethod::risk_bounded) return settled->planned;
      if (method == PlanMethod::optimal) return recommended_plan();
      // Ignoring faults must never look slower than heeding them, whatever the classes hide.
      const Planned first = make_plan(guide(1), request(), control_, settled->planned.traverse);
      return refined_plan(guide(1), request(), first, control_);
    }

    std::shared_ptr<const Policy> policy(PolicyKind kind) {
      const std::optional<PlanMethod> method = method_followed_by(kind);
      const Traverse first = method ? plan(*method).traverse : Traverse{};
      const auto make = [&] { return make_policy(kind, policy_inputs(), first, control_); };
      return kind == PolicyKind::optimal ? stages_.optimal_policy.get(key_, make) : make();
    }

    double retreat_risk() const {
      return close_retreat_risk(policy_inputs(), prepared_.table->risk(start_), control_);
    }

    Plan reported(const Planned& planned, PlanMethod method) const {
      Plan plan = planned.plan;
      plan.method = method;
      add_slack(plan, planned.traverse, *prepared_.world,
                itinerary_of(as_stated(mission_), prepared_.site));
      if (prepared_.site.horizons) plan.terrain_detail_m = prepared_.site.terrain->detail_m;
      return timed(std::move(plan));
    }

    Plan vetted(Plan plan) {
      plan.recovery_risk = *stages_.retreat_risk.get(
          key_, [&] { return std::make_shared<const double>(retreat_risk()); });
      if (plan.steps.empty()) plan.risk = plan.peak_risk = plan.recovery_risk;
      return timed(std::move(plan));
    }

   private:
    PolicyInputs policy_inputs() const {
      Itinerary itinerary = itinerary_of(mission_, prepared_.site);
      return {mission_,  prepared_.table, std::move(itinerary),
              request(), stages_.options, first_tables_s_ + watch_.elapsed_s()};
    }

    Plan timed(Plan plan) const {
      plan.timing = prepared_.timing;
      plan.timing.search_s = watch_.elapsed_s() - (plan.timing.recovery_s - first_tables_s_);
      return plan;
    }

    Planned recommended_plan() {
      Planned planned = plan(PlanMethod::risk_bounded);
      const auto optimal = policy(PolicyKind::optimal);
      const std::optional<Recommendation>& found = optimal->recommendation;
      planned.plan = sunward::recommended_plan(guide(1), request(), found, planned.plan, control_);
      if (found) planned.traverse = found->traverse;
      return planned;
    }

    const SearchGuide& guide(double bound) {
      if (!guide_ || guide_->risk_bound() != bound || &guide_->table() != prepared_.table.get()) {
        guide_.emplace(prepared_.table, itinerary_of(mission_, prepared_.site), bound, control_);
      }
      return *guide_;
    }

    Settled settle() {
      const auto first = first_plan();
      Settled settled{refined_plan(guide(bound_), request(), *first, control_)};
      if (const auto resolution =
              finer_resolution(guide(bound_), mission_.planner, settled.planned)) {
        const Prepared usual = prepared_;
        try {
          use_finer_table(*resolution);
          Planned finer = refined_plan(guide(bound_), request(), search(), control_);
          if (!is_better(settled.planned.traverse, finer.traverse, guide(bound_).itinerary()))
            settled = {finer, resolution};
        } catch (const LimitError&) {
          // The plan from the usual table stands.
        }
        if (!settled.finer) {
          prepared_.resolution = usual.resolution;
          prepared_.table = usual.table;
        }
      }
      if (would_sleep_help(settled.planned.plan))
        settled.planned.plan.obstacle = Obstacle::idle_power;
      return settled;
    }

    void use_finer_table(const Resolution& resolution) {
      prepared_.resolution = resolution;
      prepared_ = stages_.with_table(prepared_, stages_.finer_table, control_);
    }

    // It is tried only if sleeping could save a battery's worth.
    bool would_sleep_help(const Plan& plan) const {
      const Rover& rover = mission_.rover;
      const double saving_wh =
          (rover.wait_w - rover.hibernate_w) * (mission_.end_time - start_.time) / kSecondsPerHour;
      if (rover.sleep || plan.status == PlanStatus::infeasible ||
          !may_lie_in_the_table(plan.obstacle) || saving_wh < rover.battery_wh) {
        return false;
      }
      Mission sleeper = mission_;
      sleeper.rover.sleep = Sleep{};
      Stages own(stages_);
      const JobControl quiet = control_.quiet();
      try {
        return Searches(own, sleeper, own.prepare(sleeper, quiet, Places::all_but_start), start_,
                        quiet)
                   .search()
                   .plan.waypoints_visited > plan.waypoints_visited;
      } catch (const LimitError&) {
        return false;
      }
    }

    Stages& stages_;
    const Mission& mission_;
    Prepared prepared_;
    RoverState start_;
    const JobControl& control_;
    double bound_;
    PlanKey key_;
    std::optional<SearchGuide> guide_;
    Stopwatch watch_;
    double first_tables_s_ = prepared_.timing.recovery_s;
  };

  /// From the mission's start, or from `present`.
  Searches searches(const Mission& mission, const JobControl& control,
                    const std::optional<RoverState>& present = std::nullopt) {
    const Prepared prepared =
        prepare(mission, control, present ? Places::all_but_start : Places::all);
    if (present) require_possible(*present, mission, *prepared.world);
    const RoverState start = present ? *present : start_state(mission, prepared.site);
    return {*this, mission, prepared, start, control};
  }

  RunOptions options;
  Latest<Site> last_site;
  Memo<std::pair<std::filesystem::path, SiteSpec>, GridGeometry> grid;
  Memo<WorldKey, World> world;
  Memo<TableKey, RecoveryTable> table;
  Memo<TableKey, RecoveryTable> finer_table;
  Memo<PlanKey, Planned> first_plan;
  Memo<PlanKey, Settled> settled_plan;
  Memo<PlanKey, Policy> optimal_policy;
  Memo<PlanKey, double> retreat_risk;
  std::array<Memo<PlanKey, std::optional<TerrainCheck>>, std::size_t(PolicyKind::risk_agnostic) + 1>
      checks;
};

/// One call's way through a mission's attempts to pass its check.
class Pipeline::Attempts {
 public:
  Attempts(Pipeline& pipeline, const Mission& mission, const JobControl& control,
           const std::optional<RoverState>& present = std::nullopt)
      : pipeline_(pipeline), mission_(mission), control_(control), present_(present) {}

  Stages& stages_for(const Mission& attempted) const {
    Stages& stated = *pipeline_.stages_;
    if (attempted.site == mission_.site) return stated;
    // Both have the same horizons and draws, which must not be made twice.
    Stages& cautious = *pipeline_.cautious_stages_;
    const auto site = stated.last_site.get();
    const auto own = cautious.last_site.get();
    if (site && (!own || own->draws != site->draws)) cautious.last_site.replace(site);
    return cautious;
  }

  Plan plan(PlanMethod method, bool is_vetted) const {
    // The first stages are made here, so that the plan tells what they took.
    auto first = searches(mission_);
    const std::optional<TerrainCheck> check = check_of(policy_of(method));
    if (check && !check->is_passed()) {
      return {.method = method,
              .obstacle = Obstacle::failed_check,
              .settings = first.prepared().resolution,
              .timing = first.prepared().timing,
              .terrain_check = check};
    }
    const Mission checked = as_checked(mission_, check);
    auto last = checked.site == mission_.site ? std::move(first) : searches(checked);
    Plan plan = last.reported(last.plan(method), method);
    plan.terrain_check = check;
    return is_vetted ? last.vetted(std::move(plan)) : plan;
  }

  std::shared_ptr<const Policy> policy(PolicyKind kind) const {
    auto first = searches(mission_);
    const std::optional<TerrainCheck> check = check_of(kind);
    if (!check) return first.policy(kind);
    const Mission checked = as_checked(mission_, check);
    auto last = checked.site == mission_.site ? std::move(first) : searches(checked);
    return with_check(last.policy(kind), *check);
  }

 private:
  Stages::Searches searches(const Mission& attempted) const {
    return stages_for(attempted).searches(attempted, control_, present_);
  }

  std::optional<TerrainCheck> check_of(PolicyKind kind) const {
    if (!mission_.site.height_error) return std::nullopt;
    return *pipeline_.stages_->checks.at(std::size_t(kind)).get(searches(mission_).key(), [&] {
      return std::make_shared<const std::optional<TerrainCheck>>(new_check(kind));
    });
  }

  // No policy is bolder than the risk-bounded plan was allowed to be.
  std::optional<TerrainCheck> new_check(PolicyKind kind) const {
    std::optional<TerrainCheck> from;
    if (kind != PolicyKind::plan && kind != PolicyKind::recovery) from = check_of(PolicyKind::plan);
    // The paper's policy sets out on that plan, and states no risk of its own.
    if (kind == PolicyKind::online_paper) return from;
    if (from && !from->is_passed()) {
      if (kind != PolicyKind::risk_agnostic) return from;
      from.reset();
    }
    return check_until_passed(
        mission_, [&](const Mission& attempted) { return policy_to_check(kind, attempted); }, from,
        control_);
  }

  std::shared_ptr<const Policy> policy_to_check(PolicyKind kind, const Mission& attempted) const {
    try {
      auto own = searches(attempted);
      const std::optional<PlanMethod> method = method_followed_by(kind);
      return method && own.plan(*method).plan.steps.empty() ? nullptr : own.policy(kind);
    } catch (const InputError&) {
      if (attempted.site == mission_.site) throw;
      return nullptr;  // More caution has blocked the start.
    }
  }

  Pipeline& pipeline_;
  const Mission& mission_;
  const JobControl& control_;
  std::optional<RoverState> present_;
};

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

void Pipeline::require_room_to_plan(const Mission& mission) {
  stages_->require_room_to_plan(mission);
}

std::shared_ptr<const RecoveryTable> Pipeline::recovery(const Mission& mission,
                                                        const JobControl& control) {
  return stages_->prepare(mission, control, Places::none).table;
}

std::shared_ptr<const RecoveryTable> Pipeline::recovery_behind(const Plan& plan,
                                                               const Mission& mission,
                                                               const JobControl& control) {
  const Mission checked = as_checked(mission, plan.terrain_check);
  Stages& stages = Attempts(*this, mission, control).stages_for(checked);
  return stages.prepare(checked, control, Places::none).table;
}

Plan Pipeline::plan(const Mission& mission, PlanMethod method, const JobControl& control,
                    const std::optional<RoverState>& present) {
  return Attempts(*this, mission, control, present).plan(method, false);
}

Plan Pipeline::unchecked_plan(const Mission& mission, const JobControl& control) {
  auto searches = stages_->searches(mission, control);
  return searches.reported(searches.plan(PlanMethod::risk_bounded), PlanMethod::risk_bounded);
}

Plan Pipeline::vetted_plan(const Mission& mission, PlanMethod method, const JobControl& control,
                           const std::optional<RoverState>& present) {
  return Attempts(*this, mission, control, present).plan(method, true);
}

RecoveryAdvice Pipeline::retreat_from(const RoverState& state, const Mission& mission,
                                      const JobControl& control) {
  const Attempts attempts(*this, mission, control);
  RecoveryAdvice advice;
  const auto advise = [&](const Mission& attempted) {
    const auto table =
        attempts.stages_for(attempted).prepare(attempted, control, Places::none).table;
    PolicyInputs inputs{attempted, table, {}, {state}, options()};
    inputs.mission.waypoints.clear();
    advice = recovery_advice(*table, state);
    if (advice.action != ActionKind::lost)
      advice.risk = close_retreat_risk(inputs, advice.risk, control);
    return inputs;
  };
  if (!mission.site.height_error) {
    advise(mission);
    return advice;
  }
  const auto retreat = [&](const Mission& attempted) -> std::shared_ptr<const Policy> {
    const PolicyInputs inputs = advise(attempted);
    if (advice.action == ActionKind::lost) return nullptr;
    auto policy = make_policy(PolicyKind::recovery, inputs, {}, control);
    // No less is stated than what the check puts to the test.
    advice.risk = std::max(advice.risk, policy->forecast.predicted_risk.value_or(1));
    return policy;
  };
  const std::optional<TerrainCheck> check = check_until_passed(mission, retreat, {}, control);
  if (check && !check->is_passed()) advice = {.to = state.cell};
  advice.terrain_check = check;
  return advice;
}

std::optional<Plan> Pipeline::sketch(const Mission& mission, const JobControl& control) {
  Prepared prepared = stages_->prepare_world(mission, control, Places::all);
  const Resolution usual = prepared.resolution;
  prepared.resolution = choose_resolution(mission.planner, *prepared.world, kSketchShare);
  if (row_count(usual, *prepared.world) < kRowsWorthASketch ||
      prepared.resolution.node_spacing_m == usual.node_spacing_m ||
      stages_->table.knows(table_key(prepared.world, usual))) {
    return std::nullopt;
  }
  Memo<TableKey, RecoveryTable> passing;
  Stages::Searches searches(*stages_, mission, stages_->with_table(prepared, passing, control),
                            start_state(mission, prepared.site), control);
  Plan plan = searches.reported(searches.search(), PlanMethod::risk_bounded);
  plan.is_rough = true;
  return plan.waypoints_visited > 0 ? std::optional(plan) : std::nullopt;
}

Plan Pipeline::first_plan(const Mission& mission, const JobControl& control) {
  auto searches = stages_->searches(mission, control);
  Plan plan = searches.reported(*searches.first_plan(), PlanMethod::risk_bounded);
  // With every cell a node, the final plan follows too soon for the mark to be read, unless
  // it has a check to pass.
  plan.is_rough = mission.site.height_error || !searches.prepared().table->graph().has_every_cell();
  return plan;
}

std::shared_ptr<const Policy> Pipeline::policy(const Mission& mission, PolicyKind kind,
                                               const JobControl& control) {
  return Attempts(*this, mission, control).policy(kind);
}

RoverState start_state(const Mission& mission, const Site& site) {
  return {cell_of(mission.start.at, mission, site, "start.at"), mission.start.time,
          mission.start.energy_wh, 0};
}

}  // namespace sunward

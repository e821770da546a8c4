#include "app/jobs/planning.h"

#include <QThreadPool>
#include <QTimer>
#include <algorithm>

#include "app/jobs/recent_plans.h"
#include "planner/answers/formats.h"
#include "planner/answers/judge_answer.h"
#include "planner/answers/kept_answer.h"
#include "planner/answers/verdict.h"
#include "planner/gis/kept_data.h"
#include "planner/mission/doubts.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "planner/site/survey.h"
#include "widgets/editors/fields.h"
#include "widgets/jobs/hand_over.h"
#include "widgets/state/view_state.h"

namespace sunward {
namespace {

// In a drag, a job that takes longer than this and than a few usual plans is given up.
constexpr double kLeastDragPatienceS = 0.5;
constexpr double kDragPatienceInPlans = 3;
constexpr int kWaitForSiteMs = 300;
constexpr int kEarlyGroundSide = 1000;

// Freeing a large table takes long enough to make the window stutter.
void release_elsewhere(std::shared_ptr<const void> value) {
  if (value.use_count() != 1) return;
  auto holder = std::make_shared<std::shared_ptr<const void>>(std::move(value));
  QThreadPool::globalInstance()->start(HandOver([holder] { holder->reset(); }));
}

bool differ_only_in_figure(Mission before, const Mission& after) {
  return std::exchange(before.figure, after.figure) != after.figure && before == after;
}

bool is_elsewhere(const Terrain& terrain, const MapBounds& region) {
  const auto [left, bottom, right, top] = terrain.grid.bounds();
  return std::max({std::abs(left - region.x_min_m), std::abs(bottom - region.y_min_m),
                   std::abs(right - region.x_max_m), std::abs(top - region.y_max_m)}) >
         terrain.grid.cell_m;
}

// What the check of places has said is not said again.
void add_impossible_waypoints(std::vector<Problem>& problems, const Results& results) {
  for (const ImpossibleWaypoint& one : results.plan.impossible) {
    const std::string key = element_key("waypoints", one.waypoint);
    if (std::ranges::any_of(problems,
                            [&](const Problem& problem) { return problem.key.starts_with(key); }))
      continue;
    problems.push_back({Severity::warning, results.mission.file.string(), key,
                        "can never be done. " + impossible_sentence(one, results.mission)});
  }
}

}  // namespace

Planning::Planning(Document& document, ViewState& view, const RunOptions& options)
    : document_(document),
      view_(view),
      always_allows_network_(options.allow_network),
      options_(options),
      pipeline_(std::make_shared<Pipeline>(options)),
      patience_(new QTimer(this)),
      job_(tr("Planning")),
      ground_job_(tr("Reading the terrain")),
      baseline_job_(tr("Finding the risk-bounded plan")) {
  patience_->setSingleShot(true);
  patience_->setInterval(kWaitForSiteMs);
  connect(patience_, &QTimer::timeout, this, [this] {
    if (!view_.scene().site.terrain && is_busy()) show_ground();
  });
  connect(&document, &Document::changed, this, &Planning::follow);
  connect(&document, &Document::gesture_ended, this,
          [this] { is_behind_ ? plan_again() : show_chosen(); });
  connect(&job_, &Job::finished, this, [this] {
    both_plans_ = current_results();
    show_chosen();
    emit finished();
  });
  connect(&baseline_job_, &Job::failed, this, &Planning::baseline_failed);
  connect(&job_, &Job::failed, this, &Planning::show_failure);
  connect(&job_, &Job::cancelled, this, [this] {
    awaits_plan_ = is_behind_ = false;
    if (const auto results = current_results(); results && !results->plan.is_rough) return;
    update_scene([](Scene& scene) { scene.message = "Planning was cancelled. F5 plans again."; });
  });
}

void Planning::set_memory_budget(std::optional<std::size_t> bytes) {
  if (std::exchange(options_.memory_budget_bytes, bytes) == bytes) return;
  renew_pipeline();
  plan_again();
}

void Planning::allow_network() {
  if (!std::exchange(options_.allow_network, true)) renew_pipeline();
  plan_again();
}

void Planning::renew_pipeline() {
  release_elsewhere(std::exchange(pipeline_, std::make_shared<Pipeline>(options_)));
}

std::shared_ptr<const Results> Planning::current_results() const {
  return view_.scene().is_outdated ? nullptr : view_.scene().results;
}

void Planning::follow(Document::Change change) {
  if (change == Document::Change::replaced) {
    const bool allowed_network = std::exchange(options_.allow_network, always_allows_network_);
    if (allowed_network != always_allows_network_) renew_pipeline();
    ground_job_.cancel();
    update_scene([](Scene& scene) { scene = {}; });
    set_problems({});
    if (chosen_ == PlanMethod::route) chosen_ = PlanMethod::optimal;
  }
  // Saving or a new figure changes no result, and trials would go with the old ones.
  if (current_results() && (change == Document::Change::saved ||
                            differ_only_in_figure(followed_, document_.mission()))) {
    return update_scene([](Scene&) {});
  }
  const double patience_s = std::max(kLeastDragPatienceS, kDragPatienceInPlans * last_plan_s_);
  is_behind_ = document_.is_in_gesture() && awaits_plan_ && job_.progress().elapsed_s < patience_s;
  if (!is_behind_) return plan_again();
  update_scene([](Scene& scene) { scene.is_outdated = true; });
}

void Planning::choose(PlanMethod method) {
  const bool judges_or_did =
      std::exchange(chosen_, method) == PlanMethod::route || method == PlanMethod::route;
  if (kept_ || judges_or_did) return plan_again();
  emit choice_changed();
  if (method != PlanMethod::risk_bounded) baseline_job_.abandon();
  show_chosen();
}

void Planning::show_chosen() {
  if (!both_plans_ || !current_results() || kept_ || chosen_ == PlanMethod::route ||
      document_.is_in_gesture())
    return;
  const std::optional<Plan>& other =
      chosen_ == PlanMethod::risk_bounded ? risk_bounded_ : both_plans_->fastest;
  // Without a plan of its own kind, the recommended one says best why there is none.
  if (chosen_ != PlanMethod::optimal && other && !other->steps.empty()) {
    if (current_results()->plan.method != chosen_)
      show_results(std::make_shared<const Results>(both_plans_->showing(*other)));
    return;
  }
  if (current_results() != both_plans_) show_results(both_plans_);
  if (chosen_ != PlanMethod::risk_bounded || risk_bounded_ || !both_plans_->can_fly() ||
      baseline_job_.is_running())
    return;
  baseline_job_.start(
      [mission = both_plans_->mission, pipeline = pipeline_](const JobControl& control) {
        return pipeline->vetted_plan(mission, PlanMethod::risk_bounded, control);
      },
      [this](const Plan& plan) {
        risk_bounded_ = plan;
        show_chosen();
      });
}

void Planning::plan_again() {
  kept_ = nullptr;
  const Mission& mission = document_.mission();
  const Results* const shown = view_.scene().results.get();
  const Task task{mission,
                  chosen_ == PlanMethod::route && !mission.own_route.empty() ? PlanMethod::route
                                                                             : PlanMethod::optimal,
                  pipeline_, !document_.is_in_gesture(),
                  shown != nullptr && shown->mission.site == mission.site &&
                      shown->mission.start.time == mission.start.time &&
                      last_time(shown->mission) == last_time(mission)};
  begin_job([this, task](const Job::Context& context) { work(context, task); });
}

void Planning::begin_job(Job::Work work) {
  baseline_job_.abandon();
  risk_bounded_.reset();
  release_elsewhere(std::exchange(both_plans_, nullptr));
  is_behind_ = false;
  awaits_plan_ = true;
  job_.start(std::move(work));
  update_scene([](Scene& scene) {
    scene.is_outdated = true;
    scene.message.clear();
  });
  if (!view_.scene().site.terrain) patience_->start();
  emit choice_changed();
  emit started();
}

// These three run on a worker thread: `this` may be used only inside what is sent.
void Planning::send(const Job::Context& context, const Results& results) {
  context.send([this, shown = std::make_shared<const Results>(results)] {
    ground_job_.cancel();
    if (std::exchange(awaits_plan_, false)) last_plan_s_ = job_.progress().elapsed_s;
    show_results(shown);
    if (is_behind_) plan_again();
  });
}

void Planning::work(const Job::Context& context, const Task& task) {
  const JobControl& control = context.control();
  const Mission& mission = task.mission;
  Pipeline& pipeline = *task.pipeline;
  const RunOptions& options = pipeline.options();
  pipeline.require_room_to_plan(mission);
  require_no_doubt(mission);
  Results results{.mission = mission, .pipeline = task.pipeline};
  const auto show = [&](Plan plan) {
    results.plan = std::move(plan);
    send(context, results);
  };
  std::optional<Plan> recalled =
      task.may_recall ? recent_plan(mission, task.method, options) : std::nullopt;
  if (!recalled && task.may_recall && !task.has_site)
    recalled = plan_kept_as_is(mission, task.method, options, control);
  if (recalled && !task.has_site) {
    results.site = load_ground(mission, options, control);
    show(*recalled);
  }

  results.site = pipeline.site(mission, control);
  context.send([this, site = results.site] {
    ground_job_.cancel();
    if (site.sources != view_.scene().site.sources || site.light != view_.scene().site.light) {
      update_scene([&](Scene& scene) { scene.site = site; });
    }
  });
  results.world = pipeline.world(mission, control);
  if (recalled) show(*recalled);
  // A recalled plan is solved again all the same, since trials and studies need its policy.
  Plan plan = pipeline.vetted_plan(mission, task.method, control, [&](Plan early) {
    results.awaits_rules = !recalled && !early.is_rough;
    if (!recalled) show(std::move(early));
  });
  results.awaits_rules = false;
  Subject subject(mission, pipeline);
  results.remarks = plan_remarks(plan, subject, control);
  std::ranges::copy(subject.warnings(), std::back_inserter(results.remarks));
  show(std::move(plan));
  if (!recalled) remember_plan(mission, results.plan, options);

  std::vector<Problem> problems = placement_problems(mission, results.site);
  problems.insert(problems.end(), results.site.warnings.begin(), results.site.warnings.end());
  add_impossible_waypoints(problems, results);
  context.send([this, problems] { set_problems(problems); });
  if (!mission.havens.empty()) {
    results.recovery = pipeline.recovery(mission, control, results.plan.terrain_check);
    send(context, results);
  }
  const bool is_judged = task.method == PlanMethod::route;
  (is_judged ? results.recommended : results.fastest) =
      pipeline.plan(mission, is_judged ? PlanMethod::optimal : PlanMethod::risk_agnostic, control);
  send(context, results);
}

void Planning::show_kept(const std::shared_ptr<const KeptPlan>& kept) {
  kept_ = kept;
  const auto pipeline = std::make_shared<Pipeline>(*pipeline_);
  pipeline->adopt(kept);
  begin_job([this, kept, pipeline,
             terrain = view_.scene().site.terrain](const Job::Context& context) {
    const JobControl& control = context.control();
    Results results{.mission = kept->mission,
                    .pipeline = pipeline,
                    .kept = kept,
                    .remarks = {kept_sentence(*kept)}};
    const std::vector<Problem> changes = changed_data(*kept, pipeline->options(), control);
    for (const Problem& change : changes) results.remarks.push_back(capitalised(change.message));
    const auto show_on = [&](Site site) {
      results.site = std::move(site);
      results.site.warnings.insert(results.site.warnings.end(), changes.begin(), changes.end());
      results.plan = plan_on_grid(*kept, results.site.terrain->grid);
      send(context, results);
    };
    try {
      show_on(load_ground(kept->mission, pipeline->options(), control));
      results.world = pipeline->world(kept->mission, control);
      show_on(pipeline->site(kept->mission, control));
    } catch (const InputError&) {
      // Without its data, it shows on whatever ground there is.
      if (!results.site.terrain)
        show_on({terrain && !is_elsewhere(*terrain, kept->grid.bounds()) ? terrain
                                                                         : level_ground(*kept)});
    }
  });
}

// New light can take a minute, or be refused, and the ground is worth seeing without it.
void Planning::show_ground() {
  ground_job_.start(
      [mission = document_.mission(), options = options_](const JobControl& control) {
        return std::make_shared<const Terrain>(
            terrain_window(mission, mission.site.bounds_m, kEarlyGroundSide, options, control));
      },
      [this](const std::shared_ptr<const Terrain>& terrain) {
        update_scene([&](Scene& scene) { scene.site = {terrain}; });
      });
}

void Planning::show_results(std::shared_ptr<const Results> results) {
  update_scene([&](Scene& scene) {
    // The maps of risk need not vanish while the same world's table is looked up again.
    if (!results->recovery && scene.results && scene.results->world == results->world) {
      auto with_maps = std::make_shared<Results>(*results);
      with_maps->recovery = scene.results->recovery;
      results = std::move(with_maps);
    }
    scene.site = results->site;
    scene.results = std::move(results);
    scene.is_outdated = is_behind_;
    scene.message.clear();
  });
}

void Planning::show_failure(const JobFailure& failure) {
  if (is_behind_) return plan_again();
  // If only what is shown beside the plan failed, the one that matters still stands.
  const auto results = current_results();
  if (std::exchange(awaits_plan_, false) || (results && results->plan.is_rough)) {
    QStringList lines;
    for (const Problem& problem : failure.problems)
      lines << placed_text(problem, document_.mission());
    const Mission& mission = document_.mission();
    update_scene([&](Scene& scene) {
      scene.message = lines.join('\n').toStdString();
      // A plan for another place or date would keep the map and the timeline there.
      if (scene.results && (scene.results->mission.site.bounds_m != mission.site.bounds_m ||
                            scene.results->mission.start.time != mission.start.time)) {
        scene.results = nullptr;
      }
    });
    const auto& terrain = view_.scene().site.terrain;
    const bool has_readable_ground = failure.is_limit || !doubts_about(mission).empty();
    if (has_readable_ground && (!terrain || is_elsewhere(*terrain, mission.site.bounds_m)))
      show_ground();
    std::vector<Problem> problems = view_.scene().site.warnings;
    problems.insert(problems.begin(), failure.problems.begin(), failure.problems.end());
    set_problems(std::move(problems));
  }
  emit failed(failure);
}

void Planning::set_problems(std::vector<Problem> problems) {
  if (std::exchange(problems_, std::move(problems)) != problems_) emit problems_changed();
}

void Planning::update_scene(const std::function<void(Scene&)>& update) {
  Scene scene = view_.scene();
  std::shared_ptr<const Results> earlier = scene.results;
  update(scene);
  followed_ = document_.mission();
  Mission shown =
      kept_ && scene.results && scene.results->kept ? scene.results->mission : followed_;
  shown.figure = followed_.figure;
  if (!scene.mission || *scene.mission != shown)
    scene.mission = std::make_shared<const Mission>(std::move(shown));
  scene.options = options_;
  view_.set_scene(std::move(scene));
  release_elsewhere(std::move(earlier));
}

}  // namespace sunward

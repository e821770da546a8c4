#pragma once

#include <QObject>
#include <memory>

#include "app/document/document.h"
#include "planner/core/run_options.h"
#include "planner/plan/plan.h"
#include "widgets/jobs/job.h"

namespace sunward {

struct KeptPlan;
class Pipeline;
class ViewState;
struct Results;
struct Scene;

/// Keeps the scene in step with the document: after every edit the site, then the recommended plan
/// from rough to final, and then what is shown beside it. An edit cancels the running job, except
/// in a drag, where that would leave no plan to see: there the job delivers its first plan, and the
/// next takes the newest mission.
class Planning : public QObject {
  Q_OBJECT
 public:
  Planning(Document& document, ViewState& view, const RunOptions& options);

  /// Capture it by value in a job. Trying variants on a copy keeps the open mission's stages.
  std::shared_ptr<Pipeline> pipeline() const { return pipeline_; }
  const RunOptions& options() const { return options_; }
  void set_memory_budget(std::optional<std::size_t> bytes);
  /// Until another mission is opened.
  void allow_network();

  /// Which plan is shown. The recommended one stands in until one of the paper's is ready, and
  /// while the mission has no route of its own.
  void choose(PlanMethod method);
  PlanMethod chosen() const { return chosen_; }

  /// With its own mission, until the next edit or choice.
  void show_kept(const std::shared_ptr<const KeptPlan>& kept);
  const std::shared_ptr<const KeptPlan>& shown_kept() const { return kept_; }

  void plan_again();
  bool is_busy() const { return job_.is_running(); }
  /// Null while the scene has none, or only those of an earlier form of the mission.
  std::shared_ptr<const Results> current_results() const;
  /// With the mission's data and its places, as of the last job.
  const std::vector<Problem>& problems() const { return problems_; }

 signals:
  void started();
  /// Both plans of the document's mission are in the scene.
  void finished();
  void failed(const sunward::JobFailure& failure);
  void baseline_failed(const sunward::JobFailure& failure);
  void problems_changed();
  void choice_changed();

 private:
  void follow(Document::Change change);
  void renew_pipeline();
  struct Task {
    Mission mission;
    PlanMethod method;
    std::shared_ptr<Pipeline> pipeline;
    bool may_recall;  ///< A drag has no time to look for a plan that was made before.
    bool has_site;    ///< The scene shows it, so it needs no time.
  };
  void work(const Job::Context& context, const Task& task);
  void send(const Job::Context& context, const Results& results);
  void begin_job(Job::Work work);
  void show_chosen();
  void show_ground();
  void show_results(std::shared_ptr<const Results> results);
  void show_failure(const JobFailure& failure);
  void set_problems(std::vector<Problem> problems);
  void update_scene(const std::function<void(Scene&)>& update);

  Document& document_;
  ViewState& view_;
  const bool always_allows_network_;
  RunOptions options_;
  std::shared_ptr<Pipeline> pipeline_;
  std::vector<Problem> problems_;
  bool awaits_plan_ = false;  ///< The job has yet to deliver its first plan.
  bool is_behind_ = false;    ///< The job works on an earlier form of the mission.
  double last_plan_s_ = 0;
  PlanMethod chosen_ = PlanMethod::optimal;
  std::shared_ptr<const KeptPlan> kept_;
  Mission followed_;                           ///< The document's, as of the scene.
  std::shared_ptr<const Results> both_plans_;  ///< Null until the job has finished.
  std::optional<Plan> risk_bounded_;
  QTimer* patience_;
  Job job_;
  Job ground_job_;
  Job baseline_job_;
};

}  // namespace sunward

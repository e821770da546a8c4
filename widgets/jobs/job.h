#pragma once

#include <QObject>
#include <QString>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "planner/core/job_control.h"

class QThreadPool;
class QTimer;

namespace sunward {

class Job;

/// Why a job ended without its result.
struct JobFailure {
  std::vector<Problem> problems;  ///< At least one.
  bool is_limit = false;          ///< Of memory or effort.
  std::string missing_file;       ///< As the mission spells it, if that is the cause.
  bool needs_network = false;     ///< The user has not agreed to that.

  /// Plain text, a problem a line.
  QString text() const;
};

/// What `work` throws, if anything.
std::optional<JobFailure> failure_of(const std::function<void()>& work);

/// The worker threads. Knows every job that runs, for the status bar and "Cancel all jobs".
class JobMonitor : public QObject {
  Q_OBJECT
 public:
  /// The application has one.
  static JobMonitor& shared();

  /// Oldest first.
  const std::vector<Job*>& running() const { return running_; }
  void cancel_all();
  /// Whether any thread still works, even for a cancelled job.
  bool has_busy_thread() const;

 signals:
  /// A job began or ended; also a few times a second while any runs.
  void progressed();

 private:
  friend class Job;
  JobMonitor();
  void set_running(Job* job, bool is_running);

  QThreadPool* threads_;
  QTimer* ticks_;
  std::vector<Job*> running_;
};

/// One kind of background work, of which only the latest start counts. Nothing that a cancelled or
/// superseded run sends ever arrives, nor anything after the Job is destroyed.
class Job : public QObject {
  Q_OBJECT
  struct Run;

 public:
  /// What the work gets on its thread.
  class Context {
   public:
    const JobControl& control() const;
    /// Runs `action` on the GUI thread, if this run is still wanted by then.
    void send(std::function<void()> action) const;

   private:
    friend class Job;
    explicit Context(std::shared_ptr<Run> run) : run_(std::move(run)) {}
    std::shared_ptr<Run> run_;
  };
  /// Runs on a worker thread, so it must capture by value all that it reads.
  using Work = std::function<void(const Context&)>;

  /// `title` is shown beside the progress bar: "Planning".
  explicit Job(QString title, QObject* parent = nullptr);
  ~Job() override;

  void start(Work work);

  /// Runs `compute(control)` on a worker, then `use(result)` on the GUI thread.
  template <typename Compute, typename Use>
  void start(Compute compute, Use use) {
    start([compute = std::move(compute), use = std::move(use)](const Context& context) {
      context.send([use, result = compute(context.control())] { use(result); });
    });
  }

  /// Returns at once; the thread stops soon after.
  void cancel();
  /// The same without a signal, for an owner that no longer wants the result. True if it ran.
  bool abandon();
  bool is_running() const { return run_ != nullptr; }

  const QString& title() const { return title_; }
  struct Progress {
    QString stage;
    double fraction = 0;
    double elapsed_s = 0;
  };
  Progress progress() const;

 signals:
  /// Exactly one of these three ends the latest start.
  void finished();
  void failed(const sunward::JobFailure& failure);
  void cancelled();

 private:
  QString title_;
  std::shared_ptr<Run> run_;
};

}  // namespace sunward

#include "widgets/jobs/job.h"

#include <QCoreApplication>
#include <QPointer>
#include <QThreadPool>
#include <QTimer>
#include <mutex>

#include "planner/core/stopwatch.h"
#include "planner/terrain/data_names.h"
#include "widgets/jobs/hand_over.h"

namespace sunward {
namespace {

// Jobs mostly wait for the engine's own threads, and a short one must not queue behind long ones.
constexpr int kMostJobThreads = 32;
constexpr int kProgressIntervalMs = 100;

JobFailure failure_with(const std::string& message, bool is_limit) {
  return {.problems = {{.message = message}}, .is_limit = is_limit};
}

}  // namespace

std::optional<JobFailure> failure_of(const std::function<void()>& work) {
  try {
    work();
    return std::nullopt;
  } catch (const MissingFileError& error) {
    return JobFailure{.problems = error.problems(), .missing_file = error.wanted()};
  } catch (const NetworkRefusedError& error) {
    return JobFailure{.problems = error.problems(), .needs_network = true};
  } catch (const InputError& error) {
    return JobFailure{.problems = error.problems()};
  } catch (const LimitError& error) {
    return failure_with(error.what(), true);
  } catch (const std::bad_alloc&) {
    return failure_with("The machine ran out of memory.", true);
  } catch (const std::exception& error) {
    return failure_with(error.what(), false);
  }
}

QString JobFailure::text() const {
  QStringList lines;
  for (const Problem& problem : problems) lines << QString::fromStdString(problem.text());
  return lines.join('\n');
}

JobMonitor::JobMonitor()
    : QObject(QCoreApplication::instance()),
      threads_(new QThreadPool(this)),
      ticks_(new QTimer(this)) {
  threads_->setMaxThreadCount(kMostJobThreads);
  ticks_->setInterval(kProgressIntervalMs);
  connect(ticks_, &QTimer::timeout, this, &JobMonitor::progressed);
}

JobMonitor& JobMonitor::shared() {
  static QPointer<JobMonitor> monitor;
  if (!monitor) {
    monitor = new JobMonitor;
    // Cancelled work may still be painting, and must end before Qt's fonts go.
    qAddPostRoutine([] { monitor->threads_->waitForDone(); });
  }
  return *monitor;
}

void JobMonitor::cancel_all() {
  // Cancelling one job may end another, or start one.
  for (const QPointer<Job>& job : std::vector<QPointer<Job>>(running_.begin(), running_.end())) {
    if (job) job->cancel();
  }
}

bool JobMonitor::has_busy_thread() const {
  return threads_->activeThreadCount() > 0;
}

void JobMonitor::set_running(Job* job, bool is_running) {
  std::erase(running_, job);
  if (is_running) running_.push_back(job);
  if (running_.empty()) ticks_->stop();
  if (!running_.empty() && !ticks_->isActive()) ticks_->start();
  emit progressed();
}

struct Job::Run {
  JobControl control{[this](std::string_view new_stage, double new_fraction) {
    const std::scoped_lock lock(mutex);
    stage = new_stage;
    fraction = new_fraction;
  }};
  Stopwatch stopwatch;

  std::mutex mutex;    // Guards the rest.
  Job* job = nullptr;  // Null once the run is no longer wanted.
  std::string stage;
  double fraction = 0;
};

const JobControl& Job::Context::control() const {
  return run_->control;
}

void Job::Context::send(std::function<void()> action) const {
  const std::scoped_lock lock(run_->mutex);
  Job* job = run_->job;
  if (job == nullptr) return;
  const auto deliver = [job, run = run_, action = std::move(action)] {
    if (job->run_ == run) action();
  };
  QMetaObject::invokeMethod(job, HandOver(deliver), Qt::QueuedConnection);
}

Job::Job(QString title, QObject* parent) : QObject(parent), title_(std::move(title)) {}

Job::~Job() {
  abandon();
}

void Job::start(Work work) {
  abandon();
  run_ = std::make_shared<Run>();
  run_->job = this;
  JobMonitor::shared().threads_->start(
      HandOver([this, work = std::move(work), context = Context(run_)] {
        const auto failure = failure_of([&] { work(context); });
        context.send([this, failure] {
          abandon();
          failure ? emit failed(*failure) : emit finished();
        });
      }));
  JobMonitor::shared().set_running(this, true);
}

void Job::cancel() {
  if (abandon()) emit cancelled();
}

bool Job::abandon() {
  const std::shared_ptr<Run> run = std::exchange(run_, nullptr);
  if (!run) return false;
  {
    const std::scoped_lock lock(run->mutex);
    run->job = nullptr;
  }
  run->control.cancel();
  JobMonitor::shared().set_running(this, false);
  return true;
}

Job::Progress Job::progress() const {
  if (!run_) return {};
  const std::scoped_lock lock(run_->mutex);
  return {QString::fromStdString(run_->stage), run_->fraction, run_->stopwatch.elapsed_s()};
}

}  // namespace sunward

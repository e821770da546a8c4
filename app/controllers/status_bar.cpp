#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QStatusBar>
#include <QToolButton>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "widgets/oblique/oblique_view.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

// A bar that flashed up after every edit would only distract.
constexpr double kLeastShownJobS = 0.15;
constexpr int kProgressSteps = 100;

/// The newest job that has run for a while, and a button that cancels it.
class ProgressView : public QWidget {
 public:
  explicit ProgressView(JobMonitor& jobs)
      : jobs_(jobs), label_(new QLabel), bar_(new QProgressBar) {
    label_->setTextFormat(Qt::PlainText);
    bar_->setRange(0, kProgressSteps);
    bar_->setTextVisible(false);
    bar_->setFixedSize(120, 12);
    QToolButton* cancel = small_button(tr("Cancel"), {}, [this] {
      if (Job* job = shown_job()) job->cancel();
    });
    cancel->setObjectName("cancel_job");
    cancel->setFixedHeight(fontMetrics().height() + 4);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    add_widgets(*row, {label_, bar_, cancel});

    connect(&jobs, &JobMonitor::progressed, this, &ProgressView::refresh);
  }

 private:
  Job* shown_job() const {
    const std::vector<Job*>& running = jobs_.running();
    const auto job = std::find_if(running.rbegin(), running.rend(), [](const Job* candidate) {
      return candidate->progress().elapsed_s >= kLeastShownJobS;
    });
    return job == running.rend() ? nullptr : *job;
  }

  void refresh() {
    const Job* job = shown_job();
    setVisible(job != nullptr);
    if (job == nullptr) return;
    const Job::Progress progress = job->progress();
    const bool adds_nothing = progress.stage.isEmpty() || progress.stage == job->title();
    label_->setText(job->title() + (adds_nothing ? "" : ": " + progress.stage));
    bar_->setValue(int(progress.fraction * kProgressSteps));
  }

  JobMonitor& jobs_;
  QLabel* label_;
  QProgressBar* bar_;
};

}  // namespace

void mount_status_bar(Workspace& workspace) {
  QStatusBar* bar = workspace.window().statusBar();
  auto* read_out = with_name(new QLabel, "read_out");
  read_out->setTextFormat(Qt::PlainText);
  read_out->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  read_out->setMinimumHeight(read_out->fontMetrics().height() + 4);
  QObject::connect(&workspace.map(), &MapView::hovered, read_out, &QLabel::setText);
  QObject::connect(&workspace.oblique(), &ObliqueView::hovered, read_out, &QLabel::setText);
  bar->addWidget(read_out, 1);

  auto* progress = new ProgressView(workspace.jobs());
  bar->addPermanentWidget(progress);
  progress->hide();
}

}  // namespace sunward

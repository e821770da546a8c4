#include "app/controllers/workspace.h"

#include <QBoxLayout>
#include <QMenu>
#include <QStatusBar>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "planner/answers/subject.h"
#include "planner/site/practice.h"
#include "widgets/editors/property_editor.h"
#include "widgets/oblique/oblique_view.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

constexpr int kRemarkMs = 6000;

}  // namespace

Workspace::Workspace(const RunOptions& options)
    : document_(practice_mission()),
      planning_(document_, view_, options),
      window_(std::make_unique<MainWindow>()),
      messages_(new MessageBar),
      map_(new MapView(view_)),
      oblique_(new ObliqueView(view_)),
      properties_(new PropertyEditor(document_)) {
  auto* centre = new QWidget;
  QBoxLayout* column = bare_column(centre, 0);
  column->addWidget(messages_);
  column->addWidget(map_, 1);
  column->addWidget(oblique_, 1);
  oblique_->hide();
  window_->setCentralWidget(centre);

  connect(map_, &MapView::context_menu_requested, this, [this](const MapEvent& event, QPoint at) {
    auto* menu = new QMenu(map_);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    emit map_menu_opening(*menu, event);
    menu->popup(at);
  });
  connect(&document_, &Document::changed, this, [this] { messages_->dismiss("refusal"); });

  files_ = new MissionFiles(*this);
  mount_features(*this);
  window_->restore_layout();
  map_->setFocus();
}

// Widgets and jobs that are being destroyed must not call those that already were.
Workspace::~Workspace() {
  for (QObject* source : std::initializer_list<QObject*>{&document_, &view_, &planning_}) {
    source->blockSignals(true);
  }
  if (QWidget* focus = window_->focusWidget()) focus->clearFocus();
  map_->set_tool(nullptr);
  jobs().cancel_all();
}

std::shared_ptr<Subject> Workspace::subject() {
  return std::make_shared<Subject>(document_.mission(), *planning_.pipeline());
}

bool Workspace::edit(const QString& name, const std::function<void(Mission&)>& change) {
  const std::vector<Problem> problems = document_.edit(name, change);
  messages_->post("refusal", tr("The mission was left as it is."), problems);
  return problems.empty();
}

bool Workspace::attempt(const QString& heading, const std::function<void()>& act) {
  const std::optional<JobFailure> failure = failure_of(act);
  messages_->post("refusal", heading, failure ? failure->problems : std::vector<Problem>());
  return !failure;
}

QAction* Workspace::offer(MissionPart::Kind section, Menu menu, const QString& text,
                          const QKeySequence& shortcut, std::function<void()> act) {
  QAction* action = window_->add_action(menu, text, shortcut, std::move(act));
  properties_->offer(section, action);
  return action;
}

void Workspace::say(const QString& text) {
  window_->statusBar()->showMessage(text, kRemarkMs);
}

void Workspace::enable_with_results(QAction* action) {
  const auto follow = [this, action] {
    const std::shared_ptr<const Results> results = planning_.current_results();
    // A rough plan has yet to pass its check on unseen terrains, so it must not leave the window.
    action->setEnabled(results && results->site.light && !results->awaits_rules &&
                       !(results->plan.is_rough && results->mission.site.height_error));
  };
  connect(&view_, &ViewState::scene_changed, action, follow);
  follow();
}

}  // namespace sunward

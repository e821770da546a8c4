#include "widgets/trials/what_if_view.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "planner/answers/flight_answer.h"
#include "widgets/jobs/ask.h"
#include "widgets/layer_choice/layer_controls.h"
#include "widgets/scene/same_problem.h"
#include "widgets/scene/track.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"
#include "widgets/trades/trial_fields.h"

namespace sunward {
namespace {

QLabel* section_label(const QString& text, QWidget* parent) {
  auto* label = new QLabel(text, parent);
  QFont font = label->font();
  font.setBold(true);
  label->setFont(font);
  label->setContentsMargins(0, 6, 0, 0);
  return label;
}

}  // namespace

WhatIfView::WhatIfView(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      policy_choice_(policy_box("what_if_policy", this)),
      fault_choice_(with_name(new QComboBox(this), "what_if_fault", "Kind of fault")),
      inject_(named_button("Fault at the cursor", "inject_fault", this)),
      take_back_(named_button("Take back", "take_back_fault", this)),
      clear_(named_button("Clear", "clear_what_if", this)),
      story_(plain_label("what_if_story", this)) {
  setObjectName("what_if");
  fault_choice_->setMinimumWidth(80);
  QBoxLayout* column = scrolling_column(this);
  column->addLayout(row_of({policy_choice_, fault_choice_}));
  column->addLayout(row_of({inject_, take_back_, clear_}));
  column->addWidget(story_);
  column->addWidget(section_label("On the map, at the cursor's time", this));
  column->addLayout(row_of({layer_toggle(state, LayerKind::recovery_risk, this),
                            layer_toggle(state, LayerKind::charge_needed, this)}));
  column->addWidget(layer_toggle(state, LayerKind::recovery_direction, this));
  column->addWidget(charge_chooser(state, this));
  column->addStretch();

  connect(policy_choice_, &QComboBox::currentIndexChanged, this,
          [this] { fly(shows_own_flight() ? faults_ : FaultProfile()); });
  connect(inject_, &QPushButton::clicked, this, [this] { inject_fault(state_.time()); });
  connect(take_back_, &QPushButton::clicked, this, [this] {
    fly({faults_.begin(), faults_.end() - 1});
  });
  connect(clear_, &QPushButton::clicked, this, [this] {
    state_.set_flight(nullptr);
    state_.drop_answer("what-if");
    job_.abandon();
    leave_note({});
  });
  connect(&job_, &Job::cancelled, this, [this] { leave_note({}); });
  connect(&job_, &Job::failed, this, [this](const JobFailure& why) { leave_note(why.text()); });
  connect(&state, &ViewState::scene_changed, this, &WhatIfView::follow_scene);
  connect(&state, &ViewState::flight_changed, this, &WhatIfView::show_controls);
  follow_scene();
}

void WhatIfView::leave_note(const QString& note) {
  note_ = note;
  show_controls();
}

bool WhatIfView::shows_own_flight() const {
  return flight_ && state_.picture().flight == flight_;
}

std::vector<TrialStep> WhatIfView::open_steps() const {
  const bool shows_other_flight = state_.picture().flight && !shows_own_flight();
  if (!isEnabled() || shows_other_flight || results_->mission.faults.empty()) return {};
  return followed_steps(state_.picture());
}

void WhatIfView::inject_fault(UnixTime time) {
  scroll_to(policy_choice_);
  if (!open_steps().empty()) fly(shows_own_flight() ? faults_ : FaultProfile(), time);
}

void WhatIfView::fly(FaultProfile faults, std::optional<UnixTime> strike_time) {
  if (!isEnabled()) return;
  ask(job_, subject_,
      WhatIfQuery{PolicyKind(policy_choice_->currentIndex()), std::move(faults), strike_time,
                  fault_choice_->currentIndex()},
      [this](const FlightAnswer& flown) {
        faults_ = flown.faults;
        flight_story_ = engine_text(joined(flown.sentences));
        state_.keep_answer("what-if", flown);
        show_flight(std::make_shared<Flight>(Flight{flown.title, flown.log}),
                    flown.log.steps[last_fault_in(flown.log.steps)].state.time);
      });
  leave_note("Flying…");
}

void WhatIfView::show_flight(std::shared_ptr<const Flight> flight, UnixTime time) {
  note_.clear();
  flight_ = std::move(flight);
  state_.set_flight(flight_);
  state_.set_time(time);
}

void WhatIfView::follow_scene() {
  // Faults are chosen on the drawn plan, so the policy is the one that flies it.
  const auto policy_for = [](const auto& results) {
    return results ? results->policy() : PolicyKind::optimal;
  };
  if (const PolicyKind policy = policy_for(state_.scene().results);
      policy != policy_for(results_) && !shows_own_flight()) {
    const QSignalBlocker quiet(policy_choice_);
    policy_choice_->setCurrentIndex(int(policy));
  }
  const Scene& scene = state_.scene();
  setEnabled(scene.results && scene.results->can_fly() && !scene.is_outdated);
  const auto earlier = std::exchange(results_, scene.results);
  if (!solve_same_problem(earlier.get(), results_.get())) {
    job_.abandon();
    subject_ = results_ ? subject_of(*results_, scene.options) : nullptr;
    flight_ = nullptr;
    note_.clear();
    const int chosen = fault_choice_->currentIndex();
    fault_choice_->clear();
    for (std::size_t i = 0; results_ && i < results_->mission.faults.size(); ++i) {
      const QString name = one_line(results_->mission.faults[i].name);
      fault_choice_->addItem(name.isEmpty() ? QString("Fault %1").arg(i + 1) : name);
    }
    fault_choice_->setCurrentIndex(chosen > 0 && chosen < fault_choice_->count() ? chosen : 0);
  }
  show_controls();
}

QString WhatIfView::story() const {
  if (!results_ || !results_->can_fly()) return "This needs a planned mission with a haven.";
  if (!note_.isEmpty()) return note_;
  const Mission& mission = results_->mission;
  if (mission.faults.empty()) return "This mission has no faults.";
  if (shows_own_flight()) return flight_story_;
  if (state_.picture().flight) return "Clear what the map shows to put faults on the plan.";
  return "Right-click a drive on the map or the timeline to strike it with a fault.";
}

void WhatIfView::show_controls() {
  inject_->setEnabled(!open_steps().empty());
  take_back_->setEnabled(shows_own_flight() && !faults_.empty());
  clear_->setEnabled(state_.picture().flight || job_.is_running());
  say(story_, story());
}

}  // namespace sunward

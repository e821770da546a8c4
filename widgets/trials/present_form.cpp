#include "widgets/trials/present_form.h"

#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <cmath>

#include "planner/core/time_text.h"
#include "widgets/scene/track.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"

namespace sunward {

PresentForm::PresentForm(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      place_(new QLineEdit(this)),
      time_(new QLineEdit(this)),
      charge_(new QLineEdit(this)),
      done_(with_name(new QSpinBox(this), "present_done")),
      answer_(plain_label("present_answer", this)) {
  auto* form = new QFormLayout(this);
  form->setContentsMargins({});
  form->setVerticalSpacing(4);
  for (const auto& [field, label, name] :
       {std::tuple(place_, "Place", "present_place"), std::tuple(time_, "Time", "present_time"),
        std::tuple(charge_, "Charge (Wh)", "present_charge")}) {
    form->addRow(label, with_name(field, name, label));
    connect(field, &QLineEdit::textEdited, this, [this] { is_typed_ = true; });
    connect(field, &QLineEdit::returnPressed, this, &PresentForm::plan_requested);
  }
  place_->setToolTip("Latitude and longitude, as in 84.67 S, 48.7 W; or x, y in map metres");
  connect(done_, &QSpinBox::valueChanged, this, [this] { is_typed_ = true; });
  form->addRow("Waypoints done", done_);
  QPushButton* take = named_button("From the cursor", "take_present", this);
  QPushButton* plan = named_button("Plan from here", "plan_again", this);
  form->addRow(row_of({take, plan}));
  form->addRow(answer_);
  show_answer({});

  const auto follow = [this] {
    if (!is_typed_) fill_from_cursor();
  };
  connect(take, &QPushButton::clicked, this, [this] { fill_from_cursor(); });
  connect(plan, &QPushButton::clicked, this, &PresentForm::plan_requested);
  connect(&state, &ViewState::time_changed, this, follow);
  connect(&state, &ViewState::scene_changed, this, [this, follow] {
    const auto& results = state_.scene().results;
    const QSignalBlocker blocker(done_);
    if (results) done_->setMaximum(int(results->mission.waypoints.size()));
    is_typed_ &= results != nullptr;
    follow();
  });
  follow();
}

void PresentForm::fill_from_cursor(std::optional<MapPoint> place) {
  const Picture& picture = state_.picture();
  if (!picture.scene.results) return;
  const Mission& mission = picture.scene.results->mission;
  const Terrain& terrain = *picture.scene.results->site.terrain;
  const std::vector<TrialStep> steps = followed_steps(picture);
  const MapPoint rover = steps.empty() ? terrain.projection.to_map(mission.start.at)
                                       : position_at(steps, terrain.grid, picture.time);
  const MapPoint point = place.value_or(rover);
  const auto cell = terrain.grid.cell_at(point);
  const LatLon centre = terrain.projection.to_lat_lon(cell ? terrain.grid.centre(*cell) : point);
  place_->setText(place_text(centre, 5).replace(" S ", " S, ").replace(" N ", " N, "));
  place_->setCursorPosition(0);
  time_->setText(QString::fromStdString(
      exact_iso_time(std::max(std::floor(picture.time), mission.start.time))));
  charge_->setText(QString::number(
      std::floor(charge_at_cursor(picture).value_or(mission.start.energy_wh)), 'f', 0));
  done_->setMaximum(int(mission.waypoints.size()));
  done_->setValue(steps.empty() ? 0 : steps[step_at(steps, picture.time)].state.waypoints_done);
  is_typed_ = place.has_value();
}

std::optional<StatedPresent> PresentForm::stated() {
  if (!state_.scene().results) return std::nullopt;
  is_typed_ = true;
  try {
    return stated_present(Arguments({{"--at", {place_->text().toStdString()}},
                                     {"--time", {time_->text().toStdString()}},
                                     {"--energy", {charge_->text().toStdString()}},
                                     {"--waypoints-done", {std::to_string(done_->value())}}}));
  } catch (const InputError& error) {
    show_problem(error.problems().front());
    return std::nullopt;
  }
}

void PresentForm::show_problem(Problem problem) {
  for (const auto& [option, field] :
       {std::pair("--at", place_), std::pair("--time", time_), std::pair("--energy", charge_)}) {
    if (problem.key == option) problem.key = field->accessibleName().toStdString();
  }
  show_answer(one_line(problem.text()));
}

void PresentForm::show_answer(const QString& text) {
  say(answer_, text);
  if (!text.isEmpty()) scroll_to(answer_);
}

}  // namespace sunward

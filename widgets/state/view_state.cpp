#include "widgets/state/view_state.h"

#include <algorithm>

#include "planner/answers/answer.h"
#include "widgets/layers/layer_store.h"
#include "widgets/scene/same_problem.h"

namespace sunward {

ViewState::ViewState(QObject* parent)
    : QObject(parent), store_(std::make_unique<LayerStore>([this] {
        refresh_layers();
        emit layers_changed();
      })) {}

ViewState::~ViewState() = default;

void ViewState::set_scene(Scene scene) {
  const bool has_other_results =
      !solve_same_problem(scene.results.get(), picture_.scene.results.get());
  const bool drops_trials = has_other_results && !picture_.trials.empty();
  const bool drops_flight = has_other_results && picture_.flight;
  const auto& before = picture_.scene.mission;
  if (!picture_.answers.empty() &&
      !(before && scene.mission && is_same_problem(*before, *scene.mission))) {
    picture_.answers.clear();
  }
  if (has_other_results || scene.is_outdated) picture_.gate.reset();
  picture_.scene = std::move(scene);
  if (has_other_results) {
    picture_.trials.clear();
    picture_.shown_trials = nullptr;
    picture_.flight = nullptr;
  }
  const UnixTime time_before = picture_.time;
  const TimeSpan span = time_span(picture_);
  if (picture_.time < span.from || picture_.time > span.to) picture_.time = span.from;
  refresh_layers();
  emit scene_changed();
  if (drops_trials) emit trials_changed();
  if (drops_flight) emit flight_changed();
  if (picture_.time != time_before) emit time_changed(picture_.time);
}

void ViewState::set_time(UnixTime time) {
  const TimeSpan span = time_span(picture_);
  time = std::clamp(time, span.from, span.to);
  if (time == picture_.time) return;
  picture_.time = time;
  refresh_layers();
  emit time_changed(time);
}

void ViewState::set_layer_settings(LayerSettings settings) {
  if (settings == picture_.settings) return;
  picture_.settings = std::move(settings);
  refresh_layers();
  emit layers_changed();
}

void ViewState::show_detail(Detail detail, bool is_shown) {
  is_shown ? void(picture_.hidden.erase(detail)) : void(picture_.hidden.insert(detail));
  emit layers_changed();
  emit details_changed();
}

void ViewState::set_tool_layer(std::shared_ptr<const ToolLayer> layer) {
  LayerSettings settings = picture_.settings;
  settings.tool = std::move(layer);
  set_layer_settings(std::move(settings));
}

void ViewState::set_trials(std::vector<std::shared_ptr<const TrialSummary>> trials,
                           std::shared_ptr<const TrialSummary> shown) {
  picture_.trials = std::move(trials);
  picture_.shown_trials = std::move(shown);
  refresh_layers();
  emit trials_changed();
  set_time(picture_.time);
}

void ViewState::set_flight(std::shared_ptr<const Flight> flight) {
  if (flight == picture_.flight) return;
  picture_.flight = std::move(flight);
  refresh_layers();
  emit flight_changed();
  set_time(picture_.time);
}

void ViewState::choose_gate(std::optional<int> gate) {
  picture_.gate = gate;
  if (const Gate* chosen = chosen_gate(picture_)) set_time(chosen->planned_time);
  emit layers_changed();
}

void ViewState::keep_answer(const std::string& asker, const Answer& answer) {
  drop_answer(asker);
  if (!answer.is_partial) picture_.answers.emplace_back(asker, std::make_shared<Answer>(answer));
}

void ViewState::drop_answer(const std::string& asker) {
  std::erase_if(picture_.answers, [&](const auto& kept) { return kept.first == asker; });
}

bool ViewState::is_busy() const {
  return store_->is_busy();
}

std::vector<std::string> ViewState::layer_problems() const {
  return store_->problems();
}

void ViewState::refresh_layers() {
  picture_.layers = store_->layers_for(picture_);
  std::ranges::copy(picture_.settings.ready_made, std::back_inserter(picture_.layers));
  std::ranges::stable_sort(picture_.layers, {}, &MapLayer::kind);
}

}  // namespace sunward

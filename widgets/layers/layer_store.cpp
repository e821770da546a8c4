#include "widgets/layers/layer_store.h"

#include <algorithm>

namespace sunward {

std::vector<std::shared_ptr<const MapLayer>> LayerStore::layers_for(const Picture& picture) {
  for (auto& [name, entry] : entries_) entry.is_wanted = false;
  std::vector<std::shared_ptr<const MapLayer>> layers;
  for (const LayerRecipe& recipe : layer_recipes(picture)) {
    Entry& entry = entries_[{recipe.kind, recipe.user_file}];
    entry.is_wanted = true;
    update(entry, recipe);
    if (entry.layer) layers.push_back(entry.layer);
  }
  // A hidden layer is kept for its return, unless hiding it should stop or retry its work.
  std::erase_if(entries_, [](const auto& named) {
    const auto& [name, entry] = named;
    return !entry.is_wanted &&
           (name.first == LayerKind::user || entry.job.is_running() || !entry.layer);
  });
  return layers;
}

void LayerStore::update(Entry& entry, const LayerRecipe& recipe) {
  if (entry.inputs == recipe.inputs) return;
  if (!entry.inputs || !entry.inputs->has_source_of(recipe.inputs)) {
    entry.job.abandon();
    entry.layer = nullptr;
  }
  // Letting it finish keeps pictures coming while the cursor moves; `on_ready_` asks again.
  if (entry.job.is_running()) return;
  entry.inputs = recipe.inputs;
  entry.problem.clear();
  const auto fail = [&entry, title = std::string(info_of(recipe.kind).title)](const QString& why) {
    entry.layer = nullptr;
    entry.problem = (title.empty() ? "" : title + ": ") + why.toStdString();
  };
  if (!recipe.is_slow) {
    try {
      entry.layer = make_layer(recipe, {});
    } catch (const std::exception& error) {
      fail(error.what());
    }
    return;
  }
  entry.job.disconnect();
  QObject::connect(&entry.job, &Job::finished, &entry.job, on_ready_);
  QObject::connect(&entry.job, &Job::failed, [this, fail](const JobFailure& why) {
    fail(why.text());
    on_ready_();
  });
  QObject::connect(&entry.job, &Job::cancelled, [this, fail] {
    fail("cancelled. Hide it and show it again to go on.");
    on_ready_();
  });
  entry.job.start([recipe](const JobControl& control) { return make_layer(recipe, control); },
                  [&entry](const std::shared_ptr<const MapLayer>& layer) { entry.layer = layer; });
}

bool LayerStore::is_busy() const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [](const auto& named) { return named.second.job.is_running(); });
}

std::vector<std::string> LayerStore::problems() const {
  std::vector<std::string> found;
  for (const auto& [name, entry] : entries_) {
    if (entry.is_wanted && !entry.problem.empty()) found.push_back(entry.problem);
  }
  return found;
}

}  // namespace sunward

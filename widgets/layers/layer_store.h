#pragma once

#include <map>

#include "widgets/jobs/job.h"
#include "widgets/layers/layer_recipes.h"

namespace sunward {

/// Keeps the latest of each layer, and makes the slow ones on worker threads.
class LayerStore {
 public:
  /// `on_ready` runs on the GUI thread whenever a slow layer is done or has failed.
  explicit LayerStore(std::function<void()> on_ready) : on_ready_(std::move(on_ready)) {}

  /// Those that are ready, bottom first. Starts work on the rest. While the cursor moves, a slow
  /// layer may lag behind it; one made from other data is never returned.
  std::vector<std::shared_ptr<const MapLayer>> layers_for(const Picture& picture);

  bool is_busy() const;
  std::vector<std::string> problems() const;

 private:
  struct Entry {
    std::optional<LayerInputs> inputs;  ///< Of the running job, or else of `layer`.
    std::shared_ptr<const MapLayer> layer;
    std::string problem;
    Job job{"Drawing a layer"};
    bool is_wanted = false;
  };

  void update(Entry& entry, const LayerRecipe& recipe);

  std::function<void()> on_ready_;
  std::map<std::pair<LayerKind, std::string>, Entry> entries_;
};

}  // namespace sunward

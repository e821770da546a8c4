#include "widgets/scene/layer_settings.h"

#include <algorithm>

namespace sunward {

bool LayerSettings::shows_any(LayerBasis basis) const {
  return std::ranges::any_of(shown, [&](LayerKind kind) { return info_of(kind).basis == basis; });
}

void LayerSettings::set_shown(LayerKind kind, bool is_shown) {
  if (!is_shown) {
    shown.erase(kind);
    return;
  }
  if (info_of(kind).is_colour()) {
    std::erase_if(shown, [](LayerKind other) { return info_of(other).is_colour(); });
  }
  shown.insert(kind);
}

double LayerSettings::opacity(LayerKind kind) const {
  const auto chosen = opacities.find(kind);
  return chosen == opacities.end() ? info_of(kind).opacity : chosen->second;
}

}  // namespace sunward

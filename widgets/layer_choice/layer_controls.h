#pragma once

#include "widgets/scene/layer_settings.h"

class QWidget;

// Controls that stay in step with the layer settings, wherever they are shown.
namespace sunward {

class ViewState;

/// A check box, named like the layer on the command line.
QWidget* layer_toggle(ViewState& state, LayerKind kind, QWidget* parent);

/// The charge for which the recovery layers are drawn: the rover's own, or a stated one.
QWidget* charge_chooser(ViewState& state, QWidget* parent);

}  // namespace sunward

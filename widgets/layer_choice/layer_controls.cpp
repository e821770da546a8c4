#include "widgets/layer_choice/layer_controls.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QSpinBox>

#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"

namespace sunward {

QWidget* layer_toggle(ViewState& state, LayerKind kind, QWidget* parent) {
  auto* box = new QCheckBox(info_of(kind).title, parent);
  box->setObjectName(info_of(kind).name);
  const auto follow = [&state, box, kind] { box->setChecked(state.layer_settings().shows(kind)); };
  QObject::connect(&state, &ViewState::layers_changed, box, follow);
  QObject::connect(box, &QCheckBox::clicked, &state, [&state, kind](bool is_shown) {
    LayerSettings settings = state.layer_settings();
    settings.set_shown(kind, is_shown);
    state.set_layer_settings(std::move(settings));
  });
  follow();
  return box;
}

QWidget* charge_chooser(ViewState& state, QWidget* parent) {
  auto* chooser = new QWidget(parent);
  auto* is_stated = with_name(new QCheckBox("For a charge of", chooser), "is_charge_stated");
  is_stated->setToolTip("Otherwise the recovery layers use the rover's own charge at the cursor.");
  auto* charge = with_name(new QSpinBox(chooser), "stated_charge");
  charge->setSuffix(" Wh");
  charge->setSingleStep(100);
  charge->setKeyboardTracking(false);
  chooser->setLayout(row_of({is_stated, charge}));
  chooser->layout()->setContentsMargins({});

  const auto follow = [&state, is_stated, charge] {
    const std::optional<double>& stated = state.layer_settings().charge_wh;
    const auto& mission = state.scene().mission;
    const QSignalBlocker blocker(charge);
    charge->setMaximum(mission ? int(std::min(mission->rover.battery_wh, 1e9)) : 0);
    const int shown =
        int(std::min(stated.value_or(charge_at_cursor(state.picture()).value_or(0)), 1e9));
    if (shown != charge->value()) charge->setValue(shown);
    charge->setEnabled(stated.has_value());
    is_stated->setChecked(stated.has_value());
  };
  const auto apply = [&state, is_stated, charge] {
    LayerSettings settings = state.layer_settings();
    settings.charge_wh.reset();
    if (is_stated->isChecked()) settings.charge_wh = charge->value();
    state.set_layer_settings(settings);
  };
  QObject::connect(&state, &ViewState::layers_changed, chooser, follow);
  QObject::connect(&state, &ViewState::scene_changed, chooser, follow);
  QObject::connect(&state, &ViewState::time_changed, chooser, follow);
  QObject::connect(is_stated, &QCheckBox::clicked, &state, apply);
  QObject::connect(charge, &QSpinBox::valueChanged, &state, apply);
  follow();
  return chooser;
}

}  // namespace sunward

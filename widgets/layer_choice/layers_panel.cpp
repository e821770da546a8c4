#include "widgets/layer_choice/layers_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QSlider>

#include "widgets/layer_choice/colour_chooser.h"
#include "widgets/layer_choice/layer_controls.h"
#include "widgets/layer_choice/layer_export.h"
#include "widgets/layers/drawn_layers.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

constexpr int kKindRole = Qt::UserRole;
constexpr int kUserIndexRole = Qt::UserRole + 1;

QListWidgetItem* add_layer_item(QListWidget& list, const QString& title, LayerKind kind) {
  auto* item = new QListWidgetItem(title, &list);
  item->setData(kKindRole, int(kind));
  item->setCheckState(Qt::Unchecked);
  return item;
}

void add_heading_item(QListWidget& list, const QString& title) {
  auto* item = new QListWidgetItem(title, &list);
  item->setData(kKindRole, int(LayerKind::tool));
  item->setFlags(Qt::NoItemFlags);
  QFont bold = list.font();
  bold.setBold(true);
  item->setFont(bold);
  item->setForeground(QColor(0x7d8691));
  item->setTextAlignment(Qt::AlignLeft | Qt::AlignBottom);
  item->setSizeHint({1, list.fontMetrics().height() + 8});
}

}  // namespace

LayersPanel::LayersPanel(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      list_(with_name(new QListWidget(this), "layer_list", "Layers")),
      opacity_(with_name(new QSlider(Qt::Horizontal, this), "layer_opacity", "Opacity")),
      colours_(new ColourChooser(this)),
      charge_(charge_chooser(state, this)),
      remove_(named_button("Remove", "remove_layer", this)),
      export_(named_button("GeoTIFF…", "export_layer", this)),
      note_(plain_label("layer_note", this)) {
  setObjectName("layers");
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  opacity_->setRange(0, 100);
  QPushButton* add = named_button("Add…", "add_layer", this);
  add->setToolTip("Show a raster or a vector file of your own");
  export_->setToolTip("Save the chosen layer's values");
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(4, 4, 4, 4);
  column->setSpacing(4);
  column->addWidget(list_, 1);
  add_widgets(*column, {note_, charge_, colours_});
  column->addLayout(row_of({new QLabel("Opacity", this), opacity_}));
  column->addLayout(row_of({add, remove_, export_}));

  connect(list_, &QListWidget::itemChanged, this,
          [this](QListWidgetItem* item) { apply_check(list_->row(item)); });
  connect(list_, &QListWidget::currentRowChanged, this, &LayersPanel::show_settings);
  connect(opacity_, &QSlider::valueChanged, this, &LayersPanel::apply_opacity);
  connect(colours_, &ColourChooser::chosen, this, [this](const ColourChoice& choice) {
    LayerSettings settings = state_.layer_settings();
    settings.colours[current_name()] = choice;
    state_.set_layer_settings(std::move(settings));
  });
  connect(add, &QPushButton::clicked, this, &LayersPanel::add_layer_requested);
  connect(remove_, &QPushButton::clicked, this, [this] {
    if (const auto index = user_index_at(list_->currentRow())) emit remove_layer_requested(*index);
  });
  connect(export_, &QPushButton::clicked, this, [this] {
    if (const auto layer = current_layer()) ask_to_export_layer(this, state_.scene(), layer);
  });
  connect(&state, &ViewState::layers_changed, this, &LayersPanel::show_settings);
  connect(&state, &ViewState::trials_changed, this, &LayersPanel::show_settings);
  connect(&state, &ViewState::scene_changed, this, [this] {
    const auto& mission = state_.scene().mission;
    if (mission ? mission->layers != user_layers_ : !user_layers_.empty()) fill_list();
    show_settings();
  });
  fill_list();
  show_settings();
}

void LayersPanel::fill_list() {
  const auto& mission = state_.scene().mission;
  user_layers_ = mission ? mission->layers : std::vector<UserLayer>();
  const QSignalBlocker blocker(list_);
  const int current = std::max(1, list_->currentRow());
  list_->clear();
  for (const bool is_colour : {true, false}) {
    add_heading_item(*list_, is_colour ? "Colours (one at a time)" : "Overlays");
    for (const LayerInfo& info : layer_catalogue()) {
      if (info.is_colour() == is_colour) add_layer_item(*list_, info.title, info.kind);
    }
  }
  if (!user_layers_.empty()) add_heading_item(*list_, "Your own");
  for (int i = 0; i < int(user_layers_.size()); ++i) {
    add_layer_item(*list_, title_of(user_layers_[i]), LayerKind::user)->setData(kUserIndexRole, i);
  }
  list_->setCurrentRow(std::min(current, list_->count() - 1));
}

LayerKind LayersPanel::kind_at(int row) const {
  return row < 0 ? LayerKind::tool : LayerKind(list_->item(row)->data(kKindRole).toInt());
}

std::optional<int> LayersPanel::user_index_at(int row) const {
  if (kind_at(row) != LayerKind::user) return std::nullopt;
  return list_->item(row)->data(kUserIndexRole).toInt();
}

std::shared_ptr<const MapLayer> LayersPanel::current_layer() const {
  const auto index = user_index_at(list_->currentRow());
  for (const auto& layer : state_.picture().layers) {
    if (layer->kind == kind_at(list_->currentRow()) &&
        (!index || layer->user_file == user_layers_[*index].file)) {
      return layer;
    }
  }
  return nullptr;
}

std::string LayersPanel::current_name() const {
  const auto index = user_index_at(list_->currentRow());
  return index ? user_layers_[*index].file : info_of(kind_at(list_->currentRow())).name;
}

QString LayersPanel::note_text() const {
  const LayerSettings& settings = state_.layer_settings();
  QStringList notes;
  for (const std::string& problem : state_.layer_problems()) notes << problem.c_str();
  if (settings.shows_any(LayerBasis::trials) && !state_.picture().shown_trials) {
    notes << "Run trials to see where they go and are lost.";
  }
  if (notes.isEmpty() && state_.is_busy() && !current_layer() && list_->currentItem() != nullptr &&
      list_->currentItem()->checkState() == Qt::Checked)
    notes << "Computing…";
  return notes.join('\n');
}

void LayersPanel::show_settings() {
  const LayerSettings& settings = state_.layer_settings();
  const QSignalBlocker list_blocker(list_);
  const QSignalBlocker slider_blocker(opacity_);
  for (int row = 0; row < list_->count(); ++row) {
    if (kind_at(row) == LayerKind::tool) continue;
    const auto index = user_index_at(row);
    const bool is_shown = index ? !settings.hidden_user_files.contains(user_layers_[*index].file)
                                : settings.shows(kind_at(row));
    list_->item(row)->setCheckState(is_shown ? Qt::Checked : Qt::Unchecked);
  }
  const auto index = user_index_at(list_->currentRow());
  opacity_->setValue(qRound(100 * (index ? user_layers_[*index].opacity
                                         : settings.opacity(kind_at(list_->currentRow())))));
  // The user's layers are edits of the mission, and one drag should be one step to undo.
  opacity_->setTracking(!index);
  remove_->setEnabled(index.has_value());
  const auto layer = current_layer();
  export_->setEnabled(layer && !layer->values.empty());
  const std::optional<ColourScale> scale = layer ? layer->scale : std::nullopt;
  colours_->setVisible(scale.has_value());
  if (scale) {
    const auto chosen = settings.colours.find(current_name());
    colours_->show_choice(chosen == settings.colours.end() ? ColourChoice() : chosen->second,
                          *scale);
  }
  charge_->setVisible(settings.shows_any(LayerBasis::recovery_and_charge));
  say(note_, note_text());
}

void LayersPanel::apply_check(int row) {
  const bool is_shown = list_->item(row)->checkState() == Qt::Checked;
  LayerSettings settings = state_.layer_settings();
  if (const auto index = user_index_at(row); !index) {
    settings.set_shown(kind_at(row), is_shown);
  } else if (is_shown) {
    settings.hidden_user_files.erase(user_layers_[*index].file);
  } else {
    settings.hidden_user_files.insert(user_layers_[*index].file);
  }
  state_.set_layer_settings(std::move(settings));
  list_->setCurrentRow(row);
}

void LayersPanel::apply_opacity(int percent) {
  if (const auto index = user_index_at(list_->currentRow())) {
    emit layer_opacity_requested(*index, percent / 100.0);
    return;
  }
  LayerSettings settings = state_.layer_settings();
  settings.opacities[kind_at(list_->currentRow())] = percent / 100.0;
  state_.set_layer_settings(std::move(settings));
}

}  // namespace sunward

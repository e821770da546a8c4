#pragma once

#include <QWidget>
#include <optional>

#include "planner/mission/mission.h"
#include "widgets/scene/layer_settings.h"

class QLabel;
class QListWidget;
class QPushButton;
class QSlider;

namespace sunward {

class ColourChooser;
class ViewState;
struct MapLayer;

/// Chooses the layers, their colours and opacity, and exports one as GeoTIFF. The user's own layers
/// are part of the mission, so for those it only says what the user wants.
class LayersPanel : public QWidget {
  Q_OBJECT

 public:
  explicit LayersPanel(ViewState& state, QWidget* parent = nullptr);

 signals:
  void add_layer_requested();
  /// `index` is in the mission's `layers`.
  void remove_layer_requested(int index);
  void layer_opacity_requested(int index, double opacity);

 private:
  void fill_list();
  void show_settings();
  void apply_check(int row);
  void apply_opacity(int percent);
  LayerKind kind_at(int row) const;
  std::optional<int> user_index_at(int row) const;
  std::shared_ptr<const MapLayer> current_layer() const;
  /// What `LayerSettings::colours` calls the chosen layer.
  std::string current_name() const;
  QString note_text() const;

  ViewState& state_;
  QListWidget* list_;
  QSlider* opacity_;
  ColourChooser* colours_;
  QWidget* charge_;
  QPushButton* remove_;
  QPushButton* export_;
  QLabel* note_;
  std::vector<UserLayer> user_layers_;
};

}  // namespace sunward

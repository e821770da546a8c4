#pragma once

#include <QObject>
#include <memory>

#include "widgets/scene/picture.h"

namespace sunward {

class LayerStore;

/// What all views of one window share: the scene, the time cursor, the layers and the trials.
/// Views take it by reference and follow its signals, so it must outlive them.
class ViewState : public QObject {
  Q_OBJECT

 public:
  explicit ViewState(QObject* parent = nullptr);
  ~ViewState() override;

  const Picture& picture() const { return picture_; }
  const Scene& scene() const { return picture_.scene; }
  UnixTime time() const { return picture_.time; }
  const LayerSettings& layer_settings() const { return picture_.settings; }

  /// Cheap enough for every mouse move. Trials and the flight go when their results do.
  void set_scene(Scene scene);
  /// Kept within `time_span`.
  void set_time(UnixTime time);
  void set_layer_settings(LayerSettings settings);
  void show_detail(Detail detail, bool is_shown);
  /// Null takes it away.
  void set_tool_layer(std::shared_ptr<const ToolLayer> layer);
  void set_trials(std::vector<std::shared_ptr<const TrialSummary>> trials,
                  std::shared_ptr<const TrialSummary> shown);
  void set_flight(std::shared_ptr<const Flight> flight);
  /// Of the shown plan's flight rules. The cursor goes to its planned time.
  void choose_gate(std::optional<int> gate);

  /// Keeps it for the report until the mission changes, in place of the last from this asker.
  void keep_answer(const std::string& asker, const Answer& answer);
  void drop_answer(const std::string& asker);

  /// Some layer is still being computed.
  bool is_busy() const;
  /// Why a wanted layer cannot be shown, one line each.
  std::vector<std::string> layer_problems() const;

 signals:
  void scene_changed();
  void time_changed(double time);
  /// The settings changed, or a layer became ready.
  void layers_changed();
  void details_changed();
  void trials_changed();
  void flight_changed();

 private:
  void refresh_layers();

  Picture picture_;
  std::unique_ptr<LayerStore> store_;
};

}  // namespace sunward

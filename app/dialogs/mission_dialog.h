#pragma once

#include <QDialog>

#include "app/dialogs/mission_draft.h"
#include "planner/site/survey.h"
#include "widgets/jobs/job.h"

class QComboBox;

namespace sunward {

class DateStrip;
class LineForm;
class PlainLabel;
class RegionChooser;

/// Terrain, region and dates on one page, with what they will cost: for a new mission, which also
/// gets a name and a rover, or for an existing one. It deletes itself.
class MissionDialog : public QDialog {
  Q_OBJECT
 public:
  MissionDialog(const std::optional<Mission>& existing, const RunOptions& options, QWidget* parent);

  /// Valid once the dialog is accepted.
  const Mission& mission() const { return draft_; }

  void accept() override;

 signals:
  /// The user has a gplanetary-nav folder instead.
  void import_requested();

 protected:
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void add_terrain_rows();
  void add_region_rows();
  void add_date_rows();
  void add_rover_rows();
  QLayout* make_date_strip();

  void finish();
  void settle_on(const TerrainFile& window);

  void list_terrains();
  void pick_terrain(const std::string& name);
  void choose_terrain(const std::string& name);
  void use_extent(const TerrainExtent& extent);
  void list_places();
  void go_to_place(int index);
  void set_region(const MapBounds& wanted, double view_width_m = 0);
  void set_start(UnixTime time);
  void update_calendar();
  void update_summary();
  void show_summary(const QString& text, bool is_ready, bool is_error);
  bool has_region() const { return extent_ && draft_.site.bounds_m != MapBounds(); }
  bool is_on_wide_map() const;
  TerrainDetail detail() const;
  /// Throws as `window_for` does.
  std::optional<TerrainFile> fine_terrain() const;
  double usual_cell_m() const;
  double first_side_m() const;

  const bool is_new_;
  RunOptions options_;
  Mission draft_;
  std::optional<TerrainExtent> extent_;
  bool has_chosen_dates_;
  Position own_start_;  ///< Of an existing mission.
  bool keeps_start_ = false;
  bool accepts_when_checked_ = false;
  UnixTime year_start_ = 0;

  LineForm* form_;
  QComboBox* terrains_;
  QComboBox* details_;
  QComboBox* places_;
  PlainLabel* reading_;
  RegionChooser* chooser_;
  DateStrip* strip_;
  PlainLabel* summary_;
  QPushButton* accept_ = nullptr;
  Job extent_job_;
  Job rim_job_;
  Job calendar_job_;
  Job summary_job_;
  Job fine_job_;
};

}  // namespace sunward

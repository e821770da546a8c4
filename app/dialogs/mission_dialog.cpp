#include "app/dialogs/mission_dialog.h"

#include <QComboBox>
#include <QDateTime>
#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QScreen>
#include <QTimeZone>
#include <QToolButton>

#include "app/dialogs/download_dialog.h"
#include "app/dialogs/region_chooser.h"
#include "app/document/rover_presets.h"
#include "planner/gis/named_places.h"
#include "planner/gis/terrain_needs.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "planner/terrain/data_names.h"
#include "widgets/dialogs/date_strip.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/dialogs/line_form.h"
#include "widgets/editors/field_text.h"
#include "widgets/editors/fields.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

constexpr double kFirstRegionCells = 40;
constexpr double kMostFirstRegionCells = 200;
// It stays quick at 10 m.
constexpr double kFirstFineSideM = 2000;
constexpr double kCalendarStepS = 3 * kSecondsPerHour;
constexpr ShownUnit kInKilometres{"km", 1000};
constexpr ShownUnit kInDays{"days", kSecondsPerDay};

UnixTime start_of_year(UnixTime time, int years_later = 0) {
  const int year = QDateTime::fromSecsSinceEpoch(qint64(time), QTimeZone::utc()).date().year();
  return double(QDate(year + years_later, 1, 1).startOfDay(QTimeZone::utc()).toSecsSinceEpoch());
}

QComboBox* narrow_combo_box(const char* name) {
  auto* box = with_name(new QComboBox, name);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMaxVisibleItems(20);
  return box;
}

}  // namespace

MissionDialog::MissionDialog(const std::optional<Mission>& existing, const RunOptions& options,
                             QWidget* parent)
    : QDialog(parent),
      is_new_(!existing),
      options_(options),
      draft_(existing.value_or(blank_mission())),
      has_chosen_dates_(!is_new_),
      own_start_(draft_.start.at),
      form_(new LineForm),
      terrains_(narrow_combo_box("terrain")),
      details_(narrow_combo_box("detail")),
      places_(narrow_combo_box("place")),
      reading_(new PlainLabel({}, PlainLabel::Tone::quiet)),
      chooser_(new RegionChooser(options)),
      strip_(new DateStrip),
      summary_(with_name(new PlainLabel, "summary")),
      extent_job_(tr("Reading the terrain")),
      rim_job_(tr("Finding the best-lit rim")),
      calendar_job_(tr("Light through the year")),
      summary_job_(tr("Estimating the cost")),
      fine_job_(tr("Reading the fine terrain")) {
  setWindowTitle(is_new_ ? tr("New mission") : tr("Region and dates"));
  setAttribute(Qt::WA_DeleteOnClose);
  auto* side = new QWidget;
  side->setLayout(form_);
  side->setFixedWidth(23 * fontMetrics().height());
  form_->setContentsMargins({});
  add_terrain_rows();
  add_region_rows();
  add_date_rows();
  if (is_new_) add_rover_rows();
  form_->addRow(reading_);
  reading_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  accept_ = buttons->addButton(is_new_ ? tr("Create") : tr("Apply"), QDialogButtonBox::AcceptRole);
  accept_->setObjectName("accept");
  auto* grid = new QGridLayout(this);
  grid->addWidget(side, 0, 0, 2, 1);
  grid->addWidget(chooser_, 0, 1);
  grid->addLayout(make_date_strip(), 1, 1);
  auto* bottom = new QHBoxLayout;
  bottom->addWidget(summary_, 1);
  bottom->addWidget(buttons, 0, Qt::AlignBottom);
  grid->addLayout(bottom, 2, 0, 1, 2);
  grid->setRowStretch(0, 1);
  resize(QSize(1250, 800).boundedTo(screen()->availableSize() - QSize(60, 80)));

  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(form_, &LineForm::edited, this, &MissionDialog::update_summary);
  connect(chooser_, &RegionChooser::region_dragged, this,
          [this](const MapBounds& region) { set_region(region); });
  const auto show_failure = [this](const JobFailure& why) {
    show_summary(why.text(), false, true);
  };
  connect(&summary_job_, &Job::failed, this, show_failure);
  connect(&extent_job_, &Job::failed, this, show_failure);
  connect(&fine_job_, &Job::failed, this, show_failure);
  connect(&fine_job_, &Job::cancelled, this, &MissionDialog::update_summary);
  connect(&rim_job_, &Job::failed, this, &MissionDialog::update_summary);
  connect(&extent_job_, &Job::failed, this,
          [this](const JobFailure& why) { chooser_->set_terrain(draft_, {}, why.text()); });
  connect(&calendar_job_, &Job::failed, this,
          [this](const JobFailure& why) { strip_->set_calendar({}, why.text()); });

  for (const char* wide : {kSouthWideMapName, kNorthWideMapName}) {
    if (draft_.site.elevation.empty() && is_installed(wide)) draft_.site.elevation = wide;
  }
  choose_terrain(std::string(draft_.site.elevation));
}

// The click that accepts may also have finished a field, whose check is still under way.
void MissionDialog::accept() {
  accepts_when_checked_ = summary_job_.is_running();
  if (!accepts_when_checked_ && accept_->isEnabled()) finish();
}

void MissionDialog::finish() {
  const std::optional<TerrainFile> fine = fine_terrain();
  if (!fine) return QDialog::accept();
  std::vector<TerrainFile> files = missing_terrain(on_window(draft_, *fine));
  if (files.empty()) return settle_on(*fine);
  auto* download = new DownloadDialog(
      std::move(files), draft_.file, this,
      tr("The mission needs the fine terrain of its region, and of the ground that shades it. "
         "To do without, cancel this and choose “Wide map only” under Detail."));
  connect(download, &QDialog::accepted, this, [this, fine] { settle_on(*fine); });
  download->open();
}

// Ground that is gentle on the wide map may be steep on the fine one.
void MissionDialog::settle_on(const TerrainFile& window) {
  show_summary(tr("Reading the fine terrain…"), false, false);
  fine_job_.start(
      [mission = on_window(draft_, window), options = options_](const JobControl& control) {
        return likely_start(mission, options, control);
      },
      [this, window, site = draft_.site](MapPoint start) {
        if (site != draft_.site) return;
        draft_ = on_window(draft_, window);
        if (!keeps_start_) start_at(draft_, start);
        summary_job_.abandon();
        calendar_job_.abandon();
        QDialog::accept();
      });
}

bool MissionDialog::is_on_wide_map() const {
  const std::optional<TerrainFile> file = terrain_file_named(draft_.site.elevation);
  return file && file->is_wide();
}

TerrainDetail MissionDialog::detail() const {
  const QVariant pixel_m = details_->currentData();
  if (!is_on_wide_map() || !pixel_m.isValid()) return {.is_fine = false};
  return {.pixel_m = pixel_m == 0.0 ? std::nullopt : std::optional(pixel_m.toDouble())};
}

std::optional<TerrainFile> MissionDialog::fine_terrain() const {
  return has_region() ? window_for(draft_, extent_->projection, detail()) : std::nullopt;
}

double MissionDialog::usual_cell_m() const {
  std::optional<TerrainFile> fine;
  if (failure_of([&] { fine = fine_terrain(); }) || !fine) return extent_->cell_m;
  Mission usual = draft_;
  usual.site.cell_m.reset();
  return on_window(usual, *fine).site.cell_m.value_or(fine->pixel_m);
}

double MissionDialog::first_side_m() const {
  if (detail().is_fine) return kFirstFineSideM;
  const double cell_m = draft_.site.cell_m.value_or(extent_->cell_m);
  return std::clamp(kFirstFineSideM, kFirstRegionCells * cell_m, kMostFirstRegionCells * cell_m);
}

// Enter finishes a field, whose cost the user should see before going on.
void MissionDialog::keyPressEvent(QKeyEvent* event) {
  const bool is_enter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
  if (!is_enter || !qobject_cast<QLineEdit*>(focusWidget())) QDialog::keyPressEvent(event);
}

void MissionDialog::add_terrain_rows() {
  auto* other = with_name(new QToolButton, "other_terrain");
  other->setText(tr("Other"));
  other->setPopupMode(QToolButton::InstantPopup);
  auto* menu = new QMenu(other);
  other->setMenu(menu);
  menu->addAction(tr("An elevation &file…"), this, [this] {
    ask_to_open(this, tr("Choose an elevation raster"), tr("All files (*)"),
                [this](const auto& file) { choose_terrain(name_in_mission(file, draft_.file)); });
  });
  if (is_new_)
    menu->addAction(tr("A &gplanetary-nav folder…"), this, [this] {
      reject();
      emit import_requested();
    });
  auto* row = new QHBoxLayout;
  row->addWidget(terrains_, 1);
  row->addWidget(other);
  form_->add_heading(tr("1  Terrain"));
  form_->addRow(row);
  terrains_->setPlaceholderText(tr("None yet"));
  connect(terrains_, &QComboBox::activated, this,
          [this] { pick_terrain(terrains_->currentData().toString().toStdString()); });

  details_->addItem(tr("Finest that stays quick"), 0.0);
  for (const double pixel_m : {5.0, 10.0, 20.0})
    details_->addItem(tr("%1 m").arg(pixel_m), pixel_m);
  details_->addItem(tr("Wide map only"));
  details_->setToolTip(
      tr("The mission plans on a window of NASA's fine maps, fetched at the end."));
  // An existing mission changes its terrain only when that is asked for.
  if (!is_new_) details_->setCurrentIndex(details_->count() - 1);
  form_->addRow(tr("Detail"), details_);
  connect(details_, &QComboBox::activated, this, [this] {
    if (has_region()) set_region(draft_.site.bounds_m);
  });
}

void MissionDialog::add_region_rows() {
  const MapBounds& region = draft_.site.bounds_m;
  const auto width_m = [&region] { return region.x_max_m - region.x_min_m; };
  const auto height_m = [&region] { return region.y_max_m - region.y_min_m; };
  const auto require_terrain = [this] {
    if (!extent_) throw InputError("", "", "Choose the terrain first.");
    return *extent_;
  };
  form_->add_heading(tr("2  Region"));
  form_->addRow(tr("Go to"), places_);
  places_->setPlaceholderText(tr("a named place"));
  connect(places_, &QComboBox::activated, this, &MissionDialog::go_to_place);
  form_->add_line({"centre", tr("Centre"), "", tr("Such as 84.67 S, 48.7 W."),
                   [this, &region] {
                     if (!extent_ || !has_region()) return QString();
                     return lat_lon_text(extent_->projection.to_lat_lon(centre_of(region)), 3);
                   },
                   [=, this](const QString& text) {
                     const TerrainExtent extent = require_terrain();
                     const MapPoint centre = extent.projection.to_map(read_lat_lon(text));
                     if (!holds(extent.bounds_m, centre)) {
                       throw InputError("", "", "That place is not on this terrain.");
                     }
                     set_region(bounds_around(centre, width_m(), height_m()));
                   }});
  const auto add_size = [&](const char* name, const QString& label, bool is_width) {
    form_->add_line({name, label, kInKilometres.name, "",
                     [=, this] {
                       const double size_m = is_width ? width_m() : height_m();
                       return has_region() ? quantity_text(size_m, kInKilometres) : QString();
                     },
                     [=, this, &region](const QString& text) {
                       require_terrain();
                       const double size_m = require_positive(read_quantity(text, kInKilometres));
                       set_region(bounds_around(centre_of(region), is_width ? size_m : width_m(),
                                                is_width ? height_m() : size_m));
                     }});
  };
  add_size("width", tr("Width"), true);
  add_size("height", tr("Height"), false);
  form_->add_line({"cell", tr("Cell size"), "m", tr("Larger cells plan faster and see less."),
                   [this] {
                     if (!extent_ || (detail().is_fine && !has_region() && !draft_.site.cell_m))
                       return QString();
                     return quantity_text(draft_.site.cell_m.value_or(usual_cell_m()));
                   },
                   [=, this, &region](const QString& text) {
                     require_terrain();
                     const double own_m = usual_cell_m();
                     const double cell_m = require_positive(read_quantity(text, {"m"}));
                     draft_.site.cell_m = cell_m == own_m ? std::nullopt : std::optional(cell_m);
                     if (has_region()) set_region(region);
                   }});
}

void MissionDialog::add_date_rows() {
  form_->add_heading(tr("3  Dates"));
  form_->add_line({"start", tr("Start"), "UTC", tr("The mission's other times move with it."),
                   [this] { return time_field_text(draft_.start.time); },
                   [this](const QString& text) { set_start(read_time(text)); }});
  form_->add_line(
      {"duration", tr("Safe within"), kInDays.name, tr("By then the rover must be in a haven."),
       [this] { return quantity_text(draft_.end_time - draft_.start.time, kInDays); },
       [this](const QString& text) {
         draft_.end_time = draft_.start.time + require_positive(read_quantity(text, kInDays));
       }});
}

void MissionDialog::add_rover_rows() {
  QComboBox* rovers = narrow_combo_box("rover");
  const std::vector<RoverPreset> presets = rover_presets();
  for (const RoverPreset& preset : presets) rovers->addItem(preset.name);
  connect(rovers, &QComboBox::activated, this, [this, presets](int index) {
    use_preset(draft_, presets[index]);
    if (!has_chosen_dates_) update_calendar();
    update_summary();
  });
  form_->add_heading(tr("4  Rover and name"));
  form_->addRow(tr("Rover"), rovers);
  form_->add_line({"name", tr("Name"), "", "",
                   [this] { return QString::fromStdString(draft_.name); },
                   [this](const QString& text) { draft_.name = text.toStdString(); }});
}

QLayout* MissionDialog::make_date_strip() {
  const auto year_button = [this](Qt::ArrowType arrow, const QString& tip, int years) {
    QToolButton* button = small_button({}, tip, [this, years] {
      const UnixTime start = draft_.start.time;
      depart_at(draft_, start + start_of_year(start, years) - start_of_year(start));
      update_calendar();
      update_summary();
    });
    button->setArrowType(arrow);
    return button;
  };
  connect(strip_, &DateStrip::start_chosen, this, [this](UnixTime time) {
    set_start(time);
    update_summary();
  });
  auto* row = new QHBoxLayout;
  row->addWidget(year_button(Qt::LeftArrow, tr("A year earlier"), -1));
  row->addWidget(strip_, 1);
  row->addWidget(year_button(Qt::RightArrow, tr("A year later"), 1));
  auto* zooms = new QVBoxLayout;
  const auto add_zoom = [&](const char* name, const QString& text, const QString& tip, double by) {
    zooms->addWidget(with_name(small_button(text, tip, [this, by] { strip_->zoom_by(by); }), name));
  };
  add_zoom("zoom_dates_in", "+", tr("Zoom in on the dates (+, or the wheel)"), 3);
  add_zoom("zoom_dates_out", "−", tr("Zoom out (−, or the wheel)"), 1.0 / 3);
  row->addLayout(zooms);
  return row;
}

void MissionDialog::list_terrains() {
  const QString chosen = QString::fromStdString(draft_.site.elevation);
  terrains_->clear();
  const auto add_pole = [this](const QString& title, const char* name) {
    terrains_->addItem(is_installed(name, draft_) ? title : tr("%1: download…").arg(title), name);
  };
  add_pole(tr("South pole, from NASA"), kSouthWideMapName);
  add_pole(tr("North pole, from NASA"), kNorthWideMapName);
  terrains_->addItem(tr("Practice (synthetic)"),
                     QString::fromStdString(practice_mission().site.elevation));
  if (!chosen.isEmpty() && terrains_->findData(chosen) < 0) {
    terrains_->addItem(chosen.section('/', -1), chosen);
  }
  terrains_->setCurrentIndex(terrains_->findData(chosen));
}

void MissionDialog::pick_terrain(const std::string& name) {
  const std::optional<TerrainFile> file = terrain_file_named(name);
  if (!file || !file->is_wide() || is_installed(name, draft_)) return choose_terrain(name);
  list_terrains();
  auto* download = new DownloadDialog(
      {*file}, draft_.file, this, tr("The wide map shows the pole, and casts the far shadows."));
  connect(download, &QDialog::accepted, this, [this, name] { choose_terrain(name); });
  download->open();
}

void MissionDialog::choose_terrain(const std::string& name) {
  SiteSpec& site = draft_.site;
  if (is_new_) site = {};
  // A window's error map says nothing of another terrain.
  if (name != site.elevation && site.height_error &&
      terrain_file_named(site.height_error->rms_raster)) {
    site.height_error->rms_raster.clear();
  }
  site.elevation = name;
  details_->setEnabled(is_on_wide_map());
  extent_.reset();
  rim_job_.abandon();
  list_terrains();
  list_places();
  reading_->clear();
  chooser_->set_region(std::nullopt);
  chooser_->set_terrain(draft_, extent_, name.empty() ? tr("No terrain yet") : QString());
  update_calendar();
  update_summary();
  if (name.empty()) return;
  extent_job_.start([mission = draft_, options = options_](
                        const JobControl&) { return terrain_extent(mission, options); },
                    [this](const TerrainExtent& extent) { use_extent(extent); });
}

void MissionDialog::use_extent(const TerrainExtent& extent) {
  extent_ = extent;
  QStringList facts;
  for (const std::string& fact : extent.reading.facts) facts << "• " + QString::fromStdString(fact);
  reading_->setText(tr("\nThe terrain was read as:\n") + facts.join('\n'));
  list_places();
  chooser_->set_terrain(draft_, extent_);
  if (has_region()) {
    chooser_->set_region(draft_.site.bounds_m);
    chooser_->show_around(draft_.site.bounds_m);
  }
  update_calendar();
  update_summary();
}

void MissionDialog::list_places() {
  places_->clear();
  if (extent_ && !is_synthetic_name(draft_.site.elevation)) {
    for (const NamedPlace& place : places_within(extent_->projection, extent_->bounds_m)) {
      places_->addItem(QString::fromUtf8(place.name));
    }
  }
  places_->setEnabled(places_->count() > 0);
}

void MissionDialog::go_to_place(int index) {
  if (!extent_) return;
  const NamedPlace place = places_within(extent_->projection, extent_->bounds_m).at(index);
  const auto go_to = [this](MapPoint centre, double view_width_m) {
    const auto [left, bottom, right, top] = draft_.site.bounds_m;
    set_region(bounds_around(centre, right - left, top - bottom), view_width_m);
  };
  if (!place.is_crater) return go_to(extent_->projection.to_map(place.centre), place.diameter_m);
  const MapBounds& region = draft_.site.bounds_m;
  const double width_m = has_region() ? region.x_max_m - region.x_min_m : first_side_m();
  rim_job_.start(
      [mission = draft_, extent = *extent_, place,
       reach_m = std::min(width_m, place.diameter_m) / 3,
       options = options_](const JobControl& control) {
        return best_lit_rim(mission, extent, place, reach_m, options, control);
      },
      [this, go_to, place](MapPoint rim) {
        rim_job_.abandon();
        go_to(rim, place.diameter_m);
      });
  update_summary();
}

void MissionDialog::set_region(const MapBounds& wanted, double view_width_m) {
  if (!extent_) return;
  rim_job_.abandon();
  const double cell_m =
      draft_.site.cell_m.value_or(detail().is_fine ? kCoarsestFinePixelM : extent_->cell_m);
  const auto side_m = [&](double length_m) { return length_m > 0 ? length_m : first_side_m(); };
  const MapPoint centre = centre_of(wanted == MapBounds() ? extent_->bounds_m : wanted);
  draft_.site.bounds_m =
      region_on_grid(bounds_around(centre, side_m(wanted.x_max_m - wanted.x_min_m),
                                   side_m(wanted.y_max_m - wanted.y_min_m)),
                     *extent_, cell_m);
  chooser_->set_region(draft_.site.bounds_m);
  chooser_->show_around(draft_.site.bounds_m, view_width_m);
  update_calendar();
  update_summary();
}

void MissionDialog::set_start(UnixTime time) {
  has_chosen_dates_ = true;
  depart_at(draft_, time);
  if (start_of_year(time) != year_start_) update_calendar();
}

void MissionDialog::update_calendar() {
  year_start_ = start_of_year(draft_.start.time);
  const UnixTime year_end = start_of_year(year_start_, 1);
  strip_->set_span(year_start_, year_end);
  strip_->set_calendar({}, has_region() ? tr("Working out the light…")
                                        : tr("Choose a region to see when it is lit."));
  if (!has_region()) return calendar_job_.cancel();
  calendar_job_.start(
      [mission = draft_, from = year_start_, year_end,
       options = options_](const JobControl& control) {
        return light_calendar(mission, from, year_end, kCalendarStepS, options, control);
      },
      [this](const LightCalendar& calendar) {
        const bool is_ever_lit =
            std::ranges::any_of(calendar.lit_share, [](float share) { return share > 0; });
        strip_->set_calendar(calendar, is_ever_lit
                                           ? QString()
                                           : tr("The Sun does not reach this region all year. "
                                                "Drag it to a rim or to higher ground."));
        if (has_chosen_dates_ || calendar.times.empty()) return;
        // A lander must itself see Earth; only an orbiter frees a rover from its dates.
        const bool needs_earth =
            uses_earth(draft_) &&
            std::ranges::none_of(draft_.link.value_or(LinkSpec()).via,
                                 [](const LinkPath& path) { return path.orbiter.has_value(); });
        depart_at(draft_, best_start(calendar, draft_.end_time - draft_.start.time, needs_earth));
        update_summary();
      });
}

void MissionDialog::update_summary() {
  form_->refresh();
  strip_->set_dates(draft_.start.time, draft_.end_time);
  summary_job_.cancel();
  if (rim_job_.is_running())
    return show_summary(tr("Looking for the best-lit part of the rim…"), false, false);
  if (!has_region()) {
    return show_summary(
        draft_.site.elevation.empty()
            ? tr("Choose the terrain: one of NASA's poles, or a file of yours under “Other”.")
            : tr("Drag out a region on the map, or go to a named place."),
        false, false);
  }
  const std::vector<Problem> problems = validate(draft_);
  if (!problems.empty()) return show_summary(labelled_text(problems.front(), draft_), false, true);
  chooser_->survey_for(draft_);
  std::optional<TerrainFile> fine;
  if (const auto failure = failure_of([&] { fine = fine_terrain(); }))
    return show_summary(failure->text(), false, true);
  keeps_start_ = !is_new_ && holds(draft_.site.bounds_m, extent_->projection.to_map(own_start_));
  summary_job_.start(
      [mission = draft_, fine, options = options_, keeps_start = keeps_start_,
       own = own_start_](const JobControl& control) {
        const CostNote cost = cost_note(mission, fine, options);
        return std::pair(cost, keeps_start ? own : likely_start(mission, options, control));
      },
      [this, fine,
       moves_start = !is_new_ && !keeps_start_](const std::pair<CostNote, Position>& found) {
        start_at(draft_, found.second);
        QString text = found.first.text;
        if (fine) {
          text +=
              tr(" It will plan on NASA's %1 m map, and allow for its height error, which takes "
                 "several times as long.")
                  .arg(fine->pixel_m);
        } else if (detail().is_fine) {
          text +=
              tr(" This region is too large or too far out for NASA's fine maps, so it will "
                 "plan on the wide map, which overstates the light.");
        }
        if (moves_start) text += tr(" The start lies outside this region, and will move into it.");
        show_summary(text, found.first.fits && !form_->has_refusal(), !found.first.fits);
      });
}

void MissionDialog::show_summary(const QString& text, bool is_ready, bool is_error) {
  summary_->set_tone(is_error ? PlainLabel::Tone::error : PlainLabel::Tone::normal);
  summary_->setText(text);
  accept_->setEnabled(is_ready);
  if (std::exchange(accepts_when_checked_, false) && is_ready) finish();
}

}  // namespace sunward

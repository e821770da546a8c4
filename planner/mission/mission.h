#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "planner/core/coordinates.h"
#include "planner/core/units.h"

// A mission as plain values. Members are named like the file's keys, and mission_keys.h gives each
// one's unit, range and meaning.
namespace sunward {

/// Keys that this version does not know, with their values as JSON text, kept for the next save.
using UnknownKeys = std::vector<std::pair<std::string, std::string>>;

/// A row of a table over slope. Values are linear between rows and constant beyond the ends.
struct SlopeRow {
  double slope_deg = 0;
  double value = 0;
  bool operator==(const SlopeRow&) const = default;
};
using SlopeTable = std::vector<SlopeRow>;

/// What light counts between one moment of light and the next: the least of that time, or the
/// first.
enum class Between { least, held };

struct IlluminationSpec {
  double step_s = 3600;
  double height_m = 2;
  std::string index;  ///< Not empty: read ready-made maps, and compute none.
  double full_sun = kSolarConstantWM2;
  Between between = Between::least;
  UnknownKeys unknown_keys;
  bool operator==(const IlluminationSpec&) const = default;
};

/// How wrong the elevation may be. Has `clones`; or else `rms_raster` or `rms_m`.
struct HeightError {
  double rms_m = 0.4;
  double correlation_m = 15;  ///< With `rms_m`, gives the slope error that NASA states at 5 m.
  std::string rms_raster;
  std::vector<std::string> clones;
  double safety_factor = 1.5;  ///< Plans allow for this many times the error.
  UnknownKeys unknown_keys;
  bool operator==(const HeightError&) const = default;
};

struct SiteSpec {
  std::string elevation;
  std::vector<std::string> horizon_elevation;
  MapBounds bounds_m;
  std::optional<double> cell_m;
  std::string pole;  ///< "south" or "north". Empty: the elevation or the mission's degrees decide.
  IlluminationSpec illumination;
  std::string speed_raster;       ///< Optional: a factor on speed; 0 blocks the cell.
  bool true_sun_distance = true;  ///< Scale sunlight by the inverse square of the distance.
  std::optional<HeightError> height_error;  ///< Absent: the elevation is taken as exact.
  bool open_sky = false;                    ///< No ground lies beyond the mission's own rasters.
  /// Not a key. A quick look for choosing a site averages the pixels and does without far ground.
  bool is_survey = false;
  UnknownKeys unknown_keys;
  bool operator==(const SiteSpec&) const = default;
};

enum class PanelMount { tracking, horizontal, vertical };

/// What it costs to wake a rover that hibernates on its way.
struct Sleep {
  double wake_s = 1800;
  double wake_wh = 75;
  UnknownKeys unknown_keys;
  bool operator==(const Sleep&) const = default;
};

struct Rover {
  double panel_area_m2 = 0;  ///< Of each face, if the panels are vertical.
  double panel_efficiency = 0;
  double speed_m_s = 0;
  double max_slope_deg = 0;
  double battery_wh = 0;
  double reserve_wh = 0;
  double drive_w = 0;
  double wait_w = 0;
  double hibernate_w = 0;

  PanelMount panel_mount = PanelMount::tracking;
  std::vector<double> panel_faces_deg;  ///< Vertical faces' normals, clockwise from the heading.
  double charge_efficiency = 1;         ///< The share of surplus power that the battery keeps.
  double heater_w = 0;                  ///< Added to every load while the rover is not lit.
  SlopeTable speed_factor_by_slope;     ///< On `speed_m_s`; uphill is positive.
  SlopeTable power_factor_by_slope;     ///< On `drive_w`; uphill is positive.
  bool drive_needs_earth = false;
  std::optional<Sleep> sleep;  ///< Absent: it hibernates only at the end, in a haven.
  double steady_w = 0;         ///< From a source that needs no Sun.
  std::optional<double> max_pitch_deg;
  std::optional<double> max_roll_deg;
  UnknownKeys unknown_keys;
  bool operator==(const Rover&) const = default;
};

struct FaultKind {
  std::string name;
  double mean_distance_m = 0;  ///< 1 / α.
  double recovery_s = 0;
  double power_w = 0;
  bool fatal = false;               ///< It loses the rover; `recovery_s` and `power_w` are absent.
  SlopeTable rate_factor_by_slope;  ///< Over the cell's slope.
  std::string rate_raster;          ///< Optional: a factor on the rate in each cell.
  std::optional<double> mean_time_s;     ///< In place of `mean_distance_m`.
  std::optional<double> recovery_p90_s;  ///< The halt is then log-normal about `recovery_s`.
  bool needs_link = false;               ///< The halt's clock runs only while the link is up.
  UnknownKeys unknown_keys;
  bool operator==(const FaultKind&) const = default;
};

/// By how much the world may be worse than the mission states it. The first three are shares.
struct Margins {
  double power_draw = 0;
  double solar_power = 0;
  double speed = 0;
  double horizon_deg = 0;
  UnknownKeys unknown_keys;
  bool operator==(const Margins&) const = default;

  bool any() const { return power_draw > 0 || solar_power > 0 || speed > 0 || horizon_deg > 0; }
};

struct Outage {
  UnixTime from = 0;
  UnixTime to = 0;
  std::optional<double> every_s;  ///< It then repeats until the mission ends.
  UnknownKeys unknown_keys;
  bool operator==(const Outage&) const = default;
};

/// An antenna on Earth. One of the Deep Space Network's needs only its name.
struct GroundStation {
  std::string name;
  std::optional<double> lat_deg;
  std::optional<double> lon_deg;
  std::optional<double> mask_deg;
  UnknownKeys unknown_keys;
  bool operator==(const GroundStation&) const = default;
};

/// Has `file`, or else one state from the Moon's centre, in the ICRF.
struct Orbiter {
  std::string file;
  UnixTime time = 0;
  std::vector<double> position_km;
  std::vector<double> velocity_km_s;
  UnknownKeys unknown_keys;
  bool operator==(const Orbiter&) const = default;
};

/// One way to Earth. Has one of `earth`, `lander` and `orbiter`.
struct LinkPath {
  std::string name;
  bool earth = false;
  std::vector<GroundStation> stations;  ///< Empty: some station always listens.
  std::optional<Position> lander;
  double height_m = 2;
  std::optional<double> range_m;
  std::optional<Orbiter> orbiter;
  bool live = true;  ///< A lander or an orbiter must itself see Earth.
  UnknownKeys unknown_keys;
  bool operator==(const LinkPath&) const = default;
};

/// The radio link to Earth.
struct LinkSpec {
  double antenna_height_m = 2;
  /// Of Earth's centre above the horizon. A ground station can lie 0.95° from that centre.
  double elevation_margin_deg = 1;
  std::vector<Outage> outages;
  std::vector<LinkPath> via;  ///< Empty: Earth alone.
  std::optional<double> haven_in_blackouts_s;
  UnknownKeys unknown_keys;
  bool operator==(const LinkSpec&) const = default;
};

/// Where the lander may come down, around the start.
struct LandingEllipse {
  double length_m = 200;
  double width_m = 100;
  double azimuth_deg = 0;  ///< Of its length, clockwise from the top of the map.
  UnknownKeys unknown_keys;
  bool operator==(const LandingEllipse&) const = default;
};

struct Start {
  Position at;
  UnixTime time = 0;
  double energy_wh = 0;
  std::optional<LandingEllipse> ellipse;
  UnknownKeys unknown_keys;
  bool operator==(const Start&) const = default;
};

/// What a rover does from a point of a route. `any` leaves it to Sunward.
enum class RouteAction { any, drive, wait, sleep, science };

/// A route runs straight from one of these to the next.
struct RoutePoint {
  Position at;
  std::optional<UnixTime> time;  ///< A rover that is early waits here until then.
  RouteAction action = RouteAction::any;
  UnknownKeys unknown_keys;
  bool operator==(const RoutePoint&) const = default;
};
using RoutePoints = std::vector<RoutePoint>;

/// The rover's state in the course of the mission. Plans then begin here.
struct Present {
  Position at;
  UnixTime time = 0;
  double energy_wh = 0;
  std::optional<UnixTime> halted_until;
  std::optional<double> halt_power_w;  ///< Absent: the most that any kind of halt draws.
  std::string plan;                    ///< The kept plan that was being flown.
  RoutePoints track;                   ///< As driven so far. It is only shown.
  UnknownKeys unknown_keys;
  bool operator==(const Present&) const = default;
};

/// Has `at`; or else `area`, `raster` or both, which then means the cells that they share.
struct Waypoint {
  std::string name;
  std::optional<Position> at;
  double duration_s = 0;
  double energy_wh = 0;
  std::optional<UnixTime> earliest;
  std::optional<UnixTime> latest;
  bool needs_sun = false;
  bool needs_earth = false;
  double value = 1;
  bool pinned = false;    ///< A suggested order keeps it in its place.
  bool optional = false;  ///< It may be skipped, and the later ones still done.
  Area area;
  std::string raster;  ///< Its non-zero cells will do, unless a limit is given.
  std::optional<double> least;
  std::optional<double> most;
  bool via = false;   ///< Only a place to pass, without science, number or value.
  bool done = false;  ///< It lies in the past.
  UnknownKeys unknown_keys;
  bool operator==(const Waypoint&) const = default;
};

/// A criterion of success. It never changes a plan.
struct Criterion {
  std::string name;
  std::optional<double> any;    ///< Absent: all.
  std::vector<std::string> of;  ///< Names of waypoints.
  UnknownKeys unknown_keys;
  bool operator==(const Criterion&) const = default;
};

/// Has one of `at`, `area` and `file`.
struct Haven {
  std::string name;
  std::optional<Position> at;
  Area area;
  double energy_wh = 0;
  std::optional<UnixTime> by;  ///< Absent: see `haven_date`.
  std::string file;            ///< Of polygons or points.
  UnknownKeys unknown_keys;
  bool operator==(const Haven&) const = default;
};

/// Has one of `area`, `raster` and `file`.
struct KeepOut {
  std::string name;
  Area area;
  std::string raster;  ///< Its non-zero cells are forbidden, unless a limit is given.
  std::optional<double> below;
  std::optional<double> above;
  std::string file;   ///< Of polygons, lines or points.
  bool soft = false;  ///< An area that plans only avoid where they can.
  UnknownKeys unknown_keys;
  bool operator==(const KeepOut&) const = default;
};

/// The user's own raster or vector file. It is only shown, and never changes a plan.
struct UserLayer {
  std::string name;
  std::string file;
  double opacity = 0.7;
  UnknownKeys unknown_keys;
  bool operator==(const UserLayer&) const = default;
};

/// How much work goes into the recommended plan.
enum class Effort { quick, normal, thorough };

struct PlannerSettings {
  double risk_bound = 0.02;  ///< β.
  Effort effort = Effort::normal;
  std::optional<double> wait_s;
  std::optional<double> time_step_s;
  std::optional<double> energy_step_wh;
  std::optional<double> time_class_s;
  std::optional<double> energy_class_wh;
  std::optional<double> node_spacing_m;
  /// Not a key. A search that weeds out many variants stops after the first pass.
  bool is_sketch = false;
  /// Not a key. The recommended plan then keeps as near to the mission's own route as it can.
  bool stays_near_route = false;
  UnknownKeys unknown_keys;
  bool operator==(const PlannerSettings&) const = default;
};

/// How the mission's figure is drawn. It never changes a plan.
struct FigureSpec {
  std::string part;
  std::optional<MapBounds> extent_m;
  std::optional<double> elapsed_s;
  std::vector<std::string> layers;
  std::vector<std::string> colours;
  std::vector<std::string> hide;
  std::vector<std::string> show;
  std::optional<double> width_mm;
  std::optional<double> height_mm;
  double type_pt = 8;
  double width_px = 2400;
  double frames = 8;
  std::optional<double> view_azimuth_deg;
  double view_elevation_deg = 30;
  double exaggeration = 1;
  std::string credit;
  UnknownKeys unknown_keys;
  bool operator==(const FigureSpec&) const = default;
};

struct Mission {
  /// Where it was read from or last saved; relative file names are looked for beside it.
  std::filesystem::path file;

  std::string name;
  std::string notes;
  SiteSpec site;
  Rover rover;
  std::vector<FaultKind> faults;
  std::optional<LinkSpec> link;  ///< Absent: the defaults, if anything needs Earth.
  Start start;
  UnixTime end_time = 0;
  std::vector<Waypoint> waypoints;
  std::vector<Criterion> success;
  std::vector<Haven> havens;
  std::vector<KeepOut> keep_out;
  std::vector<UserLayer> layers;
  Margins margins;
  PlannerSettings planner;
  FigureSpec figure;
  std::optional<Present> present;
  RoutePoints own_route;  ///< The user's, to be judged.
  RoutePoints locked;     ///< The recommended plan begins with this.
  /// Not a key: the file gave its times as seconds that may count from 1970 or from J2000.
  bool has_doubtful_epoch = false;
  UnknownKeys unknown_keys;
  bool operator==(const Mission&) const = default;
};

/// Until when a rover must survive in the haven: `by`, or else a lunar day after `end_time`.
UnixTime haven_date(const Haven& haven, const Mission& mission);

/// `end_time` or the last haven's date, whichever is later: light is needed until then.
UnixTime last_time(const Mission& mission);

/// The present, or else the start.
Start outset_of(const Mission& mission);

/// Via points do not count.
int science_count(const Mission& mission);
/// As on the map, from 1; 0 for a via point.
int waypoint_number(const Mission& mission, int index);

/// Whether the mission describes the link or has an action or a halt that needs it.
bool uses_earth(const Mission& mission);

/// Every power and energy that the rover draws, multiplied by `factor`.
Mission with_loads_scaled(Mission mission, double factor);

/// The rover at the bad end of every margin, and no margins left. The site has the horizon's.
Mission worst_case(Mission mission);
/// Without its margins.
Mission as_stated(Mission mission);
/// With each margin at least what a new mission has.
Mission with_modest_margins(Mission mission);

double value_at(const SlopeTable& table, double slope_deg, double if_empty);

}  // namespace sunward

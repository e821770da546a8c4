#pragma once

#include <array>
#include <string>

#include "planner/mission/json_text.h"
#include "planner/mission/key.h"
#include "planner/mission/mission.h"

// The one table of a mission's keys, in the order in which they are saved. Reading, writing,
// validation, the editor, the schema and the manual's reference all follow it. Each `for_each_key`
// calls `key(member, description)`. A key's default is its member's, in mission.h.
namespace sunward {

inline constexpr const char* kMissionFormatName = "sunward-mission";

/// One of the values that a key may have, as the file and as the editor give it.
struct KeyChoice {
  const char* name;
  const char* label;
};

/// Each in the order of its enumeration.
constexpr std::array<KeyChoice, 3> choices_of(PanelMount /*mount*/) {
  return {{{"tracking", "Tracks the Sun"},
           {"horizontal", "Horizontal"},
           {"vertical", "Fixed vertical faces"}}};
}
constexpr std::array<KeyChoice, 2> choices_of(Between /*between*/) {
  return {{{"least", "The least light"}, {"held", "The earlier map holds"}}};
}
constexpr std::array<KeyChoice, 3> choices_of(Effort /*effort*/) {
  return {{{"quick", "Quick"}, {"normal", "Normal"}, {"thorough", "Thorough"}}};
}
constexpr std::array<KeyChoice, 5> choices_of(RouteAction /*action*/) {
  return {{{"any", "What is needed"},
           {"drive", "Drive"},
           {"wait", "Wait"},
           {"sleep", "Sleep"},
           {"science", "Science"}}};
}

template <typename Value>
concept IsChoice = std::is_enum_v<Value>;

constexpr KeyChoice choice_of(IsChoice auto value) {
  return choices_of(value)[int(value)];
}

inline constexpr Key kNameKey{"name", KeyNeed::optional, {}, "Name", "Free text."};

// clang-format off
void for_each_key(const IlluminationSpec& spec, auto key) {
  using enum KeyNeed;
  const bool is_computed = spec.index.empty();
  key(&IlluminationSpec::index, Key{"index", optional, kFileValue, "Light maps",
      "A table of ready-made light maps, with the columns fname and unix_timestamp_s.",
      KeyGroup::light, "computed"});
  key(&IlluminationSpec::full_sun, Key{"full_sun", is_computed ? unused : shown, above_zero({}),
      "Full Sun", "The value that ready-made maps have in full sunlight.", KeyGroup::light});
  key(&IlluminationSpec::step_s, Key{"step_s", is_computed ? shown : unused, above_zero(kInHours),
      "Time step", "The longest time between two computed light maps.", KeyGroup::light});
  key(&IlluminationSpec::between, Key{"between", optional, {}, "Between maps",
      "A step has the least light of its whole time; or its first map is held, as in the paper.",
      KeyGroup::light});
  key(&IlluminationSpec::height_m, Key{"height_m", is_computed ? shown : unused, kHeightM,
      "Panel height", "Computed light is that seen from this far above the ground.",
      KeyGroup::light});
}

void for_each_key(const HeightError& error, auto key) {
  using enum KeyNeed;
  constexpr KeyGroup kGroup = KeyGroup::height_error;
  key(&HeightError::clones, Key{"clones", optional, kFileValue, "Clones",
      "In place of an RMS: two or more whole rasters of heights, each with one draw of the error.",
      kGroup});
  const bool is_drawn = error.clones.empty();
  key(&HeightError::rms_raster, Key{"rms_raster", is_drawn ? optional : unused, kFileValue,
      "RMS raster", "In place of one RMS: a raster of it, in metres.", kGroup, "none"});
  key(&HeightError::rms_m, Key{"rms_m", is_drawn && error.rms_raster.empty() ? required : unused,
      {{"m"}, 0, 100}, "RMS", "The root mean square of the error of a height.", kGroup});
  key(&HeightError::correlation_m, Key{"correlation_m", is_drawn ? shown : unused, {{"m"}, 0, 1e5},
      "Correlation length", "The errors of two places this far apart correlate by 1/e.", kGroup});
  key(&HeightError::safety_factor, Key{"safety_factor", optional, {{}, 1, 10}, "Safety factor",
      "Plans allow for terrains with this many times the error, and for more if their check fails.", kGroup});
}

void for_each_key(const SiteSpec& /*site*/, auto key) {
  using enum KeyNeed;
  key(&SiteSpec::elevation, Key{"elevation", required, kFileValue, "Elevation",
      "Heights, in any raster that GDAL reads."});
  key(&SiteSpec::horizon_elevation, Key{"horizon_elevation", optional, kFileValue, "Far horizon",
      "Wider, coarser rasters of heights, for distant shadows. List the finest first. The pole's "
      "wide map follows by itself.", KeyGroup::light});
  key(&SiteSpec::open_sky, Key{"open_sky", optional, {}, "No ground beyond these files",
      "For made-up ground, or where no wide map exists. Far shadows may then be missing, and the "
      "heights are compared with no other map.", KeyGroup::light});
  key(&SiteSpec::bounds_m, Key{"bounds_m", required, {{"m"}, -kMaxRegionReachM, kMaxRegionReachM},
      "Region", "Where the rover may drive: least x, least y, greatest x, greatest y."});
  key(&SiteSpec::cell_m, Key{"cell_m", optional, above_zero({"m"}), "Cell size",
      "The side of a map cell.", {}, "the raster's"});
  key(&SiteSpec::pole, Key{"pole", optional, {}, "Pole",
      "south or north: whose polar map the metres are on. A map of the whole Moon needs it, unless "
      "a place is given in degrees.", {}, "the elevation's"});
  key(&SiteSpec::illumination, Key{"illumination", shown, {}, "Light",
      "How the light is computed, or where it is read from."});
  key(&SiteSpec::speed_raster, Key{"speed_raster", optional, kFileValue, "Slow ground",
      "A raster of factors on speed; 0 blocks a cell.", {}, "none"});
  key(&SiteSpec::true_sun_distance, Key{"true_sun_distance", optional, {},
      "True distance to the Sun", "Sunlight is 1,361 W/m² at 1 AU, and varies by 3 % either way over the year. "
      "Otherwise it is always 1,367 W/m², as in the paper.",
      KeyGroup::light});
  key(&SiteSpec::height_error, Key{"height_error", optional, {}, "Allow for height error",
      "With it, plans keep the bound on terrains that differ so much from the elevation.",
      KeyGroup::height_error, "exact heights"});
}

void for_each_key(const Sleep& /*sleep*/, auto key) {
  key(&Sleep::wake_s, Key{"wake_s", KeyNeed::required, above_zero(kInHours), "Time to wake",
      "How long waking takes.", KeyGroup::sleep});
  key(&Sleep::wake_wh, Key{"wake_wh", KeyNeed::required, kLoadWh, "Energy to wake",
      "All that waking draws, spread evenly over its time.", KeyGroup::sleep});
}

void for_each_key(const Rover& rover, auto key) {
  using enum KeyNeed;
  using enum KeyGroup;
  const bool is_vertical = rover.panel_mount == PanelMount::vertical;
  key(&Rover::steady_w, Key{"steady_w", optional, {{"W"}}, "Steady source",
      "Power that needs no Sun, such as a radioisotope generator's. With it, the panel may be left "
      "out.", battery});
  const KeyNeed of_panel = rover.steady_w > 0 ? shown : required;
  key(&Rover::panel_area_m2, Key{"panel_area_m2", of_panel, {{"m²"}},
      is_vertical ? "Area of a face" : "Panel area",
      "The solar panel's area; that of each face, if they are vertical.", panel});
  key(&Rover::panel_efficiency, Key{"panel_efficiency", of_panel, kFractionValue, "Efficiency",
      "The share of the sunlight on the panel that becomes power.", panel});
  key(&Rover::speed_m_s, Key{"speed_m_s", required, above_zero({"m/s"}, 100), "Speed",
      "The mean speed while driving, short stops included.", driving});
  key(&Rover::max_slope_deg, Key{"max_slope_deg", required, {{"°"}, 0, 90}, "Slope limit",
      "Steeper cells are blocked.", driving});
  key(&Rover::max_pitch_deg, Key{"max_pitch_deg", optional, {{"°"}, 0, 90}, "Pitch limit",
      "No drive may tilt the rover further, nose up or down.", driving, "none"});
  key(&Rover::max_roll_deg, Key{"max_roll_deg", optional, {{"°"}, 0, 90}, "Roll limit",
      "No drive may tilt the rover further to either side.", driving, "none"});
  key(&Rover::battery_wh, Key{"battery_wh", required, above_zero({"Wh"}), "Capacity",
      "The charge of a full battery.", battery});
  key(&Rover::reserve_wh, Key{"reserve_wh", required, kChargeWh, "Reserve",
      "Below this charge the rover is lost. It must be less than the capacity.", battery});
  key(&Rover::drive_w, Key{"drive_w", required, kLoadW, "Driving",
      "The power drawn while driving.", power});
  key(&Rover::wait_w, Key{"wait_w", required, kLoadW, "Waiting",
      "The power drawn while standing still, awake.", power});
  key(&Rover::hibernate_w, Key{"hibernate_w", required, kLoadW, "Hibernating",
      "The power drawn while hibernating in a haven, or asleep on the way.", power});
  key(&Rover::sleep, Key{"sleep", optional, {}, "May sleep on the way",
      "With it, the rover may hibernate anywhere, and wake later to go on.", KeyGroup::sleep,
      "it hibernates only at the end"});
  key(&Rover::panel_mount, Key{"panel_mount", optional, {}, "Mount",
      "Whether the panel turns to face the Sun, lies flat on the deck, or stands in fixed faces. "
      "The last two tilt with the ground.", panel});
  key(&Rover::panel_faces_deg, Key{"panel_faces_deg", is_vertical ? optional : unused,
      {.unit = {"°"}, .least = -360, .most = 360, .most_entries = kMaxPanelFaces}, "Faces",
      "Where each vertical face looks, clockwise from ahead: 90, 180, 270 is right, rear, left.",
      panel});
  key(&Rover::charge_efficiency, Key{"charge_efficiency", optional, {kInPercent, 0.01, 1},
      "Charging", "The share of surplus power that the battery keeps.", battery});
  key(&Rover::heater_w, Key{"heater_w", optional, kLoadW, "Heater",
      "Added to every load while the rover is in shadow.", power});
  key(&Rover::speed_factor_by_slope, Key{"speed_factor_by_slope", optional, above_zero({}),
      "Speed by slope", "Factors on speed, by the slope along the drive; uphill is positive.",
      driving});
  key(&Rover::power_factor_by_slope, Key{"power_factor_by_slope", optional, {}, "Power by slope",
      "Factors on driving power, by the slope along the drive; uphill is positive.", driving});
  key(&Rover::drive_needs_earth, Key{"drive_needs_earth", optional, {},
      "Drives only with a link to Earth", "For a rover that is steered from Earth.", driving});
}

void for_each_key(const FaultKind& fault, auto key) {
  using enum KeyNeed;
  key(&FaultKind::name, kNameKey);
  key(&FaultKind::mean_time_s, Key{"mean_time_s", optional, above_zero(kInHours, 1e15), "Once in a time of",
      "In place of a distance: the mean time between two such faults, whatever the rover does.", {},
      "by distance"});
  const bool is_by_time = fault.mean_time_s.has_value();
  key(&FaultKind::mean_distance_m, Key{"mean_distance_m", is_by_time ? unused : required,
      above_zero({"m"}, 1e15), "Once in", "The mean distance driven between two such faults."});
  key(&FaultKind::fatal, Key{"fatal", optional, {}, "Fatal",
      "It loses the rover at once, and so has no halt and no power."});
  key(&FaultKind::recovery_s, Key{"recovery_s", fault.fatal ? unused : required,
      above_zero(kInHours), "Halt", "How long the fault holds the rover where it is; the median, if "
      "that is uncertain."});
  key(&FaultKind::recovery_p90_s, Key{"recovery_p90_s", fault.fatal ? unused : optional,
      above_zero(kInHours), "9 in 10 halts end within", "The halt's 90th percentile. Its length is "
      "then log-normal.", {}, "always the same"});
  key(&FaultKind::needs_link, Key{"needs_link", fault.fatal ? unused : optional, {},
      "Needs the link to recover", "The halt's clock runs only while the link is up."});
  key(&FaultKind::power_w, Key{"power_w", fault.fatal ? unused : required, kLoadW,
      "Power in the halt", "The power drawn during the halt."});
  key(&FaultKind::rate_factor_by_slope, Key{"rate_factor_by_slope", is_by_time ? unused : optional,
      {.least_slope_deg = 0}, "Rate by slope", "Factors on the fault's rate, by the cell's slope."});
  key(&FaultKind::rate_raster, Key{"rate_raster", is_by_time ? unused : optional, kFileValue, "Rate raster",
      "A raster of factors on the fault's rate, such as from rock abundance.", {}, "none"});
}

void for_each_key(const Margins& /*margins*/, auto key) {
  using enum KeyNeed;
  key(&Margins::power_draw, Key{"power_draw", shown, kFractionValue, "Higher loads",
      "Every load may draw this share more."});
  key(&Margins::solar_power, Key{"solar_power", shown, kFractionValue, "Less solar power",
      "The panels may give this share less."});
  key(&Margins::speed, Key{"speed", shown, {kInPercent, 0, 0.9}, "Less speed",
      "The rover may drive this share slower."});
  key(&Margins::horizon_deg, Key{"horizon_deg", shown, {{"°"}, 0, 10}, "Higher horizon",
      "The skyline may stand this much higher, for the Sun and for Earth."});
}

void for_each_key(const Outage& /*outage*/, auto key) {
  key(&Outage::from, Key{"from", KeyNeed::required, kTimeValue, "From", "The outage's beginning."});
  key(&Outage::to, Key{"to", KeyNeed::required, kTimeValue, "To", "The outage's end."});
  key(&Outage::every_s, Key{"every_s", KeyNeed::optional, above_zero(kInHours), "Every",
      "It begins again so long after each beginning: 86400 for a night shift, 604800 for weekends.",
      {}, "once"});
}

void for_each_key(const GroundStation& /*station*/, auto key) {
  using enum KeyNeed;
  key(&GroundStation::name, Key{"name", required, {}, "Name",
      "Goldstone, Canberra and Madrid need nothing more."});
  key(&GroundStation::lat_deg, Key{"lat_deg", optional, {{"°"}, -90, 90}, "Latitude",
      "Geodetic, on Earth.", {}, "by its name"});
  key(&GroundStation::lon_deg, Key{"lon_deg", optional, {{"°"}, -360, 360}, "Longitude",
      "East is positive.", {}, "by its name"});
  key(&GroundStation::mask_deg, Key{"mask_deg", optional, {{"°"}, -90, 90}, "Mask",
      "The Moon must stand this far above the station's horizontal.", {},
      "that for sending, or else 10"});
}

void for_each_key(const Orbiter& orbiter, auto key) {
  using enum KeyNeed;
  key(&Orbiter::file, Key{"file", optional, kFileValue, "Orbit file",
      "In place of one state: a CCSDS orbit ephemeris message (OEM) as text, centred on the Moon.",
      {}, "none"});
  const KeyNeed of_state = orbiter.file.empty() ? required : unused;
  key(&Orbiter::time, Key{"time", of_state, kTimeValue, "Time of the state",
      "From it the orbit is flown, forward and back, under the Moon's gravity alone."});
  key(&Orbiter::position_km, Key{"position_km", of_state, {{"km"}, -1e6, 1e6}, "Position",
      "x, y and z from the Moon's centre, in the ICRF."});
  key(&Orbiter::velocity_km_s, Key{"velocity_km_s", of_state, {{"km/s"}, -1e6, 1e6}, "Velocity",
      "In the same axes."});
}

void for_each_key(const LinkPath& path, auto key) {
  using enum KeyNeed;
  key(&LinkPath::name, kNameKey);
  key(&LinkPath::earth, Key{"earth", path.lander || path.orbiter ? unused : optional, {},
      "Straight to Earth", "The rover's antenna sees Earth."});
  key(&LinkPath::stations, Key{"stations", path.earth ? optional : unused,
      {.most_entries = kMaxLinkPaths}, "Ground stations",
      "One of these must see the Moon. Without any, some station always does."});
  key(&LinkPath::lander, Key{"lander", optional, {}, "Position",
      "A lander in the region, whose antenna the rover's must see."});
  key(&LinkPath::height_m, Key{"height_m", path.lander ? shown : unused, kHeightM, "Mast height",
      "Of the lander's antenna above the ground."});
  key(&LinkPath::range_m, Key{"range_m", path.lander ? optional : unused, above_zero({"m"}),
      "Range", "The lander's radio reaches no farther.", {}, "any"});
  key(&LinkPath::orbiter, Key{"orbiter", path.earth || path.lander ? unused : optional, {},
      "Through an orbiter", "A relay that must stand above the rover's skyline."});
  key(&LinkPath::live, Key{"live", path.earth ? unused : optional, {}, "Must itself see Earth",
      "Otherwise the lander or orbiter serves even while Earth is hidden from it."});
}

void for_each_key(const LinkSpec& /*link*/, auto key) {
  using enum KeyNeed;
  key(&LinkSpec::antenna_height_m, Key{"antenna_height_m", shown, kHeightM, "Antenna height",
      "The rover's antenna stands this far above the ground."});
  key(&LinkSpec::elevation_margin_deg, Key{"elevation_margin_deg", shown, {{"°"}, -90, 90},
      "Margin", "Earth's centre, or an orbiter, must be this far above the horizon. A ground station "
      "can lie 0.95° below that centre."});
  key(&LinkSpec::via, Key{"via", optional, {.most_entries = kMaxLinkPaths}, "Ways to Earth",
      "The link is up while any of these is.", {}, "Earth alone"});
  key(&LinkSpec::haven_in_blackouts_s, Key{"haven_in_blackouts_s", optional, {kInHours},
      "Haven in blackouts over", "The rover is lost if it is outside the havens at any moment of a "
      "longer time without the link.", {}, "no such rule"});
  key(&LinkSpec::outages, Key{"outages", optional, {}, "Ground-station outages",
      "Times at which nobody on Earth listens, by any way."});
}

void for_each_key(const LandingEllipse& /*ellipse*/, auto key) {
  using enum KeyNeed;
  key(&LandingEllipse::length_m, Key{"length_m", required, above_zero({"m"}, 1e6), "Length",
      "From end to end, along its azimuth.", KeyGroup::ellipse});
  key(&LandingEllipse::width_m, Key{"width_m", required, above_zero({"m"}, 1e6), "Width",
      "From side to side.", KeyGroup::ellipse});
  key(&LandingEllipse::azimuth_deg, Key{"azimuth_deg", shown, {{"°"}, -360, 360}, "Azimuth",
      "Of its length, clockwise from the top of the map, which is +y.", KeyGroup::ellipse});
}

void for_each_key(const Start& /*start*/, auto key) {
  using enum KeyNeed;
  key(&Start::at, Key{"at", required, {}, "Position", "Where the rover starts."});
  key(&Start::time, Key{"time", required, kTimeValue, "Start", "When the rover starts.",
      KeyGroup::dates});
  key(&Start::energy_wh, Key{"energy_wh", required, kChargeWh, "Starting charge",
      "The charge at the start, between the reserve and the capacity."});
  key(&Start::ellipse, Key{"ellipse", optional, {}, "Has a landing ellipse",
      "The landing ellipse, centred on the start. Plans still begin at its centre.",
      KeyGroup::ellipse});
}

inline constexpr KeyValue kRouteValue{.most_entries = kMaxRoutePoints};

void for_each_key(const RoutePoint& /*point*/, auto key) {
  using enum KeyNeed;
  key(&RoutePoint::at, Key{"at", required, {}, "Position",
      "The route runs straight from each place to the next."});
  key(&RoutePoint::time, Key{"time", optional, kTimeValue, "Time",
      "A rover that is early waits here until then.", {}, "any time"});
  key(&RoutePoint::action, Key{"action", optional, {}, "Action",
      "What the rover does from here until the next entry."});
}

void for_each_key(const Present& present, auto key) {
  using enum KeyNeed;
  key(&Present::at, Key{"at", required, {}, "Position", "Where the rover is."});
  key(&Present::time, Key{"time", required, kTimeValue, "Time", "When it is there."});
  key(&Present::energy_wh, Key{"energy_wh", required, kChargeWh, "Charge", "Its charge then."});
  key(&Present::halted_until, Key{"halted_until", optional, kTimeValue, "Halted until",
      "A fault holds it there until then.", {}, "not halted"});
  key(&Present::halt_power_w, Key{"halt_power_w", present.halted_until ? optional : unused, kLoadW,
      "Power in the halt", "The power drawn until then.", {}, "the most of any fault"});
  key(&Present::plan, Key{"plan", optional, {}, "Plan being flown",
      "The name of a kept plan, whose risk from here is shown beside the new plan's.", {},
      "the latest that began earlier"});
  key(&Present::track, Key{"track", optional, kRouteValue, "Driven so far",
      "The way from the start. It is only shown."});
}

inline constexpr Key kAreaKey{"area", KeyNeed::optional, {.most_entries = kMaxPolygonCorners},
    "Corners", "A polygon. It stands for the cells whose centres lie inside it."};
inline constexpr KeyValue kAnyNumber{{}, -kLargestQuantity};

void for_each_key(const Waypoint& waypoint, auto key) {
  using enum KeyNeed;
  using enum KeyGroup;
  key(&Waypoint::name, kNameKey);
  key(&Waypoint::at, Key{"at", optional, {}, "Position",
      "Where the science is done, unless any cell of an area or a raster will do."});
  key(&Waypoint::area, kAreaKey);
  const KeyNeed with_raster = waypoint.raster.empty() ? unused : optional;
  key(&Waypoint::raster, Key{"raster", waypoint.at ? unused : optional, kFileValue, "Raster",
      "In place of a position: a raster, such as of ice depth, whose non-zero cells will do. With "
      "an area, only those within it.", {}, "none"});
  key(&Waypoint::least, Key{"least", with_raster, kAnyNumber, "Values from",
      "The raster's cells then need at least this value, and may be zero.", {}, "none"});
  key(&Waypoint::most, Key{"most", with_raster, kAnyNumber, "Values up to",
      "The raster's cells then need at most this value, and may be zero.", {}, "none"});
  key(&Waypoint::via, Key{"via", optional, {}, "Only pass through",
      "The route must pass here. It then has no science, number or value.", order});
  const KeyNeed with_science = waypoint.via ? unused : optional;
  key(&Waypoint::duration_s, Key{"duration_s", waypoint.via ? unused : required, above_zero(kInHours), "Duration",
      "How long the science takes.", science});
  key(&Waypoint::energy_wh, Key{"energy_wh", waypoint.via ? unused : required, kLoadWh, "Energy",
      "All that the rover draws during the science, spread evenly over its time.", science});
  key(&Waypoint::earliest, Key{"earliest", with_science, kTimeValue, "Not before",
      "The science may not begin before this.", science, "any time"});
  key(&Waypoint::latest, Key{"latest", with_science, kTimeValue, "Done by",
      "The science must end by this.", science, "any time"});
  key(&Waypoint::needs_sun, Key{"needs_sun", with_science, {}, "Needs sunlight",
      "The rover must be lit throughout the science.", science});
  key(&Waypoint::needs_earth, Key{"needs_earth", with_science, {}, "Needs a link to Earth",
      "The link must be up throughout the science.", science});
  key(&Waypoint::value, Key{"value", with_science, {}, "Value",
      "What its science is worth against that of the other waypoints.", order});
  key(&Waypoint::optional, Key{"optional", with_science, {}, "May be skipped",
      "Otherwise the later waypoints are done only after this one.", order});
  key(&Waypoint::pinned, Key{"pinned", with_science, {}, "Keep in its place",
      "A suggested order does not move it.", order});
  key(&Waypoint::done, Key{"done", optional, {}, "Already done",
      "It lies in the past, and counts without being planned.", order});
}

void for_each_key(const Criterion& /*criterion*/, auto key) {
  key(&Criterion::name, kNameKey);
  key(&Criterion::any, Key{"any", KeyNeed::optional, {{}, 1, kMaxWaypoints}, "At least",
      "How many of its waypoints must be done.", {}, "all"});
  key(&Criterion::of, Key{"of", KeyNeed::required, {.most_entries = kMaxWaypoints}, "Of these",
      "The names of waypoints."});
}

void for_each_key(const Haven& haven, auto key) {
  using enum KeyNeed;
  key(&Haven::name, kNameKey);
  key(&Haven::at, Key{"at", optional, {}, "Position", "The haven's one cell, if it has no area."});
  key(&Haven::area, kAreaKey);
  key(&Haven::file, Key{"file", haven.at || !haven.area.empty() ? unused : optional, kFileValue,
      "File", "In place of an area: a vector file of polygons or points."});
  key(&Haven::energy_wh, Key{"energy_wh", required, kChargeWh, "Charge to keep",
      "Hibernating here must leave at least this much at the haven's date."});
  key(&Haven::by, Key{"by", optional, kTimeValue, "Hibernate until",
      "The haven's date. A sooner one no longer shows that the rover survives the night.", {},
      "a lunar day after the mission"});
}

void for_each_key(const KeepOut& keep_out, auto key) {
  key(&KeepOut::name, kNameKey);
  key(&KeepOut::area, Key{"area", KeyNeed::optional, kAreaKey.value, kAreaKey.label,
      "A polygon. It forbids every cell that it enters."});
  const bool has_area = !keep_out.area.empty();
  const KeyNeed with_raster = keep_out.raster.empty() ? KeyNeed::unused : KeyNeed::optional;
  key(&KeepOut::file, Key{"file",
      has_area || !keep_out.raster.empty() ? KeyNeed::unused : KeyNeed::optional, kFileValue, "File",
      "In place of an area: a vector file of polygons, lines or points."});
  key(&KeepOut::raster, Key{"raster",
      has_area || !keep_out.file.empty() ? KeyNeed::unused : KeyNeed::optional,
      kFileValue, "Raster", "In place of an area: a raster whose non-zero pixels, and those without data, are forbidden."});
  key(&KeepOut::below, Key{"below", with_raster, kAnyNumber, "Forbid below",
      "The raster then forbids its values below this, and not those other than zero.", {}, "none"});
  key(&KeepOut::above, Key{"above", with_raster, kAnyNumber, "Forbid above",
      "The raster then forbids its values above this, and not those other than zero.", {}, "none"});
  key(&KeepOut::soft, Key{"soft", has_area ? KeyNeed::optional : KeyNeed::unused, {},
      "Only avoid where possible",
      "The recommended plan crosses this area only where going round would cost much science."});
}

void for_each_key(const UserLayer& /*layer*/, auto key) {
  key(&UserLayer::name, kNameKey);
  key(&UserLayer::file, Key{"file", KeyNeed::required, kFileValue, "File",
      "A raster or vector file. It is only shown, and never changes a plan."});
  key(&UserLayer::opacity, Key{"opacity", KeyNeed::shown, kFractionValue, "Opacity",
      "How far it hides the map beneath."});
}

void for_each_key(const PlannerSettings& /*settings*/, auto key) {
  using enum KeyNeed;
  using enum KeyGroup;
  const char* chosen = "automatic";
  key(&PlannerSettings::risk_bound, Key{"risk_bound", required, kFractionValue, "Risk bound",
      "The greatest chance of losing the rover that the mission may have."});
  key(&PlannerSettings::effort, Key{"effort", optional, {}, "Effort",
      "How long the planner looks for more science. The risk holds with any effort."});
  key(&PlannerSettings::wait_s, Key{"wait_s", optional, above_zero({"s"}), "One wait",
      "The length of one wait in the recovery table.", table, chosen});
  key(&PlannerSettings::node_spacing_m, Key{"node_spacing_m", optional, above_zero({"m"}),
      "Node spacing", "The distance between the places at which tables hold "
      "values. The cell size or less means every cell.", table, chosen});
  key(&PlannerSettings::time_step_s, Key{"time_step_s", optional, above_zero({"s"}), "Time step",
      "The time between the values of tables.", table, chosen});
  key(&PlannerSettings::energy_step_wh, Key{"energy_step_wh", optional, above_zero({"Wh"}),
      "Energy step", "The charge between the values of tables.", table, chosen});
  key(&PlannerSettings::time_class_s, Key{"time_class_s", optional, above_zero({"s"}), "Time class",
      "The paper's search treats arrivals this close in time as alike.", search, chosen});
  key(&PlannerSettings::energy_class_wh, Key{"energy_class_wh", optional, above_zero({"Wh"}),
      "Energy class", "The paper's search treats arrivals this close in charge as alike.", search, chosen});
}

void for_each_key(const FigureSpec& /*figure*/, auto key) {
  using enum KeyNeed;
  constexpr KeyValue kPageMm{{"mm"}, 40, 1200};
  key(&FigureSpec::part, Key{"part", optional, {}, "Shows",
      "both, map, plots, frames, oblique or profile.", {}, "both"});
  key(&FigureSpec::extent_m, Key{"extent_m", optional, {{"m"}, -kMaxRegionReachM, kMaxRegionReachM},
      "Extent", "What the map must show: least x, least y, greatest x, greatest y.", {},
      "the region"});
  key(&FigureSpec::elapsed_s, Key{"elapsed_s", optional, {kInHours}, "Time",
      "How long after the start the map is drawn.", {}, "the start"});
  key(&FigureSpec::layers, Key{"layers", optional, {}, "Layers",
      "The layers over the relief, by name.", {}, "the usual ones"});
  key(&FigureSpec::colours, Key{"colours", optional, {}, "Colours",
      "A layer's colour scale and range, as in slope=inferno,0,20."});
  key(&FigureSpec::hide, Key{"hide", optional, {}, "Left out",
      "The labels and plans to leave out, by name."});
  key(&FigureSpec::show, Key{"show", optional, {}, "Also shown",
      "The labels and plans to add, by name."});
  key(&FigureSpec::width_mm, Key{"width_mm", optional, kPageMm, "Width", "The width on the page.",
      {}, "automatic"});
  key(&FigureSpec::height_mm, Key{"height_mm", optional, kPageMm, "Height",
      "The height on the page.", {}, "automatic"});
  key(&FigureSpec::type_pt, Key{"type_pt", optional, {{"pt"}, 4, 36}, "Type size",
      "The size of the labels on the page."});
  key(&FigureSpec::width_px, Key{"width_px", optional, {{"pixels"}, 400, 10000}, "Pixels",
      "The width of a PNG."});
  key(&FigureSpec::frames, Key{"frames", optional, {{}, 2, 24}, "Frames",
      "How many maps a sheet of frames has."});
  key(&FigureSpec::view_azimuth_deg, Key{"view_azimuth_deg", optional, {{"°"}, -360, 360},
      "Looking toward", "Where the oblique view looks, clockwise from the map's top.", {},
      "across the sunlight"});
  key(&FigureSpec::view_elevation_deg, Key{"view_elevation_deg", optional, {{"°"}, 10, 80},
      "Looking down", "How steeply the oblique view looks down."});
  key(&FigureSpec::exaggeration, Key{"exaggeration", optional, {{}, 1, 10}, "Heights times",
      "A factor on the heights in the oblique view."});
  key(&FigureSpec::credit, Key{"credit", optional, {}, "Credit",
      "Whose terrain it is, printed under each map.", {}, "from the terrain's name"});
}

void for_each_key(const Mission& /*mission*/, auto key) {
  using enum KeyNeed;
  key(&Mission::name, kNameKey);
  key(&Mission::notes, Key{"notes", optional, {.kind = KeyValue::Kind::paragraph}, "Notes",
      "Free text."});
  key(&Mission::site, Key{"site", required, {}, "Site", "The ground and its light."});
  key(&Mission::rover, Key{"rover", required, {}, "Rover", "The vehicle."});
  // Required, because leaving it out by mistake would make every risk zero.
  key(&Mission::faults, Key{"faults", required, {.most_entries = kMaxFaultKinds}, "Faults",
      "The kinds of fault that strike at random, by distance or by time. May be empty."});
  key(&Mission::margins, Key{"margins", optional, {}, "Margins",
      "By how much the rover and the horizon may be worse. Plans keep the bound even then."});
  key(&Mission::link, Key{"link", optional, {}, "Describe the link",
      "The radio link to Earth. It limits only the actions that are set to need it."});
  key(&Mission::start, Key{"start", required, {}, "Start", "The rover's first state."});
  key(&Mission::end_time, Key{"end_time", required, kTimeValue, "Safe by",
      "The latest time to be in a haven.", KeyGroup::dates});
  key(&Mission::waypoints, Key{"waypoints", shown, {.most_entries = kMaxWaypoints}, "Waypoints",
      "The science stops, in the order in which they are done."});
  key(&Mission::success, Key{"success", optional, {.most_entries = kMaxCriteria}, "Success",
      "Criteria whose chances the plan states. They do not change it."});
  key(&Mission::havens, Key{"havens", shown, {}, "Havens",
      "The places where the rover may end, and hibernate."});
  key(&Mission::keep_out, Key{"keep_out", optional, {}, "Keep-out areas",
      "Ground that the rover never enters."});
  key(&Mission::present, Key{"present", optional, {}, "The mission is under way",
      "The rover's state now. Plans then begin here, and not at the start."});
  key(&Mission::own_route, Key{"own_route", optional, kRouteValue, "Your route",
      "A route of your own, to be judged."});
  key(&Mission::locked, Key{"locked", optional, kRouteValue, "Locked part",
      "A timed route with which the recommended plan must begin."});
  key(&Mission::layers, Key{"layers", optional, {}, "Your layers", "Your own maps, to show."});
  key(&Mission::planner, Key{"planner", required, {}, "Solver",
      "The risk bound, and how finely plans are worked out."});
  key(&Mission::figure, Key{"figure", optional, {}, "Figure",
      "How the mission's figure is drawn. The window's preview sets it."});
}
// clang-format on

/// A part of the mission that is an object in the file.
template <typename Part>
concept HasKeys = requires(Part part) {
  part.unknown_keys;
};

/// Calls `visit(path, key, value)` for `value` and for all that lies within it: each key of a part,
/// what an optional holds, and each entry of a list. It goes no deeper where `visit` returns false.
template <typename Value>
void walk_keys(Value& value, const std::string& path, const Key& key, const auto& visit) {
  if constexpr (requires { value.has_value(); }) {
    if (value) walk_keys(*value, path, key, visit);
  } else if (!visit(path, key, value)) {
    return;
  } else if constexpr (HasKeys<Value>) {
    for_each_key(value, [&](auto member, const Key& inner) {
      walk_keys(value.*member, member_key(path, inner.name), inner, visit);
    });
  } else if constexpr (
      requires { value.capacity(); } && !requires { value.c_str(); }) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      walk_keys(value[i], element_key(path, i), key, visit);
    }
  }
}

}  // namespace sunward

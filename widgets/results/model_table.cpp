#include "widgets/results/model_table.h"

#include <algorithm>

#include "planner/answers/robustness.h"
#include "widgets/editors/field_text.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QString amount(double value, const char* unit) {
  return short_text(value) + QChar::Nbsp + unit;
}

QString factors_sentence(const QString& subject, const SlopeTable& table) {
  if (table.empty()) return {};
  QStringList rows;
  for (const SlopeRow& row : table) {
    rows << "×" + short_text(row.value) + " at " + short_text(row.slope_deg) + "°";
  }
  return ' ' + subject + " follows the slope: " + rows.join(", ") + '.';
}

QString raster_sentence(const QString& subject, const std::string& file) {
  return file.empty() ? "" : ' ' + subject + " is scaled by the raster " + one_line(file) + '.';
}

QString driving_words(const Mission& mission) {
  const Rover& rover = mission.rover;
  const QString variations = factors_sentence("Speed", rover.speed_factor_by_slope) +
                             factors_sentence("Power", rover.power_factor_by_slope) +
                             raster_sentence("Speed", mission.site.speed_raster);
  return amount(rover.speed_m_s, "m/s") + " at " + amount(rover.drive_w, "W") +
         ", on slopes of up to " + short_text(rover.max_slope_deg) + "°" +
         (rover.max_pitch_deg ? ", pitching up to " + short_text(*rover.max_pitch_deg) + "°"
                              : QString()) +
         (rover.max_roll_deg ? ", rolling up to " + short_text(*rover.max_roll_deg) + "°"
                             : QString()) +
         '.' + (variations.isEmpty() ? " Neither depends on the ground." : variations);
}

QString panel_words(const Rover& rover) {
  if (rover.panel_area_m2 == 0) return "None.";
  const QString size =
      amount(rover.panel_area_m2, "m²") + " at " + percent_text(rover.panel_efficiency);
  if (rover.panel_mount == PanelMount::tracking) return size + ", always facing the Sun.";
  if (rover.panel_mount == PanelMount::horizontal)
    return size + ", lying on the deck, which tilts with the ground.";
  QStringList faces;
  for (const double face : rover.panel_faces_deg) faces << short_text(face) + "°";
  return "Fixed vertical faces, each " + size + ", at " + faces.join(", ") +
         " from the heading. They tilt with the ground. A rover at rest turns to the best "
         "heading; a halted one keeps its own.";
}

QString sunlight_words(const SiteSpec& site) {
  const IlluminationSpec& light = site.illumination;
  const QString source = light.index.empty()
                             ? "From the terrain's horizons, " + amount(light.height_m, "m") +
                                   " above the ground, in steps of at most " +
                                   amount(light.step_s, "s") + '.'
                             : "From the maps of " + one_line(light.index) + '.';
  return source + (site.open_sky ? " No ground lies beyond the mission's own rasters." : "") +
         (light.between == Between::least ? " Each step has its least light."
                                          : " Each step holds its first light.") +
         " The whole disk gives " +
         (site.true_sun_distance ? amount(kSolarIrradianceWM2, "W/m²") +
                                       " at 1 AU, scaled by the true distance to the Sun."
                                 : amount(kSolarConstantWM2, "W/m²") + " at all times.");
}

QString battery_words(const Rover& rover) {
  return amount(rover.battery_wh, "Wh") + ", never below " + amount(rover.reserve_wh, "Wh") +
         ". It keeps " + percent_text(rover.charge_efficiency) + " of any surplus power." +
         (rover.steady_w > 0 ? " A steady source gives " + amount(rover.steady_w, "W") + '.'
                             : QString());
}

QString resting_words(const Rover& rover) {
  return amount(rover.wait_w, "W") + " waiting and " + amount(rover.hibernate_w, "W") +
         " hibernating. " +
         (rover.heater_w > 0
              ? "In shadow a heater adds " + amount(rover.heater_w, "W") + " to every load."
              : "No heater.");
}

QString sleep_words(const Rover& rover) {
  if (!rover.sleep) return "Never: it hibernates only at the end, in a haven.";
  return "It may hibernate anywhere and go on later. Waking takes " +
         amount(rover.sleep->wake_s / 60, "min") + " and " + amount(rover.sleep->wake_wh, "Wh") +
         '.';
}

QString fault_words(const FaultKind& fault) {
  const auto hours = [](double seconds) { return amount(seconds / kSecondsPerHour, "h"); };
  QString outcome = "It halts the rover for " + hours(fault.recovery_s);
  if (fault.recovery_p90_s)
    outcome += " (the median; one in ten takes over " + hours(*fault.recovery_p90_s) + ')';
  outcome += QString(fault.needs_link ? " with the link up," : "") + " at " +
             amount(fault.power_w, "W") + '.';
  return (fault.name.empty() ? "One" : one_line(fault.name) + ": one") + " in " +
         (fault.mean_time_s
              ? amount(*fault.mean_time_s / kSecondsPerDay, "days") + ", moving or not"
              : amount(fault.mean_distance_m, "m") + " of driving") +
         ", on average. " + (fault.fatal ? "It is fatal." : outcome) +
         factors_sentence("Its rate", fault.rate_factor_by_slope) +
         raster_sentence("Its rate", fault.rate_raster);
}

QStringList waypoints_with(const Mission& mission, bool Waypoint::*need) {
  QStringList names;
  for (std::size_t i = 0; i < mission.waypoints.size(); ++i) {
    if (mission.waypoints[i].*need)
      names << QString("waypoint %1").arg(waypoint_number(mission, int(i)));
  }
  return names;
}

QString path_words(const LinkPath& path) {
  QStringList stations;
  for (const GroundStation& station : path.stations) stations << one_line(station.name);
  if (path.earth) return "straight to " + (stations.isEmpty() ? "Earth" : stations.join(" or "));
  return (path.lander ? "through a lander's mast " + amount(path.height_m, "m") + " high"
                      : "through an orbiter") +
         (path.name.empty() ? QString() : " (" + one_line(path.name) + ')') +
         (path.range_m ? ", within " + amount(*path.range_m, "m") : QString()) +
         (path.live ? " while that sees Earth" : "");
}

QString link_words(const Mission& mission) {
  const LinkSpec link = mission.link.value_or(LinkSpec());
  QStringList needs = waypoints_with(mission, &Waypoint::needs_earth);
  if (std::ranges::any_of(mission.faults, &FaultKind::needs_link)) needs.prepend("recovery");
  if (mission.rover.drive_needs_earth) needs.prepend("driving");
  if (link.haven_in_blackouts_s)
    needs << "staying outside the havens, except in blackouts of up to " +
                 amount(*link.haven_in_blackouts_s / kSecondsPerHour, "h");
  if (needs.isEmpty()) return "Nothing needs it.";
  QStringList paths;
  for (const LinkPath& path : link.via) paths << path_words(path);
  return "Needed for " + needs.join(", ") +
         (paths.isEmpty() ? QString() : ". It goes " + paths.join("; or ")) +
         (paths.isEmpty() ? ". Earth's centre must be "
                          : ". Earth's centre or an orbiter must be ") +
         short_text(link.elevation_margin_deg) + "° above the horizon of an antenna " +
         amount(link.antenna_height_m, "m") + " high. " +
         (link.outages.empty() ? "No outages." : "Outages: " + outages_text(link.outages) + '.');
}

QString height_error_words(const std::optional<HeightError>& error) {
  if (!error) return "None: the heights are taken as exact.";
  const QString rms = error->rms_raster.empty() ? amount(error->rms_m, "m") + " RMS"
                                                : "The RMS of " + one_line(error->rms_raster);
  return (error->clones.empty() ? rms + ", correlated over " + amount(error->correlation_m, "m")
                                : "That of " + count_text(int(error->clones.size()), "clone")) +
         ". Plans allow for " + short_text(error->safety_factor) +
         " times as much, and for more if their check on unseen terrains fails.";
}

}  // namespace

TextTable model_table(const Mission& mission) {
  TextTable table{{"Part", "As modelled"}, "ll"};
  table.rows = {
      {"Driving", driving_words(mission)},        {"Panels", panel_words(mission.rover)},
      {"Sunlight", sunlight_words(mission.site)}, {"Battery", battery_words(mission.rover)},
      {"At rest", resting_words(mission.rover)},  {"Sleep", sleep_words(mission.rover)}};
  for (const FaultKind& fault : mission.faults) table.rows.push_back({"Fault", fault_words(fault)});
  if (mission.faults.empty()) table.rows.push_back({"Faults", "None."});
  table.rows.push_back(
      {"Margins", mission.margins.any()
                      ? engine_text("Plans allow for " + margins_words(mission.margins) + '.')
                      : "None."});
  table.rows.push_back({"Height error", height_error_words(mission.site.height_error)});
  table.rows.push_back({"Link to Earth", link_words(mission)});
  if (const QStringList lit = waypoints_with(mission, &Waypoint::needs_sun); !lit.isEmpty()) {
    table.rows.push_back({"Science", "Sunlight is needed for " + lit.join(", ") + '.'});
  }
  return table;
}

}  // namespace sunward

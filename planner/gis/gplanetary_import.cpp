#include "planner/gis/gplanetary_import.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/light_index.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "planner/site/survey.h"
#include "planner/terrain/raster.h"

namespace sunward {
namespace {

namespace fs = std::filesystem;

// A value in a YAML file, which knows its place for messages.
class Setting {
 public:
  static Setting read(const fs::path& file) {
    std::string text = read_text_file(file);
    // Text copied from a web page has no-break spaces, which YAML takes for letters.
    for (std::size_t at = 0; (at = text.find("\u00A0", at)) != std::string::npos; ++at) {
      text.replace(at, 2, " ");
    }
    try {
      return Setting(YAML::Load(text), file, "").checked_map();
    } catch (const YAML::Exception& error) {
      const bool has_tabs = text.find("\n\t") != std::string::npos;
      throw InputError(file.string(), "",
                       fmt::format("line {}: it is not YAML: {}.{}", error.mark.line + 1, error.msg,
                                   has_tabs ? " Indent it with spaces, not tabs." : ""));
    }
  }

  bool is_given() const { return node_.IsDefined() && !node_.IsNull(); }

  Setting operator[](const std::string& name) const {
    const std::string key = key_.empty() ? name : key_ + "." + name;
    if (!is_given()) return {YAML::Node(), file_, key};
    checked_map();
    const auto is_named = [&](const auto& entry) {
      return entry.first.IsScalar() && entry.first.Scalar() == name;
    };
    const Setting value(node_[name], file_, key);
    if (std::count_if(node_.begin(), node_.end(), is_named) > 1) value.refuse("is given twice.");
    return value.is_given() && value.node_.Tag() == "!include" ? read(value.existing_file())
                                                               : value;
  }

  /// A single value counts as a list of one.
  std::vector<Setting> list() const {
    if (!is_given()) return {};
    if (!node_.IsSequence()) return {*this};
    std::vector<Setting> items;
    for (const YAML::Node& item : node_) {
      items.push_back({item, file_, fmt::format("{}[{}]", key_, items.size())});
    }
    return items;
  }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    if (!is_given()) return all;
    for (const auto& entry : checked_map().node_) all.push_back(entry.first.Scalar());
    return all;
  }

  std::string text() const {
    if (!is_given()) refuse("is missing.");
    if (!node_.IsScalar()) refuse("must be a single value.");
    return node_.Scalar();
  }

  double number() const {
    const std::string written = text();
    try {
      return parse_number(written);
    } catch (const InputError& error) {
      refuse(error.what());
    }
  }

  fs::path existing_file() const {
    std::string name = text();
    std::replace(name.begin(), name.end(), '\\', '/');
    fs::path found = (file_.parent_path() / name).lexically_normal();
    std::error_code ignored;
    if (!fs::is_regular_file(found, ignored)) refuse(in_quotes(name) + " does not exist.");
    return found;
  }

  [[noreturn]] void refuse(const std::string& message) const {
    throw InputError(file_.string(), key_, message);
  }
  Problem warning(const std::string& message) const {
    return {Severity::warning, file_.string(), key_, message};
  }

 private:
  Setting(const YAML::Node& node, fs::path file, std::string key)
      : node_(node), file_(std::move(file)), key_(std::move(key)) {}

  const Setting& checked_map() const {
    if (!node_.IsMap()) refuse("must be a set of names, each with its value.");
    return *this;
  }

  const YAML::Node node_;
  fs::path file_;
  std::string key_;
};

// A misspelt or misplaced limit would otherwise be dropped unnoticed.
void warn_of_other_names(const Setting& settings, const std::set<std::string>& known,
                         std::vector<Problem>& warnings, const char* message = "it is not used.") {
  for (const std::string& name : settings.names()) {
    if (!known.contains(name)) warnings.push_back(settings[name].warning(message));
  }
}

void import_slope_limit(const Setting& slope, ImportedMission& imported) {
  if (!slope.is_given()) return;
  imported.warnings.push_back(
      slope.warning("its raster is not used: slope is worked out from the elevation."));
  warn_of_other_names(slope, {"fpath", "units", "max_val"}, imported.warnings);
  if (!slope["max_val"].is_given()) return;
  const std::string units = lower_case(slope["units"].text());
  if (units != "deg" && units != "rad") slope["units"].refuse("must be deg or rad.");
  const double limit_deg = slope["max_val"].number() / (units == "rad" ? kRadiansPerDegree : 1);
  if (!(limit_deg > 0 && limit_deg < 90)) {
    slope["max_val"].refuse(
        fmt::format("it is {:g}° in {}, and must be between 0° and 90°.", limit_deg, units));
  }
  imported.mission.rover.max_slope_deg = std::round(limit_deg * 1e6) / 1e6;
}

// gplanetary-nav compares its limits with the stored numbers.
void import_limits(const std::string& name, const Setting& layer, ImportedMission& imported) {
  if (!layer["min_val"].is_given() && !layer["max_val"].is_given()) return;
  KeepOut keep_out{.name = name + " limits", .raster = layer["fpath"].existing_file().string()};
  const ValueRule rule = Raster({.location = keep_out.raster}).declared_rule();
  for (const auto& [key, limit] :
       {std::pair{"min_val", &keep_out.below}, {"max_val", &keep_out.above}}) {
    if (layer[key].is_given()) *limit = layer[key].number() * rule.scale + rule.offset;
  }
  if (rule.scale < 0) std::swap(keep_out.below, keep_out.above);
  imported.mission.keep_out.push_back(std::move(keep_out));
}

void import_layers(const Setting& layers, ImportedMission& imported) {
  Mission& mission = imported.mission;
  mission.site.elevation = layers["dem"]["fpath"].existing_file().string();
  warn_of_other_names(layers["dem"], {"fpath", "min_val", "max_val"}, imported.warnings);
  import_limits("dem", layers["dem"], imported);
  import_slope_limit(layers["slope"], imported);
  for (const Setting& nogo : layers["nogo"].list()) {
    const fs::path file = nogo.existing_file();
    mission.keep_out.push_back({.name = file.stem().string(), .raster = file.string()});
  }
  for (const Setting& other : layers["other"].list()) {
    const fs::path file = other.existing_file();
    mission.layers.push_back({file.stem().string(), file.string()});
  }
  for (const std::string& name : layers.names()) {
    if (name == "dem" || name == "slope" || name == "nogo" || name == "other") continue;
    if (name != "cfa" && name != "terrain") {
      imported.warnings.push_back(layers[name].warning("it is not used."));
      continue;
    }
    mission.layers.push_back({name, layers[name]["fpath"].existing_file().string()});
    import_limits(name, layers[name], imported);
    warn_of_other_names(
        layers[name], {"fpath", "min_val", "max_val"}, imported.warnings,
        "it is not used, and blocks no cells here. If it should, add a keep-out raster.");
  }
}

void warn_of_nogo_processing(const Setting& processing, std::vector<Problem>& warnings) {
  warn_of_other_names(processing, {"inflation_kernel_dim", "border_is_nogo"}, warnings);
  for (const std::string name : {"inflation_kernel_dim", "border_is_nogo"}) {
    const Setting setting = processing[name];
    if (setting.is_given() && lower_case(setting.text()) != "false") {
      warnings.push_back(setting.warning("it is not applied, so fewer cells are blocked here."));
    }
  }
}

void import_rover(const fs::path& folder, ImportedMission& imported) {
  Rover& rover = imported.mission.rover;
  for (const fs::path& file : {folder / "rover.yaml", folder / "params" / "rover.yaml"}) {
    std::error_code ignored;
    if (!fs::exists(file, ignored)) continue;
    const Setting settings = Setting::read(file);
    warn_of_other_names(settings, {"solar_panel", "motion", "hotel_power", "battery_capacity"},
                        imported.warnings);
    warn_of_other_names(settings["solar_panel"], {"area", "efficiency"}, imported.warnings);
    warn_of_other_names(settings["motion"], {"velocity", "power"}, imported.warnings);
    rover.panel_area_m2 = settings["solar_panel"]["area"].number();
    rover.panel_efficiency = settings["solar_panel"]["efficiency"].number();
    rover.speed_m_s = settings["motion"]["velocity"].number();
    rover.drive_w = settings["motion"]["power"].number();
    if (settings["hotel_power"].is_given()) {
      rover.wait_w = settings["hotel_power"].number();
      rover.drive_w += rover.wait_w;
      imported.warnings.push_back(settings["hotel_power"].warning(
          "it is taken as the power while waiting, and added to the power while driving."));
    }
    if (settings["battery_capacity"].is_given()) {
      rover.battery_wh = settings["battery_capacity"].number();
    }
    imported.mission.start.energy_wh = rover.battery_wh;
    const std::vector<Problem> problems = validate(imported.mission);
    if (has_error(problems)) throw InputError(in_file(problems, file.string()));
    return;
  }
  imported.warnings.push_back({Severity::warning, folder.string(), "",
                               "it has no rover.yaml, so the rover is the practice mission's."});
}

void import_light(const fs::path& folder, ImportedMission& imported) {
  // Enough for a first look; every later map is still there to be used.
  constexpr double kLongestDraftS = 7 * kSecondsPerDay;
  Mission& mission = imported.mission;
  const fs::path index = folder / "irradiance" / "times.csv";
  std::error_code ignored;
  if (!fs::exists(index, ignored)) {
    imported.warnings.push_back(
        {Severity::warning, folder.string(), "",
         "it has no irradiance/times.csv, so light is computed from the terrain, and the dates are "
         "the practice mission's."});
    return;
  }
  const std::vector<LightIndexRow> rows = read_light_index(index);
  if (rows.size() < 2) throw InputError(index.string(), "", "it must list at least two maps.");
  mission.site.illumination.index = index.string();
  mission.start.time = rows.front().time;
  mission.end_time = std::min(rows.back().time, mission.start.time + kLongestDraftS);
  mission.notes += fmt::format(" Its light maps run from {} to {}.",
                               readable_time(rows.front().time), readable_time(rows.back().time));
}

}  // namespace

ImportedMission import_gplanetary_nav(const fs::path& dataset, const RunOptions& options) {
  std::error_code ignored;
  const fs::path file =
      fs::absolute(fs::is_directory(dataset, ignored) ? dataset / "settings.yaml" : dataset)
          .lexically_normal();
  const fs::path folder = file.parent_path();
  const Setting settings = Setting::read(file);
  if (const Setting body = settings["reference_body"];
      body.is_given() && lower_case(body.text()) != "moon") {
    body.refuse(in_quotes(body.text()) + " is not the Moon.");
  }

  const Mission practice = practice_mission();
  ImportedMission imported{
      {.name = decode_text(folder.filename().string()),
       .notes = "Imported from gplanetary-nav.",
       .rover = practice.rover,
       .faults = practice.faults,
       .start = {.time = practice.start.time, .energy_wh = practice.rover.battery_wh},
       .end_time = practice.end_time}};
  Mission& mission = imported.mission;
  import_layers(settings["layers"], imported);
  warn_of_nogo_processing(settings["nogo_processing"], imported.warnings);
  warn_of_other_names(
      settings,
      {"layers", "nogo_processing", "reference_body", "center_latitude", "center_longitude"},
      imported.warnings);
  const MapBounds bounds = terrain_extent(mission, options).bounds_m;
  mission.site.bounds_m = bounds;
  mission.start.at =
      MapPoint{(bounds.x_min_m + bounds.x_max_m) / 2, (bounds.y_min_m + bounds.y_max_m) / 2};
  import_light(folder, imported);
  import_rover(folder, imported);
  imported.warnings.push_back(
      {Severity::warning, folder.string(), "",
       "the start is in the middle of the map. The faults, and whatever the folder does not say "
       "about the rover, are the practice mission's. Check them."});
  const std::vector<Problem> problems = validate(mission);
  if (has_error(problems)) throw InputError(in_file(problems, file.string()));
  return imported;
}

}  // namespace sunward

#include "widgets/trades/sweep_keys.h"

#include <algorithm>

#include "planner/core/number_text.h"
#include "planner/core/time_text.h"
#include "planner/trade/variants.h"
#include "widgets/editors/fields.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QString time_range_text(UnixTime from, UnixTime to, double step_s) {
  return QString("%1 .. %2 : %3h")
      .arg(time_field_text(from), time_field_text(to), quantity_text(step_s, kInHours));
}

// Names, criteria, the ellipse and the order's settings change no plan, and tables do not fit on a
// line.
bool can_be_varied(const Field& field) {
  using enum Field::Kind;
  static const QStringList others{"name",         "xy",    "link",  "sleep",
                                  "height_error", "fatal", "value", "pinned"};
  return (field.kind == line || field.kind == flag || field.kind == choice || field.kind == file) &&
         !field.key.startsWith("start.ellipse") && !field.key.startsWith("success") &&
         !others.contains(field.key.section('.', -1));
}

QString usual_values_of(const Field& field, const Mission& mission) {
  const std::string key = field.key.toStdString();
  if (field.kind == Field::Kind::flag) return "false, true";
  if (key == "rover.panel_mount") return "tracking, horizontal, vertical";
  if (key == "site.illumination.between") return "least, held";
  if (is_time_key(key)) {
    const UnixTime time = field.value.isEmpty() ? mission.start.time : read_time(field.value);
    return time_range_text(time - kSecondsPerDay, time + kSecondsPerDay, 6 * kSecondsPerHour);
  }
  if (const std::optional<double> number = plain_number(field.value.toStdString())) {
    return QString::fromStdString(range_around(*number)).replace("..", " .. ").replace(":", " : ");
  }
  return field.kind == Field::Kind::line && field.value.contains(',') ? '[' + field.value + ']'
                                                                      : field.value;
}

void add_keys_of(MissionPart part, const Mission& mission, std::vector<SweepKey>& keys) {
  QString owner = part.kind == MissionPart::Kind::mission ? "" : title_of(mission, {part.kind});
  if (part.is_entry()) owner = unnamed_title(mission, part);
  for (Field field : fields_of(mission, part, {})) {
    if (field.kind == Field::Kind::heading && part.kind == MissionPart::Kind::rover) {
      owner = field.label;
    }
    // A place is varied in its map form.
    if (field.key.endsWith(".at")) continue;
    if (field.key.endsWith(".at.xy")) field.key.chop(3);
    if (!can_be_varied(field)) continue;
    SweepKey key{field.key.toStdString(),
                 owner.isEmpty() ? field.label : owner + ": " + field.label, field.unit, 1,
                 usual_values_of(field, mission)};
    if (key.key == kDepartureKey) key.label = "Departure";
    for (const ShownUnit& unit : {kInPercent, kInHours}) {
      if (field.unit == unit.name) key.unit_size = unit.size;
    }
    keys.push_back(std::move(key));
  }
}

}  // namespace

QString SweepKey::title() const {
  return unit.isEmpty() ? label : label + " (" + unit + ')';
}

QString SweepKey::text_of(const std::string& value) const {
  if (const std::optional<double> number = plain_number(value)) {
    return short_text(*number / unit_size);
  }
  if (value == "null") return "none";
  return is_time_key(key) ? utc_text(parse_time(value)).remove(" UTC") : one_line(value);
}

SweepAxis SweepKey::axis_of(const QString& values) const {
  SweepAxis axis = parse_axis(key, values.toStdString());
  if (unit_size == 1) return axis;
  for (std::string& value : axis.values) {
    value = number_text(tidy(parse_number(value, DecimalMark::point) * unit_size));
  }
  return axis;
}

std::vector<SweepKey> sweep_keys(const Mission& mission) {
  using Kind = MissionPart::Kind;
  std::vector<SweepKey> keys;
  for (const Kind kind :
       {Kind::mission, Kind::start, Kind::rover, Kind::faults, Kind::margins, Kind::link,
        Kind::paths, Kind::waypoints, Kind::havens, Kind::keep_out, Kind::site, Kind::solver}) {
    if (!is_list(kind)) add_keys_of({kind}, mission, keys);
    for (int index = 0; index < entry_count(mission, kind); ++index) {
      add_keys_of({kind, index}, mission, keys);
    }
  }
  return keys;
}

std::vector<SweepKey> preset_keys(SweepPreset preset, const Mission& mission) {
  const std::vector<SweepKey> all = sweep_keys(mission);
  std::vector<SweepKey> keys;
  for (const std::string& setting : preset_axes(preset, mission)) {
    const SweepAxis axis = parse_axis(setting);
    SweepKey& key = keys.emplace_back(*std::ranges::find(all, axis.key, &SweepKey::key));
    if (preset == SweepPreset::departure) {
      const UnixTime first = parse_time(axis.values.front());
      key.usual_values = time_range_text(first, parse_time(axis.values.back()),
                                         parse_time(axis.values.at(1)) - first);
    } else if (preset == SweepPreset::risk_bound) {
      QStringList bounds;
      for (const std::string& value : axis.values) bounds << key.text_of(value);
      key.usual_values = bounds.join(", ");
    }
  }
  return keys;
}

}  // namespace sunward

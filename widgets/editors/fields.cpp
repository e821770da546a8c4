#include "widgets/editors/fields.h"

#include <QRegularExpression>
#include <algorithm>
#include <utility>

#include "planner/mission/mission_keys.h"
#include "planner/mission/new_entries.h"
#include "widgets/editors/field_text.h"

namespace sunward {
namespace {

// A longer outline is reshaped on the map; nobody would type it.
constexpr std::size_t kMostListedCorners = 200;

/// Finds a value in a mission that is being edited.
template <typename Value>
using Place = std::function<Value&(Mission&)>;

// An edit that changes which other keys apply gives those keys fitting values.
void follow_edit(auto& /*edited*/, const auto& /*before*/) {}

void follow_edit(IlluminationSpec& light, const IlluminationSpec& before) {
  if (light.index.empty() == before.index.empty()) return;
  light = {.index = light.index, .unknown_keys = light.unknown_keys};
}

void follow_edit(HeightError& error, const HeightError& /*before*/) {
  if (!error.clones.empty()) error.rms_raster.clear();
  if (!error.clones.empty() || !error.rms_raster.empty()) error.rms_m = HeightError().rms_m;
}

void follow_edit(Rover& rover, const Rover& before) {
  if (rover.panel_mount == before.panel_mount) return;
  rover.panel_faces_deg.clear();
  if (rover.panel_mount == PanelMount::vertical) rover.panel_faces_deg = {90, 180, 270};
}

void follow_edit(Waypoint& waypoint, const Waypoint& before) {
  if (waypoint.via == before.via) return;
  const Waypoint usual = waypoint.via ? Waypoint() : new_waypoint({}, Area());
  waypoint = {.name = before.name,
              .at = before.at,
              .duration_s = usual.duration_s,
              .energy_wh = usual.energy_wh,
              .area = before.area,
              .raster = before.raster,
              .least = before.least,
              .most = before.most,
              .via = waypoint.via,
              .done = before.done,
              .unknown_keys = before.unknown_keys};
}

void follow_edit(Present& present, const Present& /*before*/) {
  if (!present.halted_until) present.halt_power_w.reset();
}

void follow_edit(FaultKind& fault, const FaultKind& before) {
  if (fault.mean_time_s.has_value() != before.mean_time_s.has_value()) {
    fault.mean_distance_m = fault.mean_time_s ? 0 : new_fault({}).mean_distance_m;
    fault.rate_factor_by_slope.clear();
    fault.rate_raster.clear();
  }
  if (fault.fatal == before.fatal) return;
  fault.recovery_s = fault.fatal ? 0 : 10 * kSecondsPerHour;
  fault.power_w = fault.fatal ? 0 : 80;
  fault.recovery_p90_s.reset();
  fault.needs_link = false;
}

void follow_edit(Orbiter& orbiter, const Orbiter& before) {
  if (orbiter.file.empty() == before.file.empty()) return;
  orbiter = orbiter.file.empty() ? new_orbiter().orbiter.value() : Orbiter{orbiter.file};
}

// A way that is no longer of one kind becomes the other.
void follow_edit(LinkPath& path, const LinkPath& before) {
  if (before.earth && !path.earth) path = {.name = path.name, .orbiter = new_orbiter().orbiter};
  if (before.orbiter && !path.orbiter) path = {.name = path.name, .earth = true};
}

/// Makes fields from the table of keys. The type of a key's member chooses its control.
class FieldLister {
 public:
  FieldLister(const Mission& mission, const MapProjection& projection)
      : mission_(mission), projection_(projection) {}

  /// Lists the keys whose path `is_wanted` accepts, and looks inside only those.
  std::vector<Field> list(std::function<bool(const std::string&)> is_wanted) {
    is_wanted_ = std::move(is_wanted);
    add<Mission>("", {}, mission_, [](Mission& edited) -> Mission& { return edited; });
    return std::move(fields_);
  }

 private:
  template <typename Value>
  Field& add_field(Field::Kind kind, const std::string& path, const Key& key, const QString& text,
                   const Place<Value>& place, auto read) {
    return fields_.emplace_back(
        Field{.kind = kind,
              .key = QString::fromStdString(path),
              .label = key.label,
              .help = key.help,
              .value = text,
              .write = [=](Mission& edited, const QString& typed) { read(typed, place(edited)); },
              .unit = key.value.unit.name,
              .placeholder = key.if_absent,
              .group = key.group});
  }

  template <HasKeys Part>
  void add(const std::string& path, const Key& /*key*/, const Part& part,
           const Place<Part>& place) {
    const std::size_t first = fields_.size();
    for_each_key(part, [&]<typename Value>(Value Part::*member, const Key& key) {
      const std::string inner = member_key(path, key.name);
      if (key.need == KeyNeed::unused || !is_wanted_(inner)) return;
      add(inner, key, part.*member,
          Place<Value>([=](Mission& edited) -> Value& { return place(edited).*member; }));
    });
    if constexpr (!std::is_same_v<Part, Mission>) {
      for (std::size_t i = first; i < fields_.size(); ++i) {
        fields_[i].write = [place, write = fields_[i].write](Mission& edited, const QString& text) {
          const Part before = place(edited);
          write(edited, text);
          follow_edit(place(edited), before);
        };
      }
    }
  }

  /// A switch, and the part's own fields while it is on.
  template <HasKeys Part>
  void add(const std::string& path, const Key& key, const std::optional<Part>& part,
           const Place<std::optional<Part>>& place) {
    Part first;
    if constexpr (std::is_same_v<Part, Present>)
      first = {mission_.start.at, mission_.start.time, mission_.start.energy_wh};
    if constexpr (std::is_same_v<Part, Orbiter>) first = new_orbiter().orbiter.value();
    add_field(Field::Kind::flag, path, key, part ? "1" : "", place,
              [first](const QString& text, std::optional<Part>& edited) {
                edited = text.isEmpty() ? std::nullopt : std::optional(first);
              });
    // The link's defaults apply as soon as anything needs Earth.
    if (!part && !(std::is_same_v<Part, LinkSpec> && uses_earth(mission_))) return;
    add<Part>(path, key, part.value_or(Part()), [place](Mission& mission) -> Part& {
      std::optional<Part>& edited = place(mission);
      return edited ? *edited : edited.emplace();
    });
  }

  template <typename Entry>
  void add(const std::string& path, const Key& key, const std::vector<Entry>& list,
           const Place<std::vector<Entry>>& place) {
    if constexpr (std::is_same_v<Entry, double>) {
      add_field(Field::Kind::line, path, key, numbers_text(list), place,
                [](const QString& text, auto& edited) { edited = read_numbers(text); });
    } else if constexpr (requires { table_text(list); }) {
      constexpr bool kIsArea = std::is_same_v<Entry, Position>;
      if (kIsArea && (list.empty() || list.size() > kMostListedCorners)) return;
      const bool are_files = key.value.kind == KeyValue::Kind::file;
      add_field(are_files ? Field::Kind::files : Field::Kind::table, path, key, table_text(list),
                place, [](const QString& text, auto& edited) { read_table(text, edited); })
          .options = kIsArea                           ? QStringList{"Position"}
                     : std::is_same_v<Entry, SlopeRow> ? QStringList{"Slope (°)", "Factor"}
                     : std::is_same_v<Entry, Outage>
                         ? QStringList{"From (UTC)", "To (UTC)", "Every (h)"}
                     : std::is_same_v<Entry, GroundStation>
                         ? QStringList{"Name", "Lat (°)", "Lon (°)", "Mask (°)"}
                         : QStringList{are_files ? "File" : "Name"};
    } else {
      for (std::size_t i = 0; i < list.size(); ++i) {
        if (!is_wanted_(element_key(path, i))) continue;
        add<Entry>(element_key(path, i), key, list[i],
                   [=](Mission& edited) -> Entry& { return place(edited).at(i); });
      }
    }
  }

  /// A number or a time, which may be optional.
  template <typename Number>
  requires std::is_same_v<Number, double> || std::is_same_v<Number, std::optional<double>>
  void add(const std::string& path, const Key& key, const Number& number,
           const Place<Number>& place) {
    const bool is_time = key.value.kind == KeyValue::Kind::time;
    const ShownUnit unit = key.value.unit;
    QString shown;
    if (const std::optional<double> value = number) {
      shown = is_time ? time_field_text(*value) : quantity_text(*value, unit);
    }
    add_field(Field::Kind::line, path, key, shown, place, [=](const QString& text, Number& edited) {
      const bool is_cleared = !std::is_same_v<Number, double> && text.trimmed().isEmpty();
      edited =
          is_cleared ? Number() : Number(is_time ? read_time(text) : read_quantity(text, unit));
    });
  }

  void add(const std::string& path, const Key& key, bool flag, const Place<bool>& place) {
    add_field(Field::Kind::flag, path, key, flag ? "1" : "", place,
              [](const QString& text, bool& edited) { edited = !text.isEmpty(); });
  }

  void add(const std::string& path, const Key& key, const std::string& value,
           const Place<std::string>& place) {
    const Field::Kind kind = key.value.kind == KeyValue::Kind::file        ? Field::Kind::file
                             : key.value.kind == KeyValue::Kind::paragraph ? Field::Kind::paragraph
                                                                           : Field::Kind::line;
    add_field(kind, path, key, QString::fromStdString(value), place,
              [](const QString& text, std::string& edited) { edited = text.toStdString(); });
  }

  template <IsChoice Choice>
  void add(const std::string& path, const Key& key, Choice choice, const Place<Choice>& place) {
    QStringList labels;
    for (const KeyChoice& each : choices_of(choice)) labels << each.label;
    add_field(Field::Kind::choice, path, key, choice_of(choice).label, place,
              [labels](const QString& text, Choice& edited) {
                edited = Choice(std::max<qsizetype>(0, labels.indexOf(text)));
              })
        .options = labels;
  }

  void add(const std::string& path, const Key& key, const MapBounds& bounds,
           const Place<MapBounds>& place) {
    add_field(Field::Kind::line, path, key, bounds_text(bounds), place,
              [](const QString& text, MapBounds& edited) { edited = read_bounds(text); })
        .is_long = true;
  }

  // Routes are drawn on the map.
  static void add(const std::string& /*path*/, const Key& /*key*/, const RoutePoints& /*route*/,
                  const Place<RoutePoints>& /*place*/) {}

  // The figure's preview edits these.
  static void add(const std::string& /*path*/, const Key& /*key*/, const FigureSpec& /*figure*/,
                  const Place<FigureSpec>& /*place*/) {}

  /// A position, in both of its forms.
  template <typename At>
  requires std::is_same_v<At, Position> || std::is_same_v<At, std::optional<Position>>
  void add(const std::string& path, const Key& /*key*/, const At& at, const Place<At>& place) {
    const std::optional<Position> position = at;
    if (!position) return;
    const MapPoint point = projection_.to_map(*position);
    add_field(Field::Kind::line, path,
              {.label = "Lat, lon", .help = "Such as 84.67 S, 48.7 W or -84.67, 311.3."},
              lat_lon_text(projection_.to_lat_lon(point), 4), place,
              [](const QString& text, At& edited) { edited = read_lat_lon(text); });
    add_field(Field::Kind::line, path + ".xy",
              {.value = {{"m"}},
               .label = "Map x, y",
               .help = "Polar stereographic metres from the pole."},
              QString("%1, %2").arg(point.x_m, 0, 'f', 0).arg(point.y_m, 0, 'f', 0), place,
              [](const QString& text, At& edited) { edited = read_position(text); });
  }

  const Mission& mission_;
  const MapProjection& projection_;
  std::function<bool(const std::string&)> is_wanted_;
  std::vector<Field> fields_;
};

Field departure_field() {
  return {.key = "departure",
          .label = "Move all to",
          .help = "A new start; every other time of the mission moves with it.",
          .write = [](Mission& edited, const QString& text) { depart_at(edited, read_time(text)); },
          .unit = "UTC",
          .placeholder = "another start",
          .group = KeyGroup::dates};
}

// Each group follows its heading, and ends with its tall fields.
std::vector<Field> under_headings(std::vector<Field> fields) {
  std::ranges::stable_sort(fields, {}, [](const Field& field) {
    using enum Field::Kind;
    return std::pair(field.group,
                     field.kind == table || field.kind == files || field.kind == paragraph);
  });
  std::vector<Field> listed;
  KeyGroup group = KeyGroup::none;
  for (Field& field : fields) {
    if (std::exchange(group, field.group) != field.group) {
      const char* title = kKeyGroupTitles[int(group)];
      listed.push_back({.kind = Field::Kind::heading, .key = title, .label = title});
    }
    listed.push_back(std::move(field));
  }
  return listed;
}

QString label_of_key(const QString& key, const Mission& mission) {
  const MissionPart part = part_with_key(key.toStdString());
  if (part.index >= entry_count(mission, part.kind)) return key;
  if (key.endsWith(']') && key.count('[') == 1 && part.is_entry()) {
    return "“" + title_of(mission, part) + "”";
  }
  if (key.endsWith(".at") || key.endsWith(".lander")) return "The position";
  for (const Field& field : fields_of(mission, part, {})) {
    if (field.key == key) return "“" + field.label + "”";
  }
  return key;
}

}  // namespace

std::vector<Field> fields_of(const Mission& mission, MissionPart part,
                             const MapProjection& projection) {
  if (is_list(part.kind) && !part.is_entry()) return {};
  std::vector<Field> fields = FieldLister(mission, projection).list([&](const std::string& path) {
    const MissionPart owner = part_with_key(path);
    // The overview shows one key of the solver's.
    if (path == "planner" && part.kind == MissionPart::Kind::mission) return true;
    if (path == "link" && part.kind == MissionPart::Kind::paths) return true;
    return owner.kind == part.kind && (!owner.is_entry() || owner == part);
  });
  if (part.kind == MissionPart::Kind::paths) fields.erase(fields.begin());  // The link's switch.
  if (part.kind == MissionPart::Kind::start) fields.push_back(departure_field());
  return under_headings(std::move(fields));
}

QString labelled_text(const Problem& problem, const Mission& mission) {
  static const QRegularExpression key_pattern(R"(\b(end_time|[a-z_]+(\[\d+\])?(\.[a-z_0-9]+)+))");
  const QString message = QString::fromStdString(problem.message);
  QString text;
  qsizetype done = 0;
  for (const QRegularExpressionMatch& key : key_pattern.globalMatch(message)) {
    text += message.mid(done, key.capturedStart() - done) + label_of_key(key.captured(), mission);
    done = key.capturedEnd();
  }
  text += message.mid(done);
  if (problem.key.empty()) return text;
  static const QRegularExpression verb("^(is|are|has|have|must|can|needs|holds|lies)\\b");
  const QString subject = label_of_key(QString::fromStdString(problem.key), mission);
  return subject + (text.contains(verb) ? " " : ": ") + text;
}

QString placed_text(const Problem& problem, const Mission& mission) {
  if (!problem.file.empty() && problem.file != mission.file) {
    const std::string name = std::filesystem::path(problem.file).filename().string();
    return QString::fromStdString(name) + ": " +
           labelled_text({.message = problem.message}, mission);
  }
  const MissionPart part = part_with_key(problem.key);
  const bool has_owner = (part.is_entry() || part.kind == MissionPart::Kind::start) &&
                         part.index < entry_count(mission, part.kind) &&
                         !problem.key.ends_with(']');
  return (has_owner ? title_of(mission, part) + ". " : "") + labelled_text(problem, mission);
}

}  // namespace sunward

#include "widgets/results/assumptions.h"

#include <QHash>
#include <algorithm>

#include "planner/mission/mission_keys.h"
#include "widgets/editors/field_text.h"
#include "widgets/editors/mission_part.h"

namespace sunward {
namespace {

struct Assumption {
  QString path;
  QString owner;
  QString label;
  QString value;
  QString exact;       ///< Where `value` is too rough to tell two apart.
  bool is_set = true;  ///< Otherwise it only says that an option is not used.
};

class AssumptionLister {
 public:
  AssumptionLister(const Mission& mission, const MapProjection& projection)
      : mission_(mission), projection_(projection) {
    walk_parts("", mission);
  }

  std::vector<Assumption> rows;

 private:
  QString owner_of(const std::string& path) const {
    const MissionPart part = part_with_key(path);
    if (!part.is_entry()) return title_of({}, part);
    return unnamed_title(mission_, part);
  }

  void note(const std::string& path, const Key& key, const QString& value, bool is_set = true,
            const QString& exact = {}) {
    const bool is_load = key.group == KeyGroup::power;
    rows.push_back({path.c_str(), owner_of(path),
                    is_load ? "Power, " + QString(key.label).toLower() : key.label, value, exact,
                    is_set});
  }

  template <HasKeys Part>
  void walk_parts(const std::string& path, const Part& part) {
    for_each_key(part, [&](auto member, const Key& key) {
      if (key.need != KeyNeed::unused) this->add(member_key(path, key.name), key, part.*member);
    });
    for (const auto& [name, json] : part.unknown_keys) {
      rows.push_back({member_key(path, name).c_str(), owner_of(path), one_line(name),
                      "not used by this version"});
    }
  }

  template <HasKeys Part>
  void add(const std::string& path, const Key& /*key*/, const Part& part) {
    if constexpr (!std::is_same_v<Part, FigureSpec>) walk_parts(path, part);
  }
  template <typename Value>
  void add(const std::string& path, const Key& key, const std::optional<Value>& value) {
    if (HasKeys<Value>) note(path, key, value ? "yes" : "no", value.has_value());
    if (value) return add(path, key, *value);
    if (!HasKeys<Value>) note(path, key, key.if_absent, false);
  }
  template <typename Item>
  void add(const std::string& path, const Key& key, const std::vector<Item>& items) {
    if constexpr (HasKeys<Item>) {
      for (std::size_t i = 0; i < items.size(); ++i) add(element_key(path, i), key, items[i]);
    } else {
      QStringList texts;
      for (const Item& item : items) texts << words_for(key, item);
      note(path, key, items.empty() ? "none" : texts.join(", "), !items.empty());
    }
  }
  void add(const std::string& path, const Key& key, const std::vector<Outage>& outages) {
    note(path, key, outages.empty() ? "none" : outages_text(outages), !outages.empty());
  }
  void add(const std::string& path, const Key& key, const RoutePoints& route) {
    QString exact;
    for (const RoutePoint& point : route)
      exact += position_text(point.at) + QString::number(point.time.value_or(0), 'f', 0);
    note(path, key, route.empty() ? "none" : count_text(std::ssize(route), "place"), !route.empty(),
         exact);
  }

  void add(const std::string& path, const Key& /*key*/, const Area& area) {
    const Key key{.label = "Area"};
    if (area.empty()) return note(path, key, "none", false);
    const MapPoint first = projection_.to_map(area.front());
    MapBounds box = {first.x_m, first.y_m, first.x_m, first.y_m};
    QString exact;
    for (const Position& corner : area) {
      const auto [x, y] = projection_.to_map(corner);
      box = {std::min(box.x_min_m, x), std::min(box.y_min_m, y), std::max(box.x_max_m, x),
             std::max(box.y_max_m, y)};
      exact += QString("%1,%2;").arg(x, 0, 'f', 2).arg(y, 0, 'f', 2);
    }
    note(path, key, "within " + words_for(key, box), true, exact);
  }
  void add(const std::string& path, const Key& key, bool flag) {
    note(path, key, flag ? "yes" : "no", flag);
  }
  void add(const std::string& path, const Key& key, const std::string& text) {
    note(path, key,
         !text.empty()         ? one_line(text)
         : *key.if_absent != 0 ? key.if_absent
                               : "none",
         !text.empty());
  }
  template <typename Value>
  requires(!HasKeys<Value>) void add(const std::string& path, const Key& key, const Value& value) {
    QString exact;
    if constexpr (std::is_same_v<Value, double>) exact = QString::number(value, 'g', 17);
    note(path, key, words_for(key, value), true, exact);
  }

  static QString words_for(const Key& key, double value) {
    if (key.value.kind == KeyValue::Kind::time) return utc_text(value);
    const QString unit = key.value.unit.name;
    return short_text(value / key.value.unit.size) +
           (unit.isEmpty() || unit == "°" ? unit : QChar::Nbsp + unit);
  }
  static QString words_for(const Key& /*key*/, const std::string& text) { return one_line(text); }
  static QString words_for(const Key& /*key*/, IsChoice auto choice) {
    return choice_of(choice).name;
  }
  static QString words_for(const Key& /*key*/, const SlopeRow& row) {
    return "×" + short_text(row.value) + " at " + short_text(row.slope_deg) + "°";
  }
  QString words_for(const Key& /*key*/, const Position& position) const {
    return place_text(projection_.to_lat_lon(projection_.to_map(position)), 5);
  }
  QString words_for(const Key& /*key*/, const MapBounds& box) const {
    const MapPoint middle = {(box.x_min_m + box.x_max_m) / 2, (box.y_min_m + box.y_max_m) / 2};
    return distance_text(box.x_max_m - box.x_min_m) + " × " +
           distance_text(box.y_max_m - box.y_min_m) + " around " +
           place_text(projection_.to_lat_lon(middle));
  }

  const Mission& mission_;
  MapProjection projection_;
};

QString full_name_of(const Assumption& row) {
  return row.owner == title_of({}, MissionPart()) ? row.label : row.owner + ": " + row.label;
}

}  // namespace

TextTable assumptions_table(const Mission& mission, const MapProjection& projection) {
  TextTable table{{"Part", "Values"}, "ll"};
  QHash<QString, std::size_t> places;
  for (const Assumption& row : AssumptionLister(mission, projection).rows) {
    // The report has the notes and the rover elsewhere.
    if (!row.is_set || row.path == "notes" || row.path.startsWith("rover.")) continue;
    const QString words = row.label + ':' + QChar::Nbsp + row.value;
    if (places.contains(row.owner)) {
      table.rows[places[row.owner]][1] += "  ·  " + words;
    } else {
      places[row.owner] = table.rows.size();
      table.rows.push_back({row.owner, words});
    }
  }
  return table;
}

TextTable rover_table(const Mission& mission) {
  std::vector<Assumption> rows = AssumptionLister(mission, {}).rows;
  std::erase_if(
      rows, [](const Assumption& row) { return !row.is_set || !row.path.startsWith("rover."); });
  TextTable table{{"The rover", "", "", ""}, "llll"};
  table.rows.resize((rows.size() + 1) / 2);
  for (std::size_t i = 0; i < rows.size(); ++i)
    table.rows[i % table.rows.size()] << rows[i].label << rows[i].value;
  return table;
}

std::vector<QStringList> changed_assumptions(const Mission& before, const Mission& after,
                                             const MapProjection& projection) {
  const std::vector<Assumption> old_rows = AssumptionLister(before, projection).rows;
  QHash<QString, Assumption> unmatched;
  for (const Assumption& row : old_rows) unmatched.insert(row.path, row);
  std::vector<QStringList> changes;
  for (const Assumption& row : AssumptionLister(after, projection).rows) {
    const Assumption old = unmatched.take(row.path);
    if ((old.value == row.value && old.exact == row.exact) || (old.path.isEmpty() && !row.is_set))
      continue;
    changes.push_back(
        {full_name_of(row), old.value, old.value == row.value ? "slightly changed" : row.value});
  }
  for (const Assumption& row : old_rows) {
    if (unmatched.contains(row.path) && row.is_set)
      changes.push_back({full_name_of(row), row.value, ""});
  }
  return changes;
}

}  // namespace sunward

#include "widgets/results/assumptions.h"

#include <QHash>

#include "planner/core/time_text.h"
#include "planner/mission/mission_keys.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// A long list, such as a haven's outline, is cut to a page's worth; the mission file has it whole.
constexpr qsizetype kMostListed = 40;

QString value_text(double value) {
  return QString::number(value, 'g', 12);
}
QString value_text(bool value) {
  return value ? "yes" : "no";
}
QString value_text(const std::string& text) {
  return text.empty() ? "none" : one_line(text);
}
QString value_text(PanelMount mount) {
  return kPanelMountNames[int(mount)];
}
QString value_text(const SlopeRow& row) {
  return value_text(row.value) + " at " + value_text(row.slope_deg) + "°";
}
QString value_text(const MapBounds& bounds) {
  return QString("x %1 to %2, y %3 to %4")
      .arg(value_text(bounds.x_min_m), value_text(bounds.x_max_m), value_text(bounds.y_min_m),
           value_text(bounds.y_max_m));
}
QString value_text(const Position& position) {
  if (const auto* place = std::get_if<LatLon>(&position)) return place_text(*place, 6);
  const auto& point = std::get<MapPoint>(position);
  return "[" + value_text(point.x_m) + ", " + value_text(point.y_m) + "]";
}

class AssumptionLister {
 public:
  std::vector<QStringList> rows;

  template <HasKeys Part>
  void add(const QString& key, const Part& part, bool /*is_time*/ = false) {
    const QString prefix = key.isEmpty() ? key : key + '.';
    for_each_key(part, [&](auto member, const Key& inner) {
      this->add(prefix + inner.name, part.*member, inner.value.kind == KeyValue::Kind::time);
    });
    for (const auto& [name, json] : part.unknown_keys) {
      rows.push_back({prefix + one_line(name), "not used by this version"});
    }
  }

  template <typename Value>
  void add(const QString& key, const std::optional<Value>& value, bool is_time) {
    if (value) return add(key, *value, is_time);
    rows.push_back({key, "not set"});
  }

  template <typename Item>
  void add(const QString& key, const std::vector<Item>& items, bool /*is_time*/) {
    if (items.empty()) return rows.push_back({key, "none"});
    if constexpr (HasKeys<Item>) {
      for (std::size_t i = 0; i < items.size(); ++i) add(key + QString("[%1]").arg(i), items[i]);
    } else {
      QStringList texts;
      for (const Item& item : items) texts << value_text(item);
      rows.push_back({key, texts.join("; ")});
    }
  }

  void add(const QString& key, double value, bool is_time) {
    rows.push_back({key, is_time ? QString::fromStdString(iso_time(value)) : value_text(value)});
  }

  template <typename Value>
  void add(const QString& key, const Value& value, bool /*is_time*/) {
    rows.push_back({key, value_text(value)});
  }
};

std::vector<QStringList> assumptions_of(const Mission& mission) {
  AssumptionLister lister;
  lister.add({}, mission);
  return std::move(lister.rows);
}

}  // namespace

TextTable assumptions_table(const Mission& mission) {
  TextTable table{{"In the mission", "Values, defaults included"}, "ll"};
  for (QStringList row : assumptions_of(mission)) {
    if (const qsizetype count = row[1].count("; ") + 1; count > kMostListed) {
      row[1] = row[1].section("; ", 0, kMostListed - 1) + QString("; … (%1 in all)").arg(count);
    }
    if (row[0].contains('.')) {
      row = {row[0].section('.', 0, -2), row[0].section('.', -1) + ':' + QChar::Nbsp + row[1]};
    }
    if (!table.rows.empty() && table.rows.back()[0] == row[0]) {
      table.rows.back()[1] += "  ·  " + row[1];
    } else {
      table.rows.push_back(row);
    }
  }
  return table;
}

std::vector<QStringList> changed_assumptions(const Mission& before, const Mission& after) {
  const std::vector<QStringList> old_rows = assumptions_of(before);
  QHash<QString, QString> old_values;
  for (const QStringList& row : old_rows) old_values.insert(row[0], row[1]);
  std::vector<QStringList> changes;
  for (const QStringList& row : assumptions_of(after)) {
    const QString old_value = old_values.take(row[0]);
    if (old_value != row[1]) changes.push_back({row[0], old_value, row[1]});
  }
  for (const QStringList& row : old_rows) {
    if (old_values.contains(row[0])) changes.push_back({row[0], row[1], ""});
  }
  return changes;
}

}  // namespace sunward

#include "widgets/editors/fields.h"

#include <nlohmann/json.hpp>

#include "planner/mission/mission_file.h"
#include "tests/support/suite.h"
#include "widgets/editors/field_text.h"

namespace sunward::test {

class FieldsTest : public QObject {
  Q_OBJECT

  static Mission every_key() {
    return load_mission(source_folder() / "tests/planner/mission/every_key.json").mission;
  }

  static std::vector<Field> all_fields(const Mission& mission) {
    std::vector<Field> fields;
    for (int number = 0; number <= int(MissionPart::Kind::solver); ++number) {
      const auto kind = MissionPart::Kind(number);
      for (int index = -1; index < entry_count(mission, kind); ++index) {
        for (Field& field : fields_of(mission, {kind, index}, {})) {
          if (field.kind != Field::Kind::heading) fields.push_back(std::move(field));
        }
      }
    }
    return fields;
  }

  /// The keys under `value` that no field edits.
  static QStringList uncovered(const nlohmann::json& value, const QString& key,
                               const QStringList& field_keys) {
    if (field_keys.contains(key) && key != "link" && key != "rover.sleep") return {};
    if (key == "figure") return {};                        // The figure's preview edits it.
    if (key == "own_route" || key == "locked") return {};  // These are drawn on the map.
    if (!value.is_structured()) return {key};
    QStringList keys;
    for (const auto& [name, inner] : value.items()) {
      const QString step = QString(value.is_array() ? "[%1]" : ".%1").arg(name.c_str());
      keys += uncovered(inner, key.isEmpty() ? step.mid(1) : key + step, field_keys);
    }
    return keys;
  }

 private slots:
  void every_key_of_the_file_has_a_field() {
    Mission computed_light = every_key();
    computed_light.site.illumination = {};
    for (const Mission& mission : {every_key(), computed_light}) {
      QStringList field_keys;
      for (const Field& field : all_fields(mission)) field_keys << field.key;
      QCOMPARE(uncovered(nlohmann::json::parse(mission_text(mission)), "", field_keys),
               (QStringList{"format", "version"}));
    }
  }

  void each_field_writes_its_own_key_and_reads_what_it_shows() {
    const Mission mission = every_key();
    const std::vector<Field> fields = all_fields(mission);
    int numbers = 0;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const Field& field = fields[i];
      if (field.kind == Field::Kind::flag || field.key == "departure") continue;
      Mission edited = mission;
      field.write(edited, field.value);
      QCOMPARE(all_fields(edited)[i].value, field.value);

      bool is_number = false;
      const double half = field.value.toDouble(&is_number) / 2;
      if (!is_number || half == 0) continue;
      ++numbers;
      field.write(edited, QString::number(half, 'g', 12));
      const auto changes = nlohmann::json::diff(nlohmann::json::parse(mission_text(mission)),
                                                nlohmann::json::parse(mission_text(edited)));
      const QString path = '/' + QString(field.key).remove(']').replace('[', '/').replace('.', '/');
      QCOMPARE(changes.size(), 1U);
      QCOMPARE(QString::fromStdString(changes[0]["path"]), path);
    }
    QVERIFY(numbers > 30);
  }

  void numbers_ignore_the_locale() {
    QLocale::setDefault(QLocale::German);
    QCOMPARE(quantity_text(1234.5), "1234.5");
    QCOMPARE(read_quantity("0,5"), 0.5);
    QCOMPARE(read_quantity("2.5 %", kInPercent), 0.025);
    QCOMPARE(read_quantity("1,5h", kInHours), 5400.0);
    QCOMPARE(read_lat_lon("-84.67, 311.3"), (LatLon{-84.67, 311.3}));
    QCOMPARE(lat_lon_text({-84.67, 311.3}, 2), "84.67° S, 48.70° W");
    QVERIFY_THROWS_EXCEPTION(InputError, read_quantity("1,234"));
    QVERIFY_THROWS_EXCEPTION(InputError, read_quantity("130", kInPercent));
    QVERIFY_THROWS_EXCEPTION(InputError, read_time("03/04/2029"));
    QLocale::setDefault(QLocale::c());
  }

  void a_new_departure_moves_every_time_but_outages() {
    const Mission before = every_key();
    Mission after = before;
    depart_at(after, before.start.time + 100);
    QCOMPARE(after.end_time - before.end_time, 100.0);
    QCOMPARE(after.waypoints[0].latest.value_or(0) - before.waypoints[0].latest.value_or(0), 100.0);
    QCOMPARE(last_time(after) - last_time(before), 100.0);
    QVERIFY(after.link == before.link);
  }
};

SUNWARD_SUITE(FieldsTest);

}  // namespace sunward::test

#include "fields_test.moc"

#include "widgets/editors/field_text.h"

#include <QRegularExpression>
#include <QStringList>
#include <algorithm>
#include <cmath>

#include "planner/core/errors.h"
#include "planner/core/number_text.h"
#include "planner/core/time_text.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QString exact_text(double value) {
  return QString::fromStdString(number_text(value));
}

QString lines_of(const auto& rows, auto text_of) {
  QStringList lines;
  for (const auto& row : rows) lines << text_of(row);
  return lines.join('\n');
}

// Rows are filled in place, so that they keep the keys that this version does not know.
void read_rows(const QString& text, auto& rows, auto read_row) {
  const QStringList lines = text.split('\n', Qt::SkipEmptyParts);
  rows.resize(lines.size());
  for (int i = 0; i < lines.size(); ++i) {
    read_row(rows[i], lines[i].section('\t', 0, 0), lines[i].section('\t', 1));
  }
}

QString optional_text(const std::optional<double>& value, ShownUnit unit = {}) {
  return value ? quantity_text(*value, unit) : QString();
}

std::optional<double> read_optional(const QString& text, ShownUnit unit) {
  return text.trimmed().isEmpty() ? std::nullopt : std::optional(read_quantity(text, unit));
}

}  // namespace

QString quantity_text(double value, ShownUnit unit) {
  return QString::number(value / unit.size, 'g', unit.size == 1 ? 12 : 7);
}

double read_quantity(const QString& text, ShownUnit unit) {
  QString number = text.trimmed();
  if (number.endsWith(unit.name)) number.chop(QString(unit.name).size());
  const double shown = parse_number(number.toStdString());
  if (unit.size == 1) return shown;
  // The mission's own rules would quote the stored number, which the user has not seen.
  if (shown < 0) throw InputError("", "", "It must not be negative.");
  if (unit.size == kInPercent.size && shown > 100) {
    throw InputError("", "", "It must be between 0 and 100 %.");
  }
  // 1.1 h is 3960 s, not 3960.0000000000005.
  return QString::number(shown * unit.size, 'g', 14).toDouble();
}

QString time_field_text(UnixTime time) {
  QString text = QString::fromStdString(exact_iso_time(time)).replace('T', ' ').remove('Z');
  if (text.endsWith(":00")) text.chop(3);
  return text;
}

UnixTime read_time(const QString& text) {
  return parse_time(text.toStdString());
}

QString lat_lon_text(LatLon place, int decimals) {
  const double lon_deg = std::remainder(place.lon_deg, 360);
  return QString("%1° %2, %3° %4")
      .arg(QString::number(std::abs(place.lat_deg), 'f', decimals), place.lat_deg < 0 ? "S" : "N",
           QString::number(std::abs(lon_deg), 'f', decimals), lon_deg < 0 ? "W" : "E");
}

LatLon read_lat_lon(const QString& text) {
  const Position position = read_position(text);
  if (const auto* numbers = std::get_if<MapPoint>(&position)) return {numbers->x_m, numbers->y_m};
  return std::get<LatLon>(position);
}

QString position_text(const Position& position) {
  if (const auto* point = std::get_if<MapPoint>(&position)) {
    return numbers_text({point->x_m, point->y_m});
  }
  const auto [lat_deg, lon_deg] = std::get<LatLon>(position);
  return QString("%1°, %2°").arg(exact_text(lat_deg), exact_text(lon_deg));
}

Position read_position(const QString& text) {
  return parse_position(text.toStdString());
}

QString numbers_text(const std::vector<double>& numbers) {
  return lines_of(numbers, exact_text).replace('\n', ", ");
}

std::vector<double> read_numbers(const QString& text) {
  // A comma without a space after it may be a decimal mark, unless nothing else separates.
  static const QRegularExpression separator(R"([,;]?\s+|;)");
  QStringList parts = text.trimmed().split(separator, Qt::SkipEmptyParts);
  if (parts.size() == 1) parts = text.split(',', Qt::SkipEmptyParts);
  std::vector<double> numbers;
  for (const QString& part : parts) numbers.push_back(read_quantity(part));
  return numbers;
}

QString bounds_text(const MapBounds& bounds) {
  return numbers_text({bounds.x_min_m, bounds.y_min_m, bounds.x_max_m, bounds.y_max_m});
}

MapBounds read_bounds(const QString& text) {
  const std::vector<double> numbers = read_numbers(text);
  if (numbers.size() != 4) {
    throw InputError("", "", "It takes four numbers: least x, least y, greatest x, greatest y.");
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

QString table_text(const SlopeTable& table) {
  return lines_of(table, [](const SlopeRow& row) -> QString {
    return exact_text(row.slope_deg) + '\t' + exact_text(row.value);
  });
}

QString table_text(const std::vector<Outage>& outages) {
  return lines_of(outages, [](const Outage& outage) -> QString {
    return time_field_text(outage.from) + '\t' + time_field_text(outage.to) + '\t' +
           optional_text(outage.every_s, kInHours);
  });
}

QString outages_text(const std::vector<Outage>& outages) {
  return lines_of(outages,
                  [](const Outage& outage) -> QString {
                    return utc_text(outage.from) + " to " + utc_text(outage.to) +
                           (outage.every_s
                                ? ", every " + optional_text(outage.every_s, kInHours) + " h"
                                : QString());
                  })
      .replace('\n', "; ");
}

QString table_text(const std::vector<GroundStation>& stations) {
  return lines_of(stations, [](const GroundStation& station) {
    return QStringList{one_line(station.name), optional_text(station.lat_deg),
                       optional_text(station.lon_deg), optional_text(station.mask_deg)}
        .join('\t');
  });
}

QString table_text(const Area& corners) {
  return lines_of(corners, position_text);
}

QString table_text(const std::vector<std::string>& files) {
  return lines_of(files, QString::fromStdString);
}

void read_table(const QString& text, SlopeTable& table) {
  read_rows(text, table, [](SlopeRow& row, const QString& slope, const QString& factor) {
    row = {read_quantity(slope, {"°"}), read_quantity(factor)};
  });
  std::stable_sort(table.begin(), table.end(),
                   [](const SlopeRow& a, const SlopeRow& b) { return a.slope_deg < b.slope_deg; });
}

void read_table(const QString& text, std::vector<Outage>& outages) {
  read_rows(text, outages, [](Outage& outage, const QString& from, const QString& rest) {
    outage.from = read_time(from);
    outage.to = read_time(rest.section('\t', 0, 0));
    outage.every_s = read_optional(rest.section('\t', 1), kInHours);
  });
}

void read_table(const QString& text, std::vector<GroundStation>& stations) {
  read_rows(text, stations, [](GroundStation& station, const QString& name, const QString& rest) {
    station.name = name.toStdString();
    int column = 0;
    for (std::optional<double>* angle : {&station.lat_deg, &station.lon_deg, &station.mask_deg}) {
      *angle = read_optional(rest.section('\t', column, column), {"°"});
      ++column;
    }
  });
}

void read_table(const QString& text, Area& corners) {
  read_rows(text, corners, [](Position& corner, const QString& position, const QString&) {
    corner = read_position(position);
  });
}

void read_table(const QString& text, std::vector<std::string>& files) {
  read_rows(text, files, [](std::string& file, const QString& name, const QString&) {
    file = name.toStdString();
  });
}

}  // namespace sunward

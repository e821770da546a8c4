#include "widgets/theme/wording.h"

#include <QLocale>
#include <algorithm>
#include <cmath>

#include "planner/core/time_text.h"

namespace sunward {
namespace {

// A unit never parts from its number at the end of a line.
QString with_unit(const QString& number, const char* unit) {
  return number + QChar::Nbsp + unit;
}

}  // namespace

QString fixed_text(double value, int decimals) {
  static const QLocale kEnglish(QLocale::English, QLocale::UnitedStates);
  const bool is_negative = std::round(value * std::pow(10.0, decimals)) < 0;
  return (is_negative ? "−" : "") + kEnglish.toString(std::abs(value), 'f', decimals);
}

QString short_text(double value) {
  if (value == 0 || !std::isfinite(value)) return QString::number(std::abs(value));
  const int decimals = std::clamp(5 - int(std::floor(std::log10(std::abs(value)))), 0, 15);
  QString text = fixed_text(value, decimals);
  while (text.contains('.') && (text.endsWith('0') || text.endsWith('.'))) text.chop(1);
  return text;
}

QString signed_text(double value, int decimals) {
  const bool is_positive = std::round(value * std::pow(10.0, decimals)) > 0;
  return (is_positive ? "+" : "") + fixed_text(value, decimals);
}

QString hours_text(double seconds) {
  return with_unit(fixed_text(seconds / kSecondsPerHour, 1), "h");
}

QString duration_text(double seconds) {
  if (seconds >= 100 * kSecondsPerHour)
    return with_unit(fixed_text(seconds / kSecondsPerDay, 1), "days");
  if (seconds >= 59.5 * 60) return hours_text(seconds);
  if (seconds >= 59.5) return with_unit(fixed_text(seconds / 60), "min");
  return with_unit(fixed_text(seconds), "s");
}

QString distance_text(double metres) {
  if (std::abs(metres) < 999.5) return with_unit(fixed_text(metres), "m");
  return with_unit(fixed_text(metres / 1000, 1), "km");
}

QString energy_text(double watt_hours) {
  return with_unit(fixed_text(watt_hours), "Wh");
}

QString risk_text(double probability) {
  const double percent = 100 * probability;
  if (percent <= 0) return with_unit("0", "%");
  if (percent < 0.01) return with_unit("<0.01", "%");
  if (percent > 99 && percent < 100) return with_unit(">99", "%");
  return with_unit(fixed_text(percent, percent < 0.995 ? 2 : percent < 9.95 ? 1 : 0), "%");
}

QString percent_text(double share) {
  return with_unit(short_text(100 * share), "%");
}

QString place_text(LatLon place, int decimals) {
  return QString("%1° %2 %3° %4")
      .arg(fixed_text(std::abs(place.lat_deg), decimals), place.lat_deg < 0 ? "S" : "N",
           fixed_text(std::abs(place.lon_deg), decimals), place.lon_deg < 0 ? "W" : "E");
}

QString utc_text(UnixTime time) {
  return QString::fromStdString(readable_time(time));
}

QString count_text(long long count, const QString& noun) {
  return fixed_text(double(count)) + ' ' + noun + (count == 1 ? "" : "s");
}

QString one_line(const std::string& text) {
  QString line = QString::fromStdString(text);
  // SVG, being XML, cannot hold control characters.
  for (QChar& character : line) {
    if (character.category() == QChar::Other_Control || character.unicode() >= 0xfffe) {
      character = ' ';
    }
  }
  return line.simplified();
}

}  // namespace sunward

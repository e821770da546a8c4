#include "widgets/theme/wording.h"

#include <QRegularExpression>
#include <cmath>

#include "planner/core/time_text.h"

namespace sunward {
QString engine_text(const std::string& sentence) {
  static const QRegularExpression gap(R"((?<=\d) (?=%|(h|s|m|km|min|days|Wh)\b))");
  return one_line(sentence).replace(gap, QString(QChar::Nbsp));
}

QString place_text(LatLon place, int decimals) {
  return QString("%1° %2 %3° %4")
      .arg(fixed_text(std::abs(place.lat_deg), decimals), place.lat_deg < 0 ? "S" : "N",
           fixed_text(std::abs(place.lon_deg), decimals), place.lon_deg < 0 ? "W" : "E");
}

QString degrees_text(double degrees, const char* positive, const char* negative) {
  const bool has_side = std::abs(degrees) > 1e-9 && std::abs(degrees) < 180 - 1e-9;
  const QString number = short_text(std::round(std::abs(degrees) * 1e6) / 1e6) + "°";
  return has_side ? number + ' ' + (degrees > 0 ? positive : negative) : number;
}

QString chance_text(double chance) {
  // Only a certainty is written as 0 % or 100 %.
  if (chance > 0 && chance < 0.005) return engine_text("<1 %");
  return engine_text(chance >= 0.995 && chance < 1 ? ">99 %" : fixed_words(100 * chance) + " %");
}

QString utc_text(UnixTime time) {
  return QString::fromStdString(readable_time(time));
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

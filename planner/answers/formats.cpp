#include "planner/answers/formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/text_file.h"

namespace sunward {

std::string fixed_words(double value, int decimals) {
  std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
  const bool is_negative = value < 0 && digits.find_first_not_of("0.") != std::string::npos;
  for (std::size_t end = std::min(digits.find('.'), digits.size()); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return (is_negative ? "−" : "") + digits;
}

std::string short_words(double value) {
  if (value == 0 || !std::isfinite(value)) return fmt::format("{}", std::abs(value));
  const int decimals = std::clamp(5 - int(std::floor(std::log10(std::abs(value)))), 0, 15);
  std::string text = fixed_words(value, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string signed_words(double value, int decimals) {
  const bool is_positive = std::round(value * std::pow(10.0, decimals)) > 0;
  return (is_positive ? "+" : "") + fixed_words(value, decimals);
}

std::string hours_words(double seconds) {
  return fixed_words(seconds / kSecondsPerHour, 1) + " h";
}

std::string duration_words(double seconds) {
  if (seconds >= 100 * kSecondsPerHour) return fixed_words(seconds / kSecondsPerDay, 1) + " days";
  if (seconds >= 59.5 * 60) return hours_words(seconds);
  return seconds >= 59.5 ? fixed_words(seconds / 60) + " min" : fixed_words(seconds) + " s";
}

std::string distance_words(double metres) {
  if (std::abs(metres) < 999.5) return fixed_words(metres) + " m";
  return fixed_words(metres / 1000, 1) + " km";
}

std::string energy_words(double watt_hours) {
  return fixed_words(watt_hours) + " Wh";
}

std::string risk_words(double probability) {
  const double percent = 100 * probability;
  if (percent <= 0) return "0 %";
  if (percent < 0.001) return "<0.001 %";
  if (percent > 99 && percent < 100) return ">99 %";
  return fixed_words(percent, std::max(0, 1 - int(std::floor(std::log10(percent / 0.995))))) + " %";
}

std::string risk_words(double probability, Interval interval) {
  const auto bare = [](double risk) { return risk_words(risk).erase(risk_words(risk).size() - 2); };
  return fmt::format("{} ({}–{})", risk_words(probability), bare(interval.low),
                     bare(interval.high));
}

std::string mean_words(double mean, Interval interval) {
  constexpr double kShownPrecision = 0.005;
  if (std::abs((interval.low + interval.high) / 2 - mean) > kShownPrecision) {
    return fmt::format("{} ({} to {})", fixed_words(mean, 2), fixed_words(interval.low, 2),
                       fixed_words(interval.high, 2));
  }
  return fixed_words(mean, 2) + " ±" + fixed_words((interval.high - interval.low) / 2, 2);
}

std::string percent_words(double share) {
  return short_words(100 * share) + " %";
}

std::string point_words(MapPoint point) {
  return fmt::format("[{:.10g}, {:.10g}]", point.x_m, point.y_m);
}

std::string counted(std::int64_t count, const std::string& noun) {
  return fixed_words(double(count)) + ' ' + noun + (count == 1 ? "" : "s");
}

std::string waypoint_words(const Mission& mission, int index) {
  const std::string name = printable(mission.waypoints.at(index).name, 60);
  const int number = waypoint_number(mission, index);
  if (number > 0)
    return fmt::format("waypoint {}{}", number, name.empty() ? "" : " (" + name + ')');
  if (!name.empty()) return "via point " + name;
  int before = index;
  while (before > 0 && mission.waypoints[before].via) --before;
  const int last_number = waypoint_number(mission, before);
  return last_number == 0 ? "the via point after the start"
                          : fmt::format("the via point after waypoint {}", last_number);
}

std::string haven_words(const Mission& mission, int index) {
  const std::string name = printable(mission.havens.at(index).name, 60);
  return name.empty() ? fmt::format("haven {}", index + 1) : name;
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
  return text;
}

}  // namespace sunward

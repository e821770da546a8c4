#include "planner/core/number_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "planner/core/text_file.h"

namespace sunward {
namespace {

constexpr std::size_t kNowhere = std::string::npos;
constexpr std::size_t kLongestNumberText = 400;

void replace_every(std::string& text, std::initializer_list<std::string_view> olds,
                   std::string_view with) {
  for (const std::string_view old : olds) {
    for (std::size_t at = text.find(old); at != kNowhere; at = text.find(old, at + with.size())) {
      text.replace(at, old.size(), with);
    }
  }
}

// Lower case, with plain minus signs and spaces.
std::string plain_spelling(std::string_view text) {
  if (text.size() > kLongestNumberText) refuse_text(text, "is too long to be a number.");
  std::string plain = lower_case(trimmed(text));
  replace_every(plain, {"−", "–"}, "-");
  replace_every(plain, {"\u00A0", "\u202F", "\u2009", "\t"}, " ");
  return plain;
}

// Such as 1,234,567.
bool is_grouped(std::string_view digits, char separator) {
  if (digits.starts_with('-') || digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.size() < 5 || digits.size() % 4 == 0 || digits.front() == '0') return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool is_digit = digits[i] >= '0' && digits[i] <= '9';
    if ((digits.size() - i) % 4 == 0 ? digits[i] != separator : !is_digit) return false;
  }
  return true;
}

std::optional<double> number_with_mark(std::string plain, char mark) {
  replace_every(plain, {"’"}, "'");
  const std::string whole = plain.substr(0, plain.find(mark));
  for (const char separator : {mark == '.' ? ',' : '.', ' ', '\''}) {
    if (!is_grouped(whole, separator)) continue;
    const auto whole_end = plain.begin() + std::ptrdiff_t(whole.size());
    plain.erase(std::remove(plain.begin(), whole_end, separator), whole_end);
  }
  if (mark == ',' && plain.find('.') != kNowhere) return std::nullopt;
  std::replace(plain.begin(), plain.end(), mark, '.');
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  return plain_number(plain);
}

std::vector<std::string> split_on_any(const std::string& text, std::string_view separators) {
  std::vector<std::string> parts;
  for (std::size_t at = text.find_first_not_of(separators); at != kNowhere;) {
    const std::size_t end = text.find_first_of(separators, at);
    parts.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return parts;
}

// `letters` holds the positive hemisphere's letter, then the negative one's.
std::optional<double> angle_deg(std::string_view text, std::string_view letters) {
  std::string plain = plain_spelling(text);
  replace_every(plain, {"degrees", "deg", "°", "º", "′", "″", "’", "”", "'", "\"", ":"}, " ");
  for (const std::string_view word : {"north", "south", "east", "west"}) {
    replace_every(plain, {word}, word.substr(0, 1));
  }
  plain = std::string(trimmed(plain));
  if (plain.empty()) return std::nullopt;

  const std::size_t letter_at = letters.find(plain.back()) != kNowhere ? plain.size() - 1 : 0;
  const std::size_t hemisphere = letters.find(plain[letter_at]);
  if (hemisphere != kNowhere) plain.erase(letter_at, 1);
  // No angle reaches a thousand, so a comma is a decimal mark.
  std::replace(plain.begin(), plain.end(), ',', '.');
  const std::vector<std::string> parts = split_on_any(plain, " ");
  if (parts.empty() || parts.size() > 3) return std::nullopt;
  const bool has_minus = parts[0].starts_with('-');
  if (has_minus && hemisphere == 1) refuse_text(text, "is ambiguous: use a minus or a letter.");

  double degrees = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::optional<double> part = number_with_mark(parts[i], '.');
    if (!part || (i > 0 && (*part < 0 || *part >= 60))) return std::nullopt;
    if (i + 1 < parts.size() && *part != std::floor(*part)) return std::nullopt;
    degrees += std::abs(*part) / std::pow(60.0, double(i));
  }
  return has_minus || hemisphere == 1 ? -degrees : degrees;
}

// A comma parts the two only where nothing else does, since it may be a decimal mark.
std::vector<std::string> two_coordinates(std::string plain) {
  if (plain.find(';') == kNowhere) replace_every(plain, {", "}, ";");
  if (const std::size_t letter = plain.find_first_of("ns");
      plain.find(';') == kNowhere && letter != kNowhere && letter > 0) {
    plain.insert(letter + 1, 1, ';');
    replace_every(plain, {";,"}, ";");
  }
  for (const char* separator : {";", " ", ","}) {
    if (std::vector<std::string> parts = split_on_any(plain, separator); parts.size() == 2) {
      return parts;
    }
  }
  return {};
}

}  // namespace

std::optional<double> plain_number(std::string_view value) {
  double number = 0;
  const auto [end, error] = std::from_chars(value.begin(), value.end(), number);
  if (error != std::errc() || end != value.end() || !std::isfinite(number)) return std::nullopt;
  return number;
}

DecimalMark decimal_mark_of(std::string_view text) {
  if (text.size() > kLongestNumberText) return DecimalMark::either;
  const std::string plain = plain_spelling(text);
  const bool fits_point = number_with_mark(plain, '.').has_value();
  if (fits_point == number_with_mark(plain, ',').has_value()) return DecimalMark::either;
  return fits_point ? DecimalMark::point : DecimalMark::comma;
}

double parse_number(std::string_view text, DecimalMark mark) {
  const std::string plain = plain_spelling(text);
  const std::optional<double> by_point = number_with_mark(plain, '.');
  const std::optional<double> by_comma = number_with_mark(plain, ',');
  if (!by_point) {
    if (!by_comma) refuse_text(text, "is not a number.");
    return *by_comma;
  }
  if (!by_comma || *by_point == *by_comma || mark == DecimalMark::point) return *by_point;
  if (mark == DecimalMark::comma) return *by_comma;
  if (mark == DecimalMark::either && plain.find(',') == kNowhere) return *by_point;
  refuse_text(text, fmt::format("is ambiguous: it may mean {} or {}. Write it without a thousands "
                                "separator, or with another number of decimals.",
                                number_text(*by_point), number_text(*by_comma)));
}

double parse_latitude(std::string_view text) {
  const std::optional<double> degrees = angle_deg(text, "ns");
  if (!degrees) refuse_text(text, "is not a latitude. Write it like -84.67 or 84.67 S.");
  if (std::abs(*degrees) > 90) refuse_text(text, "is not a latitude between -90 and 90.");
  return *degrees;
}

double parse_longitude(std::string_view text) {
  const std::optional<double> degrees = angle_deg(text, "ew");
  if (!degrees) refuse_text(text, "is not a longitude. Write it like 311.3, -48.7 or 48.7 W.");
  if (std::abs(*degrees) > 360) refuse_text(text, "is not a longitude between -360 and 360.");
  return *degrees;
}

Position parse_position(std::string_view text) {
  std::string plain = plain_spelling(text);
  const bool is_labelled = plain.starts_with("lat");
  replace_every(plain, {"latitude", "lat", "(", ")", "[", "]", "="}, " ");
  if (is_labelled)
    replace_every(plain, {",longitude", ",lon", ", longitude", ", lon", "longitude", "lon"}, ";");
  const bool is_angular =
      is_labelled || plain.find("°") != kNowhere || plain.find_first_of("nsw") != kNowhere;
  const std::vector<std::string> parts = two_coordinates(std::string(trimmed(plain)));
  if (parts.empty()) {
    refuse_text(text, "is not a position. Write X,Y in map metres, or like 84.67 S, 48.7 W.");
  }
  if (is_angular) return LatLon{parse_latitude(parts[0]), parse_longitude(parts[1])};
  return MapPoint{parse_number(parts[0]), parse_number(parts[1])};
}

std::string number_text(double value) {
  return fmt::format("{}", value == 0 ? 0.0 : value);
}

}  // namespace sunward

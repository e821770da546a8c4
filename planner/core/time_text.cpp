#include "planner/core/time_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <optional>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"

namespace sunward {
namespace {

namespace chrono = std::chrono;

constexpr std::array<std::string_view, 12> kMonthNames = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdayNames = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

// Smaller plain numbers are years, compact dates or a spreadsheet's day counts.
constexpr double kLeastUnixSeconds = 1e8;
constexpr double kMostUnixSeconds = 1e10;

/// Reads a date, a clock time and a zone from left to right.
class TimeReader {
 public:
  explicit TimeReader(std::string_view text)
      : original_(text), lower_(lower_case(trimmed(text))), rest_(lower_) {}

  UnixTime read() {
    if (const std::optional<double> seconds = plain_number(rest_)) return unix_seconds(*seconds);
    if (name_among(kWeekdayNames) != 0) skip_any(", ");
    const double midnight = double(date().time_since_epoch().count()) * kSecondsPerDay;
    skip_any("t_, ");
    const double clock_s = digits_ahead() > 0 ? clock() : 0;
    const double offset_s = zone();
    if (!rest_.empty()) refuse_form();
    return midnight + clock_s - offset_s + fraction_s_;
  }

 private:
  [[noreturn]] void refuse(std::string_view why) const { refuse_text(original_, why); }
  [[noreturn]] void refuse_form() const {
    refuse("is not a time that can be read. Write it like 2029-08-30T12:33:20Z.");
  }

  UnixTime unix_seconds(double seconds) const {
    if (seconds < kLeastUnixSeconds || seconds > kMostUnixSeconds) {
      refuse(fmt::format("is too {} to be Unix seconds. Write it like 2029-08-30T12:33:20Z.",
                         seconds < kLeastUnixSeconds ? "small" : "large"));
    }
    return seconds;
  }

  bool skip(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }
  void skip_any(std::string_view characters) {
    do {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(characters)));
    } while (skip("\u00A0") || skip("\u202F"));
  }
  std::size_t digits_ahead() const {
    return std::min(rest_.size(), rest_.find_first_not_of("0123456789"));
  }
  int take_digits(std::size_t count) {
    if (count == 0 || count > digits_ahead()) refuse_form();
    int value = 0;
    std::from_chars(rest_.data(), rest_.data() + count, value);
    rest_.remove_prefix(count);
    return value;
  }
  int short_number() { return take_digits(digits_ahead() <= 2 ? digits_ahead() : 0); }
  int year() {
    if (digits_ahead() == 2) refuse("is ambiguous. Write the year in full, as in 2029-08-30.");
    return take_digits(digits_ahead() == 4 ? 4 : 0);
  }

  // From 1; 0 if none follows. Three letters are enough.
  template <std::size_t kCount>
  int name_among(const std::array<std::string_view, kCount>& names) {
    const std::string_view word =
        rest_.substr(0, rest_.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    for (std::size_t i = 0; i < kCount; ++i) {
      if (word.size() >= 3 && names[i].starts_with(word) && skip(word)) return int(i) + 1;
    }
    return 0;
  }
  void skip_date_separator() { skip_any("-/., "); }

  chrono::sys_days day_of(int year_number, int month, int day) const {
    const chrono::year_month_day date{chrono::year(year_number), chrono::month(month),
                                      chrono::day(day)};
    if (!date.ok()) refuse("names a day that does not exist.");
    return date;
  }

  chrono::sys_days date() {
    if (digits_ahead() >= 4) return year_first_date();
    int month = name_among(kMonthNames);
    skip_any("-/. ");
    int day = short_number();
    static_cast<void>(skip("st") || skip("nd") || skip("rd") || skip("th"));
    skip_date_separator();
    if (month == 0) month = name_among(kMonthNames);
    if (month == 0) {
      month = short_number();
      if (day <= 12 && month <= 12 && day != month) {
        refuse("is ambiguous: the day or the month may come first. Write it like 2029-08-30.");
      }
      if (month > 12) std::swap(day, month);
    }
    skip_date_separator();
    return day_of(year(), month, day);
  }

  chrono::sys_days year_first_date() {
    const bool is_compact = digits_ahead() == 8;
    const int year_number = is_compact ? take_digits(4) : year();
    skip_date_separator();
    if (digits_ahead() == 3) {
      const chrono::sys_days day = day_of(year_number, 1, 1) + chrono::days(take_digits(3) - 1);
      if (int(chrono::year_month_day(day).year()) != year_number) {
        refuse("names a day that does not exist.");
      }
      return day;
    }
    int month = name_among(kMonthNames);
    if (month == 0) month = is_compact ? take_digits(2) : short_number();
    skip_date_separator();
    return day_of(year_number, month, short_number());
  }

  double clock() {
    const bool is_compact = digits_ahead() == 4 || digits_ahead() == 6;
    int hour = is_compact ? take_digits(2) : short_number();
    const auto has_part = [&] { return is_compact ? digits_ahead() > 0 : skip(":"); };
    const int minute = has_part() ? take_digits(2) : 0;
    int second = 0;
    if (has_part()) {
      second = take_digits(2);
      if (skip(".") || skip(",")) read_fraction();
    }
    skip_any(" ");
    const bool is_afternoon = skip("pm") || skip("p.m.");
    if (is_afternoon || skip("am") || skip("a.m.")) {
      if (hour < 1 || hour > 12) refuse("names a time of day that does not exist.");
      hour = hour % 12 + (is_afternoon ? 12 : 0);
    }
    const double clock_s = hour * kSecondsPerHour + minute * 60 + second;
    if (minute > 59 || second > 60 || clock_s + fraction_s_ > kSecondsPerDay) {
      refuse("names a time of day that does not exist.");
    }
    return clock_s;
  }

  void read_fraction() {
    if (digits_ahead() == 0) refuse_form();
    const std::string decimals = "0." + std::string(rest_.substr(0, digits_ahead()));
    std::from_chars(decimals.data(), decimals.data() + decimals.size(), fraction_s_);
    rest_.remove_prefix(digits_ahead());
  }

  double zone() {
    skip_any(" ");
    if (skip("z") || skip("(utc)")) return 0;
    static_cast<void>(skip("utc") || skip("ut") || skip("gmt"));
    skip_any(" ");
    if (rest_.empty()) return 0;
    if (rest_.front() >= 'a' && rest_.front() <= 'z') {
      refuse("has a time zone by name, which is ambiguous. Use UTC, or an offset such as +02:00.");
    }
    const bool is_east = skip("+");
    if (!is_east && !skip("-") && !skip("−")) refuse_form();
    const int hours = digits_ahead() == 4 ? take_digits(2) : short_number();
    const int minutes = skip(":") || digits_ahead() > 0 ? take_digits(2) : 0;
    if (hours > 14 || minutes > 59) refuse("has an offset that no time zone has.");
    return (is_east ? 1 : -1) * (hours * kSecondsPerHour + minutes * 60);
  }

  std::string_view original_;
  std::string lower_;
  std::string_view rest_;
  double fraction_s_ = 0;
};

// `2029-08-30T12:33:20`, within the years that have four digits.
std::string date_and_clock(double whole_seconds) {
  constexpr double kYear0 = -62167219200;
  constexpr double kYear10000 = 253402300800;
  const double within =
      std::isnan(whole_seconds) ? 0 : std::clamp(whole_seconds, kYear0, kYear10000 - 1);
  const chrono::sys_seconds instant{chrono::seconds(std::int64_t(within))};
  const chrono::sys_days day = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(day);
  const chrono::hh_mm_ss clock(instant - day);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", int(date.year()),
                     unsigned(date.month()), unsigned(date.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count());
}

}  // namespace

UnixTime parse_time(std::string_view text) {
  return TimeReader(text).read();
}

std::string iso_time(UnixTime time) {
  return date_and_clock(std::round(time)) + "Z";
}

std::string exact_iso_time(UnixTime time) {
  const double whole = std::floor(time);
  if (whole == time || !std::isfinite(time)) return iso_time(time);
  for (int decimals = 1; decimals <= 30; ++decimals) {
    const std::string digits = fmt::format("{:.{}f}", time - whole, decimals);
    double fraction = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), fraction);
    if (whole + fraction == time) return date_and_clock(whole) + digits.substr(1) + "Z";
  }
  return iso_time(time);
}

std::string readable_time(UnixTime time) {
  std::string text = date_and_clock(std::round(time)).substr(0, 16) + " UTC";
  text[10] = ' ';
  return text;
}

}  // namespace sunward

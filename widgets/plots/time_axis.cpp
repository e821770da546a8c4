#include "widgets/plots/time_axis.h"

#include <QDateTime>
#include <QLocale>
#include <QTimeZone>
#include <cmath>

#include "widgets/theme/colour_scale.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kShortestSpanInHoursS = 6 * kSecondsPerHour;

QDateTime calendar_time(UnixTime time) {
  return QDateTime::fromSecsSinceEpoch(qint64(std::floor(time)), QTimeZone::utc());
}

QString calendar_text(UnixTime time, const char* format) {
  return QLocale::c().toString(calendar_time(time), format);
}

QString calendar_title(TimeSpan span) {
  const QString last = calendar_text(span.to, "d MMM yyyy");
  if (calendar_text(span.from, "d MMM yyyy") == last) return last + " (UTC)";
  const bool is_one_year = calendar_text(span.from, "yyyy") == calendar_text(span.to, "yyyy");
  return calendar_text(span.from, is_one_year ? "d MMM" : "d MMM yyyy") + " to " + last + " (UTC)";
}

std::vector<UnixTime> evenly_spaced_times(TimeSpan span, double step_s) {
  std::vector<UnixTime> times;
  for (auto i = qint64(std::ceil(span.from / step_s)); double(i) * step_s <= span.to; ++i) {
    times.push_back(double(i) * step_s);
  }
  return times;
}

// Those days of every so many months.
std::vector<UnixTime> monthly_times(TimeSpan span, int months, const std::vector<int>& days) {
  std::vector<UnixTime> times;
  const QDate last = calendar_time(span.to).date();
  for (QDate month(calendar_time(span.from).date().year(), 1, 1); month.isValid() && month <= last;
       month = month.addMonths(months)) {
    for (const int day : days) {
      const auto time =
          double(month.addDays(day - 1).startOfDay(QTimeZone::utc()).toSecsSinceEpoch());
      if (time >= span.from && time <= span.to) times.push_back(time);
    }
  }
  return times;
}

std::vector<UnixTime> round_times(TimeSpan span, double least_step_s) {
  for (const int minutes : {1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880}) {
    if (60 * minutes >= least_step_s) return evenly_spaced_times(span, 60 * minutes);
  }
  const double days = least_step_s / kSecondsPerDay;
  if (days <= 4) return monthly_times(span, 1, {1, 5, 10, 15, 20, 25});
  if (days <= 7) return monthly_times(span, 1, {1, 8, 15, 22});
  if (days <= 14) return monthly_times(span, 1, {1, 15});
  for (const int months : {1, 2, 3, 6}) {
    if (30 * months >= days) return monthly_times(span, months, {1});
  }
  return monthly_times(span, 12 * int(std::max(1.0, round_step(days / 365))), {1});
}

}  // namespace

ChartAxis time_axis(UnixTime zero, TimeSpan span) {
  ChartAxis axis{.title = "Hours from " + utc_text(zero),
                 .low = (span.from - zero) / kSecondsPerHour,
                 .high = (span.to - zero) / kSecondsPerHour,
                 .is_hours = true};
  const bool is_close_up = span.from > zero && span.to - span.from < kShortestSpanInHoursS;
  if (is_close_up || span.to - zero >= kManyDaysS || span.to - span.from < kSecondsPerHour) {
    axis.title = calendar_title(span);
    axis.calendar_zero = zero;
  }
  return axis;
}

std::vector<ChartTick> calendar_ticks(const ChartAxis& axis, double most_ticks) {
  const UnixTime zero = axis.calendar_zero.value_or(0);
  const TimeSpan span = {zero + axis.low * kSecondsPerHour, zero + axis.high * kSecondsPerHour};
  const double least_step_s = (span.to - span.from) / std::max(2.0, most_ticks);
  const char* day_format = least_step_s > 30 * kSecondsPerDay ? "MMM yyyy" : "d MMM";
  std::vector<ChartTick> ticks;
  for (const UnixTime time : round_times(span, least_step_s)) {
    const bool is_midnight = std::fmod(time, kSecondsPerDay) == 0;
    ticks.push_back(
        {(time - zero) / kSecondsPerHour, calendar_text(time, is_midnight ? day_format : "HH:mm")});
  }
  return ticks;
}

}  // namespace sunward

#include "planner/shards/study_rows.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <sstream>

#include "planner/core/csv.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

constexpr int kPlanCells = 9;
constexpr int kPlanCellsOfFormat1 = 6;
constexpr int kTrialCells = 10;

class RowWriter {
 public:
  RowWriter& text(std::string_view value) {
    cells_.push_back(csv_text(value));
    return *this;
  }
  RowWriter& numbers(std::initializer_list<double> values) {
    for (const double value : values) {
      cells_.push_back(std::isfinite(value) ? number_text(value) : "");
    }
    return *this;
  }
  void skip(int count) { cells_.resize(cells_.size() + count); }
  std::string row() const { return fmt::format("{}", fmt::join(cells_, ",")); }

 private:
  std::vector<std::string> cells_;
};

class RowReader {
 public:
  explicit RowReader(std::string_view row) : row_(row), cells_(cells_of(row)) {}

  const std::string& text() {
    if (next_ >= cells_.size()) refuse();
    return cells_[next_++];
  }
  double number() {
    const std::optional<double> value = plain_number(text());
    if (!value) refuse();
    return *value;
  }
  std::int64_t whole(double most = 1e15) {
    const double value = number();
    if (!(value >= 0 && value <= most)) refuse();
    return std::int64_t(value);
  }
  template <typename Kind>
  Kind named(const std::string& name, Kind last) const {
    for (int kind = 0; kind <= int(last); ++kind) {
      if (name == name_of(Kind(kind))) return Kind(kind);
    }
    refuse();
  }
  bool has_more() const { return next_ < cells_.size(); }
  void skip(std::size_t count) { next_ += count; }

 private:
  [[noreturn]] void refuse() const {
    throw InputError("", "", fmt::format("the row {} is not one of this study.", in_quotes(row_)));
  }

  std::string_view row_;
  std::vector<std::string> cells_;
  std::size_t next_ = 0;
};

SweepPoint read_point(const SweepSpec& spec, std::string_view row, int plan_cells) {
  RowReader in(row);
  SweepPoint point{.number = int(in.whole(spec.point_count() - 1))};
  in.skip(spec.axes.size());
  const std::string& status = in.text();
  point.gave_up = status == "gave_up";
  if (point.gave_up || status == "invalid") {
    in.skip(plan_cells + (spec.trials > 0 ? kTrialCells : 0));
  } else {
    // Braces are evaluated from left to right.
    point.plan = PlanFigures{in.named(status, PlanStatus::infeasible),
                             int(in.whole()),
                             in.number(),
                             in.number(),
                             in.number(),
                             in.number(),
                             in.number()};
    const bool has_all = plan_cells == kPlanCells;
    point.plan->mission_risk = has_all ? in.number() : point.plan->risk;
    if (has_all) {
      point.plan->expected_value = plain_number(in.text());
      point.plan->expected_waypoints = plain_number(in.text());
    }
    if (spec.trials > 0) {
      in.skip(1);
      point.trials = TrialFigures{in.whole(),
                                  in.number(),
                                  {in.number(), in.number()},
                                  in.number(),
                                  {in.number(), in.number()},
                                  plain_number(in.text()),
                                  in.whole() != 0};
    }
  }
  point.note = in.text();
  return point;
}

}  // namespace

std::string sweep_columns(const SweepSpec& spec) {
  std::string columns = "point,";
  for (const SweepAxis& axis : spec.axes) columns += csv_text(axis.key) + ',';
  columns +=
      "status,waypoints_visited,duration_s,distance_m,risk,peak_risk,recovery_risk,"
      "mission_risk,expected_value,expected_waypoints,";
  if (spec.trials > 0) {
    columns +=
        "trials,lost,trial_risk,trial_risk_low,trial_risk_high,mean_waypoints,"
        "mean_waypoints_low,mean_waypoints_high,predicted_risk,contradicted,";
  }
  return columns + "note";
}

std::string sweep_row(const SweepSpec& spec, const SweepPoint& point) {
  RowWriter row;
  row.numbers({double(point.number)});
  for (std::size_t axis = 0; axis < spec.axes.size(); ++axis) {
    const std::string& value = spec.value(point.number, axis);
    const std::optional<double> number = plain_number(value);
    number ? row.numbers({*number}) : row.text(value);
  }
  row.text(point.status_name());
  if (const auto& plan = point.plan) {
    row.numbers({double(plan->waypoints_visited), plan->duration_s, plan->distance_m, plan->risk,
                 plan->peak_risk, plan->recovery_risk, plan->mission_risk,
                 plan->expected_value.value_or(NAN), plan->expected_waypoints.value_or(NAN)});
  } else {
    row.skip(kPlanCells);
  }
  if (const auto& trials = point.trials) {
    row.numbers({double(spec.trials), double(trials->lost), trials->risk, trials->risk_interval.low,
                 trials->risk_interval.high, trials->mean_waypoints,
                 trials->mean_waypoints_interval.low, trials->mean_waypoints_interval.high,
                 trials->predicted_risk.value_or(NAN), double(trials->is_contradiction)});
  } else if (spec.trials > 0) {
    row.skip(kTrialCells);
  }
  return row.text(point.note).row();
}

SweepPoint point_from_row(const SweepSpec& spec, std::string_view row) {
  return read_point(spec, row, kPlanCells);
}

std::string sweep_row_from_format_1(const SweepSpec& spec, std::string_view row) {
  return sweep_row(spec, read_point(spec, row, kPlanCellsOfFormat1));
}

std::string trial_columns() {
  return "trial,loss,waypoints_done,reward,faults,x_m,y_m,time,energy_wh,skipped";
}

std::string trial_row(const TrialOutcome& outcome, const GridGeometry& grid) {
  const RoverState& last = outcome.last;
  const MapPoint at = grid.centre(last.cell);
  return RowWriter()
      .numbers({double(outcome.number)})
      .text(name_of(outcome.loss))
      .numbers(
          {double(last.waypoints_done), outcome.reward, double(outcome.faults), at.x_m, at.y_m})
      .text(iso_time(last.time))
      .numbers({last.energy_wh})
      .text(fmt::format("{}", fmt::join(outcome.skipped, " ")))
      .row();
}

TrialOutcome outcome_from_row(std::string_view row) {
  RowReader in(row);
  TrialOutcome outcome{.number = in.whole()};
  outcome.loss = in.named(in.text(), LossCause::blackout);
  outcome.last.waypoints_done = int(in.whole());
  outcome.reward = in.number();
  outcome.faults = int(in.whole());
  in.skip(2);
  outcome.last.time = parse_time(in.text());
  outcome.last.energy_wh = plain_number(in.text()).value_or(0);
  std::istringstream skipped(in.has_more() ? in.text() : "");
  for (int waypoint = 0; skipped >> waypoint;) outcome.skipped.push_back(waypoint);
  return outcome;
}

std::string csv_of(const std::string& columns, const NumberedRows& rows) {
  std::string bytes = columns + '\n';
  for (const auto& [number, row] : rows) bytes.append(row).push_back('\n');
  return with_byte_order_mark(bytes);
}

std::string csv_of(const SweepResult& result) {
  NumberedRows rows;
  for (const SweepPoint& point : result.points) rows[point.number] = sweep_row(result.spec, point);
  return csv_of(sweep_columns(result.spec), rows);
}

}  // namespace sunward

#include "widgets/trials/trial_digest.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "widgets/theme/colour_scale.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kNormal95 = 1.959964;

QString loss_text(const TrialSummary& trials) {
  const auto bare = [](double risk) { return risk_text(risk).chopped(2); };
  return QString("%1 (%2–%3)")
      .arg(risk_text(trials.risk), bare(trials.risk_interval.low), bare(trials.risk_interval.high));
}

QString against_bound(const TrialSummary& trials, double risk_bound) {
  if (trials.risk_interval.high <= risk_bound) return "within";
  return trials.risk_interval.low > risk_bound ? "ABOVE" : "close to";
}

QString causes_text(const TrialSummary& trials) {
  QStringList parts;
  for (const auto& [cause, name] :
       {std::pair(LossCause::battery, "battery"), std::pair(LossCause::time, "time"),
        std::pair(LossCause::fatal_fault, "fatal fault")}) {
    const auto count = std::ranges::count(trials.outcomes, cause, &TrialOutcome::loss);
    if (count > 0) parts << fixed_text(double(count)) + ' ' + name;
  }
  return parts.join(", ");
}

const TrialSummary* trials_of(TrialSummaries trials, PolicyKind kind) {
  for (const auto& summary : trials) {
    if (summary->forecast.kind == kind) return summary.get();
  }
  return nullptr;
}

}  // namespace

QString title_of(PolicyKind kind) {
  static constexpr std::array kTitles = {"Online",       "Online, paper", "Optimal",
                                         "Retreat only", "Plan once",     "Fastest once"};
  return kTitles.at(std::size_t(kind));
}

QString explanation_of(PolicyKind kind) {
  static constexpr std::array kTexts = {
      "Plans again after each fault, within what is left of the risk bound.",
      "Plans again after each fault, and grants each plan the whole bound.",
      "The most science that a policy on its grid can expect within the bound.",
      "Makes for a haven at once, and does no science.",
      "Follows the risk-bounded plan, and retreats after the first fault.",
      "Follows the fastest plan, and retreats after the first fault."};
  return kTexts.at(std::size_t(kind));
}

TextTable policies_table(TrialSummaries trials, double risk_bound) {
  TextTable table{{"Policy", "Waypoints", "Lost", "Bound", "Predicted", "Trials", "Lost to"},
                  "lllllll"};
  for (const auto& summary : trials) {
    const Interval& mean = summary->mean_waypoints_interval;
    const std::optional<double>& predicted = summary->forecast.predicted_risk;
    table.rows.push_back(
        {title_of(summary->forecast.kind),
         fixed_text(summary->mean_waypoints, 2) + " ±" + fixed_text((mean.high - mean.low) / 2, 2),
         loss_text(*summary), against_bound(*summary, risk_bound) + ' ' + percent_text(risk_bound),
         predicted ? risk_text(*predicted) : "none", fixed_text(double(summary->trials)),
         causes_text(*summary)});
  }
  return table;
}

ChartSpec outcomes_chart(TrialSummaries trials, const Theme& theme) {
  ChartSpec spec{.x = {"Trials (%) by waypoints done", 0, 100}};
  for (const auto& summary : trials) {
    ChartStrip strip{title_of(summary->forecast.kind)};
    const int most = int(summary->successes_by_waypoints.size()) - 1;
    double from = 0;
    for (int done = most; done >= 0 && summary->trials > 0; --done) {
      const double to = from + 100.0 * summary->successes_by_waypoints[done] / summary->trials;
      const int level = 240 - (most > 0 ? 215 * done / most : 0);
      strip.spans.push_back(
          {from, to, QColor(colours_of(ColourMap::cividis)[level]), QString::number(done)});
      from = to;
    }
    if (summary->lost > 0) strip.spans.push_back({from, 100, theme.danger, "lost"});
    spec.strips.push_back(std::move(strip));
  }
  return spec;
}

std::optional<ScienceGap> science_gap(const TrialSummary& online, const TrialSummary& optimal) {
  const std::size_t count = std::min(online.outcomes.size(), optimal.outcomes.size());
  if (count < 2 || online.seed != optimal.seed) return std::nullopt;
  double sum = 0;
  double squares = 0;
  double best = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const int most = optimal.outcomes[i].last.waypoints_done;
    const int difference = most - online.outcomes[i].last.waypoints_done;
    sum += difference;
    squares += difference * difference;
    best += most;
  }
  const auto n = double(count);
  const double mean = sum / n;
  const double reach = kNormal95 * std::sqrt(std::max(0.0, squares - sum * mean) / (n - 1) / n);
  return ScienceGap{mean, {mean - reach, mean + reach}, best > 0 ? sum / best : 0};
}

QString science_gap_text(TrialSummaries trials) {
  const TrialSummary* optimal = trials_of(trials, PolicyKind::optimal);
  const TrialSummary* online = trials_of(trials, PolicyKind::online);
  if (online == nullptr) online = trials_of(trials, PolicyKind::online_paper);
  if (online == nullptr || optimal == nullptr) return {};
  const auto gap = science_gap(*online, *optimal);
  if (!gap) return {};
  const QString size = fixed_text(std::abs(gap->waypoints), 2) + " ±" +
                       fixed_text(gap->interval.high - gap->waypoints, 2) + " waypoints";
  if (gap->interval.low > 0) {
    return "Planning online gives up " + size +
           " against the optimal policy: " + risk_text(gap->share) + " of its science.";
  }
  if (gap->interval.high < 0) {
    return "Planning online does " + size + " more than the optimal policy does on its grid.";
  }
  return "Planning online gives up no measurable science against the optimal policy.";
}

QString warnings_text(TrialSummaries trials) {
  QStringList warnings;
  for (const auto& summary : trials) {
    const QString title = title_of(summary->forecast.kind) + ": ";
    if (!summary->contradiction.empty()) warnings << title + one_line(summary->contradiction);
    if (!summary->forecast.is_feasible) {
      warnings << title + "even a retreat from the start is riskier than the bound.";
    }
  }
  return warnings.join('\n');
}

QString flight_story(const TrialLog& log, const Mission& mission) {
  const TrialOutcome& outcome = log.outcome;
  const QString hours = duration_text(outcome.last.time - mission.start.time);
  const std::array<QString, 4> endings = {
      "safe after " + hours + " with " + energy_text(outcome.last.energy_wh),
      "lost after " + hours + ", when the battery reached its reserve",
      "lost after " + hours + ", not yet safe when time ran out",
      "lost after " + hours + ", to a fatal fault"};
  return QString("%1; %2 of %3; %4.")
      .arg(outcome.faults == 0 ? "No fault" : count_text(outcome.faults, "fault"),
           QString::number(outcome.last.waypoints_done),
           count_text(std::ssize(mission.waypoints), "waypoint"),
           endings.at(std::size_t(outcome.loss)));
}

}  // namespace sunward

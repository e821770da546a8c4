#include "widgets/trades/stress_page.h"

#include <QDoubleSpinBox>
#include <QGridLayout>

#include "planner/trade/variants.h"
#include "widgets/plots/chart.h"
#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"
#include "widgets/trades/study_chart.h"
#include "widgets/trades/trial_fields.h"

namespace sunward {
namespace {

constexpr int kUsualStressTrials = 2000;

}  // namespace

StressPage::StressPage(const EditTarget& target)
    : StudyPage(target,
                "Flies the mission with each assumption wrong in turn, unknown to the policy, and "
                "ranks them by the risk that they add. A 0 leaves one out."),
      sizes_(new QGridLayout),
      delay_h_(add_size("start_delay", "Late start", " h", 0)),
      missing_wh_(add_size("missing_charge", "Less charge", " Wh", 0)),
      more_power_(add_size("more_power", "More power", " %", 900)),
      less_speed_(add_size("less_speed", "Slower", " %", 90)),
      more_faults_(add_size("more_faults", "More faults", " %", 9900)),
      height_error_m_(add_size("height_error", "Height error", " m", 100)),
      trials_(new TrialFields(kUsualStressTrials, this)),
      verdict_(plain_label("stress_verdict", this)),
      warning_(new PlainLabel({}, PlainLabel::Tone::error, this)),
      chart_(new Chart(this)),
      table_(with_name(new TextTableView(this), "stress_ranking")) {
  delay_h_->setDecimals(1);
  height_error_m_->setDecimals(2);
  sizes_->setSpacing(4);
  form().addLayout(sizes_);
  form().addWidget(trials_);
  chart_->setAccessibleName("Stress test");
  table_->setFont(picture_font());
  add_widgets(findings(), {warning_, verdict_, chart_, table_});
}

QDoubleSpinBox* StressPage::add_size(const QString& name, const QString& label, const QString& unit,
                                     double most) {
  auto* box = with_name(new QDoubleSpinBox(this), name, label);
  box->setLocale(QLocale::c());
  box->setDecimals(0);
  box->setMaximum(most);
  box->setSuffix(unit);
  box->setMinimumWidth(70);
  connect(box, &QDoubleSpinBox::valueChanged, this, [this] { is_edited_ = true; });
  const int place = sizes_->count();
  sizes_->addWidget(new QLabel(label, this), place / 4, place % 4);
  sizes_->addWidget(box, place / 4, place % 4 + 1);
  return box;
}

StressQuery StressPage::query() const {
  TrialOptions options = trials_->options();
  options.stress = {.start_delay_s = tidy(delay_h_->value() * kSecondsPerHour),
                    .missing_charge_wh = missing_wh_->value(),
                    .power_factor = tidy(1 + more_power_->value() / 100),
                    .speed_factor = tidy(1 - less_speed_->value() / 100),
                    .fault_rate_factor = tidy(1 + more_faults_->value() / 100),
                    .height_error_m = tidy(height_error_m_->value())};
  return {trials_->policy(), options};
}

void StressPage::show_answer(const StressAnswer& answer) {
  const double bound = mission().planner.risk_bound;
  say(verdict_, answer.is_partial ? QString() : engine_text(answer.sentences.front()));
  warning_->show_text(warnings_text(answer));
  chart_->show_chart(
      [answer, bound](const Theme& theme) { return ranking_chart(answer, bound, theme); });
  chart_->setFixedHeight(64 + 16 * int(chart_->spec().strips.size()));
  chart_->set_cursor_x(100 * bound);
  table_->set_table(text_table(answer.tables.front()));
  table_->fit_height();
  show_findings();
}

void StressPage::show_mission() {
  const bool was_edited = is_edited_;
  const Mission& present = mission();
  delay_h_->setMaximum((present.end_time - present.start.time) / kSecondsPerHour);
  missing_wh_->setMaximum(std::floor(present.start.energy_wh - present.rover.reserve_wh));
  height_error_m_->setMaximum(present.site.illumination.index.empty() ? 100 : 0);
  if (!was_edited) {
    const Stress usual = usual_stress(present);
    delay_h_->setValue(usual.start_delay_s / kSecondsPerHour);
    missing_wh_->setValue(usual.missing_charge_wh);
    more_power_->setValue(100 * (usual.power_factor - 1));
    less_speed_->setValue(100 * (1 - usual.speed_factor));
    more_faults_->setValue(100 * (usual.fault_rate_factor - 1));
    height_error_m_->setValue(usual.height_error_m);
  }
  is_edited_ = was_edited;
}

}  // namespace sunward

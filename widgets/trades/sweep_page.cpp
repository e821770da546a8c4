#include "widgets/trades/sweep_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>
#include <QTimer>
#include <algorithm>

#include "widgets/results/text_table_view.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"
#include "widgets/trades/axis_fields.h"
#include "widgets/trades/sweep_plot.h"
#include "widgets/trades/trial_fields.h"

namespace sunward {
namespace {

constexpr int kRedrawIntervalMs = 150;
constexpr int kSweepTableHeightPx = 220;

QString purpose_of(std::optional<SweepPreset> preset) {
  if (preset == SweepPreset::risk_bound) return "How much science does each bound on risk allow?";
  if (preset == SweepPreset::departure) {
    return "When can the mission leave? Its other times move with the start.";
  }
  if (preset == SweepPreset::battery_panel) return "Which battery and panel are enough?";
  return "Plans the mission at every value, or at every pair of values.";
}

}  // namespace

SweepPage::SweepPage(const EditTarget& target, std::optional<SweepPreset> preset)
    : StudyPage(target, purpose_of(preset)),
      preset_(preset),
      axes_{new AxisFields("first_key", false, this), new AxisFields("second_key", true, this)},
      trials_(new TrialFields(0, this)),
      warnings_(with_name(new PlainLabel({}, PlainLabel::Tone::warning, this), "sweep_warnings")),
      measure_(with_name(new QComboBox(this), "measure", "What the chart shows")),
      save_(named_button("Save as CSV…", "save_sweep", this)),
      plot_(new SweepPlot(this)),
      caption_(new PlainLabel({}, PlainLabel::Tone::quiet, this)),
      table_(with_name(new TextTableView(this), "sweep_table")),
      redraw_(new QTimer(this)) {
  for (AxisFields* axis : axes_) {
    form().addWidget(axis);
    connect(axis->line(), &QLineEdit::returnPressed, this, &StudyPage::run_requested);
  }
  form().addWidget(trials_);
  add_findings();
  redraw_->setSingleShot(true);
  redraw_->setInterval(kRedrawIntervalMs);
  connect(redraw_, &QTimer::timeout, this, &SweepPage::show_sweep);
  connect(this, &StudyPage::running_changed, this, [this] {
    if (!is_running() && redraw_->isActive()) show_sweep();
  });
}

void SweepPage::add_findings() {
  table_->setFont(picture_font());
  table_->setFixedHeight(kSweepTableHeightPx);
  table_->setToolTip("A double click or Enter applies a row.");
  add_widgets(findings(), {warnings_, plot_});
  QBoxLayout* row = row_of({new QLabel("Show", this), measure_, save_});
  row->setStretch(1, 1);
  findings().addLayout(row);
  add_widgets(findings(), {caption_, table_});

  connect(measure_, &QComboBox::activated, this, &SweepPage::show_sweep);
  connect(save_, &QPushButton::clicked, this, &SweepPage::saving_requested);
  connect(plot_, &SweepPlot::point_clicked, this, &SweepPage::point_chosen);
  connect(table_, &QAbstractItemView::activated, this, [this](const QModelIndex& index) {
    emit point_chosen(plot_->sweep().result.points.at(index.row()).number);
  });
}

const SweepSpec& SweepPage::take_form() {
  const TrialOptions trials = trials_->options();
  ShownSweep next{{{.trials = trials.count, .policy = trials_->policy(), .seed = trials.seed}}};
  SweepSpec& spec = next.result.spec;
  double points = 1;
  for (const AxisFields* fields : axes_) {
    const SweepKey* key = fields->key();
    if (key == nullptr) continue;
    next.keys.push_back(*key);
    points *= double(spec.axes.emplace_back(key->axis_of(fields->line()->text())).values.size());
  }
  if (points > kMostWindowPoints) {
    throw InputError("", "",
                     QString("That is %1 points. The window takes %2; sunward sweep takes more.")
                         .arg(fixed_text(points), fixed_text(kMostWindowPoints))
                         .toStdString());
  }
  redraw_->stop();
  sweep_ = std::move(next);
  measure_->clear();
  for (const Measure measure : measures_of(sweep_.result.spec)) {
    measure_->addItem(title_of(measure), int(measure));
  }
  return sweep_.result.spec;
}

void SweepPage::add_point(const SweepPoint& point) {
  std::vector<SweepPoint>& points = sweep_.result.points;
  points.insert(std::ranges::upper_bound(points, point.number, {}, &SweepPoint::number), point);
  if (points.size() == 1) {
    show_sweep();
    show_findings();
  } else if (!redraw_->isActive()) {
    redraw_->start();
  }
}

void SweepPage::set_present(std::optional<int> point) {
  if (std::exchange(sweep_.present, point) != point) show_sweep();
}

void SweepPage::show_mission() {
  std::vector<SweepKey> keys = sweep_keys(mission());
  std::array<std::string, 2> first_choices{"start.energy_wh", ""};
  if (preset_) {
    auto choice = first_choices.begin();
    for (const SweepKey& key : preset_keys(*preset_, mission())) {
      *std::ranges::find(keys, key.key, &SweepKey::key) = key;
      *choice++ = key.key;
    }
  }
  for (std::size_t i = 0; i < axes_.size(); ++i) axes_[i]->offer(keys, first_choices[i]);
}

void SweepPage::forget_mission() {
  for (AxisFields* axis : axes_) axis->reset();
}

void SweepPage::show_sweep() {
  redraw_->stop();
  const std::vector<SweepPoint>& points = sweep_.result.points;
  if (points.empty()) return;
  const SweepSpec& spec = sweep_.result.spec;
  const Answer answer = sweep_.answer();
  warnings_->show_text(warnings_text(answer));
  plot_->show_sweep(sweep_, Measure(measure_->currentData().toInt()));
  const bool is_grid = spec.axes.size() == 2;
  QString caption =
      is_grid ? "Each row is a value of “" + sweep_.keys[row_axis(spec)].label + "”. " : QString();
  plot_->setAccessibleName(one_line(answer.title));
  plot_->setAccessibleDescription(caption);
  caption += "Click a point to apply it.";
  if (sweep_.present) {
    caption += is_grid ? " Brackets mark the present mission." : " The line marks the present one.";
  }
  caption_->setText(caption);
  save_->setEnabled(int(points.size()) == spec.point_count());
  TextTable table = text_table(answer.tables.front());
  // The panel is narrow, and its form names each key in full.
  for (QString& header : table.headers) header = header.section(": ", -1);
  if (table.rows != table_->table().rows || table.headers != table_->table().headers) {
    table_->set_table(std::move(table));
  }
  if (const SweepPoint* present = sweep_.point(sweep_.present.value_or(-1))) {
    table_->select_row(int(present - points.data()));
  }
}

}  // namespace sunward

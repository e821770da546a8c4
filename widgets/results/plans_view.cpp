#include "widgets/results/plans_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <algorithm>

#include "planner/answers/comparison.h"
#include "planner/gis/kept_data.h"
#include "widgets/results/plan_tables.h"
#include "widgets/results/text_table_view.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr int kMostVisiblePlans = 5;

// With only as much ground as its route needs.
std::shared_ptr<const Results> results_of(const PlansView::Kept& kept) {
  return std::make_shared<const Results>(Results{
      .mission = kept->mission, .site = {level_ground(*kept)}, .plan = kept->plan, .kept = kept});
}

}  // namespace

PlansView::PlansView(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      name_(with_name(new QLineEdit(this), "plan_name", "Name of the plan")),
      note_(with_name(new QLineEdit(this), "plan_note", "Note on the plan")),
      keep_(named_button("Keep", "keep_plan", this)),
      list_(with_name(new QListWidget(this), "kept_plans", "Kept plans")),
      buttons_(new QWidget(this)),
      hint_(plain_label("plans_hint", this)),
      table_(with_name(new TextTableView(this), "differences", "The plans side by side")) {
  setObjectName("plans");
  note_->setPlaceholderText("Note");
  for (QWidget* narrow : {name_, note_}) narrow->setMinimumWidth(60);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  table_->setFont(picture_font());
  table_->fit_height();
  QList<QWidget*> buttons;
  for (const auto& [text, name, wanted] :
       {std::tuple("Show", "show_kept", &PlansView::show_wanted),
        std::tuple("Restore", "restore_kept", &PlansView::restore_wanted),
        std::tuple("Forget…", "forget_kept", &PlansView::forget_wanted)}) {
    QPushButton* button = named_button(text, name, this);
    connect(button, &QPushButton::clicked, this, [this, signal = wanted] {
      emit(this->*signal)(Kept(entries_.at(list_->currentRow()).kept));
    });
    buttons << button;
  }
  buttons_->setLayout(row_of(buttons));
  buttons_->layout()->setContentsMargins({});
  QBoxLayout* column = scrolling_column(this);
  column->addLayout(row_of({name_, note_, keep_}));
  add_widgets(*column, {list_, buttons_, hint_, table_});
  column->addStretch();

  connect(keep_, &QPushButton::clicked, this, &PlansView::keep);
  for (QLineEdit* line : {name_, note_})
    connect(line, &QLineEdit::returnPressed, keep_, &QPushButton::click);
  connect(list_, &QListWidget::itemDoubleClicked, this,
          [this] { emit show_wanted(Kept(entries_.at(list_->currentRow()).kept)); });
  connect(list_, &QListWidget::itemChanged, this, [this](QListWidgetItem* item) {
    if (ticked().size() > kMostComparedPlans) return item->setCheckState(Qt::Unchecked);
    draw_ticked();
  });
  connect(&state, &ViewState::scene_changed, this, &PlansView::compare);
  set_plans({}, {});
}

void PlansView::set_plans(std::vector<Entry> entries, const QString& trouble) {
  const std::vector<Kept> before = ticked();
  const bool has_grown = entries.size() > entries_.size();
  const int row =
      has_grown ? int(entries.size()) - 1 : std::min(list_->currentRow(), int(entries.size()) - 1);
  entries_ = std::move(entries);
  const QSignalBlocker quiet(list_);
  list_->clear();
  QStringList names;
  for (const auto& [kept, has_changed_data] : entries_) {
    names << QString::fromStdString(kept->name);
    auto* item = new QListWidgetItem(
        one_line(kept->name) + (has_changed_data ? "  ⚠ its data has changed" : "") + "  ·  " +
            utc_text(kept->date) + (kept->note.empty() ? "" : "  ·  " + one_line(kept->note)),
        list_);
    item->setToolTip(plain_tooltip(item->text()));
    item->setCheckState(
        std::ranges::count(before, kept->file, &KeptPlan::file) > 0 ? Qt::Checked : Qt::Unchecked);
  }
  list_->setCurrentRow(std::max(row, 0));
  list_->setFixedHeight(std::min(list_->count(), kMostVisiblePlans) * list_->sizeHintForRow(0) +
                        2 * list_->frameWidth() + 2);
  for (QWidget* part : QList<QWidget*>{list_, buttons_}) part->setVisible(!entries_.empty());
  int number = int(entries_.size()) + 1;
  while (names.contains(QString("Plan %1").arg(number))) ++number;
  name_->setPlaceholderText(QString("Plan %1").arg(number));
  if (names.contains(name_->text().trimmed())) {
    name_->clear();
    note_->clear();
  }
  say(hint_, !trouble.isEmpty() ? trouble
             : entries_.empty()
                 ? "Keep the plan under a name. It is stored beside the mission's file, and can be "
                   "shown, flown and exported later without solving."
                 : "Tick up to four to compare them.");
  draw_ticked();
}

void PlansView::keep() {
  const QString name = name_->text().trimmed();
  emit keep_wanted(name.isEmpty() ? name_->placeholderText() : name, note_->text());
}

std::vector<PlansView::Kept> PlansView::ticked() const {
  std::vector<Kept> plans;
  for (int row = 0; row < list_->count(); ++row) {
    if (list_->item(row)->checkState() == Qt::Checked) plans.push_back(entries_[row].kept);
  }
  return plans;
}

void PlansView::draw_ticked() {
  compared_.clear();
  for (const Kept& kept : ticked()) compared_.push_back(results_of(kept));
  Scene scene = state_.scene();
  if (compared_.empty() && !scene.pinned) return compare();
  scene.pinned = compared_.empty() ? nullptr : compared_.back();
  state_.set_scene(std::move(scene));
}

void PlansView::compare() {
  const Scene& scene = state_.scene();
  const Results* const shown = scene.results.get();
  keep_->setEnabled(!scene.is_outdated && drawn_plan(shown) != nullptr && !shown->plan.is_rough);
  std::vector<Kept> kept;
  for (const auto& one : compared_) kept.push_back(one->kept);
  std::vector<NamedPlan> plans;
  plans.reserve(kept.size() + 1);
  for (const Kept& one : kept) plans.push_back({one->name, &one->plan});
  const bool adds_shown =
      shown != nullptr && !kept.empty() && kept.size() < kMostComparedPlans &&
      !(shown->kept && std::ranges::count(kept, shown->kept->file, &KeptPlan::file) > 0);
  if (adds_shown) plans.push_back({shown->kept ? shown->kept->name : "Now", &shown->plan});
  table_->setVisible(!plans.empty());
  table_->set_outdated(adds_shown && scene.is_outdated);
  if (plans.size() == 2) {
    table_->set_table(differences_table(*compared_[0], adds_shown ? *shown : *compared_[1]));
  } else if (!plans.empty()) {
    table_->set_table(text_table(comparison_table(plans)));
  }
}

}  // namespace sunward

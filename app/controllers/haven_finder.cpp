#include <QDockWidget>
#include <QLineEdit>
#include <QPushButton>
#include <map>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/havens_answer.h"
#include "widgets/dialogs/line_form.h"
#include "widgets/editors/field_text.h"
#include "widgets/editors/property_editor.h"
#include "widgets/jobs/ask.h"
#include "widgets/results/text_table.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

/// While it is in sight, the map shows the cells that meet its rule.
class HavenFinder : public QWidget {
 public:
  explicit HavenFinder(Workspace& workspace)
      : workspace_(workspace),
        form_(new LineForm(this)),
        outcome_(with_name(new PlainLabel, "haven_outcome")),
        make_(with_name(new QPushButton(tr("Make these havens")), "make_havens")),
        job_(tr("Finding havens")) {
    form_->addRow(new PlainLabel(tr("The map shows the charge with which the rover must arrive in "
                                    "a cell to hibernate there."),
                                 PlainLabel::Tone::quiet));
    add_time("arrival", tr("Arrive by"), tr("When hibernation begins."), rule_.arrival);
    add_time("until", tr("Hibernate until"),
             tr("A whole lunar day later, at first, so that it takes in the night."), rule_.until);
    add_number("kept", tr("Charge to keep"), "Wh", tr("What must be left then."), rule_.kept_wh);
    form_->add_heading(tr("A cell qualifies with"));
    add_number("most_charge", tr("Charge up to"), "Wh", tr("The most that it may need on arrival."),
               rule_.most_arrival_wh);
    add_shadow_rule();
    add_neighbour_rule();
    add_number("fewest_cells", tr("Area from"), tr("cells"), tr("Smaller patches are left out."),
               rule_.fewest_cells);
    form_->addRow(outcome_);
    form_->addRow(make_);

    connect(form_, &LineForm::edited, this, &HavenFinder::search);
    connect(make_, &QPushButton::clicked, this, &HavenFinder::make_havens);
    connect(&job_, &Job::failed, this, &HavenFinder::show_failure);
    connect(&job_, &Job::cancelled, this, [this] { show_outcome(tr("Cancelled.")); });
    connect(&workspace.document(), &Document::changed, this, &HavenFinder::follow);
  }

  void set_active(bool is_active) {
    if (std::exchange(is_active_, is_active) != is_active) search();
  }

 private:
  void add_time(const char* name, const QString& label, const QString& help, UnixTime& time) {
    form_->add_line({name, label, "UTC", help, [&time] { return time_field_text(time); },
                     [&time](const QString& text) { time = read_time(text); }});
  }

  void add_number(const char* name, const QString& label, const QString& unit, const QString& help,
                  double& value) {
    form_->add_line(
        {name, label, unit, help, [&value] { return quantity_text(value); },
         [&value](const QString& text) { value = require_positive(read_quantity(text)); }});
  }

  void add_shadow_rule() {
    std::optional<double>& hours = rule_.most_shadow_without_earth_h;
    const auto read = [&hours](const QString& text) {
      if (text.trimmed().isEmpty()) return hours.reset();
      hours = read_quantity(text, kInHours) / kSecondsPerHour;
    };
    form_
        ->add_line({"most_shadow", tr("Shadow without\nEarth up to"), "h",
                    tr("The longest unbroken shadow while Earth is below the horizon, between the "
                       "two times. VIPER's limit is 50 h."),
                    [&hours] { return hours ? quantity_text(*hours) : QString(); }, read})
        ->setPlaceholderText(tr("any"));
  }

  void add_neighbour_rule() {
    const auto show = [this] {
      return rule_.neighbours_m > 0 ? quantity_text(rule_.neighbours_m) : QString();
    };
    const auto read = [this](const QString& text) {
      rule_.neighbours_m = text.trimmed().isEmpty() ? 0 : read_quantity(text, {"m"});
    };
    form_
        ->add_line(
            {"neighbours", tr("Neighbours\nwithin"), "m",
             tr("The cells this near must qualify too, in case the rover stops a little off."),
             show, read})
        ->setPlaceholderText(tr("no such rule"));
    form_->add_line(
        {"neighbour_share", tr("Share of them"), "%", tr("How many of those must qualify."),
         [this] { return quantity_text(rule_.neighbour_share, kInPercent); },
         [this](const QString& text) { rule_.neighbour_share = read_quantity(text, kInPercent); }});
  }

  void show_failure(JobFailure why) {
    static const std::map<std::string, std::string> kLabels{
        {"--arrival", "Arrive by"},
        {"--until", "Hibernate until"},
        {"--keep-wh", "Charge to keep"},
        {"--neighbours-m", "Neighbours within"}};
    std::string& key = why.problems.front().key;
    if (kLabels.contains(key)) key = kLabels.at(key);
    show_outcome(why.text(), PlainLabel::Tone::error);
  }

  void follow(Document::Change change) {
    if (change == Document::Change::replaced) rule_made_for_.reset();
    if (is_active_) search();
  }

  void search() {
    job_.cancel();
    make_->setEnabled(false);
    workspace_.view().set_tool_layer(nullptr);
    if (!is_active_) return subject_.reset();

    const Mission& mission = workspace_.document().mission();
    const std::tuple basis(mission.start.time, mission.end_time, mission.rover.battery_wh);
    if (std::exchange(rule_made_for_, basis) != basis) rule_ = usual_haven_rule(mission);
    form_->refresh();
    if (form_->has_refusal()) return show_outcome({});
    // It goes on from its own last search, whose light reaches further than the open mission's.
    const bool can_go_on =
        subject_ && subject_->pipeline.options() == workspace_.planning().options();
    subject_ =
        can_go_on ? std::make_shared<Subject>(mission, subject_->pipeline) : workspace_.subject();
    show_outcome(tr("Searching…"));
    ask(job_, subject_, HavensQuery{rule_},
        [this](const HavensAnswer& answer) { show_found(answer); });
  }

  void show_found(const HavensAnswer& answer) {
    suggested_ = answer.suggested;
    workspace_.view().keep_answer("havens", answer);
    workspace_.view().set_tool_layer(std::make_shared<const ToolLayer>(ToolLayer{
        "Charge to hibernate", "Wh", "No haven", answer.found.grid, answer.found.charge_wh}));
    make_->setEnabled(suggested_.has_value());
    show_outcome((engine_text(answer.sentences.front()) + ' ' + warnings_text(answer)).trimmed(),
                 suggested_ && answer.warnings.empty() ? PlainLabel::Tone::normal
                                                       : PlainLabel::Tone::warning);
  }

  void show_outcome(const QString& text, PlainLabel::Tone tone = PlainLabel::Tone::normal) {
    outcome_->set_tone(tone);
    outcome_->setText(text);
  }

  void make_havens() {
    const auto add = [this](Mission& mission) {
      mission.havens = suggested_.value_or(mission).havens;
    };
    if (!workspace_.edit(tr("Add found havens"), add)) return;
    parentWidget()->close();
    workspace_.window().reveal(&workspace_.properties());
    workspace_.document().select({MissionPart::Kind::waypoints});
    workspace_.map().setFocus();
  }

  Workspace& workspace_;
  LineForm* form_;
  PlainLabel* outcome_;
  QPushButton* make_;
  HavenRule rule_;
  std::optional<std::tuple<UnixTime, UnixTime, double>> rule_made_for_;
  std::optional<Mission> suggested_;
  std::shared_ptr<Subject> subject_;
  bool is_active_ = false;
  Job job_;
};

/// After each plan, warns of havens that are safe only because their date is so near.
void watch_havens(Workspace& workspace) {
  auto* job = new Job(QObject::tr("Checking the havens"), &workspace.window());
  // All that the warnings depend on, so that moving a waypoint costs nothing here.
  const auto basis_of = [](const Mission& mission) {
    return Mission{.site = mission.site,
                   .rover = mission.rover,
                   .end_time = mission.end_time,
                   .havens = mission.havens,
                   .keep_out = mission.keep_out,
                   .margins = mission.margins};
  };
  const auto checked = std::make_shared<Mission>();
  const auto show = [&workspace](const std::vector<Problem>& warnings) {
    if (warnings.empty()) return workspace.messages().dismiss("havens");
    QString text = labelled_text(warnings.front(), workspace.document().mission());
    if (warnings.size() > 1) text += QObject::tr(" So are %1 more.").arg(warnings.size() - 1);
    workspace.messages().post("havens", Severity::warning, text);
  };
  // Never during a drag: a message that came or went would move the map under the pointer.
  const auto check = [=, &workspace] {
    if (workspace.document().is_in_gesture() || !workspace.planning().current_results()) return;
    const Mission basis = basis_of(workspace.document().mission());
    if (std::exchange(*checked, basis) == basis) return;
    job->start([subject = workspace.subject()](
                   auto& control) { return haven_warnings(*subject, control); },
               show);
  };
  QObject::connect(&workspace.planning(), &Planning::finished, job, check);
  QObject::connect(&workspace.document(), &Document::gesture_ended, job, check);
  QObject::connect(&workspace.document(), &Document::changed, job, [=, &workspace] {
    if (basis_of(workspace.document().mission()) == *checked) return;
    *checked = {};
    job->cancel();
    if (!workspace.document().is_in_gesture()) show({});
  });
}

}  // namespace

void mount_haven_finder(Workspace& workspace) {
  MainWindow& window = workspace.window();
  watch_havens(workspace);
  auto* finder = new HavenFinder(workspace);
  QDockWidget* dock = window.add_dock(finder, QObject::tr("Find havens"), Qt::LeftDockWidgetArea);
  dock->hide();
  QObject::connect(dock, &QDockWidget::visibilityChanged, finder, &HavenFinder::set_active);
  workspace.offer(MissionPart::Kind::havens, Menu::plan, QObject::tr("Find &havens…"), {"Ctrl+H"},
                  [&window, finder] { window.reveal(finder); });
}

}  // namespace sunward

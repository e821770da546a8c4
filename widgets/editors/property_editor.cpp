#include "widgets/editors/property_editor.h"

#include <QAction>
#include <QApplication>
#include <QFormLayout>
#include <QPushButton>
#include <algorithm>

#include "planner/site/site.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/field_editor.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

QString introduction_of(MissionPart::Kind kind) {
  using enum MissionPart::Kind;
  switch (kind) {
    case faults:
      return "Faults strike at random, by distance or by time, and halt the rover where it is. "
             "Without any, no plan has a risk.";
    case paths:
      return "The link is up while any of these is. Without any, it goes straight to Earth.";
    case success:
      return "A criterion says which waypoints make the mission a success, such as any 3 of 5. "
             "The plan then states its chance.";
    case waypoints:
      return "Waypoints are done in order; drag them in the list to change it. Place one on the "
             "map with the Waypoint tool (W).";
    case havens:
      return "A haven is where the rover can stop for good. Every plan ends in one. Draw one with "
             "the Haven tool (H), or have them found.";
    case keep_out:
      return "The rover never enters these. Draw one with the Keep-out tool (K).";
    default:
      return "Your own rasters and vectors, such as ice maps or images. They are only shown.";
  }
}

// Whether its control takes the form's whole width.
bool is_wide(const Field& field) {
  using enum Field::Kind;
  return field.is_long || (field.kind != line && field.kind != file && field.kind != choice);
}

QPushButton* button_for(QAction* action) {
  auto* button = with_name(new QPushButton(action->text().remove('&')), action->objectName());
  button->setEnabled(action->isEnabled());
  QObject::connect(action, &QAction::enabledChanged, button, &QWidget::setEnabled);
  QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
  return button;
}

QString text_of(const std::vector<FileReading>& readings) {
  QStringList paragraphs;
  for (const FileReading& reading : readings) {
    QString paragraph = QString::fromStdString(reading.file.filename().string()) + " was read as:";
    for (const std::string& fact : reading.facts) {
      paragraph += "\n• " + QString::fromStdString(fact);
    }
    paragraphs << paragraph;
  }
  return paragraphs.join("\n\n");
}

}  // namespace

PropertyEditor::PropertyEditor(EditTarget& target, QWidget* parent)
    : QScrollArea(parent), target_(target) {
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

void PropertyEditor::offer(MissionPart::Kind kind, QAction* action) {
  offers_.emplace_back(kind, action);
  if (widget() && kind == part_.kind) rebuild(fields_of(target_.mission(), part_, projection_));
}

QList<QAction*> PropertyEditor::offers(MissionPart::Kind kind) const {
  QList<QAction*> actions;
  for (const auto& [section, action] : offers_) {
    if (section == kind) actions << action;
  }
  return actions;
}

void PropertyEditor::set_findings(const Site& site, std::vector<Problem> problems) {
  if (site.terrain) projection_ = site.terrain->projection;
  readings_ = text_of(site.readings);
  problems_ = std::move(problems);
  refresh();
}

void PropertyEditor::refresh() {
  const bool is_same_part = std::exchange(part_, target_.selection()) == target_.selection();
  std::vector<Field> fields = fields_of(target_.mission(), part_, projection_);
  const auto is_same_row = [](const Field& field, const Row& row) {
    return field.key == row.field.key && field.label == row.field.label;
  };
  if (!widget() || !is_same_part ||
      !std::equal(fields.begin(), fields.end(), rows_.begin(), rows_.end(), is_same_row)) {
    return rebuild(std::move(fields));
  }
  for (std::size_t i = 0; i < fields.size(); ++i) {
    Row& row = rows_[i];
    // What the user is typing survives every change but one to that very value.
    if (row.editor && row.field.value != fields[i].value) {
      row.editor->show_value(fields[i].value);
      row.refusal->hide();
      row.change_both->hide();
    }
    row.field = std::move(fields[i]);
  }
  show_findings();
}

void PropertyEditor::focus_first_field() {
  if (!rows_.empty()) focus_field(rows_.front().field.key);
}

void PropertyEditor::focus_field(const QString& key) {
  for (const Row& row : rows_) {
    if (row.editor == nullptr || row.field.key != key) continue;
    row.editor->setFocus(Qt::TabFocusReason);
    ensureWidgetVisible(row.editor);
  }
}

void PropertyEditor::rebuild(std::vector<Field> fields) {
  const QWidget* focus = QApplication::focusWidget();
  const QString focused_key = focus && isAncestorOf(focus) ? focus->objectName() : QString();
  rows_.clear();
  // The edit may have come from one of the old page's controls, which is still on the stack.
  if (QWidget* old_page = takeWidget()) {
    old_page->setParent(this);
    old_page->hide();
    for (QObject* child : old_page->findChildren<QObject*>()) child->setObjectName("");
    old_page->deleteLater();
  }

  auto* page = new QWidget;
  auto* form = new QFormLayout(page);
  form->setContentsMargins(4, 4, 2, 6);
  form->setHorizontalSpacing(4);
  form->setRowWrapPolicy(QFormLayout::WrapLongRows);
  form->setVerticalSpacing(4);
  form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  problem_label_ = with_name(new PlainLabel({}, PlainLabel::Tone::warning), "problems");
  form->addRow(problem_label_);
  if (fields.empty()) {
    form->addRow(new PlainLabel(introduction_of(part_.kind), PlainLabel::Tone::quiet));
  }
  for (Field& field : fields) add_row(*form, std::move(field));
  if (!part_.is_entry()) {
    for (QAction* action : offers(part_.kind)) form->addRow(button_for(action));
  }
  reading_label_ = with_name(new PlainLabel({}, PlainLabel::Tone::quiet), "readings");
  reading_label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  form->addRow(reading_label_);
  // A long file name in a label must not push the fields out of sight.
  page->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  setWidget(page);
  show_findings();
  page->show();
  if (!focused_key.isEmpty()) focus_field(focused_key);
}

void PropertyEditor::add_row(QFormLayout& form, Field field) {
  if (field.kind == Field::Kind::heading) {
    form.addRow(heading_label(field.label));
    rows_.push_back({std::move(field)});
    return;
  }
  FieldEditor* editor = FieldEditor::make(
      field, [this, key = field.key](const QString& text) { commit(key, text); },
      [this, label = field.label](const auto& use) { choose_file(label, use); });
  editor->show_value(field.value);
  editor->setToolTip(plain_tooltip(field.help));
  if (field.kind != Field::Kind::flag) {
    auto* label = new QLabel(field.label + (field.is_long ? " (" + field.unit + ')' : ""));
    label->setToolTip(editor->toolTip());
    is_wide(field) ? form.addRow(label) : form.addRow(label, editor);
  }
  if (is_wide(field)) form.addRow(editor);
  PlainLabel* refusal = refusal_label(field.key + ".refusal");
  form.addRow(refusal);
  auto* both = with_name(new QPushButton(tr("Change both")), field.key + ".change_both");
  connect(both, &QPushButton::clicked, this, [this, key = field.key] { change_both(key); });
  form.addRow(both);
  both->hide();
  rows_.push_back({std::move(field), editor, refusal, both});
}

void PropertyEditor::commit(const QString& key, const QString& text) {
  const auto find_row = [&] {
    return std::find_if(rows_.begin(), rows_.end(),
                        [&](const Row& row) { return row.editor && row.field.key == key; });
  };
  if (find_row() == rows_.end()) return;
  const Field field = find_row()->field;
  std::vector<Problem> problems;
  if (text != field.value) {
    problems = target_.edit(tr("Change “%1”").arg(field.label),
                            [&](Mission& mission) { field.write(mission, text); });
  }
  const auto row = find_row();
  if (row == rows_.end()) return;
  if (problems.empty()) row->editor->show_value(row->field.value);
  const auto joint = problems.empty() ? std::nullopt : joint_change(target_.mission(), field, text);
  if (joint) refused_text_ = text;
  row->refusal->show_text(problems.empty() ? ""
                                           : labelled_text(problems[0], target_.mission()) +
                                                 (joint ? ' ' + joint->offer + '?' : ""));
  row->change_both->setVisible(joint.has_value());
  if (!problems.empty()) scroll_to(joint ? row->change_both : row->refusal);
}

void PropertyEditor::change_both(const QString& key) {
  const auto row = std::ranges::find(rows_, key, [](const Row& one) { return one.field.key; });
  if (row == rows_.end()) return;
  if (const auto joint = joint_change(target_.mission(), row->field, refused_text_)) {
    target_.edit(tr("Change “%1” and more").arg(row->field.label),
                 [&](Mission& mission) { mission = joint->mission; });
  }
}

void PropertyEditor::choose_file(const QString& label,
                                 const std::function<void(const QString&)>& use) {
  ask_to_open(widget(), label, tr("All files (*)"), [this, use](const std::filesystem::path& file) {
    use(QString::fromStdString(name_in_mission(file, target_.mission().file)));
  });
}

void PropertyEditor::show_findings() {
  QStringList lines;
  for (const Problem& problem : problems_) {
    if (part_with_key(problem.key) == part_) lines << labelled_text(problem, target_.mission());
  }
  problem_label_->show_text(lines.join("\n\n"));
  reading_label_->show_text(part_.kind == MissionPart::Kind::site ? readings_ : "");
}

}  // namespace sunward

#include "widgets/editors/mission_tree.h"

#include <QMouseEvent>

#include "widgets/editors/fields.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kSectionCount = int(MissionPart::Kind::solver) + 1;

QString outline_text(const Mission& mission, MissionPart part) {
  QString title = title_of(mission, part).simplified();
  const int count = part.kind == MissionPart::Kind::waypoints ? science_count(mission)
                                                              : entry_count(mission, part.kind);
  if (part.kind == MissionPart::Kind::present && mission.present)
    return title + ", " + utc_text(mission.present->time);
  if (!part.is_entry()) return count > 0 ? title + QString(" (%1)").arg(count) : title;
  if (part.kind != MissionPart::Kind::waypoints) return title;
  return numbered_title(mission, part.index) + (mission.waypoints[part.index].done ? "  ✓" : "");
}

}  // namespace

MissionTree::MissionTree(EditTarget& target, QWidget* parent)
    : QTreeWidget(parent), target_(target) {
  setHeaderHidden(true);
  setUniformRowHeights(true);
  setIndentation(14);
  setFrameShape(QFrame::NoFrame);
  setAccessibleName(tr("Mission outline"));
  for (int i = 0; i < kSectionCount; ++i) addTopLevelItem(new QTreeWidgetItem);
  item_of({MissionPart::Kind::waypoints})->setExpanded(true);
  item_of({MissionPart::Kind::havens})->setExpanded(true);
  connect(this, &QTreeWidget::currentItemChanged, this, [this](QTreeWidgetItem* item) {
    if (item != nullptr) target_.select(part_of(item));
  });
  refresh();
}

void MissionTree::set_problems(std::vector<Problem> problems) {
  if (std::exchange(problems_, std::move(problems)) != problems_) refresh();
}

void MissionTree::refresh() {
  const QSignalBlocker quiet(this);
  for (int i = 0; i < kSectionCount; ++i) {
    const auto kind = MissionPart::Kind(i);
    const int count = entry_count(target_.mission(), kind);
    QTreeWidgetItem* section = topLevelItem(i);
    while (section->childCount() > count) delete section->takeChild(section->childCount() - 1);
    while (section->childCount() < count) section->addChild(new QTreeWidgetItem);
    for (int index = -1; index < count; ++index) show_part({kind, index});
  }
  QTreeWidgetItem* selected = item_of(target_.selection());
  if (selected != currentItem()) setCurrentItem(selected);
}

QTreeWidgetItem* MissionTree::item_of(MissionPart part) const {
  QTreeWidgetItem* section = topLevelItem(int(part.kind));
  return part.is_entry() ? section->child(part.index) : section;
}

MissionPart MissionTree::part_of(QTreeWidgetItem* item) const {
  QTreeWidgetItem* section = item->parent() ? item->parent() : item;
  return {MissionPart::Kind(indexOfTopLevelItem(section)), section->indexOfChild(item)};
}

void MissionTree::show_part(MissionPart part) {
  QStringList messages;
  for (const Problem& problem : problems_) {
    if (part_with_key(problem.key) == part) messages << placed_text(problem, target_.mission());
  }
  QTreeWidgetItem* item = item_of(part);
  item->setText(0, outline_text(target_.mission(), part) + (messages.isEmpty() ? "" : "  ⚠"));
  item->setToolTip(0, plain_tooltip(messages.join('\n')));
  item->setData(0, Qt::ForegroundRole,
                messages.isEmpty() ? QVariant() : colour_of(PlainLabel::Tone::warning));
}

void MissionTree::mousePressEvent(QMouseEvent* event) {
  QTreeWidget::mousePressEvent(event);
  const QTreeWidgetItem* pressed = itemAt(event->position().toPoint());
  is_dragging_ = event->button() == Qt::LeftButton && pressed && pressed->parent();
  if (is_dragging_) target_.begin_gesture();
}

void MissionTree::mouseMoveEvent(QMouseEvent* event) {
  if (!is_dragging_) return QTreeWidget::mouseMoveEvent(event);
  QTreeWidgetItem* under = itemAt(event->position().toPoint());
  const MissionPart dragged = target_.selection();
  if (under == nullptr || !target_.is_in_gesture() || !dragged.is_entry()) return;
  const MissionPart place = part_of(under);
  if (place.kind != dragged.kind || !place.is_entry() || place == dragged) return;
  viewport()->setCursor(Qt::ClosedHandCursor);
  target_.edit(tr("Reorder %1s").arg(entry_noun(dragged.kind)),
               [&](Mission& mission) { move_entry(mission, dragged, place.index); });
  target_.select(place);
}

void MissionTree::mouseReleaseEvent(QMouseEvent* event) {
  QTreeWidget::mouseReleaseEvent(event);
  viewport()->unsetCursor();
  if (std::exchange(is_dragging_, false)) target_.end_gesture();
}

}  // namespace sunward

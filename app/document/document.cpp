#include "app/document/document.h"

#include <QScopedValueRollback>
#include <QUndoStack>
#include <algorithm>

#include "planner/gis/output_guard.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/success.h"

namespace sunward {

/// The only command: undo and redo both trade the document's mission for the one kept here.
class Document::SwapMission : public QUndoCommand {
 public:
  SwapMission(Document& document, const QString& name, Mission mission)
      : QUndoCommand(name),
        document_(document),
        other_(std::move(mission)),
        gesture_(document.is_in_gesture_ || document.is_adjusting_ ? document.gesture_number_
                                                                   : -1) {}

  void redo() override { trade(); }
  void undo() override {
    document_.is_in_gesture_ = false;
    trade();
  }
  int id() const override { return gesture_; }

  // The gesture's first command already holds the mission from before it.
  bool mergeWith(const QUndoCommand* /*later*/) override {
    setObsolete(other_ == document_.mission_);
    return true;
  }

 private:
  void trade() {
    // "Save as" is no undo step, so older missions must follow the file.
    const std::filesystem::path& file = document_.mission_.file;
    if (other_.file != file) other_ = moved_to(std::move(other_), file);
    std::swap(other_, document_.mission_);
    document_.announce(Change::edited);
  }

  Document& document_;
  Mission other_;
  int gesture_;
};

Document::Document(Mission mission, QObject* parent)
    : QObject(parent), mission_(std::move(mission)), undo_stack_(new QUndoStack(this)) {}

// A dying stack signals that it is clean, which nobody should hear.
Document::~Document() {
  undo_stack_->blockSignals(true);
}

bool Document::is_modified() const {
  return !undo_stack_->isClean();
}

std::vector<Problem> Document::edit(const QString& name,
                                    const std::function<void(Mission&)>& change) {
  Mission edited = mission_;
  try {
    change(edited);
  } catch (const InputError& error) {
    return error.problems();
  }
  edited.file = mission_.file;
  follow_waypoints(mission_, edited);
  if (edited == mission_) return {};
  std::vector<Problem> problems = validate(edited);
  if (has_error(problems)) return problems;
  undo_stack_->push(new SwapMission(*this, name, std::move(edited)));
  return {};
}

void Document::adjust(const QString& key, const QString& name,
                      const std::function<void(Mission&)>& change) {
  if (std::exchange(adjusted_key_, key) != key) ++gesture_number_;
  const QScopedValueRollback adjusting(is_adjusting_, true);
  edit(name, change);
}

void Document::begin_gesture() {
  adjusted_key_.clear();
  is_in_gesture_ = true;
  ++gesture_number_;
  before_gesture_ = mission_;
}

void Document::end_gesture() {
  if (std::exchange(is_in_gesture_, false)) emit gesture_ended();
}

void Document::abort_gesture() {
  if (is_in_gesture_) edit(tr("Cancel"), [this](Mission& mission) { mission = before_gesture_; });
  end_gesture();
}

void Document::replace(Mission mission, bool is_unsaved) {
  is_in_gesture_ = false;
  mission_ = std::move(mission);
  selection_ = {};
  undo_stack_->clear();
  if (is_unsaved) undo_stack_->resetClean();
  announce(Change::replaced);
  emit selection_changed();
}

void Document::save(const std::filesystem::path& file) {
  end_gesture();
  mission_ = save_guarded(mission_, file, Overwrite::after_asking(file), {});
  undo_stack_->setClean();
  announce(Change::saved);
}

void Document::select(MissionPart part) {
  part.index = std::min(part.index, entry_count(mission_, part.kind) - 1);
  if (std::exchange(selection_, part) != part) emit selection_changed();
}

void Document::announce(Change change) {
  const int last = entry_count(mission_, selection_.kind) - 1;
  const bool is_selection_gone = selection_.index > last;
  if (is_selection_gone) selection_.index = last;
  emit changed(change);
  if (is_selection_gone) emit selection_changed();
}

}  // namespace sunward

#pragma once

#include <QScrollArea>
#include <vector>

#include "widgets/editors/edit_target.h"
#include "widgets/editors/fields.h"
#include "widgets/editors/joint_change.h"

class QAction;
class QFormLayout;

namespace sunward {

class FieldEditor;
class PlainLabel;
struct Site;

/// The selected part's fields. A refused value stays as typed, with the reason under it.
class PropertyEditor : public QScrollArea {
  Q_OBJECT
 public:
  explicit PropertyEditor(EditTarget& target, QWidget* parent = nullptr);

  /// Shown as a button with that section.
  void offer(MissionPart::Kind kind, QAction* action);
  QList<QAction*> offers(MissionPart::Kind kind) const;
  /// How the data files were read, and what is wrong with the mission as it is.
  void set_findings(const Site& site, std::vector<Problem> problems);
  /// Follows the mission and the selection.
  void refresh();
  void focus_first_field();

  QSize sizeHint() const override { return {300, 300}; }

 private:
  struct Row {
    Field field;
    FieldEditor* editor = nullptr;  ///< Null for a heading.
    PlainLabel* refusal = nullptr;
    QWidget* change_both = nullptr;
  };

  void focus_field(const QString& key);
  void rebuild(std::vector<Field> fields);
  void add_row(QFormLayout& form, Field field);
  void commit(const QString& key, const QString& text);
  void change_both(const QString& key);
  void choose_file(const QString& label, const std::function<void(const QString&)>& use);
  void show_findings();

  EditTarget& target_;
  MissionPart part_;
  MapProjection projection_;
  std::vector<Row> rows_;
  std::vector<std::pair<MissionPart::Kind, QAction*>> offers_;
  std::vector<Problem> problems_;
  QString refused_text_;
  QString readings_;
  PlainLabel* problem_label_ = nullptr;
  PlainLabel* reading_label_ = nullptr;
};

}  // namespace sunward

#pragma once

#include <QWidget>
#include <memory>
#include <vector>

class QLabel;
class QLineEdit;
class QListWidget;
class QPushButton;

namespace sunward {

class TextTableView;
class ViewState;
struct KeptPlan;
struct Results;

/// A mission's kept plans. The ticked ones stand beside the plan that is shown, and the last of
/// them is drawn with it.
class PlansView : public QWidget {
  Q_OBJECT

 public:
  using Kept = std::shared_ptr<const KeptPlan>;
  struct Entry {
    Kept kept;
    bool has_changed_data = false;
  };

  explicit PlansView(ViewState& state, QWidget* parent = nullptr);

  /// `trouble` tells of those that could not be read.
  void set_plans(std::vector<Entry> entries, const QString& trouble);

  /// Asks to keep the shown plan under the typed name, or else under an unused one.
  void keep();

 signals:
  void keep_wanted(const QString& name, const QString& note);
  void show_wanted(const sunward::PlansView::Kept& kept);
  void restore_wanted(const sunward::PlansView::Kept& kept);
  void forget_wanted(const sunward::PlansView::Kept& kept);

 private:
  std::vector<Kept> ticked() const;
  void draw_ticked();
  void compare();

  ViewState& state_;
  std::vector<Entry> entries_;
  std::vector<std::shared_ptr<const Results>> compared_;  ///< Of the ticked ones.
  QLineEdit* name_;
  QLineEdit* note_;
  QPushButton* keep_;
  QListWidget* list_;
  QWidget* buttons_;
  QLabel* hint_;
  TextTableView* table_;
};

}  // namespace sunward

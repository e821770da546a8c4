#pragma once

#include <QWidget>

#include "planner/answers/why_not_answer.h"

class QBoxLayout;
class QLabel;
class QPushButton;
class QScrollArea;
class QToolButton;

namespace sunward {

class RemedyRow;

/// Why the plan is not complete, and the changes that mend it. Hidden while it has nothing to say.
class AdvicePanel : public QWidget {
  Q_OBJECT

 public:
  enum class Search { running, finished, stopped };

  explicit AdvicePanel(QWidget* parent = nullptr);

  void show_advice(const WhyNotAnswer& advice);
  /// `remark` says why a search is stopped; a button then asks for one.
  void show_search(Search search, const QString& remark = {});
  /// Folds it to one line, which opens on a click: for when other views need the room.
  void set_foldable(bool is_foldable);
  const WhyNotAnswer& advice() const { return advice_; }

 signals:
  void remedy_chosen(const sunward::WordedRemedy& remedy);
  void search_requested();

 protected:
  bool event(QEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void fit_height();

  WhyNotAnswer advice_;
  std::optional<std::size_t> remedies_before_;  ///< The search that the user asked for.
  QToolButton* unfold_;
  QScrollArea* area_;
  QLabel* cause_;
  QBoxLayout* remedies_;
  QLabel* remark_;
  QPushButton* search_;
  std::vector<RemedyRow*> rows_;
};

}  // namespace sunward

#pragma once

#include "planner/answers/order_answer.h"
#include "widgets/trades/study_page.h"

class QLabel;
class QPushButton;
class QTableWidget;
class QTableWidgetItem;

namespace sunward {

class RemedyRow;
class TextTableView;

/// Edits the waypoints' values and pins, and offers the best order for them.
class OrderPage : public StudyPage {
  Q_OBJECT

 public:
  explicit OrderPage(EditTarget& target);

  void show_answer(const OrderAnswer& answer);

 signals:
  void order_chosen(const sunward::Order& order);
  void skip_chosen(const sunward::WordedRemedy& skip);

 private:
  void show_mission() override;
  void take_edit(const QTableWidgetItem* item);

  EditTarget& edited_;
  Order offered_;
  QTableWidget* waypoints_;
  PlainLabel* refusal_;
  QLabel* verdict_;
  TextTableView* order_;
  QPushButton* apply_;
  RemedyRow* skip_;
};

}  // namespace sunward

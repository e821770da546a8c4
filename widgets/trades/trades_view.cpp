#include "widgets/trades/trades_view.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QPushButton>
#include <QStackedWidget>

#include "widgets/theme/controls.h"
#include "widgets/trades/study_page.h"

namespace sunward {

TradesView::TradesView(QWidget* parent)
    : QWidget(parent),
      choice_(with_name(new QComboBox(this), "study", "Study")),
      run_(named_button("Cancel", "run_study", this)),
      pages_(new QStackedWidget(this)) {
  setObjectName("trades");
  choice_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  QBoxLayout* row = row_of({choice_, run_});
  row->setContentsMargins(6, 6, 6, 0);
  row->setStretch(0, 1);
  QBoxLayout* column = bare_column(this, 0);
  column->addLayout(row);
  column->addWidget(pages_, 1);

  connect(choice_, &QComboBox::currentIndexChanged, this, [this](int index) {
    pages_->setCurrentIndex(index);
    show_button();
  });
  connect(run_, &QPushButton::clicked, this, [this] {
    StudyPage& page = chosen();
    page.is_running() ? emit page.cancel_requested() : emit page.run_requested();
  });
}

void TradesView::add_study(const QString& title, StudyPage* page) {
  pages_->addWidget(page);
  choice_->addItem(title);
  connect(page, &StudyPage::running_changed, this, &TradesView::show_button);
}

void TradesView::choose(StudyPage* page) {
  choice_->setCurrentIndex(pages_->indexOf(page));
}

StudyPage& TradesView::chosen() const {
  return *static_cast<StudyPage*>(pages_->currentWidget());
}

void TradesView::show_button() {
  run_->setText(chosen().is_running() ? "Cancel" : "Run");
}

}  // namespace sunward

#include "widgets/advice/advice_panel.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>

#include "widgets/advice/remedy_row.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// The tabs below keep so many lines; advice that needs more scrolls.
constexpr int kLinesLeftBelow = 11;

}  // namespace

AdvicePanel::AdvicePanel(QWidget* parent)
    : QWidget(parent),
      unfold_(with_name(new QToolButton(this), "unfold_advice")),
      cause_(plain_label("binding_cause", this)),
      remedies_(new QVBoxLayout),
      remark_(with_name(new PlainLabel({}, PlainLabel::Tone::quiet, this), "advice_remark")),
      search_(named_button("Find out why", "find_out_why", this)) {
  setObjectName("advice");
  QBoxLayout* column = scrolling_column(this);
  column->setContentsMargins(10, 4, 4, 4);
  column->addWidget(cause_);
  column->addLayout(remedies_);
  column->addWidget(remark_);
  column->addWidget(search_, 0, Qt::AlignLeft);
  area_ = findChild<QScrollArea*>();
  // The rows tell of their new height only later.
  area_->widget()->installEventFilter(this);
  area_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  unfold_->setAutoRaise(true);
  unfold_->setCheckable(true);
  unfold_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  unfold_->setFixedHeight(fontMetrics().height() + 6);
  static_cast<QBoxLayout*>(layout())->insertWidget(0, unfold_);
  layout()->setSpacing(0);
  set_foldable(false);
  connect(unfold_, &QToolButton::toggled, this, &AdvicePanel::fit_height);
  connect(search_, &QPushButton::clicked, this, [this] {
    remedies_before_ = advice_.remedies.size();
    emit search_requested();
  });
}

void AdvicePanel::show_advice(const WhyNotAnswer& advice) {
  advice_ = advice;
  say(cause_, engine_text(advice.sentences.empty() ? "" : advice.sentences.front()));
  unfold_->setText(advice.remedies.empty()
                       ? "Why not?"
                       : "Why not? " + count_text(std::ssize(advice.remedies), "change") +
                             " would help");
  while (rows_.size() < advice.remedies.size()) {
    auto* row = new RemedyRow(QString("suggestion_%1").arg(rows_.size()), this);
    connect(row, &RemedyRow::chosen, this, &AdvicePanel::remedy_chosen);
    remedies_->addWidget(rows_.emplace_back(row));
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i]->setVisible(i < advice.remedies.size());
    if (i < advice.remedies.size()) rows_[i]->show_remedy(advice.remedies[i]);
  }
  fit_height();
}

void AdvicePanel::show_search(Search search, const QString& remark) {
  QString text = remark;
  if (search == Search::running) text = "Looking for changes that mend it…";
  if (search == Search::finished && advice_.sentences.size() > 1)
    text = engine_text(advice_.sentences[1]);
  // A button that only vanished would leave the user waiting.
  if (search == Search::finished && text.isEmpty() && remedies_before_ == advice_.remedies.size()) {
    text = "No other single change that was tried mends it.";
  }
  if (search != Search::running) remedies_before_.reset();
  say(remark_, text);
  search_->setText(advice_.sentences.empty() ? "Find out why" : "Look for more changes");
  search_->setVisible(search == Search::stopped ||
                      (search == Search::finished && advice_.advice.has_untried_values));
  fit_height();
}

void AdvicePanel::set_foldable(bool is_foldable) {
  unfold_->setVisible(is_foldable);
  unfold_->setChecked(!is_foldable);
  fit_height();
}

bool AdvicePanel::event(QEvent* event) {
  if (event->type() == QEvent::ParentChange && parentWidget() != nullptr)
    parentWidget()->installEventFilter(this);
  if (event->type() == QEvent::Resize || event->type() == QEvent::Move) fit_height();
  return QWidget::event(event);
}

bool AdvicePanel::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) {
    QMetaObject::invokeMethod(this, &AdvicePanel::fit_height, Qt::QueuedConnection);
  }
  return false;
}

void AdvicePanel::fit_height() {
  QLayout* column = area_->widget()->layout();
  // As if beside a scroll bar: one that had appeared would otherwise keep itself needed.
  const int text_width = width() - area_->verticalScrollBar()->sizeHint().width();
  const int needed = column->hasHeightForWidth() ? column->heightForWidth(text_width)
                                                 : column->sizeHint().height();
  const bool is_open = unfold_->isChecked();
  unfold_->setArrowType(is_open ? Qt::DownArrow : Qt::RightArrow);
  area_->setVisible(is_open);
  const int heading = unfold_->isHidden() ? 0 : unfold_->height();
  const int line = fontMetrics().height();
  const int room = parentWidget() == nullptr
                       ? needed
                       : parentWidget()->height() - y() - heading - kLinesLeftBelow * line;
  setFixedHeight(heading + (is_open ? std::min(needed, std::max(room, 3 * line)) : 0));
}

}  // namespace sunward

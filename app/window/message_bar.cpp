#include "app/window/message_bar.h"

#include <QBoxLayout>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

constexpr std::size_t kMostListedProblems = 4;

class Banner : public QWidget {
 public:
  explicit Banner(Severity severity)
      : tone_(severity == Severity::error ? PlainLabel::Tone::error : PlainLabel::Tone::warning) {}

 private:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    QColor colour = colour_of(tone_);
    painter.fillRect(0, 0, 4, height(), colour);
    colour.setAlpha(30);
    painter.fillRect(rect(), colour);
  }

  PlainLabel::Tone tone_;
};

}  // namespace

MessageBar::MessageBar(QWidget* parent) : QWidget(parent) {
  bare_column(this, 1);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
}

void MessageBar::post(const QString& topic, Severity severity, const QString& text,
                      const std::vector<Choice>& choices) {
  dismiss(topic);
  auto* banner = new Banner(severity);
  auto* grid = new QGridLayout(banner);
  grid->setContentsMargins(12, 6, 4, 6);
  grid->setColumnStretch(0, 1);
  auto* label = new PlainLabel(text);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  grid->addWidget(label, 0, 0);

  QToolButton* close = small_button("✕", tr("Dismiss"), [this, topic] { dismiss(topic); });
  close->setAutoRaise(true);
  grid->addWidget(close, 0, 1, Qt::AlignTop);

  auto* buttons = new QHBoxLayout;
  for (const Choice& choice : choices) {
    auto* button = with_name(new QPushButton(choice.label), choice.label);
    connect(button, &QPushButton::clicked, this, [this, topic, choice] {
      if (!choice.keeps_message) dismiss(topic);
      if (choice.act) choice.act();
    });
    buttons->addWidget(button);
  }
  buttons->addStretch();
  grid->addLayout(buttons, 1, 0);
  layout()->addWidget(banner);
  banner->show();
  messages_[topic] = banner;
}

void MessageBar::post(const QString& topic, const QString& heading,
                      const std::vector<Problem>& problems) {
  if (problems.empty()) return dismiss(topic);
  QStringList lines{heading};
  for (std::size_t i = 0; i < std::min(problems.size(), kMostListedProblems); ++i) {
    lines << QString::fromStdString(problems[i].text());
  }
  if (problems.size() > kMostListedProblems) {
    lines << tr("… and %1 more.").arg(problems.size() - kMostListedProblems);
  }
  post(topic, has_error(problems) ? Severity::error : Severity::warning, lines.join('\n'));
}

void MessageBar::dismiss(const QString& topic) {
  const auto message = messages_.extract(topic);
  if (message.empty()) return;
  message.mapped()->hide();
  message.mapped()->deleteLater();
}

QString MessageBar::text(const QString& topic) const {
  return messages_.contains(topic) ? messages_.at(topic)->findChild<QLabel*>()->text() : QString();
}

}  // namespace sunward

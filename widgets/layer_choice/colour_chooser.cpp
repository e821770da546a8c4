#include "widgets/layer_choice/colour_chooser.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLineEdit>

#include "planner/core/errors.h"
#include "widgets/editors/field_text.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

QIcon ramp_icon(ColourMap map) {
  const QImage ramp(reinterpret_cast<const uchar*>(colours_of(map).data()), 256, 1,
                    QImage::Format_RGB32);
  return QPixmap::fromImage(ramp.scaled(96, 24));
}

}  // namespace

ColourChooser::ColourChooser(QWidget* parent)
    : QWidget(parent),
      map_(with_name(new QComboBox(this), "colour_scale", "Colour scale")),
      low_(with_name(new QLineEdit(this), "colour_low", "Low end of the colours")),
      high_(with_name(new QLineEdit(this), "colour_high", "High end of the colours")),
      refusal_(refusal_label("colour_refusal", this)) {
  map_->setIconSize({48, 12});
  for (const char* name : kColourMapNames) map_->addItem(ramp_icon(ColourMap(map_->count())), name);
  QBoxLayout* column = bare_column(this, 4);
  column->addWidget(map_);
  column->addLayout(row_of({new QLabel("From", this), low_, new QLabel("to", this), high_}));
  column->addWidget(refusal_);
  connect(map_, &QComboBox::activated, this, [this](int index) {
    choice_.map = ColourMap(index);
    emit chosen(ColourChoice(choice_));
  });
  connect(low_, &QLineEdit::editingFinished, this, [this] { take_end(low_, &ColourChoice::low); });
  connect(high_, &QLineEdit::editingFinished, this,
          [this] { take_end(high_, &ColourChoice::high); });
}

void ColourChooser::show_choice(const ColourChoice& choice, const ColourScale& scale) {
  choice_ = choice;
  map_->setCurrentIndex(int(choice.map.value_or(scale.map)));
  const auto show = [](QLineEdit* line, const std::optional<double>& end, double in_use) {
    line->setPlaceholderText(QString::number(in_use, 'g', 4));
    if (!line->hasFocus() || !line->isModified()) line->setText(end ? quantity_text(*end) : "");
  };
  show(low_, choice.low, scale.low);
  show(high_, choice.high, scale.high);
}

void ColourChooser::take_end(QLineEdit* line, std::optional<double> ColourChoice::*end) {
  if (!line->isModified()) return;
  ColourChoice next = choice_;
  try {
    next.*end = line->text().trimmed().isEmpty() ? std::nullopt
                                                 : std::optional(read_quantity(line->text()));
  } catch (const InputError& error) {
    return refusal_->show_text(error.what());
  }
  if (next.low && next.high && *next.low >= *next.high) {
    return refusal_->show_text("The range must rise from left to right.");
  }
  refusal_->hide();
  line->setModified(false);
  emit chosen(next);
}

}  // namespace sunward

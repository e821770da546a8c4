#include "widgets/figure/figure_form.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <algorithm>

#include "planner/mission/mission_keys.h"
#include "widgets/dialogs/line_form.h"
#include "widgets/editors/field_text.h"
#include "widgets/layers/drawn_layers.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QListWidgetItem* add_check(QListWidget& list, const QString& title, bool is_checked) {
  auto* item = new QListWidgetItem(title, &list);
  item->setCheckState(is_checked ? Qt::Checked : Qt::Unchecked);
  return item;
}

}  // namespace

FigureForm::FigureForm(const Picture& picture, FigureSpec spec, const MapBounds& in_window,
                       QWidget* parent)
    : QWidget(parent),
      picture_(picture),
      spec_(std::move(spec)),
      form_(new LineForm),
      part_(new QComboBox),
      extent_(new QComboBox),
      layers_(new QListWidget),
      details_(new QListWidget) {
  add_choices(in_window);
  add_numbers();
  add_check_lists();
  auto* lists = new QVBoxLayout;
  lists->setSpacing(2);
  for (QWidget* part : std::initializer_list<QWidget*>{
           heading_label("Layers"), layers_, heading_label("Labels and plans"), details_}) {
    lists->addWidget(part);
  }
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins({});
  row->addLayout(form_, 3);
  row->addLayout(lists, 2);
  setFixedWidth(31 * fontMetrics().height());
  connect(form_, &LineForm::edited, this, &FigureForm::refresh);
  refresh();
}

bool FigureForm::has_refusal() const {
  return form_->has_refusal();
}

void FigureForm::add_choices(const MapBounds& in_window) {
  part_->setObjectName("figure_part");
  part_->addItems(
      {"Map and plots", "Map", "Plots", "Sheet of frames", "Oblique view", "Height and slope"});
  part_->setCurrentIndex(int(figure_options(spec_).part));
  connect(part_, &QComboBox::activated, this, [this](int index) {
    spec_.part = index == 0 ? "" : kFigurePartNames[index];
    refresh();
  });
  extent_->setObjectName("figure_extent");
  extent_->addItems({"The region", "The route", "As in the window", "As typed"});
  extent_->setCurrentIndex(spec_.extent_m ? 3 : 0);
  connect(extent_, &QComboBox::activated, this, [this, in_window](int index) {
    const auto [left, bottom, right, top] = index == 1 ? route_extent(picture_) : in_window;
    if (index < 3)
      spec_.extent_m = {std::floor(left), std::floor(bottom), std::ceil(right), std::ceil(top)};
    if (index == 0) spec_.extent_m.reset();
    refresh();
  });
  form_->addRow("Shows", part_);
  form_->addRow("Extent", extent_);
  form_->add_line(
      {"figure_bounds", "", "m", "Least x, least y, greatest x, greatest y.",
       [this] {
         return bounds_text(spec_.extent_m.value_or(picture_.scene.site.terrain->grid.bounds()));
       },
       [this](const QString& text) {
         const MapBounds bounds = read_bounds(text);
         require_positive(
             std::min(bounds.x_max_m - bounds.x_min_m, bounds.y_max_m - bounds.y_min_m));
         spec_.extent_m = bounds;
         extent_->setCurrentIndex(3);
       }});
}

// The table of keys gives its label, unit and range.
template <typename Number>
void FigureForm::add_number(Number FigureSpec::*member, const char* name) {
  for_each_key(spec_, [&](auto /*member*/, const Key& key) {
    if (std::string_view(key.name) != name) return;
    const KeyValue rule = key.value;
    const auto show = [=, this] {
      const std::optional<double> value = spec_.*member;
      return value ? quantity_text(std::round(*value / rule.unit.size * 100) / 100) : QString();
    };
    const auto read = [=, this](const QString& text) {
      const double value = text.trimmed().isEmpty() ? NAN : read_quantity(text, rule.unit);
      if (value < rule.least || value > rule.most) {
        throw InputError("", "",
                         "It must be from " + short_words(rule.least / rule.unit.size) + " to " +
                             short_words(rule.most / rule.unit.size) + '.');
      }
      spec_.*member = std::isnan(value) ? FigureSpec().*member : Number(value);
    };
    const QString unit = QString(rule.unit.name).replace("pixels", "px");
    form_->add_line({QString("figure_") + name, key.label, unit, key.help, show, read})
        ->setPlaceholderText(key.if_absent);
  });
}

void FigureForm::add_numbers() {
  add_number(&FigureSpec::elapsed_s, "elapsed_s");
  add_number(&FigureSpec::frames, "frames");
  form_->add_heading("On the page");
  add_number(&FigureSpec::width_mm, "width_mm");
  add_number(&FigureSpec::height_mm, "height_mm");
  add_number(&FigureSpec::type_pt, "type_pt");
  add_number(&FigureSpec::width_px, "width_px");
  form_
      ->add_line({"figure_credit", "Credit", "", "Whose terrain it is.",
                  [this] { return QString::fromStdString(spec_.credit); },
                  [this](const QString& text) { spec_.credit = text.toStdString(); }})
      ->setPlaceholderText("the terrain's name");
  form_->add_heading("Oblique view");
  add_number(&FigureSpec::view_azimuth_deg, "view_azimuth_deg");
  add_number(&FigureSpec::view_elevation_deg, "view_elevation_deg");
  add_number(&FigureSpec::exaggeration, "exaggeration");
}

void FigureForm::add_check_lists() {
  const Picture shown = figure_picture(picture_, spec_);
  layers_->setObjectName("figure_layers");
  for (const LayerInfo& info : layer_catalogue()) {
    const bool lacks_trials = info.basis == LayerBasis::trials && !picture_.shown_trials;
    if (info.kind <= LayerKind::relief || (lacks_trials && !shown.settings.shows(info.kind)))
      continue;
    add_check(*layers_, info.title, shown.settings.shows(info.kind))
        ->setData(Qt::UserRole, int(info.kind));
  }
  for (const UserLayer& own : picture_.scene.mission->layers) {
    add_check(*layers_, title_of(own), !shown.settings.hidden_user_files.contains(own.file))
        ->setData(Qt::UserRole, QString::fromStdString(own.file));
  }
  details_->setObjectName("figure_details");
  for (const DetailInfo& detail : kDetails) {
    add_check(*details_, detail.title, shown.shows(Detail(details_->count())));
  }
  for (QListWidget* list : {layers_, details_})
    list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  connect(layers_, &QListWidget::itemChanged, this,
          [this](QListWidgetItem* item) { take_layers(layers_->row(item)); });
  connect(details_, &QListWidget::itemChanged, this, &FigureForm::take_details);
}

void FigureForm::take_layers(int changed_row) {
  LayerSettings settings = figure_picture(picture_, spec_).settings;
  const auto kind_in = [this](int row) {
    const QVariant what = layers_->item(row)->data(Qt::UserRole);
    return what.typeId() == QMetaType::Int ? LayerKind(what.toInt()) : LayerKind::user;
  };
  const QListWidgetItem& item = *layers_->item(changed_row);
  const bool is_shown = item.checkState() == Qt::Checked;
  if (kind_in(changed_row) != LayerKind::user) {
    settings.set_shown(kind_in(changed_row), is_shown);
  } else if (const std::string file = item.data(Qt::UserRole).toString().toStdString(); is_shown) {
    settings.hidden_user_files.erase(file);
  } else {
    settings.hidden_user_files.insert(file);
  }
  name_layers(spec_, settings, *picture_.scene.mission);
  // One colour layer has displaced another.
  const QSignalBlocker quiet(layers_);
  for (int row = 0; row < layers_->count(); ++row) {
    if (kind_in(row) != LayerKind::user && !settings.shows(kind_in(row)))
      layers_->item(row)->setCheckState(Qt::Unchecked);
  }
  refresh();
}

void FigureForm::take_details() {
  std::erase_if(spec_.hide, [](const std::string& name) { return name != kDetails.back().name; });
  spec_.show.clear();
  for (int row = 0; row < details_->count(); ++row) {
    const bool is_checked = details_->item(row)->checkState() == Qt::Checked;
    if (is_checked != Picture().shows(Detail(row)))
      (is_checked ? spec_.show : spec_.hide).emplace_back(kDetails[row].name);
  }
  refresh();
}

void FigureForm::refresh() {
  form_->refresh();
  const auto part = FigurePart(part_->currentIndex());
  findChild<QWidget*>("figure_frames")->setEnabled(part == FigurePart::frames);
  for (const char* name :
       {"figure_view_azimuth_deg", "figure_view_elevation_deg", "figure_exaggeration"}) {
    findChild<QWidget*>(name)->setEnabled(part == FigurePart::oblique);
  }
  emit edited();
}

}  // namespace sunward

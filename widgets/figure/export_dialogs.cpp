#include "widgets/figure/export_dialogs.h"

#include <QBoxLayout>
#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QScreen>
#include <QSpinBox>

#include "widgets/dialogs/save_dialog.h"
#include "widgets/figure/animation.h"
#include "widgets/figure/figure_form.h"
#include "widgets/figure/report.h"
#include "widgets/jobs/job.h"
#include "widgets/layers/layer_recipes.h"
#include "widgets/plots/chart.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// For a worker thread. It borrows the layers that `shown` has ready.
Picture ready_picture(const Picture& shown, const FigureSpec& spec, const JobControl& control) {
  Picture earlier = shown;
  // While the cursor moves, the window's layers may lag behind it.
  std::erase_if(earlier.layers, [](const auto& layer) {
    return info_of(layer->kind).basis != LayerBasis::terrain || layer->scale.has_value();
  });
  return with_layers_from(figure_picture(shown, spec), earlier, control);
}

FigureOptions options_for(const SaveTarget& target, const FigureSpec& spec) {
  FigureOptions options = figure_options(spec);
  options.warnings = target.warnings;
  return options;
}

class FigureDialog : public QDialog {
 public:
  FigureDialog(const FigureStart& start, QWidget* parent)
      : QDialog(parent),
        picture_(start.picture),
        form_(new FigureForm(start.picture, start.spec, start.in_window, this)) {
    setObjectName("figure_dialog");
    setWindowTitle("Export a figure");
    format_->setObjectName("figure_format");
    format_->addItem("PNG image", "png");
    format_->addItem("SVG drawing", "svg");
    format_->addItem("PDF drawing", "pdf");
    format_->addItem("Animation", "png");
    length_->setObjectName("animation_frames");
    length_->setRange(2, kMostAnimationFrames);
    length_->setValue(kUsualAnimationFrames);
    length_->setSuffix(" frames");
    length_->hide();
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    preview_->setMinimumSize(320, 240);
    auto* grid = new QGridLayout(this);
    grid->addWidget(form_, 0, 0);
    grid->addWidget(preview_, 0, 1);
    grid->setColumnStretch(1, 1);
    QBoxLayout* bottom = row_of({size_, format_, length_, make_buttons()});
    bottom->setStretch(0, 1);
    grid->addLayout(bottom, 1, 0, 1, 2);
    resize(QSize(1300, 700).boundedTo(screen()->availableSize() - QSize(30, 70)));

    connect(form_, &FigureForm::edited, this, [this] { show_preview(); });
    connect(format_, &QComboBox::currentIndexChanged, this,
            [this] { length_->setVisible(is_animation()); });
    connect(&preview_job_, &Job::failed, this, [this](const JobFailure& why) {
      preview_->setText("No figure: " + why.text() + '.');
      allow_export(false);
    });
  }

  ExportedFigure exported() const { return {form_->spec(), remark_}; }

 private:
  QWidget* make_buttons() {
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
    const auto add = [&](const char* text, const char* name, const std::function<bool()>& act) {
      QPushButton* button =
          exports_.emplace_back(buttons->addButton(text, QDialogButtonBox::ActionRole));
      button->setObjectName(name);
      connect(button, &QPushButton::clicked, this, [this, act] {
        if (!form_->has_refusal() && act()) accept();
      });
    };
    add("Save…", "save_figure", [this] { return is_animation() ? animate() : save(); });
    add("Copy", "copy_figure", [this] { return copy_figure(picture_, form_->spec(), this); });
    add("Only keep the choices", "keep_figure", [] { return true; });
    exports_.front()->setDefault(true);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    return buttons;
  }

  bool is_animation() const { return format_->currentIndex() == format_->count() - 1; }

  void resizeEvent(QResizeEvent* /*event*/) override { show_preview(); }

  // Enter finishes a field, whose effect the user should see before going on.
  void keyPressEvent(QKeyEvent* event) override {
    const bool is_enter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (!is_enter || qobject_cast<QLineEdit*>(focusWidget()) == nullptr)
      QDialog::keyPressEvent(event);
  }

  void show_preview() {
    struct Preview {
      Picture picture;
      QImage image;
      QSizeF page_mm;
    };
    preview_job_.start(
        [shown = picture_, last = previewed_, spec = form_->spec(), room = preview_->size(),
         ratio = devicePixelRatioF()](const JobControl& control) {
          Preview preview{last ? with_layers_from(figure_picture(shown, spec), *last, control)
                               : ready_picture(shown, spec, control)};
          const Drawing drawing = figure_drawing(preview.picture, figure_options(spec));
          preview.image = image_of_drawing(
              drawing, drawing.size.scaled(room * ratio, Qt::KeepAspectRatio).width(), control);
          preview.image.setDevicePixelRatio(ratio);
          preview.page_mm = QSizeF(drawing.size) / units_per_mm(spec.type_pt);
          return preview;
        },
        [this](const Preview& preview) {
          previewed_ = preview.picture;
          preview_->setPixmap(QPixmap::fromImage(preview.image));
          size_->setText(
              QString(
                  "%1 × %2 mm. The mission keeps these choices, and sunward figure repeats them.")
                  .arg(fixed_text(preview.page_mm.width()), fixed_text(preview.page_mm.height())));
          allow_export(true);
        });
  }

  void allow_export(bool is_allowed) {
    for (QPushButton* button : exports_) button->setEnabled(is_allowed);
  }

  bool save() {
    const QString extension = format_->currentData().toString();
    return save_through_dialog(
        this, "Save the figure", picture_.scene, "figure." + extension,
        format_->currentText() + " (*." + extension + ")", OutputKind::figure,
        [shown = picture_, spec = form_->spec()](SaveTarget& target, const JobControl& control) {
          write_figure(ready_picture(shown, spec, control), options_for(target, spec), target.file,
                       control);
        });
  }

  bool animate() {
    const auto words = std::make_shared<std::string>();
    const bool is_written = save_through_dialog(
        this, "Save the animation", picture_.scene, "frame.png", "Numbered frames (*.png)",
        OutputKind::animation,
        [words, shown = picture_, spec = form_->spec(), count = length_->value()](
            SaveTarget& target, const JobControl& control) {
          for (const auto& file : animation_files(target.file, count).all())
            target.guard.check(file, OutputKind::animation);
          FigureOptions options = options_for(target, spec);
          if (spec.width_px == FigureSpec().width_px) options.width_px = kUsualAnimationWidthPx;
          *words = write_animation(ready_picture(shown, spec, control), options, count, target.file,
                                   control)
                       .words();
        });
    if (is_written) remark_ = "Wrote " + one_line(*words) + '.';
    return is_written;
  }

  Picture picture_;
  std::optional<Picture> previewed_;
  FigureForm* form_;
  QComboBox* format_ = new QComboBox(this);
  QSpinBox* length_ = new QSpinBox(this);
  QLabel* preview_ = plain_label("figure_preview", this);
  QLabel* size_ = plain_label("figure_size", this);
  std::vector<QPushButton*> exports_;
  QString remark_;
  Job preview_job_{"Drawing the preview"};
};

}  // namespace

std::optional<ExportedFigure> export_figure(const FigureStart& start, QWidget* parent) {
  FigureDialog dialog(start, parent);
  return dialog.exec() == QDialog::Accepted ? std::optional(dialog.exported()) : std::nullopt;
}

bool copy_figure(const Picture& picture, const FigureSpec& spec, QWidget* parent) {
  const auto image = std::make_shared<QImage>();
  const bool is_drawn = work_behind_dialog(
      parent, "Copy the figure", [image, picture, spec](const JobControl& control) {
        *image = figure_image(ready_picture(picture, spec, control), figure_options(spec), control);
      });
  if (is_drawn) QGuiApplication::clipboard()->setImage(*image);
  return is_drawn;
}

void export_chart(const Chart& chart, const Scene& scene, QWidget* parent) {
  ChartSpec spec = chart.spec_in(light_theme());
  spec.heading_width = 0;
  const int height = spec.panels.empty()
                         ? 70 + 24 * int(spec.strips.size())
                         : 140 + 110 * int(spec.panels.size()) + 20 * int(spec.strips.size());
  save_through_dialog(parent, "Save the chart", scene, "chart.png", "Figures (*.png *.svg *.pdf)",
                      OutputKind::figure,
                      [drawing = chart_drawing(chart.accessibleName(), spec, chart.cursor_x(),
                                               height, chart.accessibleDescription())](
                          SaveTarget& target, const JobControl& control) {
                        Drawing warned = drawing;
                        warned.warnings = target.warnings;
                        write_drawing(warned, FigureOptions().width_px, target.file, control);
                      });
}

void export_report(const Picture& picture, const FigureSpec& spec, QWidget* parent) {
  if (!picture.scene.results || picture.scene.is_outdated) return;
  save_through_dialog(
      parent, "Save the report", picture.scene, "report.pdf", "PDF (*.pdf)", OutputKind::report,
      [picture, spec](SaveTarget& target, const JobControl& control) {
        write_report(
            prepare_report(figure_picture(picture, spec), options_for(target, spec), {}, control),
            target.file, control);
      });
}

}  // namespace sunward

#include "widgets/figure/export_dialogs.h"

#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QVBoxLayout>

#include "widgets/dialogs/save_dialog.h"
#include "widgets/figure/report.h"
#include "widgets/jobs/job.h"
#include "widgets/layers/layer_recipes.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/controls.h"

namespace sunward {
namespace {

constexpr QSize kPreviewSize = {680, 400};

// What the window shows, for a worker thread; with the layers that it is still waiting for.
auto snapshot_of(const ViewState& state) {
  return [picture = state.picture(), lacks_layers = state.is_busy()](const JobControl& control) {
    return lacks_layers ? complete_layers(picture, control) : picture;
  };
}

class FigureDialog : public QDialog {
 public:
  FigureDialog(const ViewState& state, FigurePart part, QWidget* parent)
      : QDialog(parent), state_(state) {
    setObjectName("figure_dialog");
    setWindowTitle("Export a figure");
    part_->setObjectName("figure_part");
    part_->addItems({"Map and plots", "Map", "Plots", "Sheet of frames"});
    part_->setCurrentIndex(int(part));
    format_->setObjectName("figure_format");
    format_->addItem("PNG image", "png");
    format_->addItem("SVG drawing", "svg");
    format_->addItem("PDF drawing", "pdf");
    width_->setObjectName("figure_width");
    width_->setRange(kLeastFigureWidthPx, kMostFigureWidthPx);
    width_->setSingleStep(400);
    width_->setValue(FigureOptions().width_px);
    width_->setSuffix(" pixels wide");
    frames_->setObjectName("figure_frames");
    frames_->setRange(2, kMostFrames);
    frames_->setValue(FigureOptions().frame_count);
    frames_->setSuffix(" frames");
    preview_->setFixedSize(kPreviewSize);
    preview_->setAlignment(Qt::AlignCenter);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
    save_ = buttons->addButton("Save…", QDialogButtonBox::AcceptRole);
    save_->setObjectName("save_figure");
    copy_ = buttons->addButton("Copy", QDialogButtonBox::ActionRole);
    copy_->setObjectName("copy_figure");
    auto* column = new QVBoxLayout(this);
    column->addLayout(row_of({part_, frames_, format_, width_}));
    column->addWidget(preview_);
    column->addWidget(buttons);
    column->setSizeConstraint(QLayout::SetFixedSize);

    const auto refresh = [this] { show_preview(); };
    connect(part_, &QComboBox::currentIndexChanged, this, refresh);
    connect(frames_, &QSpinBox::valueChanged, this, refresh);
    connect(&state, &ViewState::layers_changed, this, refresh);
    connect(&state, &ViewState::scene_changed, this, refresh);
    connect(format_, &QComboBox::currentIndexChanged, this,
            [this](int index) { width_->setEnabled(index == 0); });
    connect(&preview_job_, &Job::failed, this, [this](const JobFailure& why) {
      preview_->setText("No figure: " + why.text() + '.');
      allow_export(false);
    });
    connect(buttons, &QDialogButtonBox::accepted, this, [this] { save(); });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(copy_, &QPushButton::clicked, this, [this] {
      if (copy_figure(state_, options(), this)) accept();
    });
    show_preview();
  }

 private:
  FigureOptions options() const {
    return {FigurePart(part_->currentIndex()), width_->value(), frames_->value()};
  }

  void show_preview() {
    frames_->setEnabled(options().part == FigurePart::frames);
    preview_job_.start(
        [picture = state_.picture(), chosen = options(),
         ratio = devicePixelRatioF()](const JobControl& control) {
          FigureOptions small = chosen;
          small.width_px = figure_size_px(picture, chosen)
                               .scaled(kPreviewSize * ratio, Qt::KeepAspectRatio)
                               .width();
          QImage image = figure_image(picture, small, control);
          image.setDevicePixelRatio(ratio);
          return image;
        },
        [this](const QImage& image) {
          preview_->setPixmap(QPixmap::fromImage(image));
          allow_export(true);
        });
  }

  void allow_export(bool is_allowed) {
    save_->setEnabled(is_allowed);
    copy_->setEnabled(is_allowed);
  }

  void save() {
    const QString extension = format_->currentData().toString();
    if (save_through_dialog(this, "Save the figure", state_.scene(), "figure." + extension,
                            format_->currentText() + " (*." + extension + ")",
                            [picture = snapshot_of(state_), chosen = options()](
                                const auto& file, const JobControl& control) {
                              write_figure(picture(control), chosen, file, control);
                            })) {
      accept();
    }
  }

  const ViewState& state_;
  QComboBox* part_ = new QComboBox(this);
  QComboBox* format_ = new QComboBox(this);
  QSpinBox* width_ = new QSpinBox(this);
  QSpinBox* frames_ = new QSpinBox(this);
  QLabel* preview_ = plain_label("figure_preview", this);
  QPushButton* save_ = nullptr;
  QPushButton* copy_ = nullptr;
  Job preview_job_{"Drawing the preview"};
};

}  // namespace

void export_figure(const ViewState& state, QWidget* parent, FigurePart part) {
  FigureDialog(state, part, parent).exec();
}

bool copy_figure(const ViewState& state, const FigureOptions& options, QWidget* parent) {
  const auto image = std::make_shared<QImage>();
  const bool is_drawn =
      work_behind_dialog(parent, "Copy the figure",
                         [image, options, picture = snapshot_of(state)](const JobControl& control) {
                           *image = figure_image(picture(control), options, control);
                         });
  if (is_drawn) QGuiApplication::clipboard()->setImage(*image);
  return is_drawn;
}

void export_report(const ViewState& state, QWidget* parent) {
  if (!state.scene().results || state.scene().is_outdated) return;
  save_through_dialog(parent, "Save the report", state.scene(), "report.pdf", "PDF (*.pdf)",
                      [picture = state.picture()](const auto& file, const JobControl& control) {
                        write_report(prepare_report(picture, {}, control), file, control);
                      });
}

}  // namespace sunward

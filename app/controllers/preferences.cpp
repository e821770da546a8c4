#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QMenu>
#include <QMessageBox>
#include <QSettings>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/manual.h"
#include "planner/core/memory_budget.h"
#include "planner/core/version.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/plain_label.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr const char* kBudgetKey = "memory_budget_gb";
constexpr const char* kThemeKey = "theme";
constexpr double kBytesPerGb = 1e9;

void apply_theme(const QString& theme) {
  if (theme == "light") return QApplication::setPalette(light_palette());
  // An empty palette leaves every colour to the desktop.
  QPalette desktop;
  desktop.setResolveMask(0);
  QApplication::setPalette(theme == "dark" ? dark_palette() : desktop);
}

QComboBox* theme_box(const QSettings& settings) {
  auto* box = with_name(new QComboBox, kThemeKey);
  box->addItem(QObject::tr("As the desktop"), "");
  box->addItem(QObject::tr("Light"), "light");
  box->addItem(QObject::tr("Dark"), "dark");
  box->setCurrentIndex(std::max(0, box->findData(settings.value(kThemeKey))));
  return box;
}

QDoubleSpinBox* budget_box(const RunOptions& options) {
  auto* box = with_name(new QDoubleSpinBox, kBudgetKey);
  box->setRange(0, 100'000);
  box->setDecimals(3);
  box->setSuffix(" GB");
  box->setSpecialValueText(
      QObject::tr("Automatic (%1 GB)").arg(memory_budget_bytes({}) / kBytesPerGb, 0, 'f', 1));
  box->setValue(double(options.memory_budget_bytes.value_or(0)) / kBytesPerGb);
  return box;
}

void show_preferences(Workspace& workspace) {
  auto* dialog = new QDialog(&workspace.window());
  dialog->setWindowTitle(QObject::tr("Preferences"));
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  QComboBox* theme = theme_box(QSettings("sunward", "sunward"));
  QDoubleSpinBox* budget = budget_box(workspace.planning().options());
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  auto* form = new QFormLayout(dialog);
  form->addRow(QObject::tr("&Theme"), theme);
  form->addRow(QObject::tr("&Memory budget"), budget);
  form->addRow(
      new PlainLabel(QObject::tr("Work that would need more memory is refused, with what "
                                 "would fit. The commands keep to it too. 0 is automatic."),
                     PlainLabel::Tone::quiet));
  form->addRow(buttons);

  QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
  QObject::connect(dialog, &QDialog::accepted, dialog, [&workspace, theme, budget] {
    QSettings settings("sunward", "sunward");
    settings.setValue(kThemeKey, theme->currentData());
    settings.setValue(kBudgetKey, budget->value());
    apply_theme(theme->currentData().toString());
    const auto bytes = std::size_t(budget->value() * kBytesPerGb);
    workspace.planning().set_memory_budget(bytes > 0 ? std::optional(bytes) : std::nullopt);
  });
  dialog->open();
}

void show_help(QWidget* parent, const QString& title, const QString& html) {
  auto* box = new QMessageBox(QMessageBox::NoIcon, title, html, QMessageBox::Close, parent);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->open();
}

constexpr const char* kFirstSteps =
    "<h3>From nothing to a safe plan</h3><ol>"
    "<li><b>File › New mission</b>: choose terrain, a region, dates and a rover.</li>"
    "<li><b>Plan › Find havens</b>, or draw one (H): every plan ends in a haven.</li>"
    "<li>Place the start (S) and the waypoints (W). The plan follows every edit.</li>"
    "<li>Drag along the timeline to see the light move.</li>"
    "<li><b>File › Export</b>: a figure, the report, or the plan for GIS.</li></ol>"
    "<p>On the map, drag to pan and turn the wheel to zoom. Right-click anything for more. "
    "Ctrl+Z undoes any edit.</p>";

constexpr const char* kAbout =
    "<h3>Sunward %1</h3><p>Risk-bounded traverses for a solar-powered rover at the lunar poles, "
    "after Lamarre, Malhotra and Kelly (2024).</p>"
    "<p>Free software under the GNU General Public License, version 3 or later.</p>";

}  // namespace

void mount_preferences(Workspace& workspace) {
  const QString theme = QSettings("sunward", "sunward").value(kThemeKey).toString();
  if (!theme.isEmpty()) apply_theme(theme);
  MainWindow& window = workspace.window();
  window.menu(Menu::edit).addSeparator();
  window.add_action(Menu::edit, QObject::tr("Preference&s…"), {"Ctrl+,"},
                    [&workspace] { show_preferences(workspace); });
  window.add_action(Menu::help, QObject::tr("&First steps"), {"F1"},
                    [&window] { show_help(&window, QObject::tr("First steps"), kFirstSteps); });
  for (const auto& [title, page] :
       {std::pair("&Tutorial", "docs/tutorial.md"), std::pair("&Manual", "README.md"),
        std::pair("&Glossary", "docs/glossary.md")})
    window.add_action(Menu::help, title, {}, [&window, own = page] { show_manual(&window, own); });
  window.add_action(Menu::help, QObject::tr("&About Sunward"), {}, [&window] {
    show_help(&window, QObject::tr("About"),
              QString(kAbout).arg(QString::fromStdString(std::string(program_version()))));
  });
}

}  // namespace sunward

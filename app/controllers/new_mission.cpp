#include <QInputDialog>
#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/mission_dialog.h"
#include "app/document/rover_presets.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/editors/property_editor.h"

namespace sunward {
namespace {

void begin_new_mission(Workspace& workspace) {
  // Consent to use the network was given for the open mission only.
  RunOptions options = workspace.planning().options();
  options.allow_network = false;
  auto* dialog = new MissionDialog(std::nullopt, options, &workspace.window());
  QObject::connect(dialog, &QDialog::accepted, &workspace, [&workspace, dialog] {
    workspace.files().after_saving_prompt([&workspace, mission = dialog->mission()] {
      workspace.document().replace(mission, true);
      workspace.document().select({MissionPart::Kind::havens});
    });
  });
  QObject::connect(dialog, &MissionDialog::import_requested,
                   workspace.window().findChild<QAction*>("gplanetary-nav folder"),
                   &QAction::trigger, Qt::QueuedConnection);
  dialog->open();
}

void edit_region_and_dates(Workspace& workspace) {
  auto* dialog = new MissionDialog(workspace.document().mission(), workspace.planning().options(),
                                   &workspace.window());
  QObject::connect(dialog, &QDialog::accepted, &workspace, [&workspace, dialog] {
    workspace.edit(QObject::tr("Change region and dates"),
                   [dialog](Mission& mission) { mission = dialog->mission(); });
  });
  dialog->open();
}

QInputDialog* new_question(Workspace& workspace, const QString& title, const QString& label) {
  auto* dialog = new QInputDialog(&workspace.window());
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(title);
  dialog->setLabelText(label);
  return dialog;
}

void choose_preset(Workspace& workspace) {
  QInputDialog* dialog = new_question(workspace, QObject::tr("Rover presets"),
                                      QObject::tr("Replace the rover and its faults with:"));
  const std::vector<RoverPreset> presets = rover_presets();
  QStringList names;
  for (const RoverPreset& preset : presets) names << preset.name;
  dialog->setComboBoxItems(names);
  dialog->setOption(QInputDialog::UseListViewForComboBoxItems);
  QObject::connect(dialog, &QInputDialog::textValueSelected, &workspace,
                   [&workspace, presets, names](const QString& name) {
                     workspace.edit(QObject::tr("Use rover preset"), [&](Mission& mission) {
                       use_preset(mission, presets.at(names.lastIndexOf(name)));
                     });
                   });
  dialog->open();
}

void save_preset(Workspace& workspace) {
  QInputDialog* dialog = new_question(workspace, QObject::tr("Save the rover as a preset"),
                                      QObject::tr("A name for this rover and its faults:"));
  dialog->setTextValue(QObject::tr("My rover"));
  QObject::connect(
      dialog, &QInputDialog::textValueSelected, &workspace, [&workspace](const QString& name) {
        workspace.attempt(QObject::tr("The preset was not saved."), [&] {
          if (name.trimmed().isEmpty()) throw InputError("", "", "It needs a name.");
          const auto may_replace = [&] {
            return ask_to_replace(&workspace.window(), QObject::tr("The preset “%1”").arg(name));
          };
          if (!save_rover_preset(name.trimmed(), workspace.document().mission(), may_replace))
            return;
          workspace.say(QObject::tr("Saved the preset “%1”.").arg(name));
        });
      });
  dialog->open();
}

}  // namespace

void mount_new_mission(Workspace& workspace) {
  MainWindow& window = workspace.window();
  QMenu& file_menu = window.menu(Menu::file);
  file_menu.insertAction(
      file_menu.actions().front(),
      window.add_action(Menu::file, QObject::tr("&New mission…"), QKeySequence::New,
                        [&] { begin_new_mission(workspace); }));
  const auto offer = [&](MissionPart::Kind kind, const QString& text, void (*act)(Workspace&)) {
    return workspace.offer(kind, Menu::edit, text, {}, [&workspace, act] { act(workspace); });
  };
  workspace.properties().offer(
      MissionPart::Kind::start,
      offer(MissionPart::Kind::site, QObject::tr("Re&gion and dates…"), edit_region_and_dates));
  offer(MissionPart::Kind::rover, QObject::tr("Use a r&over preset…"), choose_preset);
  offer(MissionPart::Kind::rover, QObject::tr("Sa&ve the rover as a preset…"), save_preset);
}

}  // namespace sunward

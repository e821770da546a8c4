#pragma once

#include <QString>
#include <filesystem>
#include <functional>

class QFileDialog;
class QWidget;

// File dialogs that return at once, start where the last one ended, and call `use` on a choice.
namespace sunward {

using UseFile = std::function<void(const std::filesystem::path&)>;

void ask_to_open(QWidget* parent, const QString& title, const QString& filters, const UseFile& use);

/// A name typed without an extension gets that of the chosen filter. If the file exists, the user
/// has agreed to replace it.
void ask_to_save(QWidget* parent, const QString& title, const QString& filters,
                 const std::filesystem::path& suggestion, const UseFile& use);

/// A desktop's own dialog asks whether to replace the name as it was typed, and only then does Qt
/// add the extension. For an accepted dialog, this asks about that file. False if the user
/// declines.
bool confirm_completed_name(QFileDialog& dialog);

/// Waits for the answer.
bool ask_to_replace(QWidget* parent, const QString& name);

void ask_for_folder(QWidget* parent, const QString& title, const UseFile& use);

/// Relative if the file lies in or under the mission's folder, so that the two can move together.
std::string name_in_mission(const std::filesystem::path& file,
                            const std::filesystem::path& mission_file);

QString to_text(const std::filesystem::path& file);
std::filesystem::path to_path(const QString& text);

}  // namespace sunward

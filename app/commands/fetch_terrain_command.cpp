#include <fmt/core.h>

#include <QCoreApplication>
#include <csignal>
#include <iostream>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "app/download/terrain_download.h"
#include "planner/core/operating_system.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "planner/gis/terrain_needs.h"
#include "planner/mission/mission_file.h"

namespace sunward {
namespace {

TerrainSource chosen_source(const Invocation& invocation) {
  const auto typed = [&](const char* option) {
    return QString::fromStdString(invocation.text(option));
  };
  TerrainSource source = invocation.has("--mirror") ? TerrainSource::mirror(typed("--mirror"))
                                                    : TerrainSource::usual();
  if (invocation.has("--from")) source.image = typed_url(typed("--from"));
  source.sha256 = lower_case(invocation.text("--sha256", source.sha256));
  return source;
}

std::optional<double> chosen_pixel_m(const Invocation& invocation) {
  if (!invocation.has("--pixel")) return std::nullopt;
  invocation.choice("--pixel", {"5", "10", "20"});
  return invocation.number("--pixel");
}

void require_consent(const Invocation& invocation, const std::string& offer) {
  std::cerr << offer << '\n';
  if (invocation.has("--yes")) return;
  if (!is_standard_error_a_terminal()) {
    throw InputError("", "", "there is no terminal on which to ask. Add --yes to download it.");
  }
  std::cerr << "Download it? [y/N] " << std::flush;
  // Ctrl-C must not wait for a line.
  const auto on_interrupt = std::signal(SIGINT, SIG_DFL);
  std::string reply;
  std::getline(std::cin, reply);
  std::signal(SIGINT, on_interrupt);
  reply = lower_case(trimmed(reply));
  if (reply != "y" && reply != "yes") throw InputError("", "", "nothing was downloaded.");
}

/// As `--set` takes them.
std::vector<std::string> settings_between(const SiteSpec& own, const SiteSpec& refined) {
  std::vector<std::string> settings{"site.elevation=" + refined.elevation};
  if (refined.cell_m != own.cell_m)
    settings.push_back(fmt::format("site.cell_m={:g}", *refined.cell_m));
  if (refined.height_error != own.height_error) {
    const HeightError& error = *refined.height_error;
    if (own.height_error || !error.rms_raster.empty()) {
      settings.push_back("site.height_error.rms_raster=" +
                         (error.rms_raster.empty() ? "null" : error.rms_raster));
    }
    if (error.rms_raster.empty())
      settings.push_back(fmt::format("site.height_error.rms_m={:g}", error.rms_m));
  }
  return settings;
}

ExitStatus fetch_for_mission(const Invocation& invocation, const TerrainSource& source) {
  const Mission mission = invocation.mission();
  const TerrainNeeds needs = terrain_needs(mission, chosen_pixel_m(invocation),
                                           {.allow_network = invocation.has("--allow-network")});
  for (const std::string& warning : needs.warnings) print_warning(warning);
  if (!needs.missing.empty()) require_consent(invocation, download_offer(needs.missing, source));
  for (const std::string& warning :
       download_terrain(needs.missing, source, mission.file, invocation.control())) {
    print_warning(warning);
  }

  std::vector<std::string> written;
  std::string text = needs.missing.empty() ? "There is nothing to fetch for this mission.\n" : "";
  for (const TerrainFile& file : needs.missing) {
    written.push_back(user_data_folder() / file.name);
    text += "Wrote " + written.back() + '\n';
  }
  std::vector<std::string> settings;
  const bool updates = needs.refined && invocation.has("--update");
  if (needs.refined) {
    settings = settings_between(mission.site, needs.refined->site);
    if (updates) save_mission(*needs.refined, mission.file);
    text += updates ? "The mission now has:\n"
                    : "The mission does not use the fine terrain yet. Run this again with --update "
                      "to change its file, or plan with:\n";
    for (const std::string& setting : settings)
      text += fmt::format("  {}{}\n", updates ? "" : "--set ", setting);
  }
  text.pop_back();
  return invocation.answer(
      JsonValue::object({{"files", written}, {"settings", settings}, {"updated", updates}}), text);
}

ExitStatus run_fetch_terrain(const Invocation& invocation) {
  int argument_count = 1;
  std::string program = "sunward";
  char* argument = program.data();
  const QCoreApplication application(argument_count, &argument);

  const TerrainSource source = chosen_source(invocation);
  if (invocation.has("MISSION")) return fetch_for_mission(invocation, source);
  for (const char* option : {"--pixel", "--update", "--set"}) {
    if (invocation.has(option)) throw InputError("", option, "needs a MISSION.");
  }
  const std::vector<std::string> warnings =
      download_terrain({wide_terrain_file({})}, source, {}, invocation.control());
  for (const std::string& warning : warnings) print_warning(warning);
  const std::string file = user_data_folder() / kSouthWideMapName;
  return invocation.answer(JsonValue::object({{"file", file}}), "Wrote " + file);
}

}  // namespace

Command fetch_terrain_command() {
  return {
      "fetch-terrain",
      "Download NASA's terrain for a mission, or the south pole's 240 m map (29 MB)",
      {{"MISSION", "", "Fetch what it lacks: its pole's wide map, and a fine window of its site"},
       {"--yes", "", "Do not ask first"},
       {"--pixel", "M", "The map of 5, 10 or 20 m (default: the finest that stays quick)"},
       {"--update", "", "Save the mission with the fine window as its terrain"},
       {"--mirror", "URL", "A copy of NASA's data folder, on a server or this machine"},
       {"--from", "URL", "Another address or a local copy of ldem_75s_240m.img"},
       {"--sha256", "HEX", "The checksum to expect, should NASA reissue that file"},
       setting_option(),
       {"--allow-network", "", "Let the mission read data over the network"}},
      run_fetch_terrain};
}

}  // namespace sunward

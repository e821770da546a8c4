#include <fmt/core.h>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/answers/formats.h"
#include "planner/core/time_text.h"
#include "planner/site/light_maps.h"

namespace sunward {
namespace {

// The maps are named by their times, which are known only once the light is.
void check_light_folder(OutputGuard& guard, const std::filesystem::path& folder) {
  guard.check(folder / "times.csv", OutputKind::light);
  std::error_code ignored;
  for (const std::filesystem::path& file :
       std::filesystem::directory_iterator(folder / "maps", ignored)) {
    const bool is_named_by_time =
        file.stem().string().find_first_not_of("-.0123456789") == std::string::npos;
    if (file.extension() == ".tif" && is_named_by_time) guard.check(file, OutputKind::light);
  }
}

ExitStatus run_illuminate(const Invocation& invocation) {
  const std::filesystem::path folder = invocation.text("--out");
  OpenMission open(invocation);
  check_light_folder(open.guard, folder);
  const Site site = open.pipeline.site(open.mission, invocation.control());
  print_problems(site.warnings);
  std::string index;
  open.guard.watch(OutputKind::light, [&] {
    index = write_light_maps(site, folder, invocation.control(), printed_warnings());
  });
  const std::vector<UnixTime>& times = site.light->times;
  return invocation.answer(
      JsonValue::object({{"file", index},
                         {"maps", times.size()},
                         {"first_time", iso_time(times.front())},
                         {"last_time", iso_time(times.back())}}),
      fmt::format("Wrote {}, from {} to {}, and their index {}", counted(times.size(), "light map"),
                  readable_time(times.front()), readable_time(times.back()), index));
}

}  // namespace

Command illuminate_command() {
  return {"illuminate", "Write the region's light as GeoTIFF maps in W/m²",
          with_mission_options(
              {{"--out", "FOLDER", "Where times.csv and maps/ go", true}, overwrite_option()}),
          run_illuminate};
}

}  // namespace sunward

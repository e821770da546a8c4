#include <fmt/core.h>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/answers/formats.h"
#include "planner/core/time_text.h"
#include "planner/site/light_maps.h"

namespace sunward {
namespace {

ExitStatus run_illuminate(const Invocation& invocation) {
  const Site site = load_site(invocation.mission(), invocation.run_options(), invocation.control());
  print_problems(site.warnings);
  const std::string index = write_light_maps(site, invocation.text("--out"), invocation.control());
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
          with_mission_options({{"--out", "FOLDER", "Where times.csv and maps/ go", true}}),
          run_illuminate};
}

}  // namespace sunward
